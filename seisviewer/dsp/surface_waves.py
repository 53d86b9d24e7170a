"""Keeps the motion of Love and Rayleigh waves and suppresses the rest (Kutlu and Sayıl 2013)."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.moving import ratio
from seisviewer.model.motion import Floats
from seisviewer.model.parameters import parameter

NEW, FORMER = "new", "former"
_TAPER_SHARE = 0.1


@dataclass(frozen=True, slots=True)
class SurfaceWaveFilter:
    weights: str = parameter(NEW, "Weights", "Kutlu and Sayıl's, or Simons's before them", choices=(NEW, FORMER))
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


def surface_wave_weights(
    beta: Floats, psi: Floats, alpha: Floats, settings: SurfaceWaveFilter
) -> tuple[Floats, Floats]:
    """The weight of Z and R, and that of T (eqs. 3 and 4). Angles are in radians; α is +90° for retrograde motion."""
    theta = np.radians(settings.ellipse_deg)
    quadrature = np.maximum(np.sin(alpha), 0) if settings.retrograde_only else np.sin(alpha)
    ellipse = np.cos(psi - theta) ** 8 * quadrature**4
    if settings.weights == FORMER:
        return np.cos(beta) ** 8 * ellipse, np.sin(beta) ** 8 * np.sin(psi) ** 8
    bend, radial = np.cos(2 * beta) ** 4, beta <= np.pi / 4
    first, second = 0.95 + np.where(radial, 0.05, -0.95) * bend, 0.95 + np.where(radial, -0.95, 0.05) * bend
    return first**14 * ellipse, second**14 * np.sin(psi + theta / 2) ** 8


def filter_surface_waves(zrt: Floats, rate: float, settings: SurfaceWaveFilter) -> Floats:
    """Rayleigh waves on Z and R, and Love waves on T, in the units of `zrt`. Phases are not changed."""
    from scipy.signal.windows import tukey

    length = zrt.shape[1]
    window = max(round(settings.longest_period_s / (1 - 2 * _TAPER_SHARE) * rate), 8)
    step = max(int(window / max(settings.steps_per_window, 1.25)), 1)
    taper = tukey(window, 2 * _TAPER_SHARE)
    centred = zrt - zrt.mean(axis=1, keepdims=True)
    peaks = np.abs(centred).max(axis=1, keepdims=True) if settings.normalise else np.ones((3, 1))
    padded = np.pad(centred, ((0, 0), (window, window)))
    total, cover = np.zeros_like(padded), np.zeros(padded.shape[1])
    for first in range(0, length + window, step):
        part = slice(first, first + window)
        spectra = np.fft.rfft(padded[:, part] * taper)
        z, r, t = ratio(np.abs(spectra), peaks)
        alpha = np.angle(spectra[1] * spectra[0].conj())
        rayleigh, love = surface_wave_weights(np.arctan2(t, r), np.arctan2(np.hypot(r, t), z), alpha, settings)
        total[:, part] += np.fft.irfft(spectra * np.array([rayleigh, rayleigh, love]), window) * taper
        cover[part] += taper**2
    filtered = ratio(total, cover)[:, window : window + length]
    corner_hz = 1 / settings.shortest_period_s if settings.shortest_period_s else None
    return band_filter(filtered, rate, None, corner_hz, order=4, zero_phase=True)
