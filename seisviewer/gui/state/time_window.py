"""The stretch of time that one or more views show."""

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.model.times import SECOND, Span

SHORTEST = SECOND // 100
# Within this of the reference, seconds in floating point still resolve a nanosecond.
_FARTHEST_FROM_REFERENCE = 86_400 * SECOND


class TimeWindow(QObject):
    """It links their ViewBoxes, and lets commands move them. They count seconds from `reference`, a time nearby."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.span = Span(0, 60 * SECOND)
        self.reference = 0
        self.limits: Span | None = None

    @property
    def length(self) -> int:
        return self.span.end - self.span.start

    @property
    def centre(self) -> int:
        return self.span.start + self.length // 2

    def show(self, span: Span) -> None:
        """As near to `span` as keeps some of the limits in sight."""
        start, length = span.start, max(span.end - span.start, SHORTEST)
        if self.limits:
            longest = max((self.limits.end - self.limits.start) * 5 // 4, SHORTEST)
            if length > longest:
                start, length = (self.limits.start + self.limits.end - longest) // 2, longest
            start = min(max(start, self.limits.start - length * 9 // 10), self.limits.end - length // 10)
        if (shown := Span(start, start + length)) != self.span:
            self.span = shown
            if abs(start - self.reference) > _FARTHEST_FROM_REFERENCE:
                self.reference = start
            self.changed.emit()

    def place(self, time: int, share: float = 0.5, length: int | None = None) -> None:
        """Put `time` this share of the way across."""
        length = length or self.length
        start = time - round(length * share)
        self.show(Span(start, start + length))

    def pan(self, shift: int) -> None:
        self.show(Span(self.span.start + shift, self.span.end + shift))

    def zoom(self, factor: float, about: int | None = None) -> None:
        """A factor under one zooms in. `about` stays where it is on the screen."""
        about = self.centre if about is None else about
        self.place(about, (about - self.span.start) / self.length, max(round(self.length * factor), SHORTEST))
