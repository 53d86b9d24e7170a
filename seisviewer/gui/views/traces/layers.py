"""The layers that views on a time axis share."""

from collections.abc import Iterator

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import Theme, tint
from seisviewer.gui.commands.suggestions import take_action
from seisviewer.gui.views.pick_descriptions import SUGGESTION_SIGN, UNUSED_SIGN, describe_pick
from seisviewer.gui.views.traces.drags import Drag, MarkerDrag, UncertaintyDrag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import (
    ARROWS,
    ROOMY_LANE_PX,
    Lane,
    MarkerPainter,
    handle_box,
    handle_centres,
    pick_hue,
)
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.tags import Lettering, Precedence, Tag, Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, PlotLayer
from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick
from seisviewer.model.times import clock_time
from seisviewer.review.assessment import Suggestion

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
_MARKER_REACH_PX = 6
# A tag lower than this would lie on the trace's onset.
_TAG_ROWS = 2
_HANDLE_REACH_PX = QPointF(5, 10)


class PickMarkers(Tagged, DraggableLayer[LanePlot]):
    """Every pick of every lane, and the onsets that warnings offer."""

    depth, precedence = Depth.MARKERS, Precedence.PICKS

    def __init__(self, view: LanePlot) -> None:
        super().__init__(view)
        self._assessment = self.state.session.assessment
        self._suggested: dict[StationId, list[Suggestion]] = {}
        self._suggested_for: object = None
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
        session, markers = self.state.session, MarkerPainter(painter, axis, self.view.theme)
        for lane in self.view.exposed_lanes():
            for one in self._suggestions(lane):
                markers.suggestion(lane, one.time)
            for pick in session.picks_on_show(lane.station):
                ghost = None if in_figure() else session.ghost(pick)
                markers.pick(lane, pick, selected=self._is_selected(pick), ghost=ghost)

    def lines(self, lane: Lane, axis: TimeScale) -> list[float]:
        times = [pick.time for pick in self.state.session.picks_on_show(lane.station)]
        return [axis.x_of(time - lane.shift) for time in (*times, *(one.time for one in self._suggestions(lane)))]

    def obstacles(self, lane: Lane, axis: TimeScale) -> list[QRect]:
        session = self.state.session
        pick = session.selected_pick if lane.station == session.station and not in_figure() else None
        return [handle_box(centre) for centre in handle_centres(axis, lane, pick)] if pick and not pick.rejected else []

    def tags(self, lane: Lane, axis: TimeScale, lettering: Lettering) -> Iterator[Iterator[Tag]]:
        session, warnings = self.state.session, self.state.session.assessment.warnings
        picks = session.picks_on_show(lane.station)
        for pick in sorted(
            picks, key=lambda pick: (not self._is_selected(pick), pick.id not in warnings, pick.rejected)
        ):
            if axis.shows(x := axis.x_of(pick.time - lane.shift)):
                yield self._pick_tags(lane, round(x), pick, pick.id in warnings, lettering)
        for number, one in enumerate(self._suggestions(lane)):
            if axis.shows(x := axis.x_of(one.time - lane.shift)):
                is_next = lane.station == session.station and not number
                key = take_action().key_text(self.state.preferences) if is_next else ""
                yield self._suggestion_tags(lane, round(x), f"{one.wave}{key and f' (key {key})'}", lettering)

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        """The nearest pick in full, and a line for each other mark that may be too close to have a tag."""
        session, nearest = self.state.session, self.pick_at(position)
        marks = [(pick.phase, pick.time) for pick in session.picks_on_show(lane.station) if pick is not nearest]
        marks += [(f"{SUGGESTION_SIGN} Suggested {one.wave}", one.time) for one in self._suggestions(lane)]
        near = (
            f"{name} at {clock_time(time, 3)}"
            for name, time in marks
            if abs(self.view.axis.x_of(time - lane.shift) - position.x()) <= _MARKER_REACH_PX
        )
        return "\n".join([describe_pick(nearest, session.assessment), *near] if nearest else near)

    def _is_selected(self, pick: Pick) -> bool:
        return pick.id == self.state.session.pick_id and not in_figure()

    def _suggestions(self, lane: Lane) -> list[Suggestion]:
        session = self.state.session
        if self._suggested_for != (basis := (session.assessment, session.pick_id)):
            self._suggested_for, self._suggested = basis, {}
        if lane.station not in self._suggested:
            self._suggested[lane.station] = session.assessment.suggestions_at(lane.station, session.pick_id)
        return [] if in_figure() else self._suggested[lane.station]

    def _pick_tags(self, lane: Lane, x: int, pick: Pick, warned: bool, lettering: Lettering) -> Iterator[Tag]:
        """Before the marker, over the quiet part of the trace; or else after it, lower, or shorter."""
        sign = " ✕" if pick.rejected else f" {UNUSED_SIGN}" if pick.unused else ""
        texts, height = [pick.phase + sign], min(lettering.height, lane.height - 1)
        if lane.height >= ROOMY_LANE_PX:
            reading = f"{'' if pick.quality is None else f' {pick.quality}'} {ARROWS[pick.polarity]}".rstrip()
            texts.insert(0, pick.phase + reading + sign)
        colour, selected = tint(pick_hue(pick, self.view.theme), 0.7 if pick.rejected else 1), self._is_selected(pick)
        for text in (*texts, "") if warned else texts:
            width = lettering.width(text, True) + warned * height
            for top in range(lane.top + 1, min(lane.bottom - height, lane.top + _TAG_ROWS * height) + 1, height):
                for left in (x - width - 1, x + 2):
                    yield Tag(QRect(left, top, width, height), text, colour, (x, top), True, selected, warned)

    def _suggestion_tags(self, lane: Lane, x: int, name: str, lettering: Lettering) -> Iterator[Tag]:
        """Low in the lane, where it is not taken for a pick's."""
        colour, height = tint(self.view.theme.alert, 1), min(lettering.height, lane.height - 1)
        lowest = lane.top + max(min(2 * lane.height // 3, lane.height - height), 1)
        for text in (f"{SUGGESTION_SIGN} {name}", SUGGESTION_SIGN)[lane.height < ROOMY_LANE_PX :]:
            width = lettering.width(text, True)
            for top in range(lowest, lane.top, -height):
                for left in (x - width - 1, x + 2):
                    yield Tag(QRect(left, top, width, height), text, colour, (x, top), bold=True)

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
    """Over the markers, which would strike it through."""

    depth, in_box = Depth.TOP, False

    def area(self) -> QRectF:
        return QRectF(self.view.rect().adjusted(20, 0, -20, 0))

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if text := self.view.empty_text():
            painter.fillRect(painter.boundingRect(self.area(), _CENTRED, text), tint(self.view.theme.paper, 1))
            paint_message(painter, self.area(), text, self.view.theme)


def paint_message(painter: QPainter, area: QRect | QRectF, text: str, theme: Theme) -> None:
    """Says what an empty area needs."""
    painter.setPen(QColor(theme.faint))
    painter.drawText(QRectF(area), _CENTRED, text)


def paint_note(painter: QPainter, baseline: QPointF, text: str, theme: Theme) -> None:
    """In the painter's pen, and readable over a trace."""
    painter.fillRect(QRectF(painter.fontMetrics().boundingRect(text)).translated(baseline), tint(theme.paper, 0.8))
    painter.drawText(baseline, text)
