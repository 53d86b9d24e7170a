"""The layers that views on a time axis share."""

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import Theme, tint
from seisviewer.gui.commands.suggestions import take_action
from seisviewer.gui.views.traces.drags import Drag, MarkerDrag, UncertaintyDrag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import MarkerPainter, handle_centres
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, PlotLayer
from seisviewer.model.pick import Pick

_MARKER_REACH_PX = 6
_HANDLE_REACH_PX = QPointF(5, 10)


class PickMarkers(DraggableLayer[LanePlot]):
    """Every pick of every lane, and the onsets that warnings offer."""

    depth = Depth.MARKERS

    def __init__(self, view: LanePlot) -> None:
        super().__init__(view)
        self._assessment = self.state.session.assessment
        self.state.session.shown_changed.connect(self._update_lanes)

    def _update_lanes(self) -> None:
        """Only those whose markers differ, which in most steps of a drag is one."""
        before, now = self._assessment, self.state.session.assessment
        self._assessment = now
        if not (self.state.view.dragging and self.view.isVisible() and now.warns_as(before)):
            self.invalidate()
            return
        for lane in self.view.lanes():
            if now.picks_by_station.get(lane.station) != before.picks_by_station.get(lane.station):
                self.view.viewport().update(0, lane.top, self.view.width(), lane.height + 1)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        session, bold = self.state.session, painter.font()
        bold.setBold(True)
        painter.setFont(bold)
        markers, assessment = MarkerPainter(painter, axis, self.view.theme), session.assessment
        on_screen = not in_figure()
        for lane in self.view.exposed_lanes():
            for number, one in enumerate(assessment.suggestions_at(lane.station, session.pick_id) if on_screen else ()):
                is_next = lane.station == session.station and not number
                key = take_action().key_text(self.state.preferences) if is_next else ""
                markers.suggestion(lane, one.wave, one.time, key)
            for pick in session.picks_on_show(lane.station):
                selected, warned = on_screen and pick.id == session.pick_id, pick.id in assessment.warnings
                markers.pick(
                    lane, pick, selected=selected, warned=warned, ghost=session.ghost(pick) if on_screen else None
                )

    def pick_at(self, position: QPointF) -> Pick | None:
        """The nearest marker within reach; of two that coincide, the selected or else the unrejected one."""
        lane, axis, session = self.view.lane_at(position), self.view.axis, self.state.session
        if lane is None or not axis.shows(position.x()):
            return None
        picks = session.picks_on_show(lane.station)
        away = {pick: abs(axis.x_of(pick.time - lane.shift) - position.x()) for pick in picks}
        near = [pick for pick, distance in away.items() if distance <= _MARKER_REACH_PX]
        return min(near, key=lambda pick: (round(away[pick]), pick.id != session.pick_id, pick.rejected), default=None)

    def drag_at(self, position: QPointF) -> Drag | None:
        lane, axis, selected = self.view.lane_at(position), self.view.axis, self.state.session.selected_pick
        if lane is None:
            return None
        grabbed = axis.time_at(position.x()) + lane.shift
        # The view under the pointer must hold still during a drag; only the other one follows.
        follow = self.view.time_window is not self.state.view.detail
        if selected and selected.station_id == lane.station and not selected.rejected:
            for centre in handle_centres(axis, lane, selected):
                if QRectF(centre - _HANDLE_REACH_PX, centre + _HANDLE_REACH_PX).contains(position):
                    return UncertaintyDrag(self.state, selected, lane, grabbed, follow=follow)
        pick = self.pick_at(position)
        return MarkerDrag(self.state, pick, lane, grabbed, follow=follow) if pick else None


class PredictedArrivals(PlotLayer[LanePlot]):
    def __init__(self, view: LanePlot) -> None:
        super().__init__(view)
        for changes in (self.state.predictions.changed, self.state.view.display_changed):
            changes.connect(self.invalidate)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if self.state.view.display.predicted:
            markers = MarkerPainter(painter, axis, self.view.theme)
            for lane in self.view.exposed_lanes():
                markers.predicted(lane, self.state.predictions.at(lane.station))


class Crosshair(PlotLayer[LanePlot]):
    """The pointer's time, whichever view it is in."""

    depth, in_figures = Depth.OVER_MARKERS, False

    def __init__(self, view: LanePlot) -> None:
        super().__init__(view)
        self._may_show = False
        self.state.view.pointer_moved.connect(self._follow_pointer)

    def _follow_pointer(self) -> None:
        """A drag hides it, and then has nothing to repaint for it."""
        if self._may_show or not self.state.view.dragging:
            self._may_show = not self.state.view.dragging
            self.invalidate()

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        pointer, lanes = self.state.view.pointer, self.view.lanes()
        if pointer and lanes and not self.state.view.dragging:
            shift = next((lane.shift for lane in lanes if lane.station == pointer.station), 0)
            x = round(axis.x_of(pointer.time - shift))
            painter.fillRect(x, lanes[0].top, 1, self.view.plot_bottom, tint(self.view.theme.faint, 0.45))


class Message(PlotLayer[LanePlot]):
    in_box = False

    def area(self) -> QRectF:
        return QRectF(self.view.rect().adjusted(20, 0, -20, 0))

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if text := self.view.empty_text():
            paint_message(painter, self.area(), text, self.view.theme)


def paint_message(painter: QPainter, area: QRect | QRectF, text: str, theme: Theme) -> None:
    """Says what an empty area needs."""
    painter.setPen(QColor(theme.faint))
    painter.drawText(QRectF(area), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


def paint_note(painter: QPainter, baseline: QPointF, text: str, theme: Theme) -> None:
    """In the painter's pen, and readable over a trace."""
    painter.fillRect(QRectF(painter.fontMetrics().boundingRect(text)).translated(baseline), tint(theme.paper, 0.8))
    painter.drawText(baseline, text)
