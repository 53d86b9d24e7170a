"""Predicted arrivals on the traces: ticks for body waves and bars for surface waves, where each moves the ground."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRect
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import tint
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.tags import Lettering, Precedence, Tag, Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import PlotLayer
from seisviewer.location.predicted import LOVE, first_arrival_wave, moves_component
from seisviewer.location.surface_windows import SHORTEST_PERIOD_S, SurfaceWindow
from seisviewer.model.times import clock_time

_TALLEST_TICK_PX, _BAR_PX = 14, 2
# On a lower trace, names would hide too much of it.
_LOWEST_NAMED_PX = 36
# Ticks closer than this read as one arrival, so they share one name.
_APART_PX = 8
# A name nearer than this to the tick before it would be read as that one's.
_CLEAR_PX = 12


class TraceRow(NamedTuple):
    """The height of one trace, and its component: Z, R, T, L, Q, or any other letter for another horizontal."""

    top: int
    bottom: int
    component: str


class _Tick(NamedTuple):
    x: int
    phase: str
    time: int


class _Marks(NamedTuple):
    """What is in sight under one trace."""

    row: TraceRow
    ticks: list[_Tick]
    bars: list[tuple[SurfaceWindow, QRect]]

    def box(self, tick: _Tick) -> QRect:
        height = min((self.row.bottom - self.row.top) // 3, _TALLEST_TICK_PX)
        return QRect(tick.x - 1, self.row.bottom - height, 2, height)


class PredictedArrivals(Tagged, PlotLayer[LanePlot]):
    """`rows` gives a lane's traces from the top. Windows whose periods are filtered out show only if `explains`."""

    precedence = Precedence.PREDICTIONS

    def __init__(self, view: LanePlot, rows: Callable[[Lane], list[TraceRow]], *, explains: bool = False) -> None:
        super().__init__(view)
        self._rows, self._explains = rows, explains
        self._marks_by_lane: dict[Lane, list[_Marks]] = {}
        for changes in (self.state.predictions.changed, self.state.view.display_changed):
            changes.connect(self.invalidate)

    def invalidate(self) -> None:
        self._marks_by_lane = {}
        super().invalidate()

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        colour = tint(self.view.theme.accent, 1)
        for lane in self.view.exposed_lanes():
            for marks in self._marks(lane, axis):
                for window, bar in marks.bars:
                    painter.fillRect(bar, self._colour(window))
                for tick in marks.ticks:
                    painter.fillRect(marks.box(tick), colour)

    def obstacles(self, lane: Lane, axis: TimeScale) -> list[QRect]:
        """None in a low lane, where the picks' tags need all the height."""
        return [marks.box(tick) for marks in self._named(lane, axis) for tick in marks.ticks]

    def tags(self, lane: Lane, axis: TimeScale, lettering: Lettering) -> Iterator[Iterator[Tag]]:
        for marks in self._named(lane, axis):
            top = marks.row.bottom - lettering.height - len(marks.bars) * _BAR_PX
            for group, free_px in _named_together(marks.ticks, axis.left, lettering):
                yield self._tick_tags(group, free_px, top, marks.row, lettering)
            for window, bar in marks.bars:
                yield self._bar_tags(window, bar, top, lettering)

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        lines, x, y = [], position.x(), position.y()
        for marks in self._marks(lane, self.view.axis):
            if max(marks.row.top, marks.row.bottom - 2 * _TALLEST_TICK_PX) <= y < marks.row.bottom:
                near = (group for group in _grouped(marks.ticks) if any(abs(t.x - x) < _APART_PX for t in group))
                lines += [f"{tick.phase} predicted at {clock_time(tick.time)}" for group in near for tick in group]
                lines += [self._describe(window) for window, bar in marks.bars if bar.left() <= x <= bar.right()]
        return "\n".join(lines)

    @property
    def _is_filtered_out(self) -> bool:
        band = self.state.view.display.active_band
        return bool(band and band.low_hz and band.low_hz > 1 / SHORTEST_PERIOD_S)

    def _marks(self, lane: Lane, axis: TimeScale) -> list[_Marks]:
        if (marks := self._marks_by_lane.get(lane)) is None:
            marks = self._marks_by_lane[lane] = self._find_marks(lane, axis)
        return marks

    def _find_marks(self, lane: Lane, axis: TimeScale) -> list[_Marks]:
        """A trace leaves its ticks to the one under it, if they are the same."""
        predictions, start, end = self.state.predictions, axis.span.start + lane.shift, axis.span.end + lane.shift
        if not self.state.view.display.predicted:
            return []
        arrivals = [(phase, time) for phase, time in predictions.at(lane.station) if start <= time <= end]
        windows = [
            each for each in predictions.windows(lane.station) if each.span.start < end and start < each.span.end
        ]
        if windows and self._is_filtered_out and not self._explains:
            windows = []
        if not (arrivals or windows):
            return []
        ticks = [_Tick(round(axis.x_of(time - lane.shift)), phase, time) for phase, time in arrivals]
        found, under = [], None
        for row in reversed(self._rows(lane)):
            own = [tick for tick in ticks if moves_component(tick.phase, row.component)]
            bars: list[tuple[SurfaceWindow, QRect]] = []
            for window in windows:
                if moves_component(window.wave, row.component):
                    left, right = (round(axis.clamp(axis.x_of(time - lane.shift))) for time in window.span)
                    bars.append((window, QRect(left, row.bottom - (len(bars) + 1) * _BAR_PX, right - left, _BAR_PX)))
            found.append(_Marks(row, [] if own == under else own, bars))
            under = own
            if self._is_filtered_out:
                # Waves that cannot be seen are told of once.
                windows = [window for window in windows if not moves_component(window.wave, row.component)]
        return found

    def _named(self, lane: Lane, axis: TimeScale) -> list[_Marks]:
        return self._marks(lane, axis) if lane.height >= _LOWEST_NAMED_PX else []

    def _tick_tags(
        self, group: list[_Tick], free_px: int, top: int, row: TraceRow, lettering: Lettering
    ) -> Iterator[Tag]:
        """All the names, or else the chief one and an ellipsis: never one alone for several arrivals."""
        texts = [_names(group)]
        if len(group) > 1:
            texts.append(f"{next((tick for tick in group if first_arrival_wave(tick.phase)), group[0]).phase}…")
        colour, anchor = tint(self.view.theme.accent, 1), (group[0].x, row.bottom - 1)
        for text in texts:
            width = lettering.width(text)
            # The further places step over a pick that lies on the arrival.
            lefts = [group[-1].x + 1, group[-1].x + 4, group[-1].x + _APART_PX]
            if free_px >= width:
                lefts.append(group[0].x - 1 - width)
            yield from (Tag(QRect(left, top, width, lettering.height), text, colour, anchor) for left in lefts)

    def _bar_tags(self, window: SurfaceWindow, bar: QRect, top: int, lettering: Lettering) -> Iterator[Tag]:
        """Love is named at its start and Rayleigh at its end, where each has the trace to itself."""
        text = f"{window.wave}, filtered out" if self._is_filtered_out else window.wave
        width, anchor = lettering.width(text), (bar.center().x(), bar.top())
        first, last = sorted((bar.left(), bar.right() - width))
        lefts = range(first, last + 1, max((last - first) // 8, _APART_PX))
        overhanging = range(last, bar.right(), _APART_PX // 2)
        for left in (*(lefts if window.wave == LOVE else reversed(lefts)), *overhanging):
            yield Tag(QRect(left, top, width, lettering.height), text, self._colour(window, 1), anchor)

    def _colour(self, window: SurfaceWindow, opacity: float = 0.7) -> QColor:
        theme = self.view.theme
        return tint(theme.accent if window.wave == LOVE else theme.warning, opacity)

    def _describe(self, window: SurfaceWindow) -> str:
        start, end = (clock_time(time, 0) for time in window.span)
        return (
            f"{window.wave} waves may arrive from {start} to {end}, at usual group velocities of "
            f"{window.fastest_km_s:.1f} to {window.slowest_km_s:.1f} km/s.\n"
            "They are dispersed, have no sharp onset, and come later through sediments."
        ) + ("\nThe filter removes their periods." if self._is_filtered_out else "")


def _named_together(ticks: list[_Tick], left: int, lettering: Lettering) -> Iterator[tuple[list[_Tick], int]]:
    """Groups, each with the room before it. One with no room on either side joins the next.

    Left without a name, it would be taken for its neighbour.
    """
    groups, joined, free_from = _grouped(ticks), [], left
    for group, following in zip(groups, [*groups[1:], None], strict=False):
        joined += group
        width, free_px = lettering.width(_names(group)), joined[0].x - 1 - free_from
        if following is None or max(free_px, following[0].x - group[-1].x - 2) >= width:
            yield joined, free_px
            joined, free_from = [], group[-1].x + _CLEAR_PX


def _names(group: list[_Tick]) -> str:
    return "/".join(tick.phase for tick in group)


def _grouped(ticks: list[_Tick]) -> list[list[_Tick]]:
    groups: list[list[_Tick]] = []
    for tick in ticks:
        if groups and tick.x - groups[-1][-1].x < _APART_PX:
            groups[-1].append(tick)
        else:
            groups.append([tick])
    return groups
