"""What the pages of the Learn panel are made of."""

import html
import re
from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QFont, QPalette
from PyQt6.QtWidgets import QApplication, QComboBox, QFrame, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from seisviewer.gui.base.theme import Theme, tint
from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.player import SPEEDS, Player

_READING_SIZE, _HEADING_SIZE = 1.1, 1.25
_MARKUP = (
    (r"\*\*(.+?)\*\*", r"<b>\1</b>"),
    (r"`(.+?)`", r"<b><tt>[\1]</tt></b>"),
    (r"\b([A-Z])_([a-z])\b", r"\1<sub>\2</sub>"),
    # A number stays on the line of its unit.
    (r"(?<=\d) (?=(?:s|Hz|km|km/s|m|mm)\b)", "&nbsp;"),
)


def rich(text: str) -> str:
    """Paragraphs, **bold**, `keys` and T_c. All else is escaped, so that a lesson can hold no link or image."""
    paragraphs = [html.escape(" ".join(part.split())) for part in re.split(r"\n\s*\n", text.strip())]
    for pattern, markup in _MARKUP:
        paragraphs = [re.sub(pattern, markup, paragraph) for paragraph in paragraphs]
    return "".join(f"<p style='margin:{7 if n else 0}px 0 0 0'>{part}</p>" for n, part in enumerate(paragraphs))


def _larger_font(factor: float) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    return font


class Prose(QLabel):
    """Hidden while it has nothing to say."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.setFont(_larger_font(_READING_SIZE))
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setWordWrap(True)
        self.setMinimumWidth(60)
        self.words = text
        self.setText(rich(text))

    def show_message(self, text: str, colour: str = "") -> None:
        """With a `colour`, as a tinted box."""
        self.words = text
        self.setText(rich(text))
        self.setVisible(bool(text))
        if colour:
            wash = tint(colour, 0.13).getRgb()
            self.setStyleSheet(f"QLabel {{ background: rgba{wash}; border-left: 3px solid {colour}; padding: 5px }}")


def heading(text: str = "") -> QLabel:
    widget = label(text, wrap=True)
    font = _larger_font(_HEADING_SIZE)
    font.setBold(True)
    widget.setFont(font)
    return widget


def outline(box: QWidget, theme: Theme) -> None:
    """The style draws the edge of a field or a check box darker than the window, which a dark page hides."""
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Window, QColor(theme.faint))
    box.setPalette(palette)


def row(*widgets: QWidget | None, stretched: QWidget | None = None) -> QHBoxLayout:
    """None is a gap that takes the spare room."""
    layout = QHBoxLayout()
    layout.setSpacing(6)
    for widget in widgets:
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(widget, int(widget is stretched))
    return layout


def drop_down(name: str, tip: str, texts: list[str], chosen: Callable[[int], object]) -> QComboBox:
    box = described(QComboBox(), name, tip)
    box.addItems(texts)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.activated.connect(chosen)
    return box


class Page(QWidget):
    """`column` scrolls; `foot` stays in sight under it."""

    def __init__(self) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        inside, self.scroller = QWidget(), QScrollArea()
        inside.setFont(_larger_font(_READING_SIZE))
        self.column, self.foot = QVBoxLayout(inside), QVBoxLayout()
        self.column.setContentsMargins(10, 8, 10, 4)
        self.column.setSpacing(8)
        self.foot.setContentsMargins(10, 6, 10, 8)
        self.foot.setSpacing(6)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setBackgroundRole(QPalette.ColorRole.Base)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setWidgetResizable(True)
        self.scroller.setWidget(inside)
        if (bar := self.scroller.verticalScrollBar()) is not None:
            described(bar, "Scroll the page")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.scroller, 1)
        layout.addLayout(self.foot)

    def refresh(self) -> None:
        """After a change of its activity, or of the theme."""


def leave_button(classroom: Classroom) -> QWidget:
    return button("Leave", "Back to your own work, as you left it", classroom.leave)


class PlayBar(QWidget):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self.play = button("Play", "Move a cursor along the traces; the particle motion follows it", player.toggle)
        texts = [f"{speed:g} × real time" for speed in SPEEDS]
        self.speed = drop_down("Speed", "Of the play cursor", texts, lambda index: player.set_speed(SPEEDS[index]))
        layout = row(self.play, self.speed, stretched=self.speed)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        player.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.play.setText("Pause" if self._player.playing else "Play")
        self.play.setAccessibleName(self.play.text())
        self.speed.setCurrentIndex(SPEEDS.index(self._player.speed))
