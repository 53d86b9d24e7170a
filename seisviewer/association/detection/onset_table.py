"""The onsets of a stretch of time, laid out so that many trial events can be scored at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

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
_BUNCHING = 1.3
# A station that has recorded for less than this has had less chance to show how rare its onsets are.
_KNOWN_AFTER_S = 60.0
# A cell is given up once its nearest stations have voted it down this far, which saves most of the search.
_HOPELESS = -2.0
_NEVER_S = -1e6


class OnsetTable:
    """Row 2k holds station k's P onsets, and row 2k + 1 its S. Times are seconds from the start of the span.

    An onset's rarity is the log of the mean wait for a free one as strong on its row, so a noisy station counts for
    little. The wait is measured within `rate_reach_s` on either side.
    """

    def __init__(self, scanned: Sequence[Scanned[CandidatePick]], span: Span, rate_reach_s: float) -> None:
        self.start = span.start
        self.onsets = [
            [c for c in station.found if c.candidate.phase == phase] for station in scanned for phase in "PS"
        ]
        self.times_s = [np.array([seconds(onset.time - span.start) for onset in row]) for row in self.onsets]
        self.scores = [np.array([onset.score for onset in row]) for row in self.onsets]
        # The rows' times and flags are parts of one array each, so that an event claims its onsets in one step.
        self._rows = np.repeat(np.arange(len(self.onsets)), [len(row) for row in self.onsets])
        self._all_times_s, self._all_free = np.concatenate(self.times_s), np.ones(len(self._rows), dtype=bool)
        self.free = np.split(self._all_free, np.cumsum([len(row) for row in self.onsets[:-1]]))
        self._rank_sums = np.cumsum(1 / np.arange(2, len(self._rows) + 3))
        self._neighbours = [_neighbours(*row, rate_reach_s) for row in zip(self.times_s, self.scores, strict=True)]
        self._bin_times = (np.arange(int(span.duration_s / _BIN_S)) + 0.5) * _BIN_S
        # For each row and bin: the time and rarity of the nearest free onset, and the cost of having none.
        self._table = np.zeros((len(self.onsets), len(self._bin_times), 4), dtype=np.float32)
        for number, station in enumerate(scanned):
            for live in station.live:
                first, last = np.searchsorted(self._bin_times, [seconds(time - span.start) for time in live])
                self._table[2 * number : 2 * number + 2, first:last, 2] = np.array(_MISSES)[:, None]
        recorded_s = _BIN_S * np.count_nonzero(self._table[..., 2], axis=1)
        self._rate_windows_s = 2 * rate_reach_s * np.clip(recorded_s, _BIN_S, _KNOWN_AFTER_S) / _KNOWN_AFTER_S
        for row in range(len(self.onsets)):
            self._fill(row)

    def gains(self, rows: Indices, times_s: Singles, tolerances: Singles) -> tuple[Singles, Singles]:
        """The log-likelihood ratio of each expected arrival, with Laplace errors, and the time of its nearest onset."""
        count = len(self._bin_times)
        bins = np.clip((times_s * np.float32(1 / _BIN_S)).astype(np.intp), 0, count - 1)
        near = self._table.reshape(-1, 4).take(rows * count + bins, axis=0)
        gains = near[..., 1] - tolerances[..., 0] - np.abs(times_s - near[..., 0]) * tolerances[..., 1]
        return np.maximum(gains, near[..., 2]), near[..., 0]

    def best_cell(self, nodes: Nodes, anchor_s: float) -> tuple[float, int]:
        """The highest score of an event whose P reaches these cells' anchor station at that time, and its cell."""
        if not len(nodes.cells):
            return -np.inf, 0
        if compiled := kernels():
            score, (cells, stations, waves) = np.empty(1, dtype=np.float32), nodes.rows.shape
            table, expected = (
                (self._table, len(self._bin_times), _BIN_S),
                (nodes.rows, nodes.delays_s, nodes.tolerances),
            )
            cell = compiled.best_cell(*table, *expected, cells, stations * waves, anchor_s, _HOPELESS, score)
            return float(score[0]), cell
        scores = running_scores(self.gains(nodes.rows, nodes.delays_s + np.float32(anchor_s), nodes.tolerances)[0])
        scores[:, 1:][np.logical_or.accumulate(scores[:, :-1] < _HOPELESS, axis=1)] = -np.inf
        best = int(scores.argmax())
        return float(scores.flat[best]), best // scores.shape[1]

    def is_recording(self, row: int, time_s: float) -> bool:
        return bool(self._table[row, min(max(int(time_s / _BIN_S), 0), len(self._bin_times) - 1), 2])

    def nearest_free(self, row: int, time_s: float) -> CandidatePick:
        return self.onsets[row][int(np.argmin(np.where(self.free[row], np.abs(self.times_s[row] - time_s), np.inf)))]

    def claim(self, stations: Indices, windows_s: Floats) -> None:
        """Take the onsets of either phase out of play that lie in their station's (from, to) windows."""
        near = np.flatnonzero((self._all_times_s >= np.nanmin(windows_s)) & (self._all_times_s <= np.nanmax(windows_s)))
        own, times = windows_s[np.argsort(stations)][self._rows[near] // 2], self._all_times_s[near, None]
        self._set_free(
            near[((times >= own[..., 0]) & (times <= own[..., 1])).any(axis=1) & self._all_free[near]], False
        )

    def release(self) -> None:
        """Put every onset back in play."""
        self._set_free(np.flatnonzero(~self._all_free), True)

    def _set_free(self, onsets: Indices, is_free: bool) -> None:
        self._all_free[onsets] = is_free
        for row in set(self._rows[onsets].tolist()):
            self._fill(row)

    def _fill(self, row: int) -> None:
        free = self.free[row]
        times = np.append(_NEVER_S, self.times_s[row][free])
        nearby, as_strong = self._neighbours[row][:, free][..., free].sum(axis=2)
        # An arrival is the k-th strongest of the n onsets around with a probability in proportion to 1 / (k + 1).
        rarities = np.log(self._rate_windows_s[row] / (as_strong + 1) / self._rank_sums[nearby] ** _BUNCHING)
        edges = np.searchsorted(self._bin_times, (times[:-1] + times[1:]) / 2)
        runs = np.diff(edges, prepend=0, append=len(self._bin_times))
        self._table[row, :, 0], self._table[row, :, 1] = np.repeat(times, runs), np.repeat(np.append(0, rarities), runs)


def running_scores(gains: Singles) -> Singles:
    """The score from the nearest station, the nearest two, and so on: a small event need not reach them all."""
    return np.cumsum(gains[..., 0] + gains[..., 1], axis=-1)


def _neighbours(times_s: Floats, scores: Floats, reach_s: float) -> NDArray[np.bool_]:
    """Two matrices: for each onset, which are nearby, and which of those are as strong."""
    nearby = np.abs(times_s[:, None] - times_s) <= reach_s
    return np.array([nearby, nearby & (scores >= scores[:, None])])
