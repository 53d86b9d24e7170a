"""When Love and Rayleigh waves may pass a station. They are dispersed, so each has a window and no onset."""

from typing import NamedTuple

import numpy as np

from seisviewer.location.predicted import FLAT_EARTH_KM, LOVE, RAYLEIGH
from seisviewer.model.event import Origin
from seisviewer.model.times import Span, nanoseconds

# The windows are for this period and longer ones.
SHORTEST_PERIOD_S = 5.0
# The slowest and fastest group velocities. A regional train stays in the crust. A distant one is led by longer
# periods, which reach the mantle, and may have crossed an ocean.
_REGIONAL_KM_S = {LOVE: (3.0, 3.6), RAYLEIGH: (2.6, 3.3)}
_DISTANT_KM_S = {LOVE: (3.0, 4.5), RAYLEIGH: (2.6, 4.0)}
_REGIONAL_TO_DISTANT_KM = (FLAT_EARTH_KM, 3000.0)
# Only a shallow source excites them well, and they take a few wavelengths and several source depths to form.
_DEEPEST_KM, _NEAREST_KM, _NEAREST_DEPTHS = 70.0, 100.0, 5.0
# At these distances, smaller events' long periods are usually lost in the microseism.
_SMALLEST_MAGNITUDES = (3.0, 4.5)


class SurfaceWindow(NamedTuple):
    wave: str
    span: Span
    slowest_km_s: float
    fastest_km_s: float


def surface_windows(origin: Origin, km: float, magnitude: float | None = None) -> list[SurfaceWindow]:
    """Love's and then Rayleigh's, from usual group velocities and not the velocity model; none if none are expected."""
    depth_km = origin.depth_km
    if depth_km is None or depth_km > _DEEPEST_KM or km < max(_NEAREST_KM, _NEAREST_DEPTHS * depth_km):
        return []
    if magnitude is not None and magnitude < np.interp(km, _REGIONAL_TO_DISTANT_KM, _SMALLEST_MAGNITUDES):
        return []
    windows = []
    for wave in (LOVE, RAYLEIGH):
        limits = zip(_REGIONAL_KM_S[wave], _DISTANT_KM_S[wave], strict=True)
        slowest, fastest = (float(np.interp(km, _REGIONAL_TO_DISTANT_KM, pair)) for pair in limits)
        span = Span(origin.time + nanoseconds(km / fastest), origin.time + nanoseconds(km / slowest))
        windows.append(SurfaceWindow(wave, span, slowest, fastest))
    return windows
