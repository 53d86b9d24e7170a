"""Faults of the recorder that look like onsets: spikes, and gaps filled with a constant."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.runs import true_runs
from seisviewer.model.motion import Floats, Motion

# Samples: a spike's steps are compared with those in blocks this long on either side.
_BLOCK = 16
# Noise seldom makes a step this many times the largest in the blocks around it.
_SPIKE_RISE = 2.5
# Samples: anything wider has passed the digitiser's filter, and so is ground motion.
_WIDEST_SPIKE = 3
_BEYOND_A_SPIKE = np.r_[-_BLOCK:-_WIDEST_SPIKE, _WIDEST_SPIKE + 1 : _BLOCK + 1]
# Every sample of a spike is at least this share of its peak, where a wave would swell.
_ABRUPT_SHARE = 0.7
# Samples: moving ground does not hold one value for so long.
_SHORTEST_FILL = 24
# A wave this many times a record's finest steps, straight out of perfect stillness, was computed and not recorded.
_COMPUTED_RANGE = 1e3


def without_glitches(motion: Motion) -> Motion:
    """Spikes are bridged, and constant stretches become gaps."""
    samples, valid = motion.samples.copy(), motion.valid.copy()
    for row in motion.live_rows:
        _bridge_spikes(samples[row])
    filled = _filled(samples if all(motion.channels) else samples[motion.live_rows])
    if filled.any() and (valid & ~filled).any():
        valid &= ~filled
        for row in motion.live_rows:
            samples[row, ~valid] = np.interp(np.flatnonzero(~valid), np.flatnonzero(valid), samples[row, valid])
    return replace(motion, samples=samples, valid=valid)


def _bridge_spikes(row: Floats) -> None:
    steps = np.diff(row)
    np.abs(steps, out=steps)
    if len(steps) < 5 * _BLOCK:
        return
    largest = np.maximum.reduceat(steps, np.arange(0, len(steps), _BLOCK))
    beside = np.concatenate([largest[2:0:-1], largest, largest[-2:-4:-1]])
    # Far above the blocks on both sides, or, with another spike or an onset on one side, farther above the other.
    limit = np.minimum(np.maximum(beside[:-4], beside[4:]), 4 * np.minimum(beside[:-4], beside[4:]))
    blocks = np.flatnonzero(largest > _SPIKE_RISE * limit)
    peaks = blocks * _BLOCK + steps.take(blocks[:, None] * _BLOCK + np.arange(_BLOCK), mode="clip").argmax(axis=1)
    # Most of these are onsets. A spike lies within the range of the samples near it, and the steps beyond are small.
    near = row.take(peaks[:, None] + np.arange(-_WIDEST_SPIKE, _WIDEST_SPIKE + 2), mode="clip")
    outside = peaks[:, None] + _BEYOND_A_SPIKE
    beyond = steps.take(outside, mode="clip") * ((outside >= 0) & (outside < len(steps)))
    for peak in peaks[np.ptp(near, axis=1) >= _SPIKE_RISE * beyond.max(axis=1)].tolist():
        first = max(peak - _WIDEST_SPIKE, 0)
        large = first + np.flatnonzero(steps[first : peak + _WIDEST_SPIKE + 1] >= steps[peak] / _SPIKE_RISE)
        before, after = large[0], large[-1] + 1
        bridge = row[before] + (row[after] - row[before]) / (after - before) * np.arange(after - before + 1)
        if _is_spike(row[before : after + 1] - bridge, steps[max(before - _BLOCK, 0) : before], steps[after:][:_BLOCK]):
            row[before : after + 1] = bridge


def _is_spike(excursion: Floats, steps_before: Floats, steps_after: Floats) -> bool:
    """A spike jumps out and back, and leaves the trace as quiet as it found it. A wave swells, and rings on."""
    if len(excursion) < 3 or not len(steps_before) or not len(steps_after):
        return False
    peak = excursion[np.argmax(np.abs(excursion))]
    abrupt = peak and (excursion[1:-1] / peak).min() > _ABRUPT_SHARE
    alone = abs(peak) > _SPIKE_RISE * max(steps_before.max(), steps_after.max())
    return bool(abrupt and alone and np.median(steps_after) <= _SPIKE_RISE * np.median(steps_before) + abs(peak) / 200)


def _filled(rows: Floats) -> NDArray[np.bool_]:
    """Where every row stays at one value for long, unless that is how this record shows ground at rest."""
    filled = np.zeros(rows.shape[1], dtype=bool)
    edges = true_runs((rows[:, 1:] == rows[:, :-1]).all(axis=0))
    runs = edges[edges[:, 1] - edges[:, 0] >= _SHORTEST_FILL]
    if not len(runs) or not (steps := np.abs(np.diff(rows)).sum(axis=0)).any():
        return filled
    # Ground quieter than one count comes to rest by fits and starts, and a computed wave dies away to nothing.
    fitful = any(np.mean(steps[first - _BLOCK : first] > 0) < 0.5 for first, _ in runs if first >= _BLOCK)
    first_swings = steps[runs[0, 1] + 1 :][: 4 * _BLOCK].max(initial=0)
    computed = runs[0, 0] == 0 and first_swings > _COMPUTED_RANGE * np.quantile(steps[steps > 0], 0.1)
    if not (fitful or computed):
        for first, last in runs:
            filled[first : last + 1] = True
    return filled
