"""What the fitted model sees: ratios and angles that do not depend on units, sensor azimuth or sampling rate.

Frequencies are in cycles a sample, and lengths in frames. `native/features.c` gives the same values.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.dsp.filters import band_filter, butterworth_sections
from seisviewer.model.motion import Floats, Singles
from seisviewer.native.kernels import kernels

FRAME = 4
FEATURE_ROWS = 24
BAND_EDGES = (0.008, 0.02, 0.04, 0.08, 0.16, 0.3, 0.5)
_LEVEL_REACH = 160
_TINY = 1e-24
# Which bands are summed for polarization, and the frames over which it is measured.
_POLARIZATION = ((slice(0, 3), 8), (slice(3, 5), 4))
# Entries of the covariance matrix in the order zz, nn, ee, ne, zn, ze.
_PAIRS = ((0, 0), (1, 1), (2, 2), (1, 2), (0, 1), (0, 2))
# The slope fills in the zero crossings of a band whose period is longer than a frame.
_SLOPE_WEIGHTS = np.array(
    [1 / (4 * np.pi**2 * low * high) for low, high in pairwise(BAND_EDGES[:5])] + 4 * [0], np.float32
)
_BAND_MEANS = np.tile(np.eye(2) / len(BAND_EDGES), len(BAND_EDGES)).astype(np.float32)
# The room that the compiled loops work in.
_WORK_A_FRAME, _WORK_BESIDE = 47, 288


def features(samples: Floats, valid: NDArray[np.bool_]) -> Singles:
    """`FEATURE_ROWS` values a frame, from three rows whose length is a multiple of `FRAME`; zeros where not valid."""
    broad, frames = band_filter(samples, 1.0, BAND_EDGES[0], None), len(valid) // FRAME
    if broad.shape != (3, FRAME * frames):
        raise ValueError(f"samples of {broad.shape} are not three rows of {frames} frames")
    if compiled := kernels():
        work, found = (
            np.zeros(_WORK_A_FRAME * frames + _WORK_BESIDE, np.float32),
            np.empty((frames, FEATURE_ROWS), np.float32),
        )
        compiled.features(
            broad, np.ascontiguousarray(valid, dtype=bool), frames, _band_sections(), _SLOPE_WEIGHTS, work, found
        )
        return found.T
    usable = _by_frame(valid.astype(np.float32)) == FRAME
    live = np.count_nonzero(broad, axis=1) > 0
    broad /= np.abs(broad).max() or 1.0
    bands = np.zeros((len(BAND_EDGES), *samples.shape), dtype=np.float32)
    bands[-1] = broad
    for band, (low, high) in zip(bands, pairwise(BAND_EDGES), strict=False):
        band[live] = band_filter(broad[live], 1.0, low, high)

    seen = np.array([live[0], live[1:].any()])
    rows: list[ArrayLike] = [_levels(bands, usable, live).reshape(-1, len(usable))]
    for which, window in _POLARIZATION:
        rows.append(_polarization(bands[which].sum(axis=0), window) if live.all() else np.zeros((4, len(usable))))
    rows.append(np.repeat(seen[:, None], len(usable), axis=1))
    return np.concatenate(rows, dtype=np.float32) * usable


def mean_levels(seen: Singles) -> Singles:
    """From `features`: log amplitude of the vertical and of the horizontals, as a mean over the bands."""
    return _BAND_MEANS @ seen[: 2 * len(BAND_EDGES)]


@cache
def _band_sections() -> Floats:
    """Two a band. The last band is open above, so its second section passes everything."""
    closed = [butterworth_sections(1.0, low, high, 2) for low, high in pairwise(BAND_EDGES[:-1])]
    return np.concatenate([*closed, butterworth_sections(1.0, BAND_EDGES[-2], None, 2), np.eye(1, 5)])


def _by_frame(values: Singles) -> Singles:
    return sum((values[..., offset::FRAME] for offset in range(1, FRAME)), values[..., ::FRAME])


def _levels(bands: Singles, usable: NDArray[np.bool_], live: NDArray[np.bool_]) -> Singles:
    """Log energy of the vertical and the horizontals in each band, less that band's level over the nearby frames."""
    from scipy.ndimage import uniform_filter1d

    power = bands**2
    for band in np.flatnonzero(_SLOPE_WEIGHTS):
        power[band, :, 1:] += np.diff(bands[band]) ** 2 * _SLOPE_WEIGHTS[band]
    power = _by_frame(power)
    energy = np.stack([power[:, 0], (power[:, 1] + power[:, 2]) / max(int(live[1:].sum()), 1)], axis=1)
    seen = np.array([live[0], live[1:].any()], dtype=np.float32)[:, None]
    levels = np.log(energy + _TINY) * seen
    width = 2 * _LEVEL_REACH + 1
    share = uniform_filter1d(usable.astype(np.float32), width, mode="constant") * seen.sum()
    nearby = uniform_filter1d(levels.sum(axis=1) * usable, width, mode="constant") / np.maximum(share, 1e-4)
    return np.clip(levels - nearby[:, None], -15, 15) * (seen / 2)


def _polarization(motion: Singles, window: int) -> Singles:
    """Rectilinearity and vertical–radial coherence after each frame, and how far the motion has turned from before."""
    from scipy.ndimage import correlate1d

    products = _by_frame(np.array([motion[first] * motion[second] for first, second in _PAIRS]))
    products /= np.sqrt(products[:3].sum(axis=0)) + _TINY
    after = correlate1d(products, np.ones(window), origin=-(window // 2), mode="nearest")
    before = correlate1d(products, np.r_[np.ones(3 * window), 0], origin=3 * window // 2, mode="nearest")
    after, before = (matrix / (matrix[:3].sum(axis=0) + _TINY) for matrix in (after, before))

    def inner(first: Singles, second: Singles) -> Singles:
        terms = first * second
        return terms[:3].sum(axis=0) + 2 * terms[3:].sum(axis=0)

    def horizontal_axis(matrix: Singles) -> Singles:
        return np.array([matrix[1] - matrix[2], 2 * matrix[3]]) / (matrix[1] + matrix[2] + 1e-6)

    purity = inner(after, after)
    coherence = (after[4] ** 2 + after[5] ** 2) / (after[0] * (after[1] + after[2]) + 1e-6)
    turn = 1 - inner(after, before) / np.sqrt(purity * inner(before, before) + 1e-6)
    swing = (horizontal_axis(after) * horizontal_axis(before)).sum(axis=0)
    return np.array([4 * purity - 2.4, 3 * coherence - 1, 4 * turn - 0.6, 2 * swing])
