"""The toolbar. Its buttons are rows of the action table, and its drop-downs are that table's menus."""

from collections.abc import Callable

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from seisviewer.gui.app.menus import Menus
from seisviewer.gui.app.panels import LAYOUTS
from seisviewer.gui.base.widgets import described, icon
from seisviewer.gui.state.display import Display
from seisviewer.gui.state.view_state import ViewState


def _filter_text(display: Display) -> str:
    parts = (display.active_band, "Love and Rayleigh" if display.surface_filter else None)
    return ", ".join(str(part) for part in parts if part) or "Unfiltered"


def _components_text(display: Display) -> str:
    return f"{display.frame[display.section_row]} of {display.frame}"


_DROP_DOWNS: dict[str, tuple[str, Callable[[Display], str]]] = {
    "Filter": ("The display filter; F switches it, [ and ] step through the presets", _filter_text),
    "Components": ("How components are rotated, and which one the record section shows", _components_text),
    "Align": ("What the record section's rows line up on", lambda display: display.align),
    "Sort": ("The order of the stations", lambda display: display.sort),
}
_ORDER = ("open", "|", "undo", "redo", "|", "auto-pick", "detect", "|", *_DROP_DOWNS, "|", "locate", "export")
_ICON_ONLY = ("undo", "redo")


class ToolBar(QToolBar):
    def __init__(self, view: ViewState, menus: Menus) -> None:
        super().__init__("Toolbar")
        self._view, self._menus = view, menus
        self.setObjectName("toolbar")
        self.setMovable(False)
        self.setIconSize(QSize(16, 16))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for overflow in self.findChildren(QToolButton):
            described(overflow, "More", "The buttons that do not fit")
        self.buttons: dict[str, QToolButton] = {}
        for name in _ORDER:
            if name == "|":
                self.addSeparator()
            else:
                self._add(name)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        for layout in LAYOUTS:
            self._add(f"layout-{layout.name}")
        menus.refreshed.connect(self._refresh)
        view.theme_changed.connect(self._tint_icons)
        self._tint_icons()
        self._refresh()

    def _add(self, name: str) -> None:
        button = self.buttons[name] = QToolButton()
        styles = Qt.ToolButtonStyle
        button.setToolButtonStyle(styles.ToolButtonIconOnly if name in _ICON_ONLY else styles.ToolButtonTextBesideIcon)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if action := self._menus.action(name):
            action.setIconText(action.text().removesuffix("…").removesuffix(" layout"))
            action.setIconVisibleInMenu(False)
            button.setDefaultAction(action)
            button.setAccessibleName(action.iconText())
        else:
            described(button, name, _DROP_DOWNS[name][0])
            button.clicked.connect(
                lambda: self._menus.menu(f"View/{name}").popup(button.mapToGlobal(button.rect().bottomLeft()))
            )
        self.addWidget(button)

    def _tint_icons(self) -> None:
        for name in _ORDER:
            if button := self.buttons.get(name):
                (button.defaultAction() or button).setIcon(icon(name.lower(), self._view.theme.text))

    def _refresh(self) -> None:
        for name, (_, text) in _DROP_DOWNS.items():
            self.buttons[name].setText(f"{text(self._view.display)} ▾")
