"""Every P and S that the default picker sees in continuous data, as material for events."""

from typing import NamedTuple

from seisviewer.association.detection.scanning import Network, Scanner
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span
from seisviewer.picking.auto.candidates import candidates_in
from seisviewer.picking.auto.likelihood import AutoParameters, likelihood_of
from seisviewer.picking.auto.timing import pick_at

_PADDING_S = 10.0
_FAINTEST = 0.1


class Onset(NamedTuple):
    """`strength` runs from 0 to 1. The pick is graded as it will be once an event vouches for it."""

    time: int
    strength: float
    pick: Pick


def onset_scanner(network: Network) -> Scanner[Onset]:
    return Scanner(network, _onsets, _PADDING_S)


def _onsets(motion: Motion, piece: Span) -> list[Onset]:
    likelihood = likelihood_of(motion, AutoParameters())
    if likelihood is None:
        return []
    return [
        Onset(found.time, found.strength, pick_at(likelihood, found, vouched_for=True))
        for found in candidates_in(likelihood, _FAINTEST)
        if piece.holds(found.time)
    ]
