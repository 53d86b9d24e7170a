"""A map's parallels and meridians."""

import math
from typing import NamedTuple

import numpy as np

from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.location.map_projection import MapProjection, Window, ground_in_sight, projected_line
from seisviewer.model.motion import Floats

_STEPS_DEG = (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30)
_LINES_ACROSS = 7
# A line has a point at least this often, so that it is smooth on a globe.
_SMOOTH_DEG, _FEWEST_POINTS = 2.5, 17


class GridLine(NamedTuple):
    """`east` and `north` are in km, with NaN where the line is out of sight."""

    label: str
    is_parallel: bool
    east: Floats
    north: Floats


def graticule(projection: MapProjection, window: Window) -> list[GridLine]:
    centre, radius_km = ground_in_sight(projection, window)
    reach = 1.02 * radius_km / KM_PER_DEGREE
    latitudes = max(centre.latitude - reach, -90), min(centre.latitude + reach, 90)
    if abs(centre.latitude) + reach >= 90:
        longitudes = -180.0, 180.0
    else:
        aside = math.degrees(math.asin(math.sin(math.radians(reach)) / math.cos(math.radians(centre.latitude))))
        longitudes = centre.longitude - aside, centre.longitude + aside
    lines = []
    for is_parallel, (low, high), (first, last) in ((True, latitudes, longitudes), (False, longitudes, latitudes)):
        step = next((step for step in _STEPS_DEG if step >= (high - low) / _LINES_ACROSS), _STEPS_DEG[-1])
        run = np.linspace(first, last, max(round((last - first) / _SMOOTH_DEG), _FEWEST_POINTS))
        for degrees in (step * multiple for multiple in range(math.floor(low / step) + 1, math.floor(high / step) + 1)):
            if not (is_parallel and degrees == 90):
                line = projected_line(projection, *((degrees, run) if is_parallel else (run, degrees)))
                lines.append(GridLine(degrees_text(degrees, is_latitude=is_parallel), is_parallel, *line))
    return lines


def degrees_text(degrees: float, *, is_latitude: bool) -> str:
    """`35.5°N` or `117°W`. The equator and the meridians of 0° and 180° belong to no side."""
    degrees = round((degrees + 180) % 360 - 180, 4)
    side = "" if degrees % 180 == 0 else ("NS" if is_latitude else "EW")[degrees < 0]
    return f"{abs(degrees):.7g}°{side}"
