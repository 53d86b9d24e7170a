"""Hurst's rescaled range (Padhy 2004, eqs. 1–6): R/S grows as τ^H, and the fractal dimension is 2 − H."""

import numpy as np

from seisviewer.dsp.line_fit import LineFit, fit_line, fit_lines, log2_or_nan
from seisviewer.dsp.moving import Indices, ratio
from seisviewer.model.motion import Floats

SHORTEST_WINDOW = 16
_LAG_COUNT = 5
_SAMPLES_AT_ONCE = 200_000


def hurst_fit(samples: Floats) -> LineFit:
    """log₂ R/S on log₂ τ, with τ in samples; the slope is H."""
    lags = _lags(len(samples))
    return fit_line(np.log2(lags), _log_ranges(samples, np.array([len(samples)]), len(samples))[0])


def moving_dimension(samples: Floats, window: int, step: int) -> Floats:
    """D of the windows that start at every `step`th sample; NaN where one is flat."""
    ends = np.arange(window, len(samples) + 1, step)
    return 2 - fit_lines(np.log2(_lags(window)), _log_ranges(samples, ends, window))[0]


def _lags(window: int) -> Indices:
    """The window and its halvings. Short lags overstate H, so a long window does without them."""
    count = max(_LAG_COUNT, window.bit_length() // 2 + 1)
    lags = window >> np.arange(count)[::-1]
    return lags[lags >= 4]


def _log_ranges(samples: Floats, ends: Indices, window: int) -> Floats:
    """For each window and lag, log₂ of the mean R/S of the pieces that tile the window from its end."""
    means = []
    for lag in _lags(window):
        starts = ends[:, None] - lag * np.arange(1, window // lag + 1)
        needed = np.zeros(len(samples), dtype=bool)
        needed[starts] = True
        distinct, ranges = np.flatnonzero(needed), np.zeros(len(samples))
        for part in np.array_split(distinct, len(distinct) * lag // _SAMPLES_AT_ONCE + 1):
            ranges[part] = _rescaled_ranges(samples[np.arange(lag)[:, None] + part])
        means.append(ranges[starts].mean(axis=1))
    return log2_or_nan(np.stack(means, axis=-1))


def _rescaled_ranges(columns: Floats) -> Floats:
    columns = columns - columns.mean(axis=0)
    deviation = np.sqrt(np.einsum("ij,ij->j", columns, columns) / len(columns))
    return ratio(np.ptp(np.cumsum(columns, axis=0), axis=0), deviation)
