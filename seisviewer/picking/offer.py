"""What any picker offers at one station, before a pick is chosen. Guidance and detection see nothing else of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from seisviewer.model.evidence import PickerSettings
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span
from seisviewer.picking.candidate import Candidate, Expected
from seisviewer.picking.pairing import Pair, best_pair, ranked_pairs

# The score that an onset needs without a partner phase. Most noise stays under it.
DEFAULT_THRESHOLD = 0.25
# No reading is ruled out altogether, since the other stations may yet bear it out.
MIN_PAIR_SCORE = 0.05
# In resolution steps: refinement moves a candidate no further than this.
_REFINEMENT_STEPS = 12


@dataclass(frozen=True, eq=False)
class Offer:
    """`pick_at(candidate, is_corroborated)` times and grades one; true means that an earthquake is known to be there.

    A picker that chooses for itself gives its `own` pair, its reasons for what it `skipped`, and any `other_picks`,
    such as later phases. Otherwise the best pair that reaches `threshold` is the station's choice.

    A picker that times an onset within a window can be asked for more: `around(times)` is this offer with what it
    finds about each phase's predicted time. `p_search` is the only span in which P was sought, and `ruled_out` holds
    the candidates that this excluded, which still tell which S is another event's. `pick_near` is a `pick_at`
    that also weighs when the other stations expect the arrival, and `faint_onset(phase, window)` looks there again.
    """

    motion: Motion
    candidates: Sequence[Candidate]
    pick_at: Callable[[Candidate, bool], Pick]
    threshold: float = DEFAULT_THRESHOLD
    own: Pair | None = None
    skipped: Mapping[str, str] = field(default_factory=dict)
    other_picks: tuple[Pick, ...] = ()
    picker: PickerSettings | None = None
    around: "Callable[[Mapping[str, int]], Offer] | None" = None
    p_search: Span | None = None
    ruled_out: Sequence[Candidate] = ()
    faint_onset: Callable[[str, Span], Candidate | None] | None = None
    pick_near: Callable[[Candidate, bool, Expected], Pick] | None = None

    @cached_property
    def pairs(self) -> list[Pair]:
        """Best first."""
        if self.p_search is None:
            return ranked_pairs(self.candidates, self.motion.span)
        # The window says which event is meant, so size does not count.
        offered = {replace(each, amplitude=1.0): each for each in self.candidates}
        return [
            Pair(pair.p and offered[pair.p], pair.s and offered[pair.s], pair.score)
            for pair in ranked_pairs(list(offered), self.motion.span, self.ruled_out)
        ]

    @cached_property
    def best(self) -> Pair:
        """The P and S that this station would choose by itself."""
        if self.own is None:
            pairs = [pair for pair in self.pairs if pair.p or self.p_search is None]
            return best_pair(pairs, self.threshold, self.motion.has_horizontals)
        return next((pair for pair in self.pairs if pair.onsets == self.own.onsets), self.own)

    def within(self, allows: Callable[[str, int], bool]) -> "Offer":
        """With only the candidates whose phase and time it `allows`."""
        return replace(self, candidates=[each for each in self.candidates if allows(each.phase, each.time)])

    def in_windows(self, p_search: Span | None, s_search: Span | None = None) -> "Offer":
        """With only the candidates whose picks lie in the given windows. S must come after the start of P's."""
        windows = {"P": p_search, "S": s_search or (p_search and Span(p_search.start, self.motion.span.end))}

        def is_allowed(onset: Candidate) -> bool:
            if (window := windows[onset.phase]) is None:
                return True
            reach_s = _REFINEMENT_STEPS * onset.resolution_s
            near = Span(onset.time, onset.time).padded(reach_s, reach_s)
            is_near_edge = any(map(near.holds, window))
            return window.holds(self.pick_at(onset, False).time if is_near_edge else onset.time)

        own = self.own.onsets if self.own else []
        kept = {each: each in own or is_allowed(each) for each in self.candidates}
        ruled_out = [each for each in kept if not kept[each] and each.phase == "P"]
        return replace(self, candidates=list(filter(kept.get, kept)), p_search=p_search, ruled_out=ruled_out)

    def score_alone(self, onset: Candidate) -> float:
        """The score of the onset without a partner, which takes in its size beside the others here."""
        return max(next((pair.score for pair in self.pairs if pair.onsets == [onset]), 0.0), MIN_PAIR_SCORE)
