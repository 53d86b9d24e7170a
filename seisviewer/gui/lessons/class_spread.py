"""A class's picks on the traces: a dot for each, stacked where they meet, so that they form a histogram."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from PyQt6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.lessons.class_run import ClassRun
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.views.traces.area import TraceArea
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.tags import Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, PlotLayer
from seisviewer.teaching.classwork.marking import ArrivalMarks
from seisviewer.teaching.scoring import Mark

_LARGEST_RADIUS_PX, _SMALLEST_RADIUS_PX = 4.0, 2.0
# Of a lane's height, so that the stack leaves the picks' labels clear.
_STACK_SHARE = 0.55
_MOST_NAMED = 12


class _Dot(NamedTuple):
    student: str
    mark: Mark
    box: QRectF
    is_chosen: bool
    in_sight: bool


class ClassSpread(Tagged, PlotLayer[LanePlot]):
    """It draws only while the class's results are on show."""

    depth = Depth.OVER_MARKERS

    def __init__(self, view: LanePlot, classroom: Classroom) -> None:
        super().__init__(view)
        self._classroom = classroom
        classroom.activity_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if isinstance(run := self._classroom.activity, ClassRun):
            run.changed.connect(self.invalidate)
        self.invalidate()

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        theme = self.view.theme
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for lane in self.view.exposed_lanes():
            for dot in self._dots(lane, axis):
                hue, centre = theme.phase_colour(dot.mark.reference.wave), dot.box.center()
                if dot.in_sight:
                    painter.setPen(pen(theme.text if dot.is_chosen else tint(hue, 0.3)))
                    painter.drawLine(QLineF(centre.x(), lane.top + 1, centre.x(), centre.y()))
                colour = QColor(theme.text if dot.is_chosen else hue)
                painter.setPen(pen(theme.paper if dot.in_sight else colour))
                painter.setBrush(colour if dot.in_sight else Qt.BrushStyle.NoBrush)
                painter.drawEllipse(dot.box)
        painter.restore()

    def obstacles(self, lane: Lane, axis: TimeScale) -> list[QRect]:
        return [dot.box.toAlignedRect() for dot in self._dots(lane, axis)]

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        near = [
            f"{dot.student}: {dot.mark.reference.wave} {dot.mark.outcome}"
            for dot in self._dots(lane, self.view.axis)
            if abs(dot.box.center().x() - position.x()) <= _LARGEST_RADIUS_PX
        ]
        more = [f"and {len(near) - _MOST_NAMED} more"] if near[_MOST_NAMED:] else []
        return "\n".join([*near[:_MOST_NAMED], *more])

    def _dots(self, lane: Lane, axis: TimeScale) -> list[_Dot]:
        if not isinstance(run := self._classroom.activity, ClassRun):
            return []
        return [dot for arrival in run.arrivals_at(lane.station) for dot in _stacked(arrival, lane, axis, run)]


def _stacked(arrival: ArrivalMarks, lane: Lane, axis: TimeScale, run: ClassRun) -> Iterator[_Dot]:
    radius = min(max(lane.height / 12, _SMALLEST_RADIUS_PX), _LARGEST_RADIUS_PX)
    places = {one: axis.x_of(mark.pick.time - lane.shift) for one, mark in arrival.marks.items() if mark.pick}
    if arrival is run.selected_arrival:
        # Those out of sight gather at the edges, so that none is overlooked.
        drawn = {one: min(max(x, axis.left + radius + 1), axis.right - radius - 1) for one, x in places.items()}
    else:
        drawn = {one: x for one, x in places.items() if axis.shows(x)}
    columns = {one: round(x / (2 * radius)) for one, x in drawn.items()}
    tallest = max(Counter(columns.values()).values(), default=1)
    step, below = min(2 * radius, _STACK_SHARE * lane.height / tallest), Counter[int]()
    for one in sorted(drawn, key=lambda one: one is run.student):
        top = lane.bottom - 2 * radius - 2 - step * below[columns[one]]
        below[columns[one]] += 1
        box = QRectF(drawn[one] - radius, top, 2 * radius, 2 * radius)
        yield _Dot(one.student, arrival.marks[one], box, one is run.student, axis.shows(places[one]))


def add_class_spread(window: QWidget, classroom: Classroom) -> None:
    """Once, and only when it is first needed, so that ordinary work paints no layer for it."""
    if area := window.findChild(TraceArea):
        for view in (area.section, area.station):
            if not any(isinstance(layer, ClassSpread) for layer in view.layers):
                ClassSpread(view, classroom)
