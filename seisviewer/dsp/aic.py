"""Akaike's criterion for the sample at which a signal's variance changes (Maeda's form)."""

import numpy as np

from seisviewer.model.motion import Floats
from seisviewer.native.kernels import kernels

# A variance from fewer samples than this can be near zero by chance, and would win.
_EDGE = 3
# As a share of the peak's square; any less is rounding.
_LEAST_VARIANCE = 1e-14


def aic_curve(samples: Floats) -> Floats:
    """AIC of splitting just before each sample, summed over rows; infinite where a side is too short."""
    rows = np.atleast_2d(samples)
    length = rows.shape[1]
    curve = np.full(length, np.inf)
    if compiled := kernels():
        compiled.aic_curve(
            np.ascontiguousarray(rows, dtype=np.float64), len(rows), length, _EDGE, _LEAST_VARIANCE, curve
        )
        return curve
    rows = rows[rows.any(axis=1)]
    if length <= 2 * _EDGE or not len(rows):
        return curve
    rows = rows / np.abs(rows).max(axis=1, keepdims=True)
    before = np.arange(_EDGE, length - _EDGE + 1)
    after = length - before
    sums, squares = np.cumsum(rows, axis=1), np.cumsum(rows**2, axis=1)
    sum_before, squares_before = sums[:, before - 1], squares[:, before - 1]
    variance_before = squares_before / before - (sum_before / before) ** 2
    variance_after = (squares[:, -1:] - squares_before) / after - ((sums[:, -1:] - sum_before) / after) ** 2
    log_before, log_after = np.log(np.maximum([variance_before, variance_after], _LEAST_VARIANCE))
    curve[before] = (before * log_before + after * log_after).sum(axis=0)
    return curve


def aic_onset(samples: Floats, first: int, last: int, allowed: slice | None = None) -> int | None:
    """The first sample of the new signal in `first:last`, among those `allowed`. None if it is too short or flat."""
    first = max(first, 0)
    curve = aic_curve(samples[..., first : max(last, first)])
    if allowed:
        curve[: max(allowed.start - first, 0)] = curve[max(allowed.stop - first, 0) :] = np.inf
    return first + int(np.argmin(curve)) if np.isfinite(curve).any() else None
