"""Butterworth filters that start without a transient."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.recursive import RecursiveFilter
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Complexes, Floats
from seisviewer.native.kernels import kernels

# A corner closer to Nyquist than this gives a filter that rings and removes almost nothing.
_HIGHEST_CORNER = 0.95
# A pole with less of an imaginary part has it from rounding.
_REAL = 1e-12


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
    band = rate, low_hz or None, high_hz, order
    # Starting from the first sample's level is the same as having been at rest there for ever.
    filtered = np.empty(samples.shape, dtype)
    # A trace for display, in counts, goes a piece at a time, so that no copy of all of it is made.
    if samples.dtype == filtered.dtype == np.float64 and not zero_phase and (compiled := kernels()):
        sections, length = butterworth_sections(*band), samples.shape[-1]
        compiled.filter_rows(
            np.ascontiguousarray(samples), samples.size // length, length, sections, len(sections), filtered
        )
    else:
        _recursive(*band).run(samples, samples[..., :1].astype(np.float64), filtered)
    if zero_phase:
        _recursive(*band).run(filtered[..., ::-1], 0.0, filtered[..., ::-1])
    if not low_hz:
        filtered += samples[..., :1].astype(np.float64)
    return filtered


@lru_cache(maxsize=256)
def _recursive(rate: float, low_hz: float | None, high_hz: float | None, order: int) -> RecursiveFilter:
    return RecursiveFilter.of(*_butterworth(rate, low_hz, high_hz, order))


@lru_cache(maxsize=1024)
def butterworth_sections(rate: float, low_hz: float | None, high_hz: float | None, order: int) -> Floats:
    """One row for each second-order section: b0, b1, b2, a1, a2."""
    zeros, poles, gain = _butterworth(rate, low_hz, high_hz, order)
    # Real poles go in pairs too, and a lone one goes with a pole and a zero at the origin.
    real, zeros = np.append(poles[np.abs(poles.imag) <= _REAL], 0), np.append(zeros, [0] * (len(zeros) % 2))
    pairs = [
        *((pole, pole.conjugate()) for pole in poles[poles.imag > _REAL]),
        *zip(real[::2], real[1::2], strict=False),
    ]
    numerators = zeros.reshape(2, -1).T
    sections = np.array([(1, -y - z, y * z, -p - q, p * q) for (y, z), (p, q) in zip(numerators, pairs, strict=True)])
    sections[0, :3] *= gain
    return sections.real.copy()


def _butterworth(
    rate: float, low_hz: float | None, high_hz: float | None, order: int
) -> tuple[Complexes, Complexes, float]:
    """Zeros, poles and gain: the analogue prototype, moved to the band and through the bilinear transform."""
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
    return zeros, (1 + poles) / (1 - poles), gain / np.prod(1 - poles).real
