"""The vertical axis of one row of curves, or of the spectrogram."""

from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, QRectF
from PyQt6.QtGui import QPainter

from seisviewer.gui.base.theme import pen
from seisviewer.gui.views.traces.time_plot import Depth, TimePlot

_TICK_PX = 3


class ValueAxis(pg.AxisItem):
    """It stands in the gutter. No label strays into the next row."""

    def __init__(self, view: TimePlot) -> None:
        super().__init__("left", maxTickLength=_TICK_PX)
        self._view, self._row = view, QRectF()
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=view.font(), tickAlpha=255, tickTextOffset=2, autoExpandTextSpace=False)
        self.setZValue(Depth.UNDER_MARKERS)
        view.addItem(self)
        self.hide()

    def show_scale(
        self, row: QRectF, plot: QRectF, limits: tuple[float, float], ticks: list[tuple[float, str]]
    ) -> None:
        """`limits` are the values at the bottom and top of `plot`, which lies within `row`."""
        self.show()
        self._row = row.translated(0, -plot.top())
        self.setWidth(plot.left())
        self.setGeometry(0, plot.top(), plot.left(), plot.height())
        self.setRange(*limits)
        self.setTicks([ticks])
        self.setTickPen(pen(self._view.theme.faint))
        self.setTextPen(pen(self._view.theme.faint))

    def drawPicture(self, painter: QPainter, line: Any, ticks: list[Any], labels: list[Any]) -> None:
        for box, _, _ in labels:
            box.moveTop(min(max(box.top(), self._row.top()), self._row.bottom() - box.height()))
        super().drawPicture(painter, (pen("transparent"), QPointF(), QPointF()), ticks, labels)

    def wheelEvent(self, event: QEvent) -> None:
        """Left to the time axis underneath."""
        event.ignore()
