"""Which P and which S, among a station's onsets, belong to one earthquake."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from seisviewer.model.times import seconds
from seisviewer.picking.auto.candidates import Candidate

_MOST_A_PHASE = 40
# S−P in frames: less cannot be resolved, and more is beyond what the model can see at once.
_SHORTEST_LAG, _LONGEST_LAG = 2.5, 3000
# What a tenfold amplitude is worth beside likelihood: of several clear events, the largest is wanted.
_SIZE_WORTH = 0.3


class Pair(NamedTuple):
    """One of the two may be missing."""

    p: Candidate | None
    s: Candidate | None
    score: float = 0.0

    @property
    def onsets(self) -> list[Candidate]:
        return [onset for onset in (self.p, self.s) if onset]


def can_follow(p: Candidate, s: Candidate) -> bool:
    lag_s = seconds(s.time - p.time)
    return _SHORTEST_LAG * min(p.frame_s, s.frame_s) <= lag_s <= _LONGEST_LAG * max(p.frame_s, s.frame_s)


def strongest(candidates: Sequence[Candidate], phase: str) -> list[Candidate]:
    """The likeliest onsets of one phase, best first."""
    own = (onset for onset in candidates if onset.phase == phase)
    return sorted(own, key=lambda onset: (-onset.strength, onset.time))[:_MOST_A_PHASE]


def ranked_pairs(candidates: Sequence[Candidate]) -> list[Pair]:
    """Every reading of the onsets as one event, best first."""
    ps, ss = strongest(candidates, "P"), strongest(candidates, "S")
    clear = [onset for onset in (*ps, *ss) if onset.strength > 0.2]
    loudest = max((onset.amplitude for onset in clear or candidates), default=0.0)

    def scored(p: Candidate | None, s: Candidate | None) -> Pair:
        onsets = Pair(p, s).onsets
        score = sum(math.sqrt(onset.strength) for onset in onsets)
        if p and s:
            # A clear onset in between suggests that the two belong to different events.
            between = (o for o in clear if p.time < o.time < s.time and seconds(o.time - p.time) > 8 * p.frame_s)
            score -= 0.4 * max((onset.strength for onset in between), default=0.0)
        size = max(onset.amplitude for onset in onsets) / (loudest or 1.0)
        return Pair(p, s, score + _SIZE_WORTH * math.log10(min(max(size, 1e-4), 1.0)))

    pairs = [scored(p, s) for p in ps for s in ss if can_follow(p, s)]
    pairs += [scored(p, None) for p in ps] + [scored(None, s) for s in ss]
    return sorted(pairs, key=lambda pair: -pair.score)


def believable(pair: Pair, threshold: float, has_horizontals: bool) -> Pair:
    """Without the onsets that are too faint. Each phase lends the other some credit."""
    p, s = (onset.strength if onset else 0.0 for onset in (pair.p, pair.s))
    keep_p = p + s / 2 >= threshold and p >= threshold / 4
    keep_s = s + p / 2 >= threshold and s >= (threshold / 4 if has_horizontals else threshold * 1.2)
    return Pair(pair.p if keep_p else None, pair.s if keep_s else None, pair.score)


def best_pair(candidates: Sequence[Candidate], threshold: float, has_horizontals: bool) -> Pair:
    readings = (believable(pair, threshold, has_horizontals) for pair in ranked_pairs(candidates))
    return next((pair for pair in readings if pair.onsets), Pair(None, None))
