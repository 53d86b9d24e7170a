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
    width, window = 1, 2 * reach + 1
    largest = np.concatenate([values[..., :1].repeat(reach, -1), values, values[..., -1:].repeat(reach, -1)], axis=-1)
    while width < window:
        step = min(width, window - width)
        largest, width = np.maximum(largest[..., :-step], largest[..., step:]), width + step
    return largest


def centred_mean(values: NDArray[Any], count: int) -> Floats:
    """Of `count` samples, half of them before each one, with the values mirrored past the ends."""
    length = values.shape[-1]
    # Mirrored again and again, the values repeat every two lengths.
    beyond = np.arange(-(count // 2), 0) % (2 * length), np.arange(length, length + (count - 1) // 2) % (2 * length)
    before, after = (values[..., np.minimum(each, 2 * length - 1 - each)] for each in beyond)
    sums = running_sums(np.concatenate([before, values, after], axis=-1))
    return (sums[..., count:] - sums[..., :-count]) / count


def ratio(above: NDArray[Any], below: NDArray[Any]) -> Floats:
    """Zero where `below` is not positive."""
    return np.divide(above, below, out=np.zeros(np.broadcast_shapes(above.shape, below.shape)), where=below > 0)
