"""The base of every view with a time axis: it adds the mouse to the canvas."""

from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QMouseEvent,
    QWheelEvent,
)
from PyQt6.QtWidgets import QToolTip

from seisviewer.gui.base.widgets import literal
from seisviewer.gui.commands.services import Services
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.state.view_state import Pointer
from seisviewer.gui.views.descriptions import describe_pick
from seisviewer.gui.views.traces.drags import Gesture, MarkerDrag, Pan, UncertaintyDrag
from seisviewer.gui.views.traces.markers import Lane, handle_centres
from seisviewer.gui.views.traces.time_canvas import TimeCanvas
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Pick

_REACH_PX = 6
_DRAG_START_PX = 3
_ZOOM_A_NOTCH = 1.3


class TimeView(TimeCanvas):
    """A subclass with more to drag extends `gesture_at`."""

    def __init__(self, services: Services, window: TimeWindow, name: str) -> None:
        super().__init__(services, window, name)
        self._gesture: Gesture | None = None
        self._pressed_at = QPointF()
        self._hovering_at: QPointF | None = None
        self._moved = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        services.view.abort_requested.connect(self._abort)

    def channel_at(self, position: QPointF) -> ChannelId | None:
        return None

    def background_clicked(self, lane: Lane) -> None:
        """A click that hit no marker."""

    def invalidate(self) -> None:
        super().invalidate()
        self._track(self._hovering_at)

    def lane_at(self, position: QPointF) -> Lane | None:
        return next((lane for lane in self.lanes() if lane.top <= position.y() < lane.bottom), None)

    def pick_at(self, position: QPointF) -> Pick | None:
        """The nearest marker within reach; of two that coincide, the selected or else the unrejected one."""
        lane, axis, session = self.lane_at(position), self.axis, self.services.session
        if lane is None or not axis.shows(position.x()):
            return None
        away = {pick: abs(axis.x_of(pick.time - lane.shift) - position.x()) for pick in session.picks_at(lane.station)}
        near = [pick for pick, distance in away.items() if distance <= _REACH_PX]
        return min(near, key=lambda pick: (round(away[pick]), pick.id != session.pick_id, pick.rejected), default=None)

    def gesture_at(self, position: QPointF) -> Gesture:
        """What a press here would start."""
        lane, axis, selected = self.lane_at(position), self.axis, self.services.session.selected_pick
        time = axis.time_at(position.x())
        if lane is None:
            return Pan(self.time_window, time, lambda: None)
        # The view under the pointer must hold still during a drag; only the other one follows.
        follow = self.time_window is not self.services.view.detail
        if selected and selected.station_id == lane.station and not selected.rejected:
            for centre in handle_centres(axis, lane, selected):
                if abs(centre.x() - position.x()) <= 5 and abs(centre.y() - position.y()) <= 10:
                    return UncertaintyDrag(self.services, selected, lane, time + lane.shift, follow=follow)
        if pick := self.pick_at(position):
            return MarkerDrag(self.services, pick, lane, time + lane.shift, follow=follow)
        return Pan(self.time_window, time, lambda: self.background_clicked(lane))

    def tip_at(self, position: QPointF) -> str:
        if tip := self.gesture_at(position).tip:
            return tip
        pick = self.pick_at(position)
        return describe_pick(pick, self.services.session.assessment) if pick else ""

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            self._gesture, self._pressed_at, self._moved = self.gesture_at(event.position()), event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None:
            return
        position = event.position()
        if self._gesture is None:
            self.setCursor(self.gesture_at(position).hover_cursor)
        elif self._moved or (position - self._pressed_at).manhattanLength() >= _DRAG_START_PX:
            self._moved = self.services.view.dragging = True
            self.setCursor(self._gesture.drag_cursor)
            self._gesture.move(position, self.axis)
        self._track(position)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton and (gesture := self._end_gesture()):
            if self._moved:
                gesture.finish()
            else:
                gesture.click()
            self._track(event.position())

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is None:
            return
        view, turn = self.services.view, event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            view.scale_gain(2 ** (turn.y() / 240))
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            view.scroll_to(view.first_row - round((turn.y() or turn.x()) / 40))
        elif abs(turn.x()) > abs(turn.y()):
            self.time_window.pan(-turn.x() * self.time_window.length // 1200)
        else:
            x = min(max(event.position().x(), self.axis.left), self.axis.right)
            self.time_window.zoom(_ZOOM_A_NOTCH ** (-turn.y() / 120), self.axis.time_at(x))
        self._track(event.position())
        event.accept()

    def contextMenuEvent(self, event: QContextMenuEvent | None) -> None:
        if event and not self._gesture and (pointer := self._pointer_at(QPointF(event.pos()))):
            if pick := self.pick_at(QPointF(event.pos())):
                self.services.session.select_pick(pick, follow=False)
            self.services.view.menu_requested.emit(event.globalPos(), pointer)

    def leaveEvent(self, event: QEvent | None) -> None:
        self._hovering_at = None
        self.services.view.point_at(None)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), literal(self.tip_at(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def _pointer_at(self, position: QPointF) -> Pointer | None:
        lane = self.lane_at(position)
        if lane is None or not self.axis.shows(position.x()):
            return None
        return Pointer(self.axis.time_at(position.x()) + lane.shift, lane.station, self.channel_at(position))

    def _track(self, position: QPointF | None) -> None:
        """Also called when the picture moves under a still pointer, or P would land where that used to point."""
        if position is not None:
            self._hovering_at = position
            self.services.view.point_at(self._pointer_at(position))

    def _end_gesture(self) -> Gesture | None:
        gesture, self._gesture = self._gesture, None
        if gesture:
            self.services.view.dragging = False
            self.setCursor(gesture.hover_cursor)
        return gesture

    def _abort(self) -> None:
        if gesture := self._end_gesture():
            gesture.abort()
