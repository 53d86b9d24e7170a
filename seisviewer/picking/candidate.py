"""An onset that a picker offers, for the station or the network to choose from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from seisviewer.model.evidence import Refinement, Rival
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.onset import Band

# Four samples at 100 Hz, which suits a local event.
LOCAL_RESOLUTION_S = 0.04
# In cycles a resolution step: above the microseism of a local record, and below its anti-alias filter.
_BAND = (0.08, 1.6)
# A band that ends above this share of the sampling rate needs no low-pass filter.
_UNFILTERED_ABOVE = 0.3
# The SNR that divides quality 2 from 3 scores a half.
_HALF_SCORE_SNR = 3.0
# A picker's own pick always keeps some score.
MIN_SCORE = 0.01
_STRONGEST_RIVALS = 2


@dataclass(frozen=True, slots=True)
class Candidate:
    """A possible arrival.

    Args:
        phase: "P" or "S".
        time: nanoseconds since 1970, UTC.
        score: from 0 to 1, read as the probability that this is such an arrival.
        resolution_s: how closely it is timed. The network's tolerances, and the band it is judged in, scale with this.
        amplitude: its size beside the record's other candidates. Of several clear events, the largest is picked.
        refinement: how a built-in method's AIC led to `time`.
    """

    phase: str
    time: int
    score: float
    resolution_s: float = LOCAL_RESOLUTION_S
    amplitude: float = 1.0
    refinement: Refinement | None = field(default=None, repr=False, compare=False)


class Expected(NamedTuple):
    """When the other stations put an arrival, and the usual error of such a prediction in this event."""

    time: int
    spread_s: float


def band_of(motion: Motion, candidate: Candidate) -> Band:
    low, high = (cycles / candidate.resolution_s for cycles in _BAND)
    return low, high if high < _UNFILTERED_ABOVE * motion.rate * (1 - 1e-9) else None


def score_by_snr(pick: Pick) -> float:
    """A score for a pick whose picker gives none."""
    snr = pick.evidence.snr if pick.evidence and pick.evidence.snr is not None else _HALF_SCORE_SNR
    return max(snr / (snr + _HALF_SCORE_SNR), MIN_SCORE)


def rivals_among(
    others: Iterable[Candidate], predicted_time: int | None, favourite: Candidate | None = None
) -> tuple[Rival, ...]:
    """Those that matter: the strongest, the nearest to the predicted time, and the station's own `favourite`."""
    ranked = sorted(others, key=lambda other: (-other.score, other.time))
    kept = [*ranked[:_STRONGEST_RIVALS], favourite]
    if ranked and predicted_time is not None:
        kept.append(min(ranked, key=lambda other: abs(other.time - predicted_time)))
    return tuple(Rival(other.time, round(other.score, 3)) for other in ranked if other in kept)
