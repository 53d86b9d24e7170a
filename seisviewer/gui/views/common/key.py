"""A plot's key. It is a strip under the plot, so it covers nothing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.state.view_state import ViewState

_MARGIN_PX, _GAP_PX, _SAMPLE_GAP_PX = 6, 10, 3


class Sample(NamedTuple):
    """`paint` fills a box of this `width`, in pixels. `text` follows it."""

    text: str
    width: float = 0
    paint: Callable[[QPainter, QRectF], None] = lambda painter, box: None


class Key(QWidget):
    """An entry is a run of samples that stay together. Entries go on to further lines where one is too short."""

    def __init__(self, view: ViewState, name: str) -> None:
        super().__init__()
        described(self, f"{name} key")
        self.setFont(small_font())
        self._view = view
        self.entries: Sequence[Sequence[Sample]] = ()
        self._placed: list[tuple[Sample, QRectF]] = []

    @property
    def texts(self) -> list[str]:
        return [" ".join(sample.text for sample in entry).strip() for entry in self.entries]

    def show_entries(self, entries: Sequence[Sequence[Sample]]) -> None:
        self.entries = [entry for entry in entries if entry]
        self._lay_out()
        self.update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._view.theme.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for sample, box in self._placed:
                sample.paint(painter, box)
                painter.setPen(QColor(self._view.theme.faint))
                beside = QRectF(box.topRight() + QPointF(_SAMPLE_GAP_PX * bool(sample.width), 0), box.size())
                painter.drawText(beside, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, sample.text)

    def _lay_out(self) -> None:
        metrics = self.fontMetrics()
        height, x, y = metrics.height() + 3, float(_MARGIN_PX), 0
        self._placed = []
        for entry in self.entries:
            widths = [
                sample.width + metrics.horizontalAdvance(sample.text) + _SAMPLE_GAP_PX * (1 + bool(sample.width))
                for sample in entry
            ]
            if x > _MARGIN_PX and x + sum(widths) > self.width():
                x, y = _MARGIN_PX, y + height
            for sample, width in zip(entry, widths, strict=True):
                self._placed.append((sample, QRectF(x, y, sample.width or 0.1, height)))
                x += width
            x += _GAP_PX
        if self.minimumHeight() != y + height:
            self.setFixedHeight(y + height)
