"""The exponent γ of a 1/f^γ spectrum from wavelet variances (Liao et al. 2010, eqs. 4 and 6).

Scales are counted from the finest, so that the variance grows as 2^(γ·scale) and γ is the slope itself.
The paper's transform is the decimated one; the `stationary` one is steadier in a short window.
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


def exponent_fits(samples: Floats, stationary: bool = False) -> tuple[LineFit, LineFit]:
    """The plain and the noise-corrected fit of log₂ variance on scale."""
    plain, corrected = _log_variances(samples, stationary)
    return fit_line(_scales(plain), plain), fit_line(_scales(corrected), corrected)


def moving_exponents(samples: Floats, window: int, step: int, stationary: bool = False) -> tuple[Floats, Floats]:
    """Plain and noise-corrected γ of the windows that start at every `step`th sample."""
    windows = sliding_window_view(samples, window)[::step]
    parts = np.array_split(windows, min(windows.size // _SAMPLES_AT_ONCE + 1, len(windows)))
    plain, corrected = map(np.concatenate, zip(*(_log_variances(part, stationary) for part in parts), strict=True))
    return fit_lines(_scales(plain), plain)[0], fit_lines(_scales(corrected), corrected)[0]


def _scales(points: Floats) -> Floats:
    return np.arange(1.0, points.shape[-1] + 1)


def _decimated_variances(smooth: Floats) -> Floats:
    import pywt

    by_scale = []
    while smooth.shape[-1] >= 16:
        smooth, detail = pywt.dwt(smooth, _WAVELET, mode="periodization")
        by_scale.append(np.mean(detail**2, axis=-1))
    return np.stack(by_scale, axis=-1)


def _log_variances(windows: Floats, stationary: bool) -> tuple[Floats, Floats]:
    # The transform wraps round, and a step between a window's ends would fill every scale; its mirror image joins them.
    mirrored = np.concatenate([windows, windows[..., ::-1]], axis=-1)
    scales = range(1, mirrored.shape[-1].bit_length() - 3)
    variances = scale_variances(mirrored, _WAVELET, scales) if stationary else _decimated_variances(mirrored)
    # White noise adds the same variance to every scale, so differences are free of it.
    return log2_or_nan(variances), log2_or_nan(np.diff(variances))
