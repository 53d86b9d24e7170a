"""A double-couple focal mechanism."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from seisviewer.model.pick import new_id

# HASH's grades for a mechanism that is well constrained. A file's mechanism may have none.
_GOOD_GRADES = ("A", "B", "")


class NodalPlane(NamedTuple):
    """In degrees, by the convention of Aki and Richards."""

    strike: float
    dip: float
    rake: float

    @property
    def auxiliary(self) -> "NodalPlane":
        """The other plane of the double couple: its normal is this one's slip, and its slip this one's normal."""
        strike, dip, rake = map(math.radians, self)
        # The slip vector, in axes along strike, horizontally down dip, and up.
        along, across, up = math.cos(rake), -math.sin(rake) * math.cos(dip), math.sin(rake) * math.sin(dip)
        # A plane is described by its upward normal; turning that over turns the slip over too.
        sign = -1 if up < 0 else 1
        turn = math.atan2(sign * across, sign * along) - math.pi / 2
        new_dip = math.acos(min(abs(up), 1.0))
        along_strike = math.sin(dip) * math.sin(turn)
        up_dip = math.cos(dip) * math.sin(new_dip) - math.sin(dip) * math.cos(turn) * math.cos(new_dip)
        new_rake = math.atan2(sign * up_dip, sign * along_strike)
        return NodalPlane(math.degrees(strike + turn) % 360, math.degrees(new_dip), math.degrees(new_rake))


@dataclass(frozen=True, slots=True)
class Mechanism:
    """`plane` is the preferred nodal plane, if a file names one, and `quality` a grade such as HASH's A to F.

    `misfit` is the weighted share of the `polarity_count` first motions that disagree with it. The
    `station_distribution_ratio` runs from 0, with all rays on nodal planes, to 1. `probability` is the share of the
    acceptable mechanisms, weighted by their fit, that are near this one.
    """

    plane: NodalPlane
    uncertainty_deg: float | None = None
    quality: str = ""
    origin_id: str = ""
    method: str = ""
    id: str = field(default_factory=new_id)
    polarity_count: int | None = None
    misfit: float | None = None
    station_distribution_ratio: float | None = None
    probability: float | None = None


def is_well_constrained(quality: str) -> bool:
    return quality in _GOOD_GRADES
