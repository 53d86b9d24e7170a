"""What the auto picker finds at one station, before any pick is chosen."""

from dataclasses import dataclass

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import seconds
from seisviewer.picking.auto.candidates import Candidate, candidates_in
from seisviewer.picking.auto.likelihood import AutoParameters, Likelihood, likelihood_of
from seisviewer.picking.auto.pairing import Pair, best_pair, ranked_pairs
from seisviewer.picking.auto.timing import pick_at


class TooShortError(SeisViewerError):
    """The record cannot hold an onset with noise before it."""


@dataclass(frozen=True, slots=True, eq=False)
class StationOnsets:
    """`pairs` are ranked, and `best` is the P and S that this station would choose by itself."""

    likelihood: Likelihood
    candidates: list[Candidate]
    pairs: list[Pair]
    best: Pair

    @property
    def motion(self) -> Motion:
        return self.likelihood.motion

    def worth(self, onset: Candidate) -> float:
        """The score of the onset by itself, which takes in its size beside the others here."""
        return max(next((pair.score for pair in self.pairs if pair.onsets == [onset]), 0.0), 0.05)

    def picks(self, pair: Pair, vouched_for: bool = False) -> list[Pick]:
        """A clear P and S vouch for each other."""
        vouched_for = vouched_for or pair.clear
        picks = [pick_at(self.likelihood, onset, vouched_for=vouched_for) for onset in pair.onsets]
        if pair.p and pair.s and seconds(picks[1].time - picks[0].time) < pair.p.frame_s:
            del picks[1]  # AIC has shown the two to be one onset
        return picks

    def reasons(self, picks: list[Pick]) -> dict[str, str]:
        """Why each phase that is not among `picks` is missing."""
        reasons = {"P": "no onset stands out of the noise", "S": "no onset stands out of the noise"}
        if picks:
            reasons["S"] = "no S onset stands out of the P coda"
        if not has_horizontals(self.motion):
            reasons["S"] = "no horizontal component, and no clear S on the vertical"
        return {phase: reason for phase, reason in reasons.items() if all(pick.phase != phase for pick in picks)}


def has_horizontals(motion: Motion) -> bool:
    return any(motion.channels[1:])


def station_onsets(motion: Motion, parameters: AutoParameters) -> StationOnsets:
    likelihood = likelihood_of(motion, parameters)
    if likelihood is None:
        raise TooShortError(f"{motion.length} samples are too few to pick on")
    candidates = candidates_in(likelihood)
    pairs = ranked_pairs(candidates, motion.span)
    return StationOnsets(likelihood, candidates, pairs, best_pair(pairs, parameters.threshold, has_horizontals(motion)))
