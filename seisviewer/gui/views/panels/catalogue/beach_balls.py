"""The beach balls on the map of epicentres."""

import math
from collections.abc import Iterable

from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.state.map_mechanisms import MapMechanisms, may_have_mechanism
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.catalogue.symbols import Symbols
from seisviewer.gui.views.panels.map_drawing import north_on_page, paint_beach_ball
from seisviewer.location.map_projection import MapProjection
from seisviewer.model.mechanism import is_well_constrained
from seisviewer.review.catalogue.columns import among
from seisviewer.review.summary import Summary

# More would cover the map, and take seconds to solve.
_MOST, _SMALLEST_PX = 60, 16


class BeachBalls:
    def __init__(self, state: WindowState) -> None:
        self._view = state.view
        self.mechanisms = MapMechanisms(state.session, state.jobs, "the epicentres")
        self._candidates: dict[str, Summary] = {}
        # Centres and radii, in pixels.
        self.drawn: list[tuple[tuple[float, float], float]] = []

    @property
    def remarks(self) -> list[str]:
        found = filter(None, map(self.mechanisms.of, self._candidates.values()))
        return [
            f"Beach balls are for at most the {_MOST} largest in sight." * (len(self._candidates) > _MOST),
            "Grey beach balls are poorly constrained." * any(not is_well_constrained(one.quality) for one in found),
        ]

    def choose_among(self, summaries: Iterable[Summary]) -> None:
        self._candidates = {summary.id: summary for summary in summaries if may_have_mechanism(summary)}
        self.mechanisms.want(())

    def solve_for(self, in_sight: Symbols) -> None:
        self.mechanisms.want(self._candidates[id_] for id_ in self._largest(in_sight).ids[::-1])

    def paint(self, painter: QPainter, in_sight: Symbols, projection: MapProjection) -> None:
        """One that would overlap a better constrained or larger one waits for the map to be zoomed."""
        balls = [
            (mechanism, self._candidates[id_], (x, y), max(diameter, _SMALLEST_PX) / 2, colour)
            for id_, x, y, diameter, colour, _ in zip(*self._largest(in_sight), strict=True)
            if (mechanism := self.mechanisms.of(self._candidates[id_]))
        ]
        balls.reverse()
        balls.sort(key=lambda ball: not is_well_constrained(ball[0].quality))
        theme, self.drawn = self._view.theme, []
        for mechanism, summary, centre, radius, colour in balls:
            if all(math.dist(centre, other) >= radius + reach for other, reach in self.drawn):
                self.drawn.append((centre, radius))
                ink = QColor.fromRgba(int(colour)).name() if is_well_constrained(mechanism.quality) else theme.faint
                north = north_on_page(projection, summary.latitude, summary.longitude)
                paint_beach_ball(painter, QPointF(*centre), radius, mechanism.plane, ink, north)

    def _largest(self, symbols: Symbols) -> Symbols:
        if not self._candidates:
            return Symbols.none()
        symbols = symbols.take(among(symbols.ids, self._candidates))
        return symbols.take(slice(-_MOST, None))
