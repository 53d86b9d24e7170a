"""Runs the model on a record at its own sampling rate and at halves of it, so that it suits events of any size."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Floats, Motion, Singles
from seisviewer.model.times import SECOND
from seisviewer.picking.auto import unet
from seisviewer.picking.auto.features import FRAME, features, mean_levels
from seisviewer.picking.auto.halving import halved

_GRID = FRAME * unet.STRIDE
_CHUNK, _OVERLAP = 1024 * _GRID, 48 * _GRID
_MIN_SAMPLES = 2 * _GRID


@dataclass(frozen=True, slots=True, eq=False)
class Scale:
    """Frame `k` is centred on the record's sample `first + k * step`.

    `probability` has rows for P and S; `levels`, the mean over bands of log energy, for the vertical and horizontals.
    """

    first: float
    step: int
    probability: Singles
    levels: Singles

    @property
    def centres(self) -> Floats:
        return self.first + self.step * np.arange(self.probability.shape[1], dtype=np.float64)

    def probability_at(self, row: int, indices: Floats, reach: int = 0) -> Floats:
        """At these samples of the record, with each frame taken as the greatest within `reach` frames."""
        frames, curve = (indices - self.first) / self.step, self.probability[row]
        before = np.floor(frames)
        around = curve.take(before.astype(np.intp)[..., None] + np.arange(-reach, reach + 2), mode="clip").astype(
            np.float64
        )
        left, right = (around[..., :-1].max(-1), around[..., 1:].max(-1)) if reach else (around[..., 0], around[..., 1])
        return left + (frames - before) * (right - left)


class _Halving(NamedTuple):
    """Every `factor`th sample from index `offset`, which is the `number`th at this rate since 1970.

    Counting from 1970 puts the model's frames in the same places however the record was cut.
    """

    samples: Floats
    valid: NDArray[np.bool_]
    number: int
    offset: int
    factor: int


def scales_of(motion: Motion, lowest_rate: float, highest_rate: float) -> list[Scale]:
    """Finest first. The range is widened if it holds too few of the rates that the record can give."""
    halvings = list(_halvings(motion, min(lowest_rate, motion.rate / 4)))
    too_fast = sum(motion.rate / halving.factor > highest_rate for halving in halvings)
    return [_scale(halving) for halving in halvings[min(too_fast, len(halvings) - 1) :]]


def _halvings(motion: Motion, lowest_rate: float) -> Iterator[_Halving]:
    samples, valid, offset, factor = motion.samples, motion.valid, 0, 1
    number = int((Fraction(motion.rate) * motion.start / SECOND + Fraction(3, 7)) // 1)
    while len(valid) >= _MIN_SAMPLES:
        yield _Halving(samples, valid, number, offset, factor)
        if motion.rate / (2 * factor) < lowest_rate:
            return
        odd = number % 2
        samples = halved(samples, odd)
        valid, number, offset, factor = valid[odd::2], (number + odd) // 2, offset + odd * factor, 2 * factor


def _scale(halving: _Halving) -> Scale:
    samples, valid, number, offset, factor = halving
    lead = number % _GRID
    trail = -(lead + len(valid)) % _GRID
    samples = np.hstack([samples[:, :1].repeat(lead, axis=1), samples, samples[:, -1:].repeat(trail, axis=1)])
    valid = np.concatenate([np.zeros(lead, dtype=bool), valid, np.zeros(trail, dtype=bool)])
    pieces = []
    for start in range(0, len(valid), _CHUNK):
        part = slice(max(start - _OVERLAP, 0), start + _CHUNK + _OVERLAP)
        seen = features(samples[:, part], valid[part])
        rows = np.concatenate([unet.onset_probability(seen), mean_levels(seen)])
        pieces.append(rows[:, (start - part.start) // FRAME :][:, : _CHUNK // FRAME])
    rows = np.concatenate(pieces, axis=1) * valid[::FRAME]
    first = offset + ((FRAME - 1) / 2 - lead) * factor
    return Scale(first, FRAME * factor, rows[:2], rows[2:])
