"""Whether a sensor or its digitiser ran out of range."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Broadband sensors turn non-linear a little below the end of a 24-bit digitiser's range.
_NEAR_FULL_SCALE = (0.8 * 2**23, 1.05 * 2**23)
# With fewer steps than this, rounding alone repeats the extreme value.
_MIN_COUNTS = 500
# Shares of the peak: a hard limit is flat to rounding, and an anti-alias filter after it leaves a slight ripple.
_AT_TOP, _NEAR_TOP = 0.9999, 0.995
# An earthquake's swings do not stop at one level this many times by chance.
_REPEATS = 4


def is_clipped(counts: NDArray[Any]) -> bool:
    """True for peaks that are flat, that keep stopping at one level, or that reach the end of 24 bits."""
    values = counts.astype(np.float64)
    if _NEAR_FULL_SCALE[0] <= np.abs(values).max() <= _NEAR_FULL_SCALE[1]:
        return True
    values -= np.median(values)
    if np.ptp(values) < _MIN_COUNTS and (counts == np.round(counts)).all():
        return False
    for side in (values, -values):
        at_top, near_top = side >= side.max() * _AT_TOP, side >= side.max() * _NEAR_TOP
        flat = (at_top[:-2] & at_top[1:-1] & at_top[2:]).any() and at_top.sum() > near_top.sum() / 2
        if flat or np.count_nonzero(near_top[1:] & ~near_top[:-1]) >= _REPEATS:
            return True
    return False
