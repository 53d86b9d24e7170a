"""Moving or resizing a window that is drawn as a bar on a time axis."""

from collections.abc import Callable
from typing import NamedTuple

from PyQt6.QtCore import QPointF, Qt

from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.model.times import Span

_REACH_PX = 5


class Grip(NamedTuple):
    """Which ends of `window` move, and the time that was `grabbed`."""

    window: Span
    grabbed: int
    start: bool
    end: bool

    @property
    def whole(self) -> bool:
        return self.start and self.end


def grip_on(window: Span, x: float, axis: TimeScale) -> Grip | None:
    left, right = (axis.x_of(edge) for edge in window)
    inward = min(_REACH_PX, (right - left) / 4)
    start, end = -_REACH_PX <= x - left <= inward, -_REACH_PX <= right - x <= inward
    if start or end:
        return Grip(window, axis.time_at(x), start, not start)
    return Grip(window, axis.time_at(x), True, True) if left < x < right else None


class WindowDrag(Drag):
    """The window stays in `room`, and at least `shortest`. Each step goes to `show`, and the last to `drop`."""

    def __init__(
        self,
        name: str,
        grip: Grip,
        room: Span,
        shortest: int,
        show: Callable[[Span], None],
        drop: Callable[[Span], None],
    ) -> None:
        self._grip, self._room, self._shortest, self._show, self._drop = grip, room, shortest, show, drop
        self._window = grip.window
        self.tip = f"Drag to {'move' if grip.whole else 'resize'} the {name}. No pick changes."
        if grip.whole:
            self.hover_cursor, self.drag_cursor = Qt.CursorShape.OpenHandCursor, Qt.CursorShape.ClosedHandCursor

    def move(self, position: QPointF, axis: TimeScale) -> None:
        grip, (start, end) = self._grip, self._grip.window
        shift = axis.time_at(position.x()) - grip.grabbed
        shift = max(shift, min(self._room.start - start, 0) if grip.start else start + self._shortest - end)
        shift = min(shift, max(self._room.end - end, 0) if grip.end else end - self._shortest - start)
        self._window = Span(start + shift * grip.start, end + shift * grip.end)
        self._show(self._window)

    def finish(self) -> None:
        self._drop(self._window)

    def abort(self) -> None:
        self._show(self._grip.window)
