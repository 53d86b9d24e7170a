"""Gives Qt's own widgets the theme's colours."""

from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication

from seisviewer.gui.base.theme import Theme, tint


def apply_theme(theme: Theme) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.chrome))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText)),
        (theme.paper, (role.Base, role.ToolTipBase)),
        (theme.selected_row, (role.AlternateBase,)),
        (theme.selection, (role.Highlight,)),
        (theme.faint, (role.PlaceholderText,)),
        (theme.border, (role.Mid,)),
        (theme.s, (role.Link, role.LinkVisited, role.Accent)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, tint(theme.faint, 0.7))
    QApplication.setPalette(palette)
    # Fusion outlines these in a darker shade of the window's colour, which would vanish in a dark theme.
    if QColor(theme.chrome).lightness() < QColor(theme.faint).lightness():
        palette.setColor(role.Window, QColor(theme.faint))
    for widget_class in ("QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, widget_class)
