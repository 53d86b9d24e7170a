"""The onsets chosen at a station, and which of them the network speaks against."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.model.codes import StationId
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick
from seisviewer.picking.auto.candidates import Candidate
from seisviewer.picking.auto.pairing import Pair
from seisviewer.picking.auto.station import StationOnsets
from seisviewer.picking.auto.timing import DOUBTFUL_QUALITY

Network = Mapping[StationId, StationOnsets]


class Choice(NamedTuple):
    """`doubtful` holds the phases that do not fit the other stations, if it could be `checked` against them."""

    pair: Pair
    doubtful: str = ""
    checked: bool = True

    @property
    def trusted(self) -> list[Candidate]:
        return [onset for onset in self.pair.onsets if onset.phase not in self.doubtful]


Choices = dict[StationId, Choice]


def closeness(misfit: ArrayLike, tolerance: ArrayLike) -> Floats:
    """Near 1 within the tolerance, a half at it, and falling fast beyond."""
    return 1 / (1 + np.divide(misfit, tolerance) ** 4)


def picks_of(found: StationOnsets, choice: Choice) -> list[Pick]:
    return [
        replace(pick, quality=max(pick.quality or 0, DOUBTFUL_QUALITY)) if pick.phase in choice.doubtful else pick
        for pick in found.picks(choice.pair, choice.checked)
    ]
