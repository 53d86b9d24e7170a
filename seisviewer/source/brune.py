"""Brune's (1970) source spectrum with attenuation, and its fit to an observed one."""

import math
from typing import NamedTuple

import numpy as np

from seisviewer.model.motion import Floats

# Corners are tried out to this factor beyond the band, which is enough to tell that the true one is not inside.
_BEYOND_BAND = 4.0
_CORNERS_A_DECADE = 40
# Smoothing ties neighbouring points together, which leaves about this many independent ones.
_INDEPENDENT_AN_OCTAVE = 2.0
# In log₁₀ amplitude. Site resonances leave at least this much, however well a short band happens to fit.
_MIN_SCATTER = 0.05
# Brune's 0.49, times a shear velocity of 3.5 km/s.
_CORNER_FACTOR_M_S = 0.49 * 3500


class Brune(NamedTuple):
    """`corner_range_hz` holds the corners that fit within one standard deviation."""

    plateau: float
    corner_hz: float
    corner_range_hz: tuple[float, float]
    t_star_s: float


def brune_spectrum(frequencies_hz: Floats, plateau: float, corner_hz: float, t_star_s: float) -> Floats:
    return plateau * np.exp(-np.pi * frequencies_hz * t_star_s) / (1 + (frequencies_hz / corner_hz) ** 2)


def usual_corner_hz(newton_metres: float, stress_drop_pa: float) -> float:
    """Of a circular crack in the crust."""
    return float(_CORNER_FACTOR_M_S * (stress_drop_pa / max(newton_metres, 1.0)) ** (1 / 3))


def fit_brune(frequencies_hz: Floats, amplitudes: Floats, max_t_star_s: float) -> Brune:
    """Least squares in log amplitude, for frequencies that are evenly spaced in their logarithm.

    For a given corner the plateau and t* are linear, so a search of the corners finds the global minimum.
    """
    low, high = math.log10(frequencies_hz[0] / _BEYOND_BAND), math.log10(frequencies_hz[-1] * _BEYOND_BAND)
    corners = 10 ** np.arange(low, high, 1 / _CORNERS_A_DECADE)
    levels = np.log10(amplitudes * (1 + (frequencies_hz / corners[:, None]) ** 2))
    decay = np.pi * math.log10(math.e) * frequencies_hz
    centred = decay - decay.mean()
    t_stars = np.clip(-(levels @ centred) / (centred @ centred), 0, max_t_star_s)
    levels += t_stars[:, None] * decay
    variances = levels.var(axis=1)
    best = int(variances.argmin())
    independent = _INDEPENDENT_AN_OCTAVE * math.log2(frequencies_hz[-1] / frequencies_hz[0])
    fitting = corners[variances <= variances[best] + max(variances[best], _MIN_SCATTER**2) / independent]
    corner_range = float(fitting[0]), float(fitting[-1])
    return Brune(float(10 ** levels[best].mean()), float(corners[best]), corner_range, float(t_stars[best]))
