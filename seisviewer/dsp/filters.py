"""Butterworth filters that start without a transient."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.recursive import RecursiveFilter
from seisviewer.model.errors import SeisViewerError

# A corner closer to Nyquist than this gives a filter that rings and removes almost nothing.
_HIGHEST_CORNER = 0.95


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
    top = _HIGHEST_CORNER * rate / 2
    if low_hz and low_hz >= top:
        raise BandError(f"sampled at {rate:g} Hz, so it holds nothing above {rate / 2:g} Hz")
    high_hz = high_hz if high_hz and high_hz < top else None
    if not (low_hz or high_hz) or samples.size == 0:
        return samples.astype(dtype)
    butterworth = _butterworth(rate, low_hz or None, high_hz, order)
    # Starting from the first sample's level is the same as having been at rest there for ever.
    level = samples[..., :1].astype(np.float64)
    filtered = np.empty(samples.shape, dtype)
    butterworth.run(samples, level, filtered)
    if zero_phase:
        butterworth.run(filtered[..., ::-1], 0.0, filtered[..., ::-1])
    if not low_hz:
        filtered += level
    return filtered


@lru_cache(maxsize=256)
def _butterworth(rate: float, low_hz: float | None, high_hz: float | None, order: int) -> RecursiveFilter:
    """The analogue prototype, moved to the band and through the bilinear transform."""
    if low_hz and high_hz and low_hz >= high_hz:
        raise BandError(f"the low corner, {low_hz:g} Hz, is not below the high corner, {high_hz:g} Hz")
    prototype = -np.exp(1j * np.pi * np.arange(1 - order, order, 2) / (2 * order))
    low, high = (np.tan(np.pi * (corner or 0) / rate) for corner in (low_hz, high_hz))
    if low and high:
        half = prototype * (high - low) / 2
        root = np.sqrt(half**2 - low * high)
        poles, gain = np.concatenate([half + root, half - root]), (high - low) ** order
    else:
        poles, gain = (low / prototype, 1.0) if low else (high * prototype, high**order)
    zeros = np.array([1] * order * bool(low) + [-1] * order * bool(high), dtype=np.complex128)
    return RecursiveFilter.of(zeros, (1 + poles) / (1 - poles), gain / np.prod(1 - poles).real)
