"""An event's other origins, as points and a table for the map."""

import math

from seisviewer.formats.tables import Cell
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.common.points import Point, Shape
from seisviewer.gui.views.descriptions import origin_text
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.location.map_projection import MapProjection
from seisviewer.model.event import Event
from seisviewer.model.times import iso_time
from seisviewer.pipeline.wording import distance_text, joined, signed
from seisviewer.review.figures.origins import OtherOrigin, other_origins

# Of the origins' extent, and in km: the least room round them when zooming.
_MARGIN, _MIN_MARGIN_KM = 0.3, 0.5


class OtherOrigins:
    """Adds its entries to the map's menu."""

    def __init__(self, panel: Panel, plot: Plot) -> None:
        self._session, self._plot = panel.state.session, plot
        self._places: list[tuple[float, float]] = []
        panel.menu.addAction("Zoom to all the event's origins", self._zoom)
        panel.offer_table("origins", lambda: _columns(self._session.shown))

    def points(self, projection: MapProjection) -> list[Point]:
        """Hollow stars, numbered as the event lists them; the preferred origin is number 1."""
        event, colour = self._session.shown, self._plot.theme.other
        places = {
            number: (float(east), float(north))
            for number, origin in enumerate(event.origins if event else (), 1)
            if origin.epicentre
            for east, north in [projection.to_km(*origin.epicentre)]
            if math.isfinite(east)
        }
        self._places = list(places.values())
        return [
            Point(*places[other.number], colour, None, Shape.STAR, f"#{other.number}", _tip(other))
            for other in (other_origins(event) if event else ())
            if other.number in places
        ]

    def _zoom(self) -> None:
        if self._places:
            self._plot.zoom_to(*(padded_range(km, _MARGIN, _MIN_MARGIN_KM) for km in zip(*self._places, strict=True)))


def _columns(event: Event | None) -> dict[str, list[Cell]]:
    """The preferred origin, then the others that are on the map."""
    if event is None or event.origin is None:
        return {}
    rows = [OtherOrigin(1, event.origin, None, None, 0.0), *other_origins(event)]
    return {
        "origin": [row.number for row in rows],
        "method": [row.origin.method for row in rows],
        "time": [iso_time(row.origin.time) for row in rows],
        "latitude": [row.origin.latitude for row in rows],
        "longitude": [row.origin.longitude for row in rows],
        "depth_km": [row.origin.depth_km for row in rows],
        "from_preferred_km": [row.away_km for row in rows],
        "deeper_km": [row.deeper_km for row in rows],
        "later_s": [row.later_s for row in rows],
    }


def _tip(other: OtherOrigin) -> str:
    offsets = joined(
        other.away_km is not None and f"{distance_text(other.away_km)} away",
        other.deeper_km is not None and f"depth {signed(other.deeper_km, 1)} km",
        f"time {signed(other.later_s)} s",
    )
    heading = joined(f"Origin {other.number}", other.origin.method, other.origin.agency_status)
    return f"{heading}\n{origin_text(other.origin)}\nAgainst the preferred origin: {offsets}"
