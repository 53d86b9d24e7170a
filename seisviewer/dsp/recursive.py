"""Runs a recursive filter as matrix products over short blocks.

It equals SciPy's `sosfilt` to rounding. Importing `scipy.signal` takes longer than all the rest of the start-up, and
the first traces would have to wait for it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Complexes, Floats

_BLOCK = 32
# This many samples at a time keep the working copies in the cache.
_PIECE = 2048 * _BLOCK
_NEGLIGIBLE = 1e-20


@dataclass(frozen=True, slots=True, eq=False)
class RecursiveFilter:
    """The state is one complex number a pole, as a pair of reals: the past input, decayed by that pole.

    A block's output is its own samples convolved with the start of the impulse response, plus the ringing of the state
    that it began with.
    """

    input_to_output: Floats
    input_to_state: Floats
    state_to_output: Floats
    state_decays: tuple[Floats, ...]

    @classmethod
    def of(cls, zeros: Complexes, poles: Complexes, gain: float) -> "RecursiveFilter":
        """From as many zeros as poles, in the z plane. The poles must be distinct."""
        apart = poles[:, None] - poles + np.eye(len(poles))
        residues = gain * np.prod(poles[:, None] - zeros, axis=1) / np.prod(apart, axis=1)
        powers = poles ** np.arange(_BLOCK + 1)[:, None]
        powers[np.abs(powers) < _NEGLIGIBLE] = 0
        ringing = powers[:-1] * residues
        impulse = np.append(gain, ringing.sum(axis=1).real)
        lags = np.arange(_BLOCK) - np.arange(_BLOCK)[:, None]
        return cls(
            np.where(lags >= 0, impulse[lags], 0.0),
            np.ascontiguousarray(powers[-2::-1]).view(np.float64),
            np.ascontiguousarray(ringing.conj().view(np.float64).T),
            tuple(_decays(powers[-1])),
        )

    def run(self, samples: NDArray[Any], level: Floats | float, out: NDArray[Any]) -> None:
        """Filter `samples − level` from rest along the last axis, into `out`, which may be `samples` itself."""
        *rows, length = samples.shape
        state = np.zeros((*rows, len(self.state_to_output)))
        for first in range(0, length, _PIECE):
            count = min(_PIECE, length - first)
            piece = np.empty((*rows, -(-count // _BLOCK) * _BLOCK))
            np.subtract(samples[..., first : first + count], level, out=piece[..., :count], dtype=np.float64)
            piece[..., count:] = 0
            blocks = piece.reshape(*rows, -1, _BLOCK)
            states = self._states(state, blocks @ self.input_to_state)
            filtered = blocks @ self.input_to_output
            filtered += states[..., :-1, :] @ self.state_to_output
            out[..., first : first + count] = filtered.reshape(*rows, -1)[..., :count]
            state = states[..., -1, :]

    def _states(self, first: Floats, gains: Floats) -> Floats:
        """At the start of each block, and after the last. Each pass doubles how far back the sums reach."""
        states = np.concatenate([first[..., None, :], gains], axis=-2)
        for doublings, decay in enumerate(self.state_decays):
            if (reach := 1 << doublings) >= states.shape[-2]:
                break
            states[..., reach:, :] += states[..., :-reach, :] @ decay
        return states


def _decays(factors: Complexes) -> Iterator[Floats]:
    """What 1, 2, 4, … blocks do to the state, as real matrices, until nothing of it is left or a piece is spanned."""
    for _ in range((_PIECE // _BLOCK).bit_length()):
        factors = np.where(np.abs(factors) < _NEGLIGIBLE, 0, factors)
        if not factors.any():
            return
        yield np.kron(np.diag(factors.real), np.eye(2)) + np.kron(np.diag(factors.imag), [[0, 1], [-1, 0]])
        factors = factors**2
