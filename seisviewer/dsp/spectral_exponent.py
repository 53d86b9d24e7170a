"""The exponent γ of a 1/f^γ spectrum from wavelet variances (Liao et al. 2010, eqs. 4 and 6).

Scales are counted from the finest, so that the variance grows as 2^(γ·scale) and γ is the slope itself.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from seisviewer.dsp.line_fit import LineFit, fit_line, fit_lines, log2_or_nan
from seisviewer.dsp.wavelets import scale_variances
from seisviewer.model.motion import Floats

# Three scales, with eight coefficients on the coarsest. The corrected γ needs three differences, and so twice this.
SHORTEST_WINDOW = 32
_SAMPLES_AT_ONCE = 1_000_000
_WAVELET = "db4"


def exponent_fits(samples: Floats) -> tuple[LineFit, LineFit]:
    """The plain and the noise-corrected fit of log₂ variance on scale."""
    plain, corrected = _log_variances(samples)
    return fit_line(_scales(plain), plain), fit_line(_scales(corrected), corrected)


def moving_exponents(samples: Floats, window: int, step: int) -> tuple[Floats, Floats]:
    """Plain and noise-corrected γ of the windows that start at every `step`th sample."""
    windows = sliding_window_view(samples, window)[::step]
    parts = np.array_split(windows, min(windows.size // _SAMPLES_AT_ONCE + 1, len(windows)))
    plain, corrected = map(np.concatenate, zip(*map(_log_variances, parts), strict=True))
    return fit_lines(_scales(plain), plain)[0], fit_lines(_scales(corrected), corrected)[0]


def _scales(points: Floats) -> Floats:
    return np.arange(1.0, points.shape[-1] + 1)


def _log_variances(windows: Floats) -> tuple[Floats, Floats]:
    # The transform wraps round, and a step between a window's ends would fill every scale; its mirror image joins them.
    mirrored = np.concatenate([windows, windows[..., ::-1]], axis=-1)
    variances = scale_variances(mirrored, _WAVELET, range(1, mirrored.shape[-1].bit_length() - 3))
    # White noise adds the same variance to every scale, so differences are free of it.
    return log2_or_nan(variances), log2_or_nan(np.diff(variances))
