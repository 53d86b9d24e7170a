"""Collects what a method finds, and runs its two steps: P, then S."""

from collections.abc import Callable

import numpy as np

from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span
from seisviewer.picking.method import Curve, Given, Result
from seisviewer.picking.onset import describe_onset
from seisviewer.picking.search import NoPick, Search

# Curves that tuned methods share: the method's own measure, weighted by energy.
P_SCORE, S_SCORE = "P score", "S score"
# Figures. The threshold is on the scale of `P_SCORE`, or of the method's P function where there is no score.
P_THRESHOLD = "P threshold"
BACK_AZIMUTH, INCIDENCE = "back azimuth", "incidence"
# Where P is given: the method's own P in seconds into the record, or why it has none.
OWN_P = "own P"

_FEWEST_SAMPLES = 64
_GAP_MARGIN = 5


class Findings:
    def __init__(self, method: str, search: Search, given: Given) -> None:
        self._method, self._search, self._motion, self._given = method, search, search.motion, given
        self._curves: dict[str, Curve] = {}
        self._windows: dict[str, Span] = {}
        self.figures: dict[str, float | str] = {}

    def curve(self, name: str, values: Floats, first: float = 0, step: int = 1) -> None:
        """`values` stand at sample `first` and every `step`th after it. Gaps are blanked."""
        at = np.minimum(int(first) + step * np.arange(len(values)), self._motion.length - 1)
        shown = np.where(self._motion.valid[at], values, np.nan)
        self._curves[name] = Curve(self._motion.time_of(first), step / self._motion.rate, shown)

    def window(self, name: str, first: int, length: int) -> None:
        self._windows[name] = Span(self._motion.time_of(first), self._motion.time_of(first + length))

    def angles(self, back_azimuth_deg: float, incidence_deg: float) -> None:
        """Unoriented horizontals can be rotated to the ray, but the angle is then no compass bearing."""
        self.figures[BACK_AZIMUTH] = back_azimuth_deg if self._motion.oriented else "unknown: unoriented horizontals"
        self.figures[INCIDENCE] = incidence_deg

    def strong_p(self, score: Floats) -> int:
        """The onset at the first strong peak of `score`."""
        self.curve(P_SCORE, score)
        peak, self.figures[P_THRESHOLD] = self._search.first_strong(score)
        return self._search.refined_p(peak)

    def run(self, find_p: Callable[[], int], find_s: Callable[[int], int]) -> Result:
        """Each step gives a sample or raises `NoPick`."""
        picks: list[Pick] = []
        skipped: dict[str, str] = {}
        try:
            p = self._p(find_p)
            picks.append(self._pick(p, "P"))
            picks.append(self._pick(self._clear_of_gaps(find_s(p)), "S"))
        except NoPick as reason:
            skipped = {"S": str(reason)} if picks else {"P": str(reason), "S": f"it needs P, and {reason}"}
        return Result(tuple(picks), self._curves, self._windows, self.figures, skipped)

    def _p(self, find_p: Callable[[], int]) -> int:
        if self._motion.length < _FEWEST_SAMPLES:
            raise NoPick("the record is too short")
        if not np.ptp(self._motion.samples, axis=1).any():
            raise NoPick("the record is flat")
        if self._given.p_time is None:
            return self._clear_of_gaps(find_p())
        try:
            self.figures[OWN_P] = self._clear_of_gaps(find_p()) / self._motion.rate
        except NoPick as reason:
            self.figures[OWN_P] = str(reason)
        p = self._motion.index_of(self._given.p_time)
        if not 0 <= p < self._motion.length:
            raise NoPick("the given P lies outside the record")
        return p

    def _clear_of_gaps(self, index: int) -> int:
        near = slice(index - _GAP_MARGIN, index + _GAP_MARGIN + 1)
        if near.start < 0 or near.stop > self._motion.length or not self._motion.valid[near].all():
            raise NoPick("the onset falls on the edge of a gap or of the record")
        return index

    def _pick(self, index: int, phase: str) -> Pick:
        low, high = self._search.band(phase)
        band = (low or 0.3 / self._search.parameters.s_short_s, high)
        return describe_onset(self._motion, index, phase, self._method, band=band)
