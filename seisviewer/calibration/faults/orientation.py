"""How a sensor's horizontals point, from the direction of P against the known back azimuth.

The ground under a station can turn P by as much as a right angle, steadily, for sources in one direction. Only an
error that is the same from several directions is the sensor's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisviewer.calibration.faults.p_waves import PWave
from seisviewer.model.motion import Floats

_MIN_EVENTS = 6
# Sources count as one direction within a sector of this width, which needs this many of them.
_SECTOR_DEG, _MIN_IN_SECTOR, _MIN_SECTORS = 45, 2, 3
# Opposite directions share a line, so they count as one. The sectors' lines may cluster this much, from 0 to 1.
_MAX_CLUSTERING = 0.7
# An explanation must bring this share of the events, and of the sectors, this near to their back azimuths.
_MIN_AGREEING, TOLERANCE_DEG = 0.75, 25.0


class Orientation(NamedTuple):
    """What explains the directions. `rotation_deg` is how far clockwise of its metadata the sensor points.

    Or else `mirrored` names the horizontals at fault: one that is reversed, or both if they are swapped.
    """

    events: int
    from_all_around: bool
    rotation_deg: float | None = None
    mirrored: tuple[int, ...] = ()


def orientation_of(waves: Sequence[PWave]) -> Orientation | None:
    """None if too few P waves are clear, or nothing explains them."""
    clear = [wave for wave in waves if wave.seen_deg is not None and len(wave.axes_deg) == 2]
    if len(clear) < _MIN_EVENTS:
        return None
    true, seen, first, second = np.array([(w.back_azimuth_deg, w.seen_deg, *w.axes_deg) for w in clear]).T
    numbers = true // _SECTOR_DEG
    sectors = [numbers == number for number in np.unique(numbers) if (numbers == number).sum() >= _MIN_IN_SECTOR]
    lines = np.array([2 * _mean_deg(true[sector]) for sector in sectors])
    around = len(sectors) >= _MIN_SECTORS and abs(np.exp(1j * np.radians(lines)).mean()) <= _MAX_CLUSTERING

    def fits(errors_deg: Floats) -> bool:
        by_sector = np.array([_mean_deg(errors_deg[sector]) for sector in sectors] if around else [0.0])
        return all(
            np.mean(np.abs((each + 180) % 360 - 180) <= TOLERANCE_DEG) >= _MIN_AGREEING
            for each in (errors_deg, by_sector)
        )

    errors = true - seen
    rotation_deg = _mean_deg(np.array([_mean_deg(errors[sector]) for sector in sectors]) if around else errors)
    if fits(errors - rotation_deg):
        return Orientation(len(clear), around, rotation_deg)
    # Each mirrors the directions in a line: that of the sound component, or the one midway between the two.
    for mirrored, twice_line in (((1,), 2 * second), ((2,), 2 * first), ((1, 2), first + second)):
        if around and fits(twice_line - seen - true):
            return Orientation(len(clear), around, mirrored=mirrored)
    return None


def _mean_deg(angles_deg: Floats) -> float:
    return float(np.degrees(np.angle(np.exp(1j * np.radians(angles_deg)).mean())))
