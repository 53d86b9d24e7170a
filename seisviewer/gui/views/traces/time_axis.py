"""The time axis and its grid: ticks in UTC, or in seconds from a named time."""

from typing import Any, NamedTuple

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath

from seisviewer.gui.base.theme import Theme, pen
from seisviewer.gui.views.traces.time_box import TimeBox
from seisviewer.model.times import SECOND, calendar_date, clock_time, nanoseconds
from seisviewer.pipeline.wording import decimal_text

_MINUTE, _HOUR, _DAY = 60 * SECOND, 3600 * SECOND, 86_400 * SECOND
_CLOCK_STEPS = (
    *(digit * 10**power for power in range(5, 9) for digit in (1, 2, 5)),
    *(count * unit for unit in (SECOND, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 5, 10, 30, 100, 365, 3650)),
)
_DECIMAL_STEPS = tuple(digit * 10**power for power in range(5, 19) for digit in (1, 2, 5))
# From one tick to the next: room for hh:mm:ss and a gap, before any decimals.
_DIGITS_A_TICK = 11
_TICK_PX, _TITLE_INDENT_PX = 4, 8


class Zero(NamedTuple):
    """The time that reads 0 s."""

    time: int
    name: str


class TimeAxis(pg.AxisItem):
    """It reaches over the whole view, so that the mouse works the ViewBox from the gutter too.

    pyqtgraph's date axis needs epoch seconds, and stops at milliseconds.
    """

    def __init__(self, box: TimeBox, font: QFont) -> None:
        self._view_rect = QRectF()
        super().__init__("bottom", maxTickLength=0)
        self._box, self._metrics = box, QFontMetricsF(font)
        self._zero: Zero | None = None
        self._blank = False
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=font, tickAlpha=255, tickTextOffset=_TICK_PX + 1, autoExpandTextSpace=False)
        self.linkToView(box)
        self.setGrid(255)
        self.setZValue(box.zValue() - 1)

    @property
    def title(self) -> str:
        return f"s from {self._zero.name}" if self._zero else f"{calendar_date(self._box.time_window.span.start)} UTC"

    def place(self, view_rect: QRectF) -> None:
        """Under the box, down to the foot of the view."""
        box = self._box.geometry()
        self.prepareGeometryChange()
        self._view_rect = view_rect.translated(-box.bottomLeft())
        self.setHeight(view_rect.bottom() - box.bottom())
        self.setGeometry(box.left(), box.bottom(), box.width(), view_rect.bottom() - box.bottom())

    def count_from(self, zero: Zero | None, *, blank: bool = False) -> None:
        """Without a `zero` it reads UTC. A `blank` axis has no ticks."""
        self._zero, self._blank, self.picture = zero, blank, None

    def set_theme(self, theme: Theme) -> None:
        self.setPen(pen(theme.border))
        self.setTickPen(pen(theme.grid))
        self.setTextPen(pen(theme.faint))

    def boundingRect(self) -> QRectF:
        return self._view_rect

    def shape(self) -> QPainterPath:
        path = QPainterPath()
        path.addRect(self._view_rect)
        return path

    def tickValues(self, start_s: float, end_s: float, width_px: float) -> list[tuple[float, list[float]]]:
        if self._blank:
            return []
        reference, zero = self._box.time_window.reference, self._zero.time if self._zero else 0
        start, end = reference + nanoseconds(start_s), reference + nanoseconds(end_s)
        digit = self._metrics.horizontalAdvance("0") * (end - start) / width_px
        steps = _DECIMAL_STEPS if self._zero else _CLOCK_STEPS
        step = next((step for step in steps if step >= (_DIGITS_A_TICK + _decimals(step)) * digit), steps[-1])
        times = range(zero - (zero - start) // step * step, end + 1, step)
        return [(step / SECOND, [(time - reference) / SECOND for time in times])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        step, zero = nanoseconds(spacing), self._zero.time if self._zero else 0
        decimals, offset = _decimals(step), self._box.time_window.reference - zero
        # Back to whole steps, from which floating point may have strayed.
        ticks = [(offset + nanoseconds(value) + step // 2) // step * step for value in values]
        if self._zero:
            return [decimal_text(tick / SECOND, decimals) for tick in ticks]
        if step >= _DAY:
            return [calendar_date(tick) for tick in ticks]
        return [clock_time(tick, decimals)[: 5 if step >= _MINUTE else None] for tick in ticks]

    def drawPicture(self, painter: QPainter, line: Any, grid: list[Any], labels: list[Any]) -> None:
        """Adds the title and a mark under each grid line, and puts lines on whole pixels as the markers are."""
        whole, title, mark_pen, ticks = self._view_rect, self.title, self.textPen(), []
        for grid_pen, top, _ in grid:
            x = round(top.x()) + 0.5
            ticks.append((grid_pen, QPointF(x, top.y()), QPointF(x, 0)))
            ticks.append((mark_pen, QPointF(x, 1), QPointF(x, _TICK_PX)))
        title_left = whole.left() + _TITLE_INDENT_PX
        free_from = title_left + self._metrics.horizontalAdvance(title) + _TITLE_INDENT_PX
        line = (self.pen(), QPointF(whole.left(), 0.5), QPointF(whole.right(), 0.5))
        super().drawPicture(painter, line, ticks, [label for label in labels if label[0].left() > free_from])
        if not self._blank:
            painter.drawText(QPointF(title_left, _TICK_PX + 1 + self._metrics.ascent()), title)


def _decimals(step: int) -> int:
    return max(10 - len(str(step)), 0)
