"""A class's picks on the traces: a dot for each, stacked where they meet, so that they form a histogram."""

from collections import Counter

from PyQt6.QtCore import QLineF, QPointF, Qt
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

_LARGEST_RADIUS_PX, _SMALLEST_RADIUS_PX = 4.0, 2.0
# Of a lane's height, so that the stack leaves the picks' labels clear.
_STACK_SHARE = 0.55
_MOST_NAMED = 12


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
        if not isinstance(run := self._classroom.activity, ClassRun):
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for lane in self.view.exposed_lanes():
            for arrival in run.arrivals_at(lane.station):
                self._draw_arrival(painter, axis, lane, arrival, run)
        painter.restore()

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        if not isinstance(run := self._classroom.activity, ClassRun):
            return ""
        near = [
            f"{student.student}: {mark.reference.wave} {mark.outcome}"
            for arrival in run.arrivals_at(lane.station)
            for student, mark in arrival.marks.items()
            if mark.pick and abs(self.view.axis.x_of(mark.pick.time - lane.shift) - position.x()) <= _LARGEST_RADIUS_PX
        ]
        return "\n".join(
            [*near[:_MOST_NAMED], *([f"and {len(near) - _MOST_NAMED} more"] if near[_MOST_NAMED:] else ())]
        )

    def _draw_arrival(
        self, painter: QPainter, axis: TimeScale, lane: Lane, arrival: ArrivalMarks, run: ClassRun
    ) -> None:
        theme, hue = self.view.theme, self.view.theme.phase_colour(arrival.reference.wave)
        radius = min(max(lane.height / 12, _SMALLEST_RADIUS_PX), _LARGEST_RADIUS_PX)
        places = {one: axis.x_of(mark.pick.time - lane.shift) for one, mark in arrival.marks.items() if mark.pick}
        if arrival is run.selected_arrival:
            # Those out of sight gather at the edges, hollow, so that none is overlooked.
            drawn = {one: min(max(x, axis.left + radius + 1), axis.right - radius - 1) for one, x in places.items()}
        else:
            drawn = {one: x for one, x in places.items() if axis.shows(x)}
        columns = {one: round(x / (2 * radius)) for one, x in drawn.items()}
        tallest = max(Counter(columns.values()).values(), default=1)
        step, stacked = min(2 * radius, _STACK_SHARE * lane.height / tallest), Counter[int]()
        for one in sorted(drawn, key=lambda one: one is run.student):
            x, is_chosen, in_sight = drawn[one], one is run.student, axis.shows(places[one])
            centre = QPointF(x, lane.bottom - radius - 2 - step * stacked[columns[one]])
            stacked[columns[one]] += 1
            if in_sight:
                painter.setPen(pen(theme.text, 1) if is_chosen else pen(tint(hue, 0.3), 1))
                painter.drawLine(QLineF(x, lane.top + 1, x, centre.y()))
            colour = QColor(theme.text if is_chosen else hue)
            painter.setPen(pen(theme.paper if in_sight else colour, 1))
            painter.setBrush(colour if in_sight else Qt.BrushStyle.NoBrush)
            painter.drawEllipse(centre, radius, radius)


def add_class_spread(window: QWidget, classroom: Classroom) -> None:
    """Once, and only when it is first needed, so that ordinary work paints no layer for it."""
    if area := window.findChild(TraceArea):
        for view in (area.section, area.station):
            if not any(isinstance(layer, ClassSpread) for layer in view.layers):
                ClassSpread(view, classroom)
