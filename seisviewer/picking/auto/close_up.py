"""What the timing network sees: the waveform itself around one onset, free of units, gains and sensor azimuth.

Frequencies are in cycles a sample, and lengths in samples.
"""

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Floats, Singles
from seisviewer.native.kernels import kernels
from seisviewer.picking.auto.halving import HALVING_REACH, halved

BEFORE, AFTER = 112, 80
# The onset is sought this far on either side of the centre.
REACH = 40
CLOSE_UP_ROWS = 10
# Those of the vertical come first, and change sign with it.
VERTICAL_ROWS = 3
# The background runs from here to just before the earliest onset; the filter settles in the stretch ahead of it.
_BACKGROUND, _SETTLING = 224, 96
_LOW_CORNER = 0.012
_WHITENING_ORDER = 8
# Whitening lifts no frequency that is below this share of the background's power.
_WHITENING_FLOOR = 2e-3
# After digital silence, the background is taken to be this share of the peak.
_QUIETEST = 1e-5
_LAGS = np.abs(np.subtract.outer(np.arange(_WHITENING_ORDER), np.arange(_WHITENING_ORDER)))
_QUIET_END, _AXIS_FROM = _BACKGROUND - REACH + 4, _BACKGROUND - REACH // 2
# As `native/close_up.c` reads it.
_TUNING = np.array(
    [_BACKGROUND + AFTER, BEFORE + AFTER, _QUIET_END, _AXIS_FROM, _WHITENING_ORDER, _WHITENING_FLOOR, _QUIETEST]
)


def close_up(samples: Floats, centre: int, factor: int, phase: str) -> Singles:
    """`CLOSE_UP_ROWS` values for every `factor`th sample around `centre`; `factor` is a power of two."""
    motion = band_filter(_decimated(samples, centre, factor), 1.0, _LOW_CORNER, None)[:, _SETTLING:]
    rows = np.empty((CLOSE_UP_ROWS, BEFORE + AFTER), dtype=np.float32)
    if motion.shape == (3, _BACKGROUND + AFTER) and (compiled := kernels()):
        compiled.close_up(motion.copy(), _TUNING, rows)
    else:
        rows[:VERTICAL_ROWS] = _views(motion[:1])
        rows[VERTICAL_ROWS:-1] = _views(_along_main_axis(motion[1:]))
    rows[-1] = 1 if phase == "P" else -1
    return rows


def _decimated(samples: Floats, centre: int, factor: int) -> Floats:
    margin = HALVING_REACH * (factor - 1)
    first, last = centre - (_BACKGROUND + _SETTLING) * factor - margin, centre + (AFTER - 1) * factor + margin
    part = samples.take(np.arange(first, last + 1), axis=1, mode="clip")
    for _ in range(factor.bit_length() - 1):
        part = halved(part, HALVING_REACH)[:, : (part.shape[1] + 1) // 2 - HALVING_REACH]
    return part


def _along_main_axis(horizontals: Floats) -> Floats:
    """Along and across the main direction of motion at the onset, each signed so that its largest swing is positive."""
    near = horizontals[:, _AXIS_FROM:]
    (first, both), (_, second) = near @ near.T
    angle = np.arctan2(2 * both, first - second) / 2
    turned = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ horizontals
    return turned * np.sign(turned.max(axis=1) + turned.min(axis=1))[:, None]


def _views(motion: Floats) -> Floats:
    """The rows against their peak, against their background, and whitened by that background."""
    shown, quiet = slice(-BEFORE - AFTER, None), slice(_WHITENING_ORDER, _QUIET_END)
    if not (peak := np.abs(motion[:, shown]).max()):
        return np.zeros((3 * len(motion), BEFORE + AFTER))
    motion = motion / peak
    whitening = _whitening_filter(motion[:, quiet])
    white = np.array([np.convolve(row, whitening)[: len(row)] for row in motion])
    levelled = (each[:, shown] / (np.sqrt(np.mean(each[:, quiet] ** 2)) + _QUIETEST) for each in (motion, white))
    return np.concatenate([3 * motion[:, shown], *(np.arcsinh(each) / 2 for each in levelled)])


def _whitening_filter(background: Floats) -> Floats:
    """The prediction-error filter of an autoregressive model. It is causal, and keeps the sign of a first motion."""
    padded = np.zeros((len(background), background.shape[1] + _WHITENING_ORDER))
    padded[:, : background.shape[1]] = background
    joined = padded.ravel()
    covariance = np.correlate(joined, joined[:-_WHITENING_ORDER])
    covariance[0] = covariance[0] * (1 + _WHITENING_FLOOR) + _QUIETEST**2
    return np.concatenate([[1.0], -np.linalg.solve(covariance[_LAGS], covariance[1:])])
