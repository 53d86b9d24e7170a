"""Words on a chart's windows and picks. One that is off screen is named at the edge, and a click goes there."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.opinions import Opinion
from seisviewer.gui.views.panels.methods.scales import number_text
from seisviewer.gui.views.panels.methods.search_strip import Adoption
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.tags import Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth
from seisviewer.model.times import Span, clock_time, seconds
from seisviewer.pipeline.wording import significant

# A caption before it is placed: text, colour, time, where it would start, and any opinion that it reports.
_Entry = tuple[str, str, int, float, Opinion | None]


@dataclass(frozen=True, slots=True)
class Caption:
    """Words about something at `time`, which may be off screen."""

    box: QRectF
    text: str
    colour: str
    time: int
    opinion: Opinion | None


class _GoTo(Drag):
    hover_cursor = drag_cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, window: TimeWindow, time: int) -> None:
        self._window, self._time = window, time
        self.tip = f"At {clock_time(time, 3)}. Click to go there."

    def click(self) -> None:
        self._window.place(self._time)


class Captions(Tagged, DraggableLayer[CurveView]):
    depth = Depth.OVER_MARKERS

    def captions(self) -> list[Caption]:
        """Of the windows, in the top strip, and of the method's picks, in the bottom one."""
        session, theme = self.state.session, self.view.theme
        windows = [self._window_entry(name, window) for name, window in self.view.windows.items()]
        picks: list[_Entry] = []
        for opinion in self.view.chart.opinions:
            if time := opinion.time or (opinion.searched and opinion.searched.start):
                text = f"{opinion.phase} {opinion.verdict(session)}"
                left = self._clear_of_markers(
                    text, self.view.axis.x_of(time) + 8, edges=chain(*self.view.searches.values())
                )
                picks.append((text, theme.phase_colour(opinion.phase), time, left, opinion))
        return self._laid_out(windows, self.view.line_px) + self._laid_out(picks, self.view.rows_area.bottom())

    def obstacles(self, lane: Lane, axis: TimeScale) -> Iterable[QRect]:
        return [caption.box.toRect() for caption in self.captions()]

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for caption in self.captions():
            painter.setPen(QColor(caption.colour))
            painter.drawText(caption.box, Qt.AlignmentFlag.AlignVCenter, caption.text)

    def drag_at(self, position: QPointF) -> Drag | None:
        for caption in self.captions():
            if caption.box.contains(position) and not self.view.time_window.span.holds(caption.time):
                return _GoTo(self.view.time_window, caption.time)
            if caption.box.contains(position) and caption.opinion and caption.opinion.time:
                return Adoption(self.view, caption.opinion)
        return None

    def _window_entry(self, name: str, window: Span) -> _Entry:
        """Within its bar if it fits there, and else after it; in either case clear of the markers' labels."""
        axis, bar = self.view.axis, self.view.axis.box_of(window, 0, 1)
        text = f"{name} {significant(window.duration_s, 2 if window.duration_s < 1 else 3)} s"
        label_px = 3 * self.view.line_px
        left = self._clear_of_markers(text, bar.left() + 5, label_px)
        if left + self.view.fontMetrics().horizontalAdvance(text) + 5 > bar.right():
            others = chain.from_iterable(other for other in self.view.windows.values() if other != window)
            left = self._clear_of_markers(text, bar.right() + 5, label_px, others)
        nearest = max(window.start, min(axis.span.start, window.end - 1))
        return text, self.view.theme.accent, nearest, left, None

    def _clear_of_markers(self, text: str, left: float, label_px: int = 0, edges: Iterable[int] = ()) -> float:
        """The first place from `left` on where no marker, its label or a window's edge crosses the text."""
        width = self.view.fontMetrics().horizontalAdvance(text) + 3
        times = [pick.time for lane in self.view.lanes() for pick in self.state.session.picks_at(lane.station)]
        for x in map(self.view.axis.x_of, sorted([*times, *edges])):
            left = x + 5 if left < x + 5 and x - label_px < left + width else left
        return left

    def _laid_out(self, entries: list[_Entry], top: float) -> list[Caption]:
        """Left to right without overlap. What is off screen is named at the edge; a window, with how far off it is."""
        axis, captions, free_from = self.view.axis, [], float(self.view.axis.left)
        for text, colour, time, wanted_left, opinion in sorted(entries, key=lambda entry: entry[2]):
            if time < axis.span.start:
                text = f"◂ {text}" if opinion else f"◂ {text}, {number_text(seconds(axis.span.start - time))} s earlier"
            elif time >= axis.span.end:
                text = f"{text} ▸" if opinion else f"{text}, {number_text(seconds(time - axis.span.end))} s later ▸"
            width = self.view.fontMetrics().horizontalAdvance(text) + 2
            left = max(wanted_left, free_from + 4)
            captions.append(Caption(QRectF(left, top, width, self.view.line_px), text, colour, time, opinion))
            free_from = left + width + 6
        free_to = float(axis.right)
        for caption in reversed(captions):
            caption.box.moveRight(min(caption.box.right(), free_to))
            free_to = caption.box.left() - 10
        return captions
