"""Coastlines and borders from Natural Earth, which ship with the program."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.map_projection import MapProjection, Window, ground_in_sight, projected_line
from seisviewer.model.motion import Floats
from seisviewer.model.resources import resource_path

CREDIT = "Coastlines and borders: Natural Earth"
LAYERS = ("coasts", "borders")
# Natural Earth's scales, each with the largest radius in km of a map that is drawn from it.
SCALES = {"10m": 700.0, "50m": 4000.0, "110m": np.inf}
# About 300 m, as fine as the source.
STEPS_PER_DEGREE = 360
# The lines can be a kilometre or two out, so on a smaller map they would put stations in the sea.
_SMALLEST_RADIUS_KM = 5.0


class Outlines(NamedTuple):
    """Each is km east and km north, with NaN between one line and the next."""

    coasts: tuple[Floats, Floats]
    borders: tuple[Floats, Floats]


def outlines(projection: MapProjection, window: Window) -> Outlines:
    """Those that reach into the window, in the detail that suits its size. Stations on a local grid have none."""
    centre, radius_km = ground_in_sight(projection, window)
    scale = next(scale for scale, largest_km in SCALES.items() if radius_km <= largest_km)

    def layer(name: str) -> tuple[Floats, Floats]:
        pieces = _stored(f"{scale} {name} pieces")
        longitudes, latitudes = pieces[:2] / STEPS_PER_DEGREE
        away_km = distance_azimuth(centre.latitude, centre.longitude, latitudes, longitudes)[0]
        near = np.flatnonzero(away_km <= radius_km + pieces[2])
        if not near.size or radius_km < _SMALLEST_RADIUS_KM:
            return np.empty(0), np.empty(0)
        steps, ends, gap = _stored(f"{scale} {name} steps"), np.cumsum(pieces[3]), np.full((2, 1), np.nan)
        lines = (pieces[:2, n, None] + steps[:, ends[n] - pieces[3, n] : ends[n]].cumsum(axis=1) for n in near)
        longitudes, latitudes = np.hstack([part for line in lines for part in (line, gap)]) / STEPS_PER_DEGREE
        return projected_line(projection, latitudes, longitudes)

    return Outlines(*map(layer, LAYERS))


@cache
def _stored(name: str) -> NDArray[np.integer]:
    with np.load(resource_path("maps", "outlines.npz")) as arrays:
        return np.asarray(arrays[name])
