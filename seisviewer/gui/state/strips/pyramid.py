"""Min/max reductions of a segment, so that drawing costs pixels rather than samples."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Singles
from seisviewer.model.record import Segment
from seisviewer.model.times import SECOND, Span

_FIRST_BIN = 4
_FEWEST_BINS = 256


class PyramidLevel(NamedTuple):
    bin: int
    low: Singles
    high: Singles


@dataclass(frozen=True, slots=True, eq=False)
class Pyramid:
    """Levels run from fine to coarse. Where the samples themselves are kept, they are a level with bins of one."""

    start: int
    rate: float
    count: int
    levels: tuple[PyramidLevel, ...]

    @property
    def size(self) -> int:
        return sum(level.low.nbytes * (1 if level.bin == 1 else 2) for level in self.levels)

    def fill(self, span: Span, low: Singles, high: Singles) -> None:
        """Widen `low` and `high`, which hold one pixel column each, to take in this segment. NaN means empty."""
        width = len(low)
        step = (span.end - span.start) * self.rate / SECOND / width
        origin = (span.start - self.start) * self.rate / SECOND
        first, last = max(int(-origin // step), 0), min(int((self.count - 1 - origin) // step) + 1, width)
        if first >= last:
            return
        edges = np.arange(first, last + 1, dtype=np.float64)
        edges *= step
        edges += origin
        # At two bins a pixel or more, a peak is drawn within half a pixel of its place.
        level = next((level for level in reversed(self.levels) if 2 * level.bin <= step), self.levels[0])
        lows, highs = _from_samples(level.low, edges) if level.bin == 1 else _from_bins(level, edges)
        np.fmin(low[first:last], lows, out=low[first:last])
        np.fmax(high[first:last], highs, out=high[first:last])

    def samples_in(self, span: Span) -> tuple[NDArray[np.float64], Singles] | None:
        """Seconds from the start of `span`, and values, out to one sample past each end."""
        if self.levels[0].bin != 1:
            return None
        origin = (span.start - self.start) * self.rate / SECOND
        first = max(int(origin), 0)
        last = min(max(int(origin + span.duration_s * self.rate) + 2, first), self.count)
        return (np.arange(first, last) - origin) / self.rate, self.levels[0].low[first:last]


def build_pyramid(segment: Segment, finest_bin: int = 1) -> Pyramid:
    """Levels finer than `finest_bin` are left out, to save memory."""
    samples = np.ascontiguousarray(segment.samples, dtype=np.float32)
    levels = [PyramidLevel(1, samples, samples)]
    while len(levels[-1].low) > _FEWEST_BINS or levels[-1].bin < finest_bin:
        bin_, low, high = levels[-1]
        levels.append(PyramidLevel(bin_ * _FIRST_BIN, _reduced(np.minimum, low), _reduced(np.maximum, high)))
    kept = tuple(level for level in levels if level.bin >= finest_bin)
    return Pyramid(segment.start, segment.rate, len(samples), kept)


def _reduced(extreme: np.ufunc, values: Singles) -> Singles:
    whole = len(values) // _FIRST_BIN
    reduced = np.empty(-(-len(values) // _FIRST_BIN), dtype=np.float32)
    pairs = extreme(values[0 : whole * 4 : 2], values[1 : whole * 4 : 2])
    extreme(pairs[0::2], pairs[1::2], out=reduced[:whole])
    if whole < len(reduced):
        reduced[-1] = extreme.reduce(values[whole * 4 :])
    return reduced


def _from_samples(samples: Singles, edges: NDArray[np.float64]) -> tuple[Singles, Singles]:
    """The extremes of the line through the samples, between each pair of edges."""
    offset = max(int(edges[0]), 0)
    samples = samples[offset : int(edges[-1]) + 2]
    edges = edges - offset
    at_edges = np.interp(edges, np.arange(len(samples), dtype=np.float64), samples).astype(np.float32)
    low, high = np.minimum(at_edges[:-1], at_edges[1:]), np.maximum(at_edges[:-1], at_edges[1:])
    starts = np.minimum(np.maximum(np.ceil(edges).astype(np.intp), 0), len(samples) - 1)
    holds_a_sample = starts[:-1] < starts[1:]
    np.minimum(low, np.minimum.reduceat(samples, starts)[:-1], out=low, where=holds_a_sample)
    np.maximum(high, np.maximum.reduceat(samples, starts)[:-1], out=high, where=holds_a_sample)
    return low, high


def _from_bins(level: PyramidLevel, edges: NDArray[np.float64]) -> tuple[Singles, Singles]:
    starts = np.maximum((edges[:-1] / level.bin).astype(np.intp), 0)
    end = int(edges[-1] / level.bin) + 1
    low, high = np.minimum.reduceat(level.low[:end], starts), np.maximum.reduceat(level.high[:end], starts)
    # Each column reaches to its neighbour, so that the line is unbroken.
    reach_down = np.minimum(low[1:], high[:-1])
    np.maximum(high[1:], low[:-1], out=high[1:])
    low[1:] = reach_down
    return low, high
