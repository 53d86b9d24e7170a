"""What any picker offers at one station, before a pick is chosen. Guidance and detection see nothing else of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from seisviewer.model.evidence import PickerSettings
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.pairing import Pair, best_pair, ranked_pairs

# The score that an onset needs without a partner phase. Most noise stays under it.
DEFAULT_THRESHOLD = 0.25
# No reading is ruled out altogether, since the other stations may yet bear it out.
MIN_PAIR_SCORE = 0.05


@dataclass(frozen=True, eq=False)
class Offer:
    """`pick_at(candidate, is_corroborated)` times and grades one; true means that an earthquake is known to be there.

    A picker that chooses for itself gives its `own` pair, its reasons for what it `skipped`, and any `other_picks`,
    such as later phases. Otherwise the best pair that reaches `threshold` is the station's choice.
    """

    motion: Motion
    candidates: Sequence[Candidate]
    pick_at: Callable[[Candidate, bool], Pick]
    threshold: float = DEFAULT_THRESHOLD
    own: Pair | None = None
    skipped: Mapping[str, str] = field(default_factory=dict)
    other_picks: tuple[Pick, ...] = ()
    picker: PickerSettings | None = None

    @cached_property
    def pairs(self) -> list[Pair]:
        """Best first."""
        return ranked_pairs(self.candidates, self.motion.span)

    @cached_property
    def best(self) -> Pair:
        """The P and S that this station would choose by itself."""
        if self.own is None:
            return best_pair(self.pairs, self.threshold, self.motion.has_horizontals)
        return next((pair for pair in self.pairs if pair.onsets == self.own.onsets), self.own)

    def within(self, allows: Callable[[str, int], bool]) -> "Offer":
        """With only the candidates whose phase and time it `allows`."""
        return replace(self, candidates=[each for each in self.candidates if allows(each.phase, each.time)])

    def score_alone(self, onset: Candidate) -> float:
        """The score of the onset without a partner, which takes in its size beside the others here."""
        return max(next((pair.score for pair in self.pairs if pair.onsets == [onset]), 0.0), MIN_PAIR_SCORE)
