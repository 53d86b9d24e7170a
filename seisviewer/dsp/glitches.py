"""Faults of the recorder that look like onsets: spikes, and gaps filled with a constant."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Floats, Motion

_BLOCK = 16
_SPIKE_RISE = 5.0
_WIDEST_SPIKE = 3
_SHORTEST_FILL = 24


def without_glitches(motion: Motion) -> Motion:
    """Spikes are bridged, and constant stretches become gaps."""
    samples, valid = motion.samples.copy(), motion.valid.copy()
    for row in motion.live_rows:
        _bridge_spikes(samples[row])
    filled = _filled(samples[motion.live_rows])
    if filled.any() and (valid & ~filled).any():
        valid &= ~filled
        for row in motion.live_rows:
            samples[row, ~valid] = np.interp(np.flatnonzero(~valid), np.flatnonzero(valid), samples[row, valid])
    return replace(motion, samples=samples, valid=valid)


def _bridge_spikes(row: Floats) -> None:
    """A spike leaves the trace and returns to it within a few samples, by steps far larger than any around it."""
    steps = np.abs(np.diff(row))
    blocks = len(steps) // _BLOCK
    if blocks < 5:
        return
    largest = steps[: blocks * _BLOCK].reshape(blocks, _BLOCK).max(axis=1)
    beside = np.pad(largest, 2, mode="reflect")
    for block in np.flatnonzero(largest > _SPIKE_RISE * np.minimum(beside[:-4], beside[4:])):
        first = max(block - 1, 0) * _BLOCK
        around = steps[first : (block + 2) * _BLOCK]
        large = first + np.flatnonzero(around > largest[block] / _SPIKE_RISE)
        before, after = large[0], large[-1] + 1
        if after - before <= _WIDEST_SPIKE + 1 and abs(row[after] - row[before]) < largest[block] / 2:
            row[before : after + 1] = np.linspace(row[before], row[after], after - before + 1)


def _filled(rows: Floats) -> NDArray[np.bool_]:
    """Where every row stays at one value for long, unless the record is one without noise."""
    filled = np.zeros(rows.shape[1], dtype=bool)
    steps = np.abs(np.diff(rows)).sum(axis=0)
    edges = np.flatnonzero(np.diff(steps == 0, prepend=False, append=False)).reshape(-1, 2)
    runs = edges[edges[:, 1] - edges[:, 0] >= _SHORTEST_FILL]
    if not len(runs) or not steps.any():
        return filled
    quiet = np.quantile(steps[steps > 0], 0.1)
    for first, last in runs:
        # Ground that is quieter than one count, or a computed wave that dies away, comes to rest by the least steps.
        entering = steps[max(first - _BLOCK, 0) : first]
        if first == 0 or np.count_nonzero(entering) > len(entering) // 2:
            filled[first : last + 1] = True
    computed = steps[runs[0, 1] :][: 4 * _BLOCK].max(initial=0) > 1e3 * quiet and runs[0, 0] == 0
    return filled & (not computed)
