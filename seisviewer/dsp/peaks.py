"""Peaks of a curve, as SciPy's `find_peaks` has them. Importing `scipy.signal` would cost each worker a second."""

import numpy as np

from seisviewer.dsp.moving import Indices
from seisviewer.model.motion import Floats


def peaks_of(curve: Floats, min_height: float, min_distance: int) -> Indices:
    """The local maxima, a flat one at its middle. Of those closer than `min_distance` samples, the higher is kept."""
    # Most of a curve is low, and only the samples beside a high one can bound a peak.
    is_high = curve >= min_height
    changes = np.flatnonzero((is_high[1:] | is_high[:-1]) & (curve[1:] != curve[:-1]))
    rising = curve[changes + 1] > curve[changes]
    tops = np.flatnonzero(rising[:-1] & ~rising[1:])
    peaks = (changes[tops] + 1 + changes[tops + 1]) // 2
    close = np.diff(peaks) < min_distance
    if not close.any():
        return peaks
    crowded = peaks[np.append(close, False) | np.append(False, close)]
    kept = np.ones(len(curve), dtype=bool)
    for peak in crowded[np.argsort(curve[crowded], kind="stable")[::-1]].tolist():
        if kept[peak]:
            kept[max(peak - min_distance + 1, 0) : peak] = kept[peak + 1 : peak + min_distance] = False
    return peaks[kept[peaks]]


def prominences(curve: Floats, peaks: Indices, reach: int) -> Floats:
    """How far each stands above the higher of the lowest points on its two sides, up to higher ground or `reach`."""
    outwards = np.arange(reach + 1) * np.array([[-1], [1]])
    sides, heights = curve.take(peaks[:, None, None] + outwards, mode="clip"), curve[peaks]
    beyond = np.logical_or.accumulate(sides > heights[:, None, None], axis=2)
    return heights - np.where(beyond, np.inf, sides).min(axis=2).max(axis=1)
