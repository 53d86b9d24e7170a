"""Which P and which S, among a station's onsets, belong to one earthquake."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from seisviewer.model.times import Span, seconds
from seisviewer.picking.candidate import Candidate

# Pairs grow as the square of this, and fainter onsets are never chosen.
_MAX_A_PHASE = 40
# S−P in resolution steps: less cannot be resolved, and more is beyond what a picker sees at once.
_SHORTEST_LAG, _LONGEST_LAG = 2.5, 3000
# What a tenfold amplitude adds to a score: of several clear events, the largest is wanted.
_SIZE_WEIGHT = 0.3
# A record is cut to hold its event, so one that starts beyond this share of its length is less likely to be meant.
_LATE, _LATE_COST = 0.7, 0.5
# Noise seldom gives a P and an S whose scores multiply to this.
_CLEAR_PRODUCT = 0.33
# A fainter onset neither sets the scale of size nor counts against a pair.
_CLEAR_SCORE = 0.2
# A share of S−P, within which another P is taken for a phase of the same event.
_SOON = 0.25
# What a clear P just before a pair, or a clear onset within it, takes from its score.
_EARLIER_WEIGHT, _BETWEEN_WEIGHT = 0.3, 0.4
# In thresholds: the score that an onset needs however clear its partner, and that S needs on a vertical, where P's
# coda mimics it.
_WITH_PARTNER, _VERTICAL_S = 0.25, 1.2


class Pair(NamedTuple):
    """One of the two may be missing."""

    p: Candidate | None
    s: Candidate | None
    score: float = 0.0

    @property
    def onsets(self) -> list[Candidate]:
        return [onset for onset in (self.p, self.s) if onset]

    def of(self, phase: str) -> Candidate | None:
        return {"P": self.p, "S": self.s}.get(phase)

    @property
    def clear(self) -> bool:
        """Whether the two together leave little doubt of an earthquake."""
        return bool(self.p and self.s and self.p.score * self.s.score >= _CLEAR_PRODUCT)


def can_follow(p: Candidate, s: Candidate) -> bool:
    lag_s = seconds(s.time - p.time)
    return (
        _SHORTEST_LAG * min(p.resolution_s, s.resolution_s)
        <= lag_s
        <= _LONGEST_LAG * max(p.resolution_s, s.resolution_s)
    )


def strongest(candidates: Sequence[Candidate], phase: str) -> list[Candidate]:
    """The likeliest onsets of one phase, best first."""
    own = (onset for onset in candidates if onset.phase == phase)
    return sorted(own, key=lambda onset: (-onset.score, onset.time))[:_MAX_A_PHASE]


def ranked_pairs(candidates: Sequence[Candidate], record: Span, others: Sequence[Candidate] = ()) -> list[Pair]:
    """Every reading of the onsets as one event, best first. The `others` only speak against a pair."""
    ps, ss = strongest(candidates, "P"), strongest(candidates, "S")
    clear = [onset for onset in (*ps, *ss) if onset.score > _CLEAR_SCORE]
    loudest = max((onset.amplitude for onset in clear or candidates), default=0.0)
    clear += (onset for onset in others if onset.score > _CLEAR_SCORE)

    def scored(p: Candidate | None, s: Candidate | None) -> Pair:
        onsets = Pair(p, s).onsets
        score = sum(math.sqrt(onset.score) for onset in onsets)
        if p and s:
            score -= _rivalry(p, s, clear)
        along = (onsets[0].time - record.start) / (record.end - record.start)
        score -= _LATE_COST * max(along - _LATE, 0) / (1 - _LATE)
        size = max(onset.amplitude for onset in onsets) / (loudest or 1.0)
        return Pair(p, s, score + _SIZE_WEIGHT * math.log10(min(max(size, 1e-4), 1.0)))

    pairs = [scored(p, s) for p in ps for s in ss if can_follow(p, s)]
    pairs += [scored(p, None) for p in ps] + [scored(None, s) for s in ss]
    return sorted(pairs, key=lambda pair: -pair.score)


def _rivalry(p: Candidate, s: Candidate, clear: Sequence[Candidate]) -> float:
    """How strongly other onsets speak against the pair.

    One in between suggests two events, unless it is a P soon after this one, such as Pg or pP. For the same reason,
    a P shortly before suggests that this one is not the first arrival.
    """
    soon = _SOON * (s.time - p.time)
    against = [0.0]
    for other in clear:
        since = other.time - p.time
        if other.phase == "P" and -soon < since < 0:
            against.append(_EARLIER_WEIGHT * other.score**2)
        elif other.time < s.time and since > (soon if other.phase == "P" else 0):
            against.append(_BETWEEN_WEIGHT * other.score)
    return max(against)


def without_faint(pair: Pair, threshold: float, has_horizontals: bool) -> Pair:
    """Without the onsets that are too faint. Each phase lends the other some credit."""
    p, s = (onset.score if onset else 0.0 for onset in (pair.p, pair.s))
    keep_p = p + s / 2 >= threshold and p >= threshold * _WITH_PARTNER
    keep_s = s + p / 2 >= threshold and s >= (threshold * (_WITH_PARTNER if has_horizontals else _VERTICAL_S))
    return Pair(pair.p if keep_p else None, pair.s if keep_s else None, pair.score)


def best_pair(ranked: Sequence[Pair], threshold: float, has_horizontals: bool) -> Pair:
    readings = (without_faint(pair, threshold, has_horizontals) for pair in ranked)
    return next((pair for pair in readings if pair.onsets), Pair(None, None))
