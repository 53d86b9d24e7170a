"""Rows of traces on one time axis, each with its own marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QResizeEvent, QTransform

from seisviewer.gui.base.figure_mode import in_figure, pixel_ratio
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.state.strips.pyramid import Pyramid, build_pyramid
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.traces.drawing import draw_columns
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.record import Segment
from seisviewer.model.times import Span, nanoseconds, seconds

# Of a row's height, left clear above and below its trace.
_MARGIN = 0.06


class TimeMark(NamedTuple):
    time: int
    colour: str
    dotted: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class StackLane:
    """Without `limits`, what is in sight fills the row. `note` is written in its corner."""

    name: str
    traces: Sequence[tuple[Pyramid, QColor]] = ()
    limits: tuple[float, float] | None = None
    threshold: float | None = None
    marks: Sequence[TimeMark] = ()
    window: Span | None = None
    note: str = ""


def drawable(motion: Motion, samples: Floats) -> Pyramid:
    """`samples` on the time grid of `motion`, with its gaps blank."""
    return build_pyramid(Segment(motion.start, motion.rate, np.where(motion.valid, samples, np.nan)))


class StackPlot(Plot):
    """Row n lies between n and n + 1, counted downwards. Rows that do not fit are reached by dragging."""

    def __init__(self, view: ViewState, name: str) -> None:
        super().__init__(view, name)
        self.lanes: Sequence[StackLane] = ()
        self.zero = 0
        self.invertY(True)
        self.getAxis("left").setStyle(hideOverlappingLabels=False)

    def show_lanes(self, lanes: Sequence[StackLane], zero: int, span: Span, points: Sequence[Point] = ()) -> None:
        """Time is drawn in seconds after `zero`."""
        anew = zero != self.zero or len(lanes) != len(self.lanes)
        self.lanes, self.zero = lanes, zero
        self.getAxis("left").setTicks([[(number + 0.5, lane.name) for number, lane in enumerate(lanes)]])
        self.fit((seconds(span.start - zero), seconds(span.end - zero)), (0, self._limit_rows()), anew=anew)
        self.show_points(points, self._paint)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        # pyqtgraph resizes the widget while it is still being built.
        if vars(self).get("lanes"):
            self.setYRange(0, self._limit_rows(), padding=0)

    def _limit_rows(self) -> int:
        """How many are in sight at once."""
        metrics = self.fontMetrics()
        count = max(min(len(self.lanes), (self.height() - 3 * metrics.height()) // metrics.ascent()), 1)
        self.getViewBox().setLimits(yMin=0, yMax=max(len(self.lanes), 1), minYRange=count, maxYRange=count)
        return int(count)

    def _paint(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        (left_s, right_s), (_, lowest) = self.viewRange()
        span = Span(self.zero + nanoseconds(left_s), self.zero + nanoseconds(right_s))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for number, lane in enumerate(self.lanes):
            box = to_pixels.mapRect(QRectF(left_s, number, right_s - left_s, 1))
            if box.intersects(area) and span.end > span.start:
                self._paint_lane(painter, lane, box, span)
        if (below := round(len(self.lanes) - lowest)) > 0:
            note = f"{below} more not shown" if in_figure() else f"{below} more below: drag up"
            self._paint_note(painter, note, area, Qt.AlignmentFlag.AlignBottom)

    def _paint_lane(self, painter: QPainter, lane: StackLane, box: QRectF, span: Span) -> None:
        def x_of(time: int) -> float:
            return box.left() + box.width() * min(max((time - span.start) / (span.end - span.start), -1), 2)

        theme = self.theme
        painter.fillRect(QRectF(box.left(), round(box.bottom()), box.width(), 1), QColor(theme.grid))
        if lane.window:
            left, right = map(x_of, lane.window)
            painter.fillRect(QRectF(left, box.top(), right - left, box.height()), tint(theme.accent, 0.13))
        columns = np.full((len(lane.traces), 2, max(round(box.width() * pixel_ratio(painter)), 2)), np.nan, "f4")
        for (pyramid, _), (lows, highs) in zip(lane.traces, columns, strict=True):
            pyramid.fill(span, lows, highs)
        if np.isfinite(columns).any():
            low, high = lane.limits or (float(np.nanmin(columns)), float(np.nanmax(columns)))
            scale = (1 - 2 * _MARGIN) / (high - low or 1)
            for (_, colour), (bottoms, tops) in zip(lane.traces, _MARGIN + (high - columns) * scale, strict=True):
                draw_columns(painter, box, np.minimum(tops, 1), np.maximum(bottoms, 0), colour)
            if lane.threshold is not None:
                y = box.top() + box.height() * (_MARGIN + (high - lane.threshold) * scale)
                painter.setPen(pen(tint(theme.alert, 0.6), 1, Qt.PenStyle.DotLine))
                painter.drawLine(QLineF(box.left(), y, box.right(), y))
        for time, hue, dotted in lane.marks:
            painter.setPen(pen(hue, 1, Qt.PenStyle.DotLine) if dotted else pen(hue, 2))
            painter.drawLine(QLineF(x_of(time), box.top() + 1, x_of(time), box.bottom()))
        if lane.note:
            self._paint_note(painter, lane.note, box, Qt.AlignmentFlag.AlignTop)

    def _paint_note(self, painter: QPainter, text: str, box: QRectF, side: Qt.AlignmentFlag) -> None:
        place = painter.boundingRect(box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignLeft | side, text)
        painter.fillRect(place, tint(self.theme.paper, 0.8))
        painter.setPen(QColor(self.theme.text))
        painter.drawText(place, text)
