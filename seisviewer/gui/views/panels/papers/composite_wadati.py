"""The Wadati diagram of all the review's events."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter, QTransform

from seisviewer.formats.report import counted
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.panels.methods.station_panel import WORKING
from seisviewer.gui.views.panels.papers.drawing import nearest, paint_cloud, paint_line, pick_chooser
from seisviewer.gui.views.panels.papers.figure_panel import FigurePanel, Order
from seisviewer.gui.views.panels.papers.per_event import PerEvent
from seisviewer.model.motion import Floats
from seisviewer.model.times import iso_time
from seisviewer.pipeline.wording import joined, signed, with_error
from seisviewer.review.figures.composite_wadati import CompositeWadati, fit_composite, wadati_pairs


class CompositeWadatiPanel(FigurePanel[CompositeWadati]):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Wadati, all events", "Circles are this event's. A point selects its S, then its P.")
        for number, (name, y_label) in enumerate((("Wadati diagram", "S−P, s"), ("Residuals", "Above the line, s"))):
            plot = Plot(state.view, f"{name} of all events", "P time after its event's t₀, s", y_label)
            plot.find_unlisted = partial(self._point_near, number)
            self.add_plot(plot)
        self._pairs = PerEvent(state.session, state.jobs, "Wadati pairs", lambda e, s: wadati_pairs(e, s.stations))
        self._review: object = None
        self.watch(self._pairs.changed)

    def order(self) -> Order[CompositeWadati] | str:
        if (events := self._pairs.values()) is None:
            return WORKING
        return Order(self.state.session.review, self._pairs.version, partial(fit_composite, events))

    def present(self, figure: CompositeWadati) -> None:
        session = self.state.session
        own = [number for number, pair in enumerate(figure.pairs) if pair.event_id == session.event_id]
        for plot, heights, slope in zip(self.plots, _heights(figure), (figure.vp_vs - 1, 0), strict=True):
            x, y = (padded_range([0, float(v.min()), float(v.max())], 0.05) for v in (figure.travel_s, heights))
            plot.fit(x, y, anew=session.review is not self._review)
            points = [self._point(figure, heights, number) for number in own]
            plot.show_points(points, partial(_paint, plot, figure, heights, slope))
        self._review = session.review
        error = " (too few points for an error)" if figure.vp_vs_error is None else " (one standard error)"
        self.caption.setText(
            f"Vp/Vs {with_error(figure.vp_vs, figure.vp_vs_error, 3)}{error} from "
            f"{counted(figure.inlier.sum(), 'pair')} of {counted(figure.events, 'event')}. Left out, in red: "
            f"{counted((~figure.inlier).sum(), 'pair')} over {figure.band_s:.2f} s off the line. Each event's t₀ is "
            "where its own line of this slope reaches zero. Unreviewed picks count too."
        )

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (figure := self.figure) is None:
            return {}
        return {
            "event": [pair.event_name for pair in figure.pairs],
            "station": [str(pair.point.station) for pair in figure.pairs],
            "p_time": [iso_time(pair.point.p_time) for pair in figure.pairs],
            "p_after_t0_s": figure.travel_s.tolist(),
            "s_minus_p_s": figure.s_minus_p_s.tolist(),
            "residual_s": figure.residuals_s.tolist(),
            "outlier": (~figure.inlier).astype(int).tolist(),
        }

    def _point(self, figure: CompositeWadati, heights: Floats, number: int) -> Point:
        session, theme, pair = self.state.session, self.state.view.theme, figure.pairs[number]
        residual_s = figure.s_minus_p_s[number] - (figure.vp_vs - 1) * figure.travel_s[number]
        return Point(
            float(figure.travel_s[number]),
            float(heights[number]),
            theme.text if figure.inlier[number] else theme.alert,
            tip=joined(pair.event_name, str(pair.point.station), f"{signed(residual_s)} s off the line"),
            selected=(pair.event_id, pair.point.station) == (session.event_id, session.station),
            choose=pick_chooser(session, pair.event_id, pair.point.s_pick_id, pair.point.p_pick_id),
        )

    def _point_near(self, plot: int, x: float, y: float) -> Point | None:
        if (figure := self.figure) is None:
            return None
        heights = _heights(figure)[plot]
        return self._point(figure, heights, nearest(self.plots[plot], figure.travel_s, heights, x, y))


def _heights(figure: CompositeWadati) -> tuple[Floats, Floats]:
    return figure.s_minus_p_s, figure.residuals_s


def _paint(
    plot: Plot,
    figure: CompositeWadati,
    heights: Floats,
    slope: float,
    painter: QPainter,
    to_pixels: QTransform,
    area: QRectF,
) -> None:
    theme, ends = plot.theme, np.array(plot.viewRange()[0])
    for chosen, colour in ((figure.inlier, theme.faint), (~figure.inlier, theme.alert)):
        paint_cloud(painter, to_pixels, figure.travel_s[chosen], heights[chosen], tint(colour, 0.55))
    paint_line(painter, to_pixels, ends, slope * ends, theme.accent)
