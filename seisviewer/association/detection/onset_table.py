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
# Judging each onset against only those that are as strong flatters it.
_RANK_COST = 0.5
_NEVER_S = -1e6


class OnsetTable:
    """Row 2k holds station k's P onsets, and row 2k + 1 its S. Times are seconds from the start of the span.

    An onset's rarity is the log of the mean wait for one as strong on its row, so a noisy station counts for little.
    The wait is measured within `rate_reach_s` on either side.
    """

    def __init__(self, scanned: Sequence[Scanned[CandidatePick]], span: Span, rate_reach_s: float) -> None:
        self.start = span.start
        self.onsets = [
            [c for c in station.found if c.candidate.phase == phase] for station in scanned for phase in "PS"
        ]
        self.times_s = [np.array([seconds(onset.time - span.start) for onset in row]) for row in self.onsets]
        self.free = [np.ones(len(row), dtype=bool) for row in self.onsets]
        self._rarities = [
            _rarities(times, row, rate_reach_s) for times, row in zip(self.times_s, self.onsets, strict=True)
        ]
        self._bin_times = (np.arange(int(span.duration_s / _BIN_S)) + 0.5) * _BIN_S
        # For each row and bin: the time and rarity of the nearest free onset, and the cost of having none.
        self._table = np.zeros((len(self.onsets), len(self._bin_times), 4), dtype=np.float32)
        for number, station in enumerate(scanned):
            for live in station.live:
                first, last = np.searchsorted(self._bin_times, [seconds(time - span.start) for time in live])
                self._table[2 * number : 2 * number + 2, first:last, 2] = np.array(_MISSES)[:, None]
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
            cell = compiled.best_cell(*table, *expected, cells, stations * waves, anchor_s, score)
            return float(score[0]), cell
        scores = running_scores(self.gains(nodes.rows, nodes.delays_s + np.float32(anchor_s), nodes.tolerances)[0])
        best = int(scores.argmax())
        return float(scores.flat[best]), best // scores.shape[1]

    def is_recording(self, row: int, time_s: float) -> bool:
        return bool(self._table[row, min(max(int(time_s / _BIN_S), 0), len(self._bin_times) - 1), 2])

    def nearest_free(self, row: int, time_s: float) -> CandidatePick:
        return self.onsets[row][int(np.argmin(np.where(self.free[row], np.abs(self.times_s[row] - time_s), np.inf)))]

    def claim(self, station: int, windows_s: Floats) -> None:
        """Take this station's onsets of either phase within the (from, to) windows out of play."""
        for row in (2 * station, 2 * station + 1):
            times = self.times_s[row][:, None]
            taken = ((times >= windows_s[:, 0]) & (times <= windows_s[:, 1])).any(axis=1) & self.free[row]
            if taken.any():
                self.free[row] &= ~taken
                self._fill(row)

    def _fill(self, row: int) -> None:
        times, rarities = np.append(_NEVER_S, self.times_s[row][self.free[row]]), self._rarities[row][self.free[row]]
        edges = np.searchsorted(self._bin_times, (times[:-1] + times[1:]) / 2)
        runs = np.diff(edges, prepend=0, append=len(self._bin_times))
        self._table[row, :, 0], self._table[row, :, 1] = np.repeat(times, runs), np.repeat(np.append(0, rarities), runs)


def running_scores(gains: Singles) -> Singles:
    """The score from the nearest station, the nearest two, and so on: a small event need not reach them all."""
    return np.cumsum(gains[..., 0] + gains[..., 1], axis=-1)


def _rarities(times_s: Floats, onsets: Sequence[CandidatePick], reach_s: float) -> Floats:
    scores = np.array([onset.score for onset in onsets])
    rivals = (np.abs(times_s[:, None] - times_s) <= reach_s) & (scores >= scores[:, None])
    return np.log(2 * reach_s / (rivals.sum(axis=1) + 1)) - _RANK_COST
