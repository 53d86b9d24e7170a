"""Small building blocks that keep users' text literal and give every control a tooltip and a name."""

import html
import re
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetrics, QIcon, QPainter, QPaintEvent, QPalette, QPixmap
from PyQt6.QtSvg import QSvgRenderer
from PyQt6.QtWidgets import QApplication, QLabel, QPushButton, QWidget

from seisviewer.model.resources import resource_path

W = TypeVar("W", bound=QWidget)
_SCREEN_ONLY = "screenOnly"
# A figure with its sign, or a date or time, and the start of whatever unit or error follows it.
_LAST_NUMBER = re.compile(r"(?<![^\s(\[=])(?:[-+−±×<>] ?)?(?:\d[-−–+±×·\d.,:/ ]*[^\s,;·)]{0,3})?$")


def literal(text: str) -> str:
    """For tooltips and anything else that would read markup in a station or file name."""
    return f"<span style='white-space:pre-wrap'>{html.escape(text)}</span>" if text else ""


def described(widget: W, name: str, tip: str = "") -> W:
    widget.setAccessibleName(name)
    widget.setToolTip(literal(tip or name))
    return widget


def keep_out_of_figures(widget: W) -> W:
    """For a hint or the like. Buttons and fields are left out anyway."""
    widget.setProperty(_SCREEN_ONLY, True)
    return widget


def is_kept_out_of_figures(widget: QWidget) -> bool:
    return bool(widget.property(_SCREEN_ONLY))


def label(text: str = "", *, faint: bool = False, wrap: bool = False) -> QLabel:
    """Shows its text as it is, never as markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def elided(metrics: QFontMetrics, text: str, width: int) -> str:
    """Shortened with "…", but never within a number or before its unit, which would read as another number."""
    fitted = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)
    if fitted == text:
        return text
    kept = fitted.removesuffix("…")
    return f"{_LAST_NUMBER.sub('', kept).rstrip(' ·')}…"


class OneLine(QLabel):
    """A label that shortens its text instead of widening its panel; the tooltip has all of it."""

    def __init__(self, text: str = "", *, faint: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setForegroundRole(QPalette.ColorRole.PlaceholderText if faint else QPalette.ColorRole.WindowText)
        self.setText(text)

    def setText(self, text: str | None) -> None:
        super().setText(text)
        self.setToolTip(literal(text or ""))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self.wordWrap():
            super().paintEvent(event)
            return
        with QPainter(self) as painter:
            box = self.contentsRect()
            fitted = elided(self.fontMetrics(), self.text(), box.width())
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, fitted)


def button(text: str, tip: str, pressed: Callable[[], object]) -> QPushButton:
    """It takes no focus from a click, so that the keys go on working the traces."""
    widget = described(QPushButton(text.replace("&", "&&")), text, tip)
    widget.setAutoDefault(False)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: pressed())
    return widget


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * 0.92)
    return font


@cache
def icon(name: str, colour: str) -> QIcon:
    """A shipped line drawing in this colour."""
    drawing = resource_path("icons", f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    pixmap = QPixmap(48, 48)
    pixmap.fill(QColor(0, 0, 0, 0))
    with QPainter(pixmap) as painter:
        QSvgRenderer(drawing).render(painter)
    return QIcon(pixmap)
