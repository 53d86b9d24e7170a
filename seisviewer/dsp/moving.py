"""Means over moving windows, along the last axis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Floats

Indices = NDArray[np.intp]


def running_sums(values: NDArray[Any]) -> NDArray[Any]:
    """Element i is the sum of the first i values, so any window's sum is one subtraction."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1), dtype=np.result_type(values, np.float64))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums


def mean_after(values: Floats, count: int) -> Floats:
    """Of each sample and those that follow it, `count` in all; past the end there are zeros."""
    sums = running_sums(values)
    last = np.minimum(np.arange(values.shape[-1]) + count, values.shape[-1])
    return (sums[..., last] - sums[..., :-1]) / count


def mean_before(values: Floats, count: int, since: Indices | int = 0) -> Floats:
    """Of the `count` samples before each one, leaving out those before `since`; zero where none is left."""
    sums, index = running_sums(values), np.arange(values.shape[-1])
    first = np.minimum(np.maximum(index - count, since), index)
    return (sums[..., :-1] - sums[..., first]) / np.maximum(index - first, 1)


def centred_max(values: NDArray[Any], reach: int) -> NDArray[Any]:
    """Of each sample and those within `reach` of it. Each pass doubles the window."""
    length, width, window = values.shape[-1], 1, 2 * reach + 1
    largest = values.take(np.arange(-reach, length + reach), axis=-1, mode="clip")
    while width < window:
        step = min(width, window - width)
        largest, width = np.maximum(largest[..., :-step], largest[..., step:]), width + step
    return largest


def centred_mean(values: NDArray[Any], count: int) -> Floats:
    """Of `count` samples, half of them before each one, with the values mirrored past the ends."""
    edges = [(0, 0)] * (values.ndim - 1) + [(count // 2, (count - 1) // 2)]
    sums = running_sums(np.pad(values, edges, mode="symmetric"))
    return (sums[..., count:] - sums[..., :-count]) / count


def ratio(above: NDArray[Any], below: NDArray[Any]) -> Floats:
    """Zero where `below` is not positive."""
    return np.divide(above, below, out=np.zeros(np.broadcast_shapes(above.shape, below.shape)), where=below > 0)
