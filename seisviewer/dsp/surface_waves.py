"""Keeps the motion of Love and Rayleigh waves and suppresses the rest (Kutlu and Sayıl 2013)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.moving import ratio
from seisviewer.model.motion import Complexes, Floats
from seisviewer.model.parameters import parameter

# The paper calls its own filter new, and the other former.
NEW, FORMER = "Kutlu and Sayıl (2013)", "Simons (1968)"
_TAPER_SHARE = 0.1


@dataclass(frozen=True, slots=True)
class SurfaceWaveFilter:
    weights: str = parameter(
        NEW, "Filter", "Whose weights: Kutlu and Sayıl call theirs new, and Simons's former", choices=(NEW, FORMER)
    )
    longest_period_s: float = parameter(
        60.0, "Longest period", "The window is this over 0.8", unit="s", low=0.1, high=1000
    )
    shortest_period_s: float = parameter(
        5.0, "Shortest period", "Corner of the closing low-pass filter; 0 for none", unit="s", high=500
    )
    steps_per_window: float = parameter(
        1.25, "Steps a window", "1.25 in the paper, 16 in the former filter; more is smoother", low=1.25, high=32
    )
    ellipse_deg: float = parameter(
        37.8, "Ellipse angle θ", "Arctangent of a Rayleigh wave's horizontal over vertical motion", unit="°", high=90
    )
    retrograde_only: bool = parameter(False, "Retrograde only", "Suppress prograde motion, which the paper passes")
    normalise: bool = parameter(False, "Normalise components", "Weigh them as if each had the same peak, as published")


class Factors(NamedTuple):
    """What each angle contributes to the weight of Z and R, which keeps Rayleigh waves, and of T, which keeps Love."""

    rayleigh_beta: Floats
    rayleigh_psi: Floats
    rayleigh_alpha: Floats
    love_beta: Floats
    love_psi: Floats


class WindowSpectra(NamedTuple):
    """One tapered window, from sample `first`, which may lie before the record. Angles are in radians (eq. 2)."""

    first: int
    taper: Floats
    zrt: Complexes
    beta: Floats
    psi: Floats
    alpha: Floats


def weight_factors(beta: Floats, psi: Floats, alpha: Floats, settings: SurfaceWaveFilter) -> Factors:
    """Eqs. 3 and 4. Angles are in radians; α is +90° for retrograde motion."""
    theta = np.radians(settings.ellipse_deg)
    quadrature = np.maximum(np.sin(alpha), 0) if settings.retrograde_only else np.sin(alpha)
    ellipse = np.cos(psi - theta) ** 8, quadrature**4
    if settings.weights == FORMER:
        return Factors(np.cos(beta) ** 8, *ellipse, np.sin(beta) ** 8, np.sin(psi) ** 8)
    bend, radial = np.cos(2 * beta) ** 4, beta <= np.pi / 4
    first, second = 0.95 + np.where(radial, 0.05, -0.95) * bend, 0.95 + np.where(radial, -0.95, 0.05) * bend
    return Factors(first**14, *ellipse, second**14, np.sin(psi + theta / 2) ** 8)


def surface_wave_weights(
    beta: Floats, psi: Floats, alpha: Floats, settings: SurfaceWaveFilter
) -> tuple[Floats, Floats]:
    """The weight of Z and R, and that of T."""
    of = weight_factors(beta, psi, alpha, settings)
    return of.rayleigh_beta * of.rayleigh_psi * of.rayleigh_alpha, of.love_beta * of.love_psi


def window_spectra(zrt: Floats, rate: float, settings: SurfaceWaveFilter) -> Iterator[WindowSpectra]:
    """The windows that the filter weighs, from one window before the record to its end."""
    from scipy.signal.windows import tukey

    window = _window_length(rate, settings)
    step = max(int(window / max(settings.steps_per_window, 1.25)), 1)
    taper = tukey(window, 2 * _TAPER_SHARE)
    centred = zrt - zrt.mean(axis=1, keepdims=True)
    peaks = np.abs(centred).max(axis=1, keepdims=True) if settings.normalise else np.ones((3, 1))
    padded = np.pad(centred, ((0, 0), (window, window)))
    for first in range(0, zrt.shape[1] + window, step):
        spectra = np.fft.rfft(padded[:, first : first + window] * taper)
        z, r, t = ratio(np.abs(spectra), peaks)
        alpha = np.angle(spectra[1] * spectra[0].conj())
        yield WindowSpectra(first - window, taper, spectra, np.arctan2(t, r), np.arctan2(np.hypot(r, t), z), alpha)


def filter_surface_waves(zrt: Floats, rate: float, settings: SurfaceWaveFilter) -> Floats:
    """Rayleigh waves on Z and R, and Love waves on T, in the units of `zrt`. Phases are not changed."""
    length, window = zrt.shape[1], _window_length(rate, settings)
    total, cover = np.zeros((3, length + 2 * window)), np.zeros(length + 2 * window)
    for first, taper, spectra, beta, psi, alpha in window_spectra(zrt, rate, settings):
        part = slice(first + window, first + 2 * window)
        rayleigh, love = surface_wave_weights(beta, psi, alpha, settings)
        total[:, part] += np.fft.irfft(spectra * np.array([rayleigh, rayleigh, love]), window) * taper
        cover[part] += taper**2
    return closing_low_pass(ratio(total, cover)[:, window : window + length], rate, settings)


def closing_low_pass(samples: Floats, rate: float, settings: SurfaceWaveFilter) -> Floats:
    corner_hz = 1 / settings.shortest_period_s if settings.shortest_period_s else None
    return band_filter(samples, rate, None, corner_hz, order=4, zero_phase=True)


def _window_length(rate: float, settings: SurfaceWaveFilter) -> int:
    return max(round(settings.longest_period_s / (1 - 2 * _TAPER_SHARE) * rate), 8)
