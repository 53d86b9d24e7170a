"""Runs a one-dimensional convolutional network."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.moving import Indices
from seisviewer.model.motion import Singles
from seisviewer.native.kernels import kernels

# The compiled loop makes this many output channels at a time.
_WIDTH = 16
_PLANS_KEPT = 64


class Layer(NamedTuple):
    """`kernel` is (tap, input, output). Taps are centred, with zeros beyond the ends.

    A layer takes the one before it as frames of its own inputs, so several frames may be joined, or one split. After
    any rectifying, it adds the output of the layer numbered `plus`.
    """

    kernel: Singles
    bias: Singles
    dilation: int = 1
    rectify: bool = True
    plus: int | None = None


class Network:
    def __init__(self, layers: Sequence[Layer]) -> None:
        self._layers = *inner, last = layers
        spare = -len(last.bias) % _WIDTH
        widened = last._replace(
            kernel=np.pad(last.kernel, [(0, 0), (0, 0), (0, spare)]), bias=np.pad(last.bias, (0, spare))
        )
        self._packed = [*inner, widened]
        self._weights = np.concatenate(
            [part for layer in self._packed for part in layer[:2]], axis=None, dtype=np.float32
        )
        self._plans: dict[tuple[int, ...], tuple[Indices, int]] = {}

    def __call__(self, values: Singles) -> Singles:
        """(frame, input) gives (frame, output)."""
        plan, size = self._plans.get(values.shape) or self._plan(values.shape)
        if not (plan[:, 3] % _WIDTH).any() and (compiled := kernels()):
            outputs = np.empty(size, dtype=np.float32)
            compiled.run_network(
                np.ascontiguousarray(values, dtype=np.float32), plan, len(plan), self._weights, outputs
            )
            return outputs[plan[-1, -1] :].reshape(plan[-1, 0], -1)[:, : len(self._layers[-1].bias)]
        made: list[Singles] = []
        for layer in self._layers:
            values = _convolved(values.reshape(-1, layer.kernel.shape[1]), layer)
            if layer.plus is not None:
                values += made[layer.plus].reshape(values.shape)
            made.append(values)
        return values

    def _plan(self, shape: tuple[int, ...]) -> tuple[Indices, int]:
        """A row a layer, as `native/convolution.c` reads it, and the size of all the layers' outputs."""
        rows: list[tuple[int, ...]] = []
        starts, size = [0], shape[0] * shape[1]
        for kernel, bias, dilation, rectify, plus in self._packed:
            taps, inputs, outputs = kernel.shape
            frames, left_over = divmod(size, inputs)
            size = frames * outputs
            adds_up = plus is None or (0 <= plus < len(rows) and starts[plus + 1] - starts[plus] == size)
            if left_over or not adds_up or bias.shape != (outputs,) or dilation < 1:
                raise ValueError(f"layer {len(rows)} does not suit values of shape {shape}")
            rows.append(
                (frames, taps, inputs, outputs, dilation, rectify, -1 if plus is None else starts[plus], starts[-1])
            )
            starts.append(starts[-1] + size)
        if len(self._plans) < _PLANS_KEPT:
            self._plans[shape] = np.array(rows, dtype=np.intp), starts[-1]
        return np.array(rows, dtype=np.intp), starts[-1]


def _convolved(values: Singles, layer: Layer) -> Singles:
    length, reach = len(values), len(layer.kernel) // 2 * layer.dilation
    padded = np.zeros((length + 2 * reach, values.shape[1]), dtype=np.float32)
    padded[reach : reach + length] = values
    total = padded[:length] @ layer.kernel[0] + layer.bias
    for tap in range(1, len(layer.kernel)):
        total += padded[tap * layer.dilation :][:length] @ layer.kernel[tap]
    return np.maximum(total, 0) if layer.rectify else total
