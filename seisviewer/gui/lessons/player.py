"""The play cursor: it moves the shared crosshair along the station view, and the particle motion and rays follow."""

from collections.abc import Callable

from PyQt6.QtCore import QElapsedTimer, QObject, QTimer

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import Pointer, ViewState
from seisviewer.model.times import Span, nanoseconds

SPEEDS = (0.05, 0.1, 0.25, 1.0, 4.0, 10.0, 30.0, 100.0)
_FRAME_MS = 30
_LONGEST_CROSSING_S = 30


class Player(QObject):
    """`speed` is relative to real time."""

    changed = Signal()

    def __init__(self, session: Session, view: ViewState) -> None:
        super().__init__()
        QObject.setParent(self, view)
        self._session, self._view = session, view
        self.speed = 1.0
        self._time: int | None = None
        self._course: Callable[[], Span | None] | None = None
        self._clock, self._timer = QElapsedTimer(), QTimer(self)
        self._timer.setInterval(_FRAME_MS)
        self._timer.timeout.connect(lambda: self.advance(self._clock.restart() / 1000))

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def _span(self) -> Span:
        return (self._course and self._course()) or self._view.detail.span

    def toggle(self, course: Callable[[], Span | None] | None = None) -> None:
        """The cursor crosses the span that `course` gives, or else the station view. A pause leaves it where it is."""
        if self.playing:
            self._timer.stop()
        else:
            is_new, self._course = course != self._course or self._time is None, course
            if is_new and course:
                self.suit_the_view()
            self._clock.start()
            self._timer.start()
        self.changed.emit()

    def stop(self) -> None:
        if self._time is not None:
            self._time = None
            self._view.point_at(None)
        if self.playing:
            self.toggle()
        self._course = None

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.changed.emit()

    def suit_the_view(self) -> None:
        """The slowest speed that crosses its span in good time."""
        least = self._span.duration_s / _LONGEST_CROSSING_S
        self.set_speed(next((speed for speed in SPEEDS if speed >= least), SPEEDS[-1]))

    def advance(self, elapsed_s: float) -> None:
        """At the end of its span it starts again."""
        span, station = self._span, self._session.station
        later = span.start if self._time is None else self._time + nanoseconds(elapsed_s * self.speed)
        self._time = later if span.holds(later) else span.start
        if station and not self._view.dragging:
            self._view.point_at(Pointer(self._time, station))
