"""Power spectral densities, in squared units of the samples per hertz, and the spectra of transients."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats

_MIN_SAMPLES = 8


class TooShortError(SeisViewerError):
    """There are too few samples for a spectrum."""


@dataclass(frozen=True, slots=True, eq=False)
class Spectrogram:
    """`power_db` has a row for each window centre in `times_s`, counted from the first sample."""

    times_s: Floats
    frequencies_hz: Floats
    power_db: Floats


def spectrogram(samples: Floats, rate: float, window_s: float, *, max_windows: int = 2000) -> Spectrogram:
    """Windows overlap by seven eighths, or less where that would give over `max_windows`."""
    window = min(max(round(window_s * rate), _MIN_SAMPLES), len(samples))
    step = max(window // 8, -(-len(samples) // max_windows), 1)
    frequencies, power = _density(sliding_window_view(samples, window)[::step], rate, window, taper_share=1.0)
    floor = power.max() * 1e-16 or 1e-300
    return Spectrogram((np.arange(len(power)) * step + window / 2) / rate, frequencies, 10 * np.log10(power + floor))


def spectrum(samples: Floats, rate: float, size: int) -> tuple[Floats, Floats]:
    """Frequencies above 0 Hz, and the density of each row, padded with zeros to `size` samples."""
    frequencies, power = _density(samples, rate, size, taper_share=0.1)
    return frequencies[1:], power[..., 1:]


def energy_spectrum(samples: NDArray[Any], rate: float, size: int, rise: int, fall: int) -> Floats:
    """The squared Fourier amplitude above 0 Hz, in (units · s)², with cosine tapers of `rise` and `fall` samples."""
    taper = np.ones(len(samples))
    taper[:rise], taper[len(taper) - fall :] = _ramp(rise), _ramp(fall)[::-1]
    level = samples @ taper / taper.sum()
    return np.abs(np.fft.rfft((samples - level) * taper, size)[1:] / rate) ** 2


@lru_cache(maxsize=256)
def _ramp(count: int) -> Floats:
    return np.sin(np.pi / 2 * (np.arange(count) + 0.5) / max(count, 1)) ** 2


def smoothed(frequencies: Floats, power: Floats, octaves: float, centres: Floats | None = None) -> Floats:
    """The mean over a band this wide round each of `centres`, or else each frequency. No band may be empty."""
    centres = frequencies if centres is None else centres
    first = np.searchsorted(frequencies, centres * 2 ** (-octaves / 2), "left")
    last = np.searchsorted(frequencies, centres * 2 ** (octaves / 2), "right")
    # Summed from the top, where the power is least, so that rounding does not swamp it.
    above = np.append(np.cumsum(power[::-1])[::-1], 0)
    return (above[first] - above[last]) / (last - first)


def _density(windows: Floats, rate: float, size: int, taper_share: float) -> tuple[Floats, Floats]:
    from scipy.signal import periodogram

    if windows.shape[-1] < _MIN_SAMPLES:
        raise TooShortError(f"a spectrum needs at least {_MIN_SAMPLES} samples")
    return periodogram(windows, rate, ("tukey", taper_share), size, detrend="linear")
