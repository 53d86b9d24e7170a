"""Butterworth filters that start without a transient."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats

# A corner closer to Nyquist than this gives a filter that rings and removes almost nothing.
_HIGHEST_CORNER = 0.95
# Working copies of this many samples stay in the cache, which halves the time on a long trace.
_BLOCK = 1 << 15


class BandError(SeisViewerError):
    """The band holds nothing at this sampling rate."""


def band_filter(
    samples: NDArray[Any],
    rate: float,
    low_hz: float | None,
    high_hz: float | None,
    *,
    order: int = 2,
    zero_phase: bool = False,
    dtype: type[np.floating] = np.float64,
) -> NDArray[Any]:
    """Filter along the last axis; causal unless asked. A missing corner, or one past Nyquist, leaves that side open."""
    from scipy.signal import sosfilt  # slow to import

    top = _HIGHEST_CORNER * rate / 2
    if low_hz and low_hz >= top:
        raise BandError(f"sampled at {rate:g} Hz, so it holds nothing above {rate / 2:g} Hz")
    high_hz = high_hz if high_hz and high_hz < top else None
    if not (low_hz or high_hz) or samples.shape[-1] == 0:
        return samples.astype(dtype)
    sections = _sections(rate, low_hz or None, high_hz, order)
    # Starting from the first sample's level is the same as having been at rest there for ever.
    level = samples[..., :1].astype(np.float64)
    filtered = np.empty(samples.shape, dtype)
    state = np.zeros((len(sections), *samples.shape[:-1], 2))
    for first in range(0, samples.shape[-1], _BLOCK):
        block = np.s_[..., first : first + _BLOCK]
        filtered[block], state = sosfilt(sections, samples[block] - level, zi=state)
    if zero_phase:
        filtered[..., ::-1] = sosfilt(sections, filtered[..., ::-1])
    if not low_hz:
        filtered += level
    return filtered


@lru_cache(maxsize=256)
def _sections(rate: float, low_hz: float | None, high_hz: float | None, order: int) -> Floats:
    from scipy.signal import butter

    if low_hz and high_hz:
        if low_hz >= high_hz:
            raise BandError(f"the low corner, {low_hz:g} Hz, is not below the high corner, {high_hz:g} Hz")
        return butter(order, (low_hz, high_hz), "bandpass", fs=rate, output="sos")
    return butter(order, low_hz or high_hz, "highpass" if low_hz else "lowpass", fs=rate, output="sos")
