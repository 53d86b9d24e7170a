"""Collects what a method finds, and runs its two steps: P, then S."""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from seisviewer.model.evidence import Rule
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span
from seisviewer.picking.candidate import MIN_SCORE, Candidate, rivals_among, score_by_snr
from seisviewer.picking.choice import REASONS
from seisviewer.picking.method import Curve, PickConstraints, Result
from seisviewer.picking.onset import describe_onset, with_evidence
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch

# Curves that tuned methods share: what each takes its onset from.
P_SCORE, S_SCORE = "P score", "S score"
# Figures. The threshold is on the scale of `P_SCORE`, or of the method's P function where there is no score.
P_THRESHOLD = "P threshold"
BACK_AZIMUTH, INCIDENCE = "back azimuth", "incidence"
# Where P is given: the method's own P in seconds into the record, or why it has none.
OWN_P = "own P"

# Fewer cannot hold noise and an onset.
_MIN_SAMPLES = 64
# Samples: the edge of a gap looks like an onset.
_GAP_MARGIN = 5
# Peaks of a score that are offered beside the pick. Each costs a refinement.
MAX_PEAKS = 5
# A candidate's resolution as a share of the STA, which makes it 0.04 s for a local event, as for `auto`.
_RESOLUTION_SHARE = 0.04 / 0.3
# Unfiltered variants are still judged above the drift: from this many cycles in the STA for S, 1 Hz for a local event.
_JUDGING_CYCLES = 0.3
_STRONG_P = "the first lasting peak of the P score with half the height of the highest"


class ResultBuilder:
    def __init__(self, method: str, search: OnsetSearch, given: PickConstraints) -> None:
        self._method, self._search, self._motion, self._given = method, search, search.motion, given
        self._curves: dict[str, Curve] = {}
        self._windows: dict[str, Span] = {}
        self._scores: dict[str, Floats] = {}
        self._reasons: dict[str, str] = {}
        self._rivals: dict[str, list[FoundOnset]] = {"P": [], "S": []}
        self._candidates: list[Candidate] = []
        self._searched: dict[str, Span] = {}
        self._curve_onsets: dict[str, int] = {}
        self.figures: dict[str, float | str] = {}

    def curve(self, name: str, values: Floats, first: float = 0, step: int = 1) -> None:
        """`values` stand at sample `first` and every `step`th after it. Gaps are blanked."""
        at = np.minimum(int(first) + step * np.arange(len(values)), self._motion.length - 1)
        shown = np.where(self._motion.valid[at], values, np.nan)
        self._curves[name] = Curve(self._motion.time_of(first), step / self._motion.rate, shown)

    def choice(self, phase: str, reason: str, strength: Floats) -> None:
        """Why a tuned method took its onset. It and its rivals are scored by the `strength` at their samples."""
        self._reasons[phase], self._scores[phase] = reason, strength

    def rivals(self, phase: str, onsets: Iterable[FoundOnset]) -> None:
        for onset in onsets:
            with suppress(NoPick):
                self._rivals[phase].append(self._clear_of_gaps(onset))

    def window(self, name: str, first: int, length: int) -> None:
        self._windows[name] = Span(self._motion.time_of(first), self._motion.time_of(first + length))

    def searched(self, phase: str, part: slice) -> None:
        self._searched[phase] = Span(self._motion.time_of(part.start), self._motion.time_of(part.stop))

    def angles(self, back_azimuth_deg: float, incidence_deg: float) -> None:
        """Unoriented horizontals can be rotated to the ray, but the angle is then no compass bearing."""
        self.figures[BACK_AZIMUTH] = back_azimuth_deg if self._motion.oriented else "unknown: unoriented horizontals"
        self.figures[INCIDENCE] = incidence_deg

    def strong_p(self, score: Floats) -> FoundOnset:
        """The onset at the first strong peak of `score`."""
        self.curve(P_SCORE, score)
        peak = self._search.first_strong(score)
        self.figures[P_THRESHOLD] = peak.threshold
        self.choice("P", _STRONG_P, score)
        self.rivals("P", map(self._search.refined_p, peak.lasting[:MAX_PEAKS].tolist()))
        return self._search.refined_p(peak.sample)

    def run(self, find_p: Callable[[], FoundOnset], find_s: Callable[[int], FoundOnset]) -> Result:
        """Each step gives an onset or raises `NoPick`."""
        search = self._search
        picks: list[Pick] = []
        skipped: dict[str, str] = {}
        try:
            p = self._p(find_p)
            picks.append(self._pick(p, "P"))
            picks.append(self._pick(self._onset("S", find_s(p.sample), search.s_range(p.sample)), "S"))
        except NoPick as reason:
            skipped = {"S": str(reason)} if picks else {"P": str(reason), "S": f"it needs P, and {reason}"}
        found = (self._curves, self._windows, self.figures, skipped, tuple(self._candidates))
        return Result(tuple(picks), *found, searched=self._searched, curve_onsets=self._curve_onsets)

    def _onset(self, phase: str, onset: FoundOnset, sought: slice) -> FoundOnset:
        if phase not in self._searched:
            self.searched(phase, sought)
        self._curve_onsets[phase] = self._motion.time_of(onset.rough)
        return self._clear_of_gaps(onset)

    def _p(self, find_p: Callable[[], FoundOnset]) -> FoundOnset:
        if self._motion.length < _MIN_SAMPLES:
            raise NoPick("the record is too short")
        if not np.ptp(self._motion.samples, axis=1).any():
            raise NoPick("the record is flat")
        if self._given.p_time is None:
            return self._onset("P", find_p(), self._search.p_range)
        try:
            self.figures[OWN_P] = self._onset("P", find_p(), self._search.p_range).sample / self._motion.rate
        except NoPick as reason:
            self.figures[OWN_P] = str(reason)
        p = self._motion.index_of(self._given.p_time)
        if not 0 <= p < self._motion.length:
            raise NoPick("the given P lies outside the record")
        return FoundOnset(p, p)

    def _clear_of_gaps(self, onset: FoundOnset) -> FoundOnset:
        near = slice(onset.sample - _GAP_MARGIN, onset.sample + _GAP_MARGIN + 1)
        if near.start < 0 or near.stop > self._motion.length or not self._motion.valid[near].all():
            raise NoPick("the onset falls on the edge of a gap or of the record")
        return onset

    def _pick(self, onset: FoundOnset, phase: str) -> Pick:
        low, high = self._search.band(phase)
        band = (low or _JUDGING_CYCLES / self._search.parameters.s_short_s, high)
        pick = describe_onset(self._motion, onset.sample, phase, self._method, band=band)
        rule = Rule.GIVEN if phase == "P" and self._given.p_time is not None else Rule.STATION
        pick = with_evidence(pick, reason=REASONS[rule], rule=rule, refinement=onset.refinement)
        if rule is Rule.GIVEN or phase not in self._scores:
            return pick
        chosen, *rivals = candidates = self._scored(phase, [onset, *self._rivals[phase]], score_by_snr(pick))
        self._candidates += candidates
        reason = self._reasons[phase]
        return with_evidence(pick, reason=reason, score=round(chosen.score, 3), rivals=rivals_among(rivals, None))

    def _scored(self, phase: str, onsets: list[FoundOnset], top_score: float) -> list[Candidate]:
        """In proportion to the method's score, whose own scale says nothing about how clear the record is."""
        curve, short = self._scores[phase], self._search.short if phase == "P" else self._search.s_short
        distinct: list[FoundOnset] = []
        for onset in onsets:
            if all(abs(onset.sample - other.sample) > short // 2 for other in distinct):
                distinct.append(onset)
        heights = [float(curve[max(onset.rough - short // 2, 0) : onset.rough + short].max()) for onset in distinct]
        scores = (max(top_score * height / (max(heights) or 1), MIN_SCORE) for height in heights)
        resolution_s = _RESOLUTION_SHARE * short / self._motion.rate
        return [
            Candidate(phase, self._motion.time_of(onset.sample), score, resolution_s, refinement=onset.refinement)
            for onset, score in zip(distinct, scores, strict=True)
        ]
