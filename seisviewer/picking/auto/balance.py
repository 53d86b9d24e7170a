"""Brings an odd record nearer to those that the networks were fitted on: channels of unlike gain, or no noise."""

from dataclasses import replace

import numpy as np

from seisviewer.model.motion import Floats, Motion

# The ground keeps the horizontals between these multiples of the vertical at nearly every site; the last is usual.
_LEAST_RATIO, _MOST_RATIO, _USUAL_RATIO = 0.4, 4.0, 1.2
_WINDOW = 64
# As shares of the range: steps that no digitiser could record, and the noise that a computed record is given.
_SILENT_STEP, _ADDED_NOISE = 1e-8, 1e-3
_MIN_SILENT_SHARE = 0.3


def with_some_noise(motion: Motion) -> Motion:
    """A synthetic seismogram has nothing but rounding between its arrivals, and that must not look like onsets."""
    if motion.length < _WINDOW:
        return motion
    size = np.ptp(motion.samples, axis=1).max()
    steps = np.abs(motion.samples[:, 8::_WINDOW] - motion.samples[:, :-8:_WINDOW]).max(axis=0)
    if np.count_nonzero((steps < _SILENT_STEP * size) & motion.valid[8::_WINDOW]) <= _MIN_SILENT_SHARE * len(steps):
        return motion
    noise = np.random.default_rng(0).normal(0, _ADDED_NOISE * size, motion.samples.shape)
    return replace(motion, samples=motion.samples + noise * motion.samples.any(axis=1, keepdims=True))


def horizontal_gain(samples: Floats) -> float:
    """What to multiply the horizontals by; 1 if their size beside the vertical is natural, or cannot be told."""
    usable = (samples.shape[1] - 1) // _WINDOW * _WINDOW
    # Differences keep the microseism and tilt out, and the median the earthquakes.
    steps = np.diff(samples[:, : usable + 1]).reshape(3, -1, _WINDOW)
    power = np.einsum("rwk,rwk->rw", steps, steps)
    vertical, horizontal = power[0], power[1:].sum(axis=0) / max(np.count_nonzero(power[1:].any(axis=1)), 1)
    moving = (vertical > 0) & (horizontal > 0)
    if not moving.any():
        return 1.0
    ratio = float(np.sqrt(np.median(horizontal[moving] / vertical[moving])))
    return 1.0 if _LEAST_RATIO <= ratio <= _MOST_RATIO else _USUAL_RATIO / ratio
