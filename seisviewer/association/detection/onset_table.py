"""The onsets of a stretch of time, laid out so that many trial events can be scored at once."""

from collections.abc import Sequence

import numpy as np

from seisviewer.association.detection.grid import Nodes
from seisviewer.association.detection.onsets import CandidatePick
from seisviewer.association.detection.scanning import Scanned
from seisviewer.dsp.moving import Indices
from seisviewer.model.motion import Floats, Singles
from seisviewer.model.times import Span, seconds
from seisviewer.native.kernels import kernels

_BIN_S = 0.05
# The log of the chance that a recording station near an event shows no P, or no S.
_MISSES = (-1.0, -0.7)
# Onsets come in bunches, so at a busy station chance does better than their mean rate says.
_BUNCHING = 1.4
# A station that has recorded for less than this has had less chance to show how rare its onsets are.
_KNOWN_AFTER_S = 60.0
# A cell is given up once its nearest stations have voted it down this far, which saves most of the search.
_HOPELESS = -2.0
_NEVER_S = -1e6


class OnsetTable:
    """Row 2k holds station k's P onsets, and row 2k + 1 its S. Times are seconds from the start of the span.

    Onsets are numbered through the rows in turn. Each row starts with a stand-in, long ago, so that none is empty.

    An onset's rarity is the log of the mean wait for a free one as strong on its row, so a noisy station counts for
    little. The wait is measured within `rate_reach_s` on either side.
    """

    def __init__(self, scanned: Sequence[Scanned[CandidatePick]], span: Span, rate_reach_s: float) -> None:
        self.start = span.start
        self.onsets = [
            [c for c in station.found if c.candidate.phase == phase] for station in scanned for phase in "PS"
        ]
        numbered = [onset for row in self.onsets for onset in (None, *row)]
        self.rows = np.repeat(np.arange(len(self.onsets)), [len(row) + 1 for row in self.onsets])
        self.times_s = np.array([seconds(onset.time - span.start) if onset else _NEVER_S for onset in numbered])
        self.scores = np.array([onset.score if onset else 0.0 for onset in numbered])
        self.free = np.ones(len(numbered), dtype=bool)
        self._numbered, self._bins = numbered, int(span.duration_s / _BIN_S)
        # For each row and bin, the cost of having no onset; nothing where the station is not recording.
        self._misses = np.zeros((len(self.onsets), self._bins), dtype=np.float32)
        for number, station in enumerate(scanned):
            for live in station.live:
                first, last = self._first_bins(np.array([seconds(time - span.start) for time in live]))
                self._misses[2 * number : 2 * number + 2, first:last] = np.array(_MISSES)[:, None]
        recorded_s = np.clip(_BIN_S * np.count_nonzero(self._misses, axis=1), _BIN_S, _KNOWN_AFTER_S)
        self._rate_windows_s = 2 * rate_reach_s * recorded_s[self.rows] / _KNOWN_AFTER_S
        self._neighbours = one, other = _neighbours(self.rows, self.times_s, rate_reach_s)
        self._as_strong = self.scores[other] >= self.scores[one]
        # An arrival is the k-th strongest of the onsets around with a probability in proportion to 1 / (k + 1).
        self._rank_costs = np.cumsum(1 / np.arange(2, len(numbered) + 3)) ** _BUNCHING
        self._refresh()

    def gains(self, rows: Indices, times_s: Singles, tolerances: Singles) -> tuple[Singles, Indices]:
        """The log-likelihood ratio of each expected arrival, with Laplace errors, and its nearest free onset."""
        places = rows * self._bins + np.clip((times_s * np.float32(1 / _BIN_S)).astype(np.intp), 0, self._bins - 1)
        nearest = self._nearest.take(places)
        onsets = self._times_and_rarities.take(nearest, axis=0)
        gains = onsets[..., 1] - tolerances[..., 0] - np.abs(times_s - onsets[..., 0]) * tolerances[..., 1]
        return np.maximum(gains, self._misses.take(places)), nearest.astype(np.intp)

    def best_cell(self, nodes: Nodes, anchor_s: float) -> tuple[float, int]:
        """The highest score of an event whose P reaches these cells' anchor station at that time, and its cell."""
        if not len(nodes.cells):
            return -np.inf, 0
        return self.best_trial(nodes.rows, nodes.delays_s, nodes.tolerances, anchor_s, _HOPELESS)

    def best_trial(
        self, rows: Indices, delays_s: Singles, tolerances: Singles, anchor_s: float = 0.0, hopeless: float = -np.inf
    ) -> tuple[float, int]:
        """The highest running score, and whose it is. The arrays are (trial, station, wave), nearest station first."""
        if compiled := kernels():
            score, (trials, stations, waves) = np.empty(1, dtype=np.float32), rows.shape
            table = self._nearest, self._misses, self._bins, _BIN_S, self._times_and_rarities
            expected = rows, delays_s, tolerances, trials, stations * waves
            best = compiled.best_cell(*table, *expected, anchor_s, hopeless, score)
            return float(score[0]), best
        scores = running_scores(self.gains(rows, delays_s + np.float32(anchor_s), tolerances)[0])
        scores[:, 1:][np.logical_or.accumulate(scores[:, :-1] < hopeless, axis=1)] = -np.inf
        best = int(scores.argmax())
        return float(scores.flat[best]), best // scores.shape[1]

    def is_recording(self, row: int, time_s: float) -> bool:
        return bool(self._misses[row, min(max(int(time_s / _BIN_S), 0), self._bins - 1)])

    def onset(self, number: int) -> CandidatePick:
        found = self._numbered[number]
        assert found
        return found

    def claim(self, stations: Indices, windows_s: Floats) -> None:
        """Take the onsets of either phase out of play that lie in their station's (from, to) windows."""
        own, times = windows_s[np.argsort(stations)][self.rows // 2], self.times_s[:, None]
        self.free &= ~((times >= own[..., 0]) & (times <= own[..., 1])).any(axis=1)
        self._refresh()

    def release(self) -> None:
        """Put every onset back in play."""
        self.free[:] = True
        self._refresh()

    def _refresh(self) -> None:
        """Each onset's rarity, and for each row and bin the nearest free onset."""
        one, other = self._neighbours
        counted = self.free[other]
        nearby, as_strong = (
            np.bincount(one[each], minlength=len(self.free)) for each in (counted, counted & self._as_strong)
        )
        rarities = np.log(self._rate_windows_s / (as_strong + 1) / self._rank_costs[nearby])
        self._times_and_rarities = np.column_stack([self.times_s, rarities]).astype(np.float32)
        free = np.flatnonzero(self.free)
        # Halfway to a stand-in lies before the first bin, which is right for it and for the onset after it.
        halfway_s = (self.times_s[free] + np.roll(self.times_s[free], 1)) / 2
        firsts = self.rows[free] * self._bins + self._first_bins(halfway_s)
        self._nearest = free.astype(np.int32).repeat(np.diff(firsts, append=self._misses.size))

    def _first_bins(self, times_s: Floats) -> Indices:
        """The first whose middle is not before each time."""
        return np.clip(np.ceil(times_s / _BIN_S - 0.5), 0, self._bins).astype(np.intp)


def running_scores(gains: Singles) -> Singles:
    """The score from the nearest station, the nearest two, and so on: a small event need not reach them all."""
    return np.cumsum(gains[..., 0] + gains[..., 1], axis=-1)


def _neighbours(rows: Indices, times_s: Floats, reach_s: float) -> tuple[Indices, Indices]:
    """Every pair of onsets on one row within `reach_s`, both ways round, and each onset with itself."""
    along = times_s - 2 * _NEVER_S * rows
    firsts, ends = np.searchsorted(along, along - reach_s), np.searchsorted(along, along + reach_s, side="right")
    one = np.repeat(np.arange(len(rows)), ends - firsts)
    return one, np.arange(len(one)) + (ends - np.cumsum(ends - firsts))[one]
