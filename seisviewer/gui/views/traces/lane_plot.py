"""A time plot whose height is shared among stations: what layers and drags may ask of their view."""

from PyQt6.QtCore import QPointF

from seisviewer.gui.state.view_state import Pointer
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.time_box import TimeBox
from seisviewer.gui.views.traces.time_plot import TimePlot
from seisviewer.model.codes import ChannelId


class LanePlot(TimePlot):
    def __init__(self, state: WindowState, box: TimeBox) -> None:
        super().__init__(state, box)
        self._drag: Drag | None = None
        self._hovering_at: QPointF | None = None

    def lanes(self) -> list[Lane]:
        raise NotImplementedError

    def exposed_lanes(self) -> list[Lane]:
        return [lane for lane in self.lanes() if self.is_exposed(lane.top, lane.bottom)]

    def empty_text(self) -> str:
        """What the view needs, if it has nothing to show."""
        return ""

    def channel_at(self, position: QPointF) -> ChannelId | None:
        return None

    def background_clicked(self, lane: Lane) -> None:
        """A click that hit no marker."""

    @property
    def drag(self) -> Drag | None:
        """The one under way."""
        return self._drag

    @drag.setter
    def drag(self, drag: Drag | None) -> None:
        ended, self._drag = self._drag, drag
        if either := drag or ended:
            self.state.view.dragging = drag is not None
            self.viewport().setCursor(either.drag_cursor if drag else either.hover_cursor)

    def lane_at(self, position: QPointF) -> Lane | None:
        return next((lane for lane in self.lanes() if lane.top <= position.y() < lane.bottom), None)

    def track(self, position: QPointF | None) -> None:
        """Tell the other views, and the keys that pick, where the pointer is."""
        if position is not None:
            self._hovering_at = QPointF(position)
            self.state.view.point_at(self._pointer_at(position))

    def _pointer_at(self, position: QPointF) -> Pointer | None:
        lane = self.lane_at(position)
        if lane is None or not self.axis.shows(position.x()):
            return None
        return Pointer(self.axis.time_at(position.x()) + lane.shift, lane.station, self.channel_at(position))
