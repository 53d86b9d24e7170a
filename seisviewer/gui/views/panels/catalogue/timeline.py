"""The listed events' magnitudes against time, with their cumulative count."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter, QTransform

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import pen
from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.key import Sample
from seisviewer.gui.views.common.plot import padded_range
from seisviewer.gui.views.panels.catalogue.event_plot import EventPlot
from seisviewer.gui.views.panels.catalogue.plot_panel import PlotPanel
from seisviewer.gui.views.panels.catalogue.styles import Styles, mark_sample
from seisviewer.gui.views.panels.catalogue.symbols import Mark, Symbols, argb
from seisviewer.gui.views.panels.map_drawing import paint_lines
from seisviewer.model.times import calendar_date, nanoseconds
from seisviewer.review.catalogue.columns import Catalogue
from seisviewer.review.catalogue.plotted import on_time_axis

# Of the magnitudes' range: the height of the lane, under the axis, for events that have none.
_LANE_SHARE, _TICK_PX = 0.16, 8
_COUNT_HEADROOM = 1.04
# Seconds from 1970 to the years 1000 and 3000, which a calendar axis can name.
_EARLIEST_S, _LATEST_S = -3.06e10, 3.25e10


class TimelinePlot(EventPlot):
    """Time is in seconds since 1970. The count has the right-hand axis."""

    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        super().__init__(state, selected.open, "Magnitude and time")
        self.setAxisItems({"bottom": pg.DateAxisItem(utcOffset=0)})
        self.showAxis("right")
        self.getAxis("right").unlinkFromView()
        self.getAxis("right").enableAutoSIPrefix(False)
        self.setMouseEnabled(y=False)
        self.setLimits(xMin=_EARLIEST_S, xMax=_LATEST_S, minXRange=10)

    def name_axes(self, magnitude: str) -> None:
        if (labels := {"bottom": "", "left": magnitude, "right": "Count"}) != self._labels:
            self._labels = labels
            self._apply_theme()


class TimelinePanel(PlotPanel):
    plot: TimelinePlot

    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        super().__init__(
            state, TimelinePlot(state, selected), "The wheel zooms time. A double click on empty ground shows it all."
        )
        self.times_s = np.empty(0)
        self._entries: list[list[Sample]] = []
        self._lane_top: float | None = None
        self.plot.behind, self.plot.in_front = self._paint_lane, self._paint_count
        self.plot.getViewBox().sigXRangeChanged.connect(self._show_dates)

    def draw(self, listed: Catalogue) -> None:
        theme = self.plot.theme
        rows, left_out = on_time_axis(listed)
        self.times_s, magnitudes, kinds = listed.time_s[rows], listed.magnitude[rows], listed.magnitude_kinds[rows]
        self.say(left_out)
        if not rows.size:
            self.show_nothing("No listed event can be shown.")
            self._show_dates()
            return
        known = np.isfinite(magnitudes)
        low, high = (
            padded_range((magnitudes[known].min(), magnitudes[known].max()), 0.1, 0.3) if known.any() else (0, 1)
        )
        lane = 0 if known.all() else _LANE_SHARE * (high - low)
        self._lane_top = low if lane else None
        # The last colour serves all the rarer kinds.
        inks = [theme.s, theme.p, theme.other, theme.warning]
        names = [kind for kind, _ in Counter(kinds[known].tolist()).most_common()]
        colours = argb(theme.faint).repeat(rows.size)
        for number, name in enumerate(names):
            colours[known & (kinds == name)] = argb(inks[min(number, len(inks) - 1)])
        sizes = np.where(known, np.minimum(Styles(listed, rows, theme).diameters(magnitudes), _TICK_PX), _TICK_PX)
        heights, marks = np.where(known, magnitudes, low - lane / 2), np.where(known, Mark.DISC, Mark.TICK)
        self.plot.show_message("")
        self.plot.show_events(Symbols(listed.ids[rows], self.times_s, heights, sizes, colours, marks))
        self.plot.name_axes(names[0] if len(names) == 1 else "M, mixed kinds" if names else "")
        self.plot.fit(
            padded_range(self.times_s[[0, -1]].tolist(), 0.02, 30), (low - lane, high), anew=self.is_new_review()
        )
        self.plot.setYRange(low - lane, high, padding=0)
        self.plot.getAxis("left").setTicks([_ticks(low, high) if names else []])
        self.plot.getAxis("right").setRange(0, _COUNT_HEADROOM * rows.size)
        self.plot.getAxis("right").setTicks([_ticks(0, _COUNT_HEADROOM * rows.size, least_step=1)])
        names[len(inks) - 1 :] = [", ".join(rare)] if (rare := names[len(inks) - 1 :]) else []
        self._entries = [
            *([mark_sample(name, ink, Mark.DISC, theme)] for name, ink in zip(names, inks, strict=False)),
            [mark_sample(f"{np.sum(~known):,} without magnitude", theme.faint, Mark.TICK, theme)] if lane else [],
            [Sample(f"cumulative count, {rows.size:,} in all", 16, self._paint_count_sample)],
        ]
        self._show_dates()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        rows = on_time_axis(self.listing.listed).rows
        return {**self.event_columns(rows), "cumulative_count": range(1, rows.size + 1)} if rows.size else {}

    def _show_dates(self) -> None:
        """The ticks may give only the hour, or the day."""
        dates = (calendar_date(nanoseconds(end)) for end in self.plot.getViewBox().viewRange()[0])
        heading = [Sample(f"{' to '.join(dict.fromkeys(dates))} UTC")]
        self.key.show_entries([*self._entries, heading] if self.times_s.size else ())

    def _paint_lane(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if self._lane_top is not None:
            lane = QRectF(area)
            lane.setTop(to_pixels.m22() * self._lane_top + to_pixels.dy())
            painter.fillRect(lane, QColor(self.plot.theme.grid))

    def _paint_count(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        x = np.arange(area.left(), area.right() + 1)
        counts = np.searchsorted(self.times_s, (x - to_pixels.dx()) / to_pixels.m11(), side="right")
        y = area.bottom() - area.height() * counts / (_COUNT_HEADROOM * max(self.times_s.size, 1))
        paint_lines(painter, QTransform(), x, y, pen(self.plot.theme.text))

    def _paint_count_sample(self, painter: QPainter, room: QRectF) -> None:
        painter.fillRect(QRectF(room.left(), round(room.center().y()), room.width(), 1), QColor(self.plot.theme.text))


def _ticks(low: float, high: float, least_step: float = 0.1) -> list[tuple[float, str]]:
    """A few at round values, and none beyond the ends."""
    steps = (digit * 10.0**power for power in range(-1, 9) for digit in (1, 2, 5))
    step = next(step for step in steps if step >= max((high - low) / 6, least_step))
    values = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    return [(value, f"{value:z,.{int(step < 1)}f}".replace("-", "−")) for value in values.tolist()]
