"""The base of every view with a time axis: it draws the axis, markers and crosshair, and handles the mouse."""

from PyQt6.QtCore import QEvent, QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PyQt6.QtWidgets import QToolTip, QWidget

from seisviewer.gui.descriptions import describe_pick
from seisviewer.gui.services import Services
from seisviewer.gui.theme import tint
from seisviewer.gui.time_window import TimeWindow
from seisviewer.gui.traces.axis import Axis
from seisviewer.gui.traces.drags import Gesture, MarkerDrag, Pan, UncertaintyDrag
from seisviewer.gui.traces.markers import Lane, MarkerPainter, handle_centres
from seisviewer.gui.view_state import Pointer
from seisviewer.gui.widgets import literal, small_font
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Pick
from seisviewer.model.times import clock_time

# Every view keeps the same margins, so that stacked views line up.
GUTTER_PX, MARGIN_PX = 128, 14
_REACH_PX = 6
_DRAG_START_PX = 3
_ZOOM_A_NOTCH = 1.3


class TimeView(QWidget):
    """A subclass gives `lanes` and `paint_content`, and calls `invalidate` when that content changes.

    The content is kept as an image, so that a marker drag or a pointer move redraws only what lies over it.
    """

    shows_tick_labels = True
    shows_predicted = True

    def __init__(self, services: Services, window: TimeWindow, name: str) -> None:
        super().__init__()
        self.services, self.time_window = services, window
        self._backdrop = QPixmap()
        self.is_stale = True
        self._gesture: Gesture | None = None
        self._pressed_at = QPointF()
        self._hovering_at: QPointF | None = None
        self._moved = False
        self._station = services.session.station
        self.setAccessibleName(name)
        self.setFont(small_font())
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(GUTTER_PX + 160, 60)
        session, view = services.session, services.view
        for redraws_content in (window.changed, view.theme_changed, session.changed, session.rows_changed):
            redraws_content.connect(self.invalidate)
        session.selection_changed.connect(self._selection_changed)
        for redraws_overlay in (session.shown_changed, view.pointer_moved, view.display_changed):
            redraws_overlay.connect(self.update)
        services.predictions.changed.connect(self.update)
        view.abort_requested.connect(self._abort)

    def lanes(self) -> list[Lane]:
        raise NotImplementedError

    def paint_content(self, painter: QPainter, axis: Axis, *, vector: bool) -> None:
        """With `vector`, the picture goes to a file and should be made of lines rather than pixels."""
        raise NotImplementedError

    def paint_overlay(self, painter: QPainter, axis: Axis) -> None:
        """Anything more that moves over the content. The painter is clipped to the plot."""

    def reference(self) -> tuple[int, str] | None:
        """A time and its name, if the axis counts seconds from it instead of showing UTC."""
        return None

    def channel_at(self, position: QPointF) -> ChannelId | None:
        return None

    def background_clicked(self, lane: Lane) -> None:
        """A click that hit no marker."""

    def invalidate(self) -> None:
        self.is_stale = True
        self.update()
        self._track(self._hovering_at)

    @property
    def axis(self) -> Axis:
        return Axis(self.time_window.span, GUTTER_PX, max(self.width() - GUTTER_PX - MARGIN_PX, 1))

    @property
    def plot_bottom(self) -> int:
        return self.height() - (self.fontMetrics().height() + 6 if self.shows_tick_labels else 1)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        self._refresh_backdrop()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            self._paint_markers(painter, crosshair=True)

    def paint_figure(self, painter: QPainter, *, vector: bool) -> None:
        """The whole view, for an image, SVG or PDF."""
        painter.save()
        painter.setClipRect(self.rect())
        self._paint_backdrop(painter, vector=vector)
        self._paint_markers(painter, crosshair=False)
        painter.restore()

    def paint_message(self, painter: QPainter, area: QRect | QRectF, text: str) -> None:
        """Says what an empty area needs."""
        painter.setPen(QColor(self.services.view.theme.faint))
        painter.drawText(QRectF(area), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def _refresh_backdrop(self) -> None:
        ratio = self.devicePixelRatioF()
        if self._backdrop.size() != self.size() * ratio:
            self._backdrop = QPixmap(self.size() * ratio)
            self._backdrop.setDevicePixelRatio(ratio)
            self.is_stale = True
        if self.is_stale:
            self.is_stale = False
            with QPainter(self._backdrop) as painter:
                self._paint_backdrop(painter, vector=False)

    def _paint_backdrop(self, painter: QPainter, *, vector: bool) -> None:
        theme, axis, bottom = self.services.view.theme, self.axis, self.plot_bottom
        painter.setFont(self.font())
        painter.fillRect(self.rect(), QColor(theme.paper))
        lanes, reference = self.lanes(), self.reference()
        ticks = (
            axis.ticks(self.fontMetrics().horizontalAdvance("0"), reference[0] if reference else None) if lanes else []
        )
        for x, _ in ticks:
            painter.fillRect(round(x), lanes[0].top, 1, bottom - lanes[0].top, QColor(theme.grid))
        self.paint_content(painter, axis, vector=vector)
        painter.setFont(self.font())
        painter.fillRect(0, bottom, self.width(), 1, QColor(theme.border))
        if self.shows_tick_labels and lanes:
            painter.setPen(QColor(theme.faint))
            title = f"s from {reference[1]}" if reference else f"{clock_time(axis.span.start, 0, date=True)[:10]} UTC"
            baseline = self.height() - 5
            painter.drawText(8, baseline, title)
            free_from = 16 + self.fontMetrics().horizontalAdvance(title)
            for x, label in ticks:
                painter.fillRect(round(x), bottom, 1, 4, QColor(theme.faint))
                half = self.fontMetrics().horizontalAdvance(label) / 2
                if x - half > free_from and x + half < self.width():
                    painter.drawText(QPointF(x - half, baseline), label)

    def _paint_markers(self, painter: QPainter, *, crosshair: bool) -> None:
        session, view, axis = self.services.session, self.services.view, self.axis
        painter.setClipRect(axis.left, 0, axis.width, self.plot_bottom)
        painter.setFont(self.font())
        markers, lanes = MarkerPainter(painter, axis, view.theme), self.lanes()
        if view.display.predicted and self.shows_predicted:
            for lane in lanes:
                markers.predicted(lane, self.services.predictions.at(lane.station))
        self.paint_overlay(painter, axis)
        bold = QFont(self.font())
        bold.setBold(True)
        painter.setFont(bold)
        markers = MarkerPainter(painter, axis, view.theme)
        flagged = session.assessment.outliers
        for lane in lanes:
            for pick in session.picks_at(lane.station):
                selected = pick.id == session.pick_id
                markers.pick(lane, pick, selected=selected, flagged=pick.id in flagged, ghost=session.ghost(pick))
        if crosshair and view.pointer and lanes and not view.dragging:
            shift = next((lane.shift for lane in lanes if lane.station == view.pointer.station), 0)
            x = round(axis.x_of(view.pointer.time - shift))
            painter.fillRect(x, lanes[0].top, 1, self.plot_bottom, tint(view.theme.faint, 0.45))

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
        """What a press here would start. A subclass with more to drag looks for that first."""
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

    def _selection_changed(self) -> None:
        self.is_stale |= self._station != self.services.session.station
        self._station = self.services.session.station
        self.update()
        self._track(self._hovering_at)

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
