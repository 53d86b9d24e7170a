"""Power spectral densities, in squared units of the samples per hertz."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats

_FEWEST_SAMPLES = 8


class TooShortError(SeisViewerError):
    """There are too few samples for a spectrum."""


@dataclass(frozen=True, slots=True, eq=False)
class Spectrogram:
    """`power_db` has a row for each window centre in `times_s`, counted from the first sample."""

    times_s: Floats
    frequencies_hz: Floats
    power_db: Floats


@dataclass(frozen=True, slots=True, eq=False)
class SignalAndNoise:
    """`noise` is None if the record starts too near the onset."""

    frequencies_hz: Floats
    signal: Floats
    noise: Floats | None


def spectrogram(samples: Floats, rate: float, window_s: float, *, most_windows: int = 2000) -> Spectrogram:
    """Windows overlap by seven eighths, or less where that would give over `most_windows`."""
    window = min(max(round(window_s * rate), _FEWEST_SAMPLES), len(samples))
    step = max(window // 8, -(-len(samples) // most_windows), 1)
    frequencies, power = _density(sliding_window_view(samples, window)[::step], rate, window, taper_share=1.0)
    floor = power.max() * 1e-16 or 1e-300
    return Spectrogram((np.arange(len(power)) * step + window / 2) / rate, frequencies, 10 * np.log10(power + floor))


def signal_and_noise(samples: Floats, rate: float, onset: int, window_s: float) -> SignalAndNoise:
    """The spectra of the windows just after and just before the sample `onset`, without 0 Hz."""
    window = max(round(window_s * rate), _FEWEST_SAMPLES)
    onset = min(max(onset, 0), len(samples))
    frequencies, signal = _density(samples[onset : onset + window], rate, window, taper_share=0.1)
    before = samples[max(onset - window, 0) : onset]
    noise = _density(before, rate, window, taper_share=0.1)[1][1:] if len(before) >= _FEWEST_SAMPLES else None
    return SignalAndNoise(frequencies[1:], signal[1:], noise)


def _density(windows: Floats, rate: float, size: int, taper_share: float) -> tuple[Floats, Floats]:
    from scipy.signal import periodogram

    if windows.shape[-1] < _FEWEST_SAMPLES:
        raise TooShortError(f"a spectrum needs at least {_FEWEST_SAMPLES} samples")
    return periodogram(windows, rate, ("tukey", taper_share), size, detrend="linear")
