"""Where the scene's clicks, drags and wheel turns arrive: at a layer that has something there, or else the ViewBox."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtWidgets import QGraphicsSceneWheelEvent

from seisviewer.gui.state.time_window import SHORTEST, TimeWindow
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.time_box import TimeBox, TimeScale
from seisviewer.gui.views.traces.time_plot import PlotLayer
from seisviewer.model.times import seconds

# Qt counts this many steps to a notch of the wheel.
_NOTCH = 120
_ZOOM_A_NOTCH, _GAIN_A_NOTCH, _ROWS_A_NOTCH, _PAN_A_NOTCH = 1.3, 2**0.5, 3, 0.1

View = TypeVar("View", bound=LanePlot)


@contextmanager
def _reported() -> Iterator[None]:
    """The scene turns an exception into a warning that no one sees, and an edit could fail in silence."""
    try:
        yield
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)


class MouseTarget:
    """For a scene item. What it does not accept, the scene offers to the item below."""

    view: Any

    def drag_at(self, position: QPointF) -> Drag | None:
        """What a press here would take hold of."""
        raise NotImplementedError

    def mouseClickEvent(self, event: Any) -> None:
        with _reported():
            if drag := self.drag_at(event.scenePos()):
                event.accept()
                drag.click()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        with _reported():
            if event.isStart():
                self.view.drag = self.drag_at(event.buttonDownScenePos())
            if drag := self.view.drag:
                event.accept()
                if event.isFinish():
                    self.view.drag = None
                    drag.finish()
                else:
                    drag.move(event.scenePos(), self.view.axis)


class DraggableLayer(MouseTarget, PlotLayer[View]):
    """A subclass gives `draw` and `drag_at`. The cursor, the tooltip and Esc follow from the `Drag`."""

    view: View


class PanZoomBox(MouseTarget, TimeBox):
    def __init__(self, view: LanePlot, window: TimeWindow) -> None:
        TimeBox.__init__(self, window)
        self.view = view

    def drag_at(self, position: QPointF) -> Drag:
        return _Pan(self, position)

    def wheelEvent(self, event: QGraphicsSceneWheelEvent, axis: int | None = None) -> None:
        state, notches, length = self.view.state.view, event.delta() / _NOTCH, self.time_window.length
        sideways = event.orientation() == Qt.Orientation.Horizontal
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            state.scale_gain(1 if sideways else _GAIN_A_NOTCH**notches)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            state.scroll_to(state.first_row - round(_ROWS_A_NOTCH * notches))
        elif sideways:
            self.translateBy(x=-notches * _PAN_A_NOTCH * seconds(length))
        else:
            about = self.mapSceneToView(QPointF(self.time_scale.clamp(event.scenePos().x()), 0))
            self.scaleBy(x=max(_ZOOM_A_NOTCH**-notches, SHORTEST / length), center=about)
        self.view.track(event.scenePos())
        event.accept()


class _Pan(Drag):
    """The time that was grabbed stays under the pointer, even after the view has met the end of the recording."""

    hover_cursor = Qt.CursorShape.CrossCursor
    drag_cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, box: PanZoomBox, position: QPointF) -> None:
        self._box, self._pressed_at = box, position
        self._before, self._grabbed = box.time_window.span, box.time_scale.time_at(position.x())

    def click(self) -> None:
        if lane := self._box.view.lane_at(self._pressed_at):
            self._box.view.background_clicked(lane)

    def move(self, position: QPointF, axis: TimeScale) -> None:
        self._box.translateBy(x=seconds(self._grabbed - axis.time_at(position.x())))

    def abort(self) -> None:
        self._box.time_window.show(self._before)
