"""The ViewBox of a view with a time axis, and its mapping between times and pixels."""

from dataclasses import dataclass, field

import pyqtgraph as pg
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QTransform

from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.model.times import SECOND, Span, nanoseconds

# Qt's coordinates overflow not far beyond this.
FARTHEST_PX = 1e5


@dataclass(frozen=True, slots=True)
class TimeScale:
    """A ViewBox's present transform, for times in nanoseconds and the pixels of its view."""

    span: Span
    left: int
    width: int
    reference: int = field(compare=False)
    to_pixels: QTransform = field(compare=False)
    to_seconds: QTransform = field(compare=False)

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def pixel(self) -> float:
        """Nanoseconds a pixel."""
        return self.to_seconds.m11() * SECOND

    def x_of(self, time: int) -> float:
        """Far-off times are held near the screen."""
        x, _ = self.to_pixels.map((time - self.reference) / SECOND, 0.0)
        return min(max(x or 0.0, -FARTHEST_PX), FARTHEST_PX)

    def time_at(self, x: float) -> int:
        offset_s, _ = self.to_seconds.map(float(x), 0.0)
        return self.reference + nanoseconds(offset_s or 0.0)

    def shows(self, x: float) -> bool:
        return self.left <= x <= self.right

    def clamp(self, x: float) -> float:
        return min(max(x, self.left), self.right)

    def box_of(self, span: Span, top: float, bottom: float) -> QRectF:
        """As much of `span` as is on screen."""
        left, right = (self.clamp(self.x_of(time)) for time in span)
        return QRectF(left, top, max(right - left, 0), bottom - top)


class TimeBox(pg.ViewBox):
    """x is seconds from the window's `reference`; y is pixels from the top.

    Boxes on one `TimeWindow` are linked: a change to the range of any is a change to all. pyqtgraph's own link lines
    boxes up by their places on the screen, which would give a floating panel other times than the traces.
    """

    def __init__(self, window: TimeWindow) -> None:
        super().__init__(invertY=True, enableMenu=False, enableMouse=False, defaultPadding=0)
        self.time_window = window
        self._following = False
        self._time_scale: TimeScale | None = None
        # With the focus, it would take +, − and Backspace for a zoom history of its own.
        self.setFlag(self.GraphicsItemFlag.ItemIsFocusable, False)
        self.disableAutoRange()
        self.setGeometry(0, 0, 1, 1)
        self._follow_window()
        self.sigXRangeChanged.connect(self._lead_window)
        window.changed.connect(self._follow_window)

    @property
    def time_scale(self) -> TimeScale:
        if self._time_scale is None or self._time_scale.span != self.time_window.span:
            # Whoever hears of a change before this box does must not be given the old range.
            self._follow_window()
        assert self._time_scale
        return self._time_scale

    def place(self, area: QRectF) -> None:
        """Fill these pixels of the view."""
        self.setGeometry(area)
        self.setYRange(area.top(), area.bottom())
        self._follow_window()

    def _follow_window(self) -> None:
        span, reference = self.time_window.span, self.time_window.reference
        self._following = True
        self.setRange(xRange=[(time - reference) / SECOND for time in span], disableAutoRange=False)
        self._following = False
        to_pixels = self.childTransform() * self.sceneTransform()
        left, width = round(self.x()), round(self.width())
        self._time_scale = TimeScale(span, left, width, reference, to_pixels, to_pixels.inverted()[0])

    def _lead_window(self) -> None:
        if not self._following:
            start_s, end_s = self.viewRange()[0]
            start = self.time_window.reference + nanoseconds(start_s)
            self.time_window.show(Span(start, start + nanoseconds(end_s - start_s)))
            # The window may have refused to go so far.
            self._follow_window()
