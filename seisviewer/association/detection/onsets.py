"""Every P and S that a picker sees in continuous data, as material for events."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from seisviewer.association.detection.scanning import ContinuousData, Scanner
from seisviewer.model.evidence import Evidence, PickerSettings, Rule
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import SECOND, Span, nanoseconds, seconds
from seisviewer.picking.candidate import Candidate, rivals_among
from seisviewer.picking.choice import REASONS
from seisviewer.picking.method import Preset
from seisviewer.picking.offer import Offer
from seisviewer.picking.onset import with_evidence
from seisviewer.picking.picker import SAME_ONSET_STEPS, Picker
from seisviewer.picking.registry import find_method
from seisviewer.picking.search import NoPick

_PADDING_S = 10.0
# As long as a tile, and centred on the edge between two, so that a tile and its usual margins take two pieces.
_FIRST_PIECE = Span(150 * SECOND, 450 * SECOND)
# Fainter candidates are so many that one lies near any predicted time.
_MIN_SCORE = 0.1
# For a picker that gives one event a run: long enough for noise and a local S−P, and overlapping so that each onset
# has noise before it in some window.
_WINDOW, _WINDOW_STEP = 30 * SECOND, 10 * SECOND
# In continuous data, a candidate farther than this from the predicted time belongs to some other event.
_RIVAL_REACH_S = 3.0
# An onset that is yet to be timed holds on to its samples. If a piece at every station is more than this, as at over
# 200 stations of 100 Hz, onsets are timed at once.
_HELD_BYTES = 160 * 2**20


class CandidatePick(NamedTuple):
    """A candidate, and what gives its pick, graded as corroborated. Most join no event, and are never timed."""

    candidate: Candidate
    timed: Callable[[], Pick]
    picker: PickerSettings | None = None

    @property
    def time(self) -> int:
        return self.candidate.time

    @property
    def score(self) -> float:
        return self.candidate.score


def onset_scanner(data: ContinuousData, method: str, min_score: float = _MIN_SCORE) -> Scanner[CandidatePick]:
    picker, held_bytes = Picker(method, preset=Preset.LOCAL), _HELD_BYTES // max(data.station_count, 1)
    return Scanner(data, partial(_onsets, picker, min_score, held_bytes), _PADDING_S, _FIRST_PIECE)


def chosen_pick(chosen: CandidatePick, row: Sequence[CandidatePick], rule: Rule, predicted: int | None) -> Pick:
    """Timed, and with the evidence of its choice from `row`, its phase's onsets in order."""
    others = (other for other in _near(row, predicted or chosen.time) if other is not chosen.candidate)
    rivals = rivals_among(others, predicted)
    score = round(chosen.score, 3)
    return with_evidence(
        chosen.timed(),
        reason=REASONS[rule],
        rule=rule,
        score=score,
        rivals=rivals,
        predicted_time=predicted,
        picker=chosen.picker,
    )


def unpicked(reason: str, row: Sequence[CandidatePick], rule: Rule, predicted: int) -> Evidence:
    return Evidence(reason, rule, rivals=rivals_among(_near(row, predicted), predicted), predicted_time=predicted)


def _near(onsets: Sequence[CandidatePick], time: int) -> Iterator[Candidate]:
    reach, time_of = nanoseconds(_RIVAL_REACH_S), attrgetter("candidate.time")
    near = slice(bisect_left(onsets, time - reach, key=time_of), bisect_right(onsets, time + reach, key=time_of))
    return (onset.candidate for onset in onsets[near])


def _onsets(picker: Picker, min_score: float, held_bytes: int, motion: Motion, piece: Span) -> list[CandidatePick]:
    is_continuous = find_method(picker.method).continuous
    offered = [
        CandidatePick(candidate, partial(offer.pick_at, candidate, True), offer.picker)
        for offer in _offers(picker, min_score, [motion] if is_continuous else _windows(motion, piece))
        for candidate in offer.candidates
        if candidate.score >= min_score
    ]
    own = (onset for onset in (offered if is_continuous else _each_once(offered)) if piece.holds(onset.time))
    return sorted(own if motion.samples.nbytes <= held_bytes else map(_timed_now, own), key=attrgetter("time"))


def _timed_now(onset: CandidatePick) -> CandidatePick:
    pick = onset.timed()
    return onset._replace(timed=lambda: pick)


def _windows(motion: Motion, piece: Span) -> list[Motion]:
    read = piece.padded(_PADDING_S, _PADDING_S)
    cuts = (motion.cut(Span(at, at + _WINDOW)) for at in range(read.start, read.end - _WINDOW + 1, _WINDOW_STEP))
    return [cut for cut in cuts if cut.valid.sum() >= cut.count(seconds(_WINDOW_STEP))]


def _offers(picker: Picker, min_score: float, motions: list[Motion]) -> Iterator[Offer]:
    for motion in motions:
        try:
            yield picker.offer(motion, min_score=min_score)
        except NoPick:
            continue


def _each_once(offered: list[CandidatePick]) -> list[CandidatePick]:
    """Of an onset that several windows found, the best-scored reading."""
    kept: list[CandidatePick] = []
    for onset in sorted(offered, key=lambda each: -each.score):
        own = onset.candidate
        apart_s = (abs(seconds(other.time - own.time)) for other in kept if other.candidate.phase == own.phase)
        if all(gap_s > SAME_ONSET_STEPS * own.resolution_s for gap_s in apart_s):
            kept.append(onset)
    return kept
