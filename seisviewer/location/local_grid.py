"""Stations in a mine's or a site's own x, y and z. The grid is laid on the equator, where degrees serve as metres."""

import math
from collections.abc import Iterable

import numpy as np

from seisviewer.location.geodesy import Projection
from seisviewer.model.event import Origin
from seisviewer.model.station import Station

_PLANE = Projection(0.0, 0.0)
# The search stops within about 0.1 m, which in a smaller array is no location at all.
SMALLEST_ARRAY_M = 10.0


def grid_to_degrees(x_m: float, y_m: float, centre_m: tuple[float, ...]) -> tuple[float, float]:
    latitude, longitude = _PLANE.to_degrees((x_m - centre_m[0]) / 1000, (y_m - centre_m[1]) / 1000)
    return float(latitude), float(longitude)


def grid_centre(stations: Iterable[Station]) -> tuple[float, ...]:
    """The x and y that lie at 0°, 0°; empty for stations that are placed on the Earth."""
    return next((station.grid_centre_m for station in stations if station.grid_centre_m), ())


def array_width_m(stations: Iterable[Station]) -> float:
    """The diagonal of the box that holds the stations of a local grid."""
    places = np.array([(*at, each.elevation_m / 1000) for each in stations if (at := each.position)]).reshape(-1, 3).T
    return 1000 * math.hypot(*np.ptp([*_PLANE.to_km(*places[:2]), places[2]], axis=1)) if places.size else 0.0


def grid_place(origin: Origin, centre_m: tuple[float, ...]) -> tuple[float, ...]:
    """x, y and z in metres, with z up."""
    if not (centre_m and origin.epicentre and origin.depth_km is not None):
        return ()
    east_km, north_km = _PLANE.to_km(*origin.epicentre)
    return centre_m[0] + 1000 * float(east_km), centre_m[1] + 1000 * float(north_km), -1000 * origin.depth_km
