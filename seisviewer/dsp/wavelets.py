"""Multiresolution analysis along the last axis. Scale j holds about rate / 2^(j+1) to rate / 2^j."""

from functools import lru_cache

import numpy as np

from seisviewer.dsp.characteristic import analytic
from seisviewer.model.motion import Complexes, Floats


def scales_below(highest_hz: float, count: int, rate: float, length: int) -> range:
    """Up to `count` scales from the one whose top is nearest `highest_hz`, as far as the record's length allows."""
    first = max(1, round(np.log2(rate / highest_hz)))
    return range(first, min(first + count, length.bit_length() - 3))


def analytic_details(samples: Floats, wavelet: str, scales: range, *, stationary: bool = False) -> Complexes:
    """The signal rebuilt from each scale alone, as an analytic signal; scales run along a new first axis.

    The stationary transform is the mean of the decimated one over all shifts, so it does not depend on where the
    record starts.
    """
    if stationary:
        return _stationary_details(samples, wavelet, scales)
    import pywt

    parts = pywt.mra(np.array(samples), wavelet, scales[-1], transform="dwt", mode="symmetric")
    return analytic(np.array([parts[-scale] for scale in scales]))


def causal_details(samples: Floats, wavelet: str, scales: range) -> Floats:
    """The stationary transform's coefficients through minimum-phase filters, so nothing leaks ahead of an onset."""
    import pywt

    low = np.array(pywt.Wavelet(wavelet).rec_lo)
    high = low * (-1) ** np.arange(len(low))
    length, smooth, details = samples.shape[-1], samples, []
    for scale in range(1, scales[-1] + 1):
        gap = 1 << (scale - 1)
        padded = np.pad(smooth, [(0, 0)] * (samples.ndim - 1) + [(gap * (len(low) - 1), 0)], mode="edge")
        delayed = [padded[..., gap * tap : gap * tap + length] for tap in reversed(range(len(low)))]
        if scale in scales:
            details.append(np.tensordot(high, delayed, 1))
        smooth = np.tensordot(low, delayed, 1)
    return np.array(details)


def scale_variances(samples: Floats, wavelet: str, scales: range) -> Floats:
    """The mean square of a periodic signal's coefficients at each scale, which replaces the last axis.

    It is the mean over all shifts of the signal, so it does not jitter as a window moves a sample at a time.
    """
    from scipy import fft

    size = samples.shape[-1]
    power = np.abs(fft.rfft(samples)) ** 2
    power[..., 1 : (size + 1) // 2] *= 2
    return power @ np.transpose(_gains(wavelet, scales, size)) * 2.0 ** np.array(scales) / size**2


def varimax_norm(curve: Floats) -> float:
    """One for a single spike, and less the more the curve is spread."""
    power = (curve / (curve.max() or 1)) ** 2
    return float((power**2).sum() / (power.sum() ** 2 or 1))


def _stationary_details(samples: Floats, wavelet: str, scales: range) -> Complexes:
    """By FFT, which gives what `pywt.mra` does in a fraction of the time."""
    from scipy import fft

    length = samples.shape[-1]
    margin = min(4 << scales[-1], length - 1)
    size = fft.next_fast_len(length + 2 * margin)
    padded = np.pad(samples, [(0, 0)] * (samples.ndim - 1) + [(margin, size - length - margin)], mode="reflect")
    spectrum = 2 * fft.rfft(padded)
    kept = slice(margin, margin + length)
    return np.array([fft.ifft(spectrum * gain, size)[..., kept] for gain in _gains(wavelet, scales, size)])


@lru_cache(maxsize=8)
def _gains(wavelet: str, scales: range, size: int) -> list[Floats]:
    import pywt

    low = np.abs(np.fft.fft(pywt.Wavelet(wavelet).dec_lo, size)) ** 2 / 2
    bins = np.arange(size // 2 + 1)
    smooth, gains = np.ones(len(bins)), []
    for scale in range(1, scales[-1] + 1):
        passed = low[(bins << (scale - 1)) % size]
        gains.append(smooth * (1 - passed))
        smooth = smooth * passed
    return gains[scales[0] - 1 :]
