"""The base of every view that shows picks on a time axis."""

import math

from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent
from PyQt6.QtWidgets import QToolTip

from seisviewer.gui.base.widgets import literal
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.layers import Crosshair, Message, PickMarkers
from seisviewer.gui.views.traces.mouse import MouseTarget, PanZoomBox
from seisviewer.gui.views.traces.tags import Tags
from seisviewer.gui.views.traces.time_axis import TimeAxis, Zero
from seisviewer.gui.views.traces.time_plot import GUTTER_PX
from seisviewer.model.pick import Pick

# A press becomes a drag at three pixels along one axis, or two along one and one along the other.
_DRAG_START_PX = 2.2


class TimeView(LanePlot):
    """It has the time axis, the markers and the crosshair. A subclass gives `lanes`, and adds layers of its own."""

    def __init__(self, state: WindowState, window: TimeWindow, name: str) -> None:
        self._pan_zoom = PanZoomBox(self, window)
        super().__init__(state, self._pan_zoom)
        self._station = state.session.station
        self.setAccessibleName(name)
        self.setMinimumSize(GUTTER_PX + 160, 60)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.time_axis = TimeAxis(self.box, self.font())
        self.addItem(self.time_axis)
        self.markers = PickMarkers(self)
        Crosshair(self)
        self.tags = Tags(self)
        Message(self)

        scene = self.scene()
        scene.setClickRadius(0)
        scene.setMoveDistance(_DRAG_START_PX)
        # Or a slow click that slips by a pixel would move a pick.
        scene.minDragTime = math.inf
        scene.sigMouseMoved.connect(self._hover)
        session, view = state.session, state.view
        window.changed.connect(self.range_changed)
        for changes_data in (state.traces.changed, session.rows_changed):
            changes_data.connect(self.invalidate)
        session.changed.connect(self._follow_edit)
        session.selection_changed.connect(self._selection_changed)
        view.theme_changed.connect(self.apply_theme)
        view.abort_requested.connect(self._abort)
        self._colour_scene()

    def zero(self) -> Zero | None:
        """What the axis counts seconds from, if it does not show UTC."""
        return None

    @property
    def plot_bottom(self) -> int:
        return int(self.height() - self.fontMetrics().height() - 6)

    def invalidate(self) -> None:
        super().invalidate()
        self._picture_moved()

    def range_changed(self) -> None:
        """The labels beside the ViewBox are left as they are."""
        for layer in self.layers:
            if layer.in_box:
                layer.invalidate()
        self._picture_moved()

    def arrange(self) -> None:
        super().arrange()
        self.time_axis.place(QRectF(self.rect()))

    def apply_theme(self) -> None:
        self._colour_scene()
        self.invalidate()

    def pick_at(self, position: QPointF) -> Pick | None:
        return self.markers.pick_at(position)

    def drag_at(self, position: QPointF) -> Drag:
        """What the scene would give a press here to."""
        drags = (item.drag_at(position) for item in self.scene().items(position) if isinstance(item, MouseTarget))
        return next(filter(None, drags), None) or self._pan_zoom.drag_at(position)

    def tip_at(self, position: QPointF) -> str:
        position = self.tags.anchor_at(position)
        return "\n".join(filter(None, (self.drag_at(position).tip, *self.tags.tips_at(position))))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The scene gets the left button only: a menu takes the right one's release, and it would wait for that."""
        if event.button() == Qt.MouseButton.LeftButton:
            self._abort()
            super().mousePressEvent(event)
        event.accept()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mouseReleaseEvent(event)
            self._forget_press()
            self.track(event.position())
            self.update()
        event.accept()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self.scene().clickEvents and (pointer := self._pointer_at(QPointF(event.pos()))):
            if pick := self.pick_at(QPointF(event.pos())):
                self.state.session.select_pick(pick, follow=False)
            self.state.view.menu_requested.emit(event.globalPos(), pointer)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._hovering_at = None
        self.state.view.point_at(None)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), literal(self.tip_at(QPointF(event.pos()))), self)
            return True
        return bool(super().viewportEvent(event))

    def _follow_edit(self) -> None:
        for layer in self.layers:
            if layer.follows_edits:
                layer.invalidate()
        self.track(self._hovering_at)

    def _colour_scene(self) -> None:
        self.setBackground(self.theme.paper)
        self.time_axis.set_theme(self.theme)

    def _picture_moved(self) -> None:
        self.time_axis.count_from(self.zero(), blank=not self.lanes())
        # Or P would land where a still pointer used to point.
        self.track(self._hovering_at)

    def _hover(self, position: QPointF) -> None:
        if self.drag is None:
            self.viewport().setCursor(self.drag_at(position).hover_cursor)
        self.track(position)

    def _forget_press(self) -> None:
        """So that the scene makes no more of it, as a drag or as a click."""
        scene = self.scene()
        scene.clickEvents, scene.dragButtons, scene.dragItem, scene.lastDrag = [], [], None, None

    def _abort(self) -> None:
        drag, self.drag = self.drag, None
        self._forget_press()
        if drag:
            drag.abort()

    def _selection_changed(self) -> None:
        if self._station != self.state.session.station:
            self._station = self.state.session.station
            self.invalidate()
        self.update()
