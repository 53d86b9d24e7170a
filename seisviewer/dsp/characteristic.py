"""The characteristic functions that Kim (2016) compares, along the last axis. Equation numbers are the thesis's."""

import numpy as np

from seisviewer.dsp.moving import Indices, mean_after, mean_before, ratio
from seisviewer.model.motion import Complexes, Floats


def analytic(samples: Floats) -> Complexes:
    """The signal plus i times its Hilbert transform."""
    from scipy.fft import next_fast_len

    length = samples.shape[-1]
    size = next_fast_len(length)
    spectrum = np.fft.rfft(samples, size)
    spectrum[..., 1 : (size + 1) // 2] *= 2
    return np.fft.ifft(spectrum, size)[..., :length]


def envelope(samples: Floats) -> Floats:
    """Earle and Shearer's function (eq. 1)."""
    return np.abs(analytic(samples))


def allen(samples: Floats) -> Floats:
    """Allen's function (eqs. 3 and 4): energy plus weighted slope."""
    slope = _slope(samples)
    return samples**2 + ratio(np.cumsum(np.abs(samples), axis=-1), np.cumsum(np.abs(slope), axis=-1)) * slope**2


def baer_kradolfer(samples: Floats) -> Floats:
    """E⁴, the square of eq. 5."""
    energy, slope_energy = samples**2, _slope(samples) ** 2
    return (energy + ratio(np.cumsum(energy, axis=-1), np.cumsum(slope_energy, axis=-1)) * slope_energy) ** 2


def sta_lta(values: Floats, short: int, long: int, since: Indices | int = 0) -> Floats:
    """The mean of the `short` samples from each one on, over that of the `long` before it (eq. 2)."""
    return ratio(mean_after(values, short), mean_before(values, long, since))


def standard_score(values: Floats, short: int, long: int, since: Indices | int = 0) -> Floats:
    """As `sta_lta`, but (short mean − μ) / σ with μ and σ from the long window (eq. 6)."""
    mean = mean_before(values, long, since)
    variance = mean_before(values**2, long, since) - mean**2
    # Rounding in the running sums can take the variance of a quiet stretch after a strong one to nothing.
    return ratio(mean_after(values, short) - mean, np.sqrt(np.maximum(variance, mean**2 / 4)) * (mean > 0))


def _slope(samples: Floats) -> Floats:
    return np.diff(samples, prepend=samples[..., :1])
