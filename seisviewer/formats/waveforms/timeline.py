"""One channel's blocks, joined into contiguous stretches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.formats.waveforms.blocks import Block, grid_tolerance
from seisviewer.formats.waveforms.streams import finite_runs
from seisviewer.model.record import Extent, Segment
from seisviewer.model.times import SECOND, Span, nanoseconds

SamplesOf = Callable[[Block], NDArray[Any]]


@dataclass(slots=True)
class _Stretch:
    """Blocks on one sample grid with no gap between them, each with the index of its first sample."""

    start: int
    rate: float
    count: int = 0
    blocks: list[tuple[int, Block]] = field(default_factory=list)

    def time_of(self, index: int) -> int:
        return self.start + nanoseconds(index / self.rate)

    def index_of(self, time: int) -> int:
        return round((time - self.start) * self.rate / SECOND)

    def take(self, block: Block) -> bool:
        """Adds the block if it continues or overlaps this stretch on the same grid."""
        first = self.index_of(block.start)
        off_grid = abs(block.start - self.time_of(first)) > grid_tolerance(self.rate)
        if block.rate != self.rate or first > self.count or off_grid:
            return False
        self.blocks.append((first, block))
        self.count = max(self.count, first + block.count)
        return True

    def segments(self, span: Span, samples_of: SamplesOf) -> Iterator[Segment]:
        low, high = self.index_of(span.start), self.index_of(span.end)
        runs: list[_Run] = []
        for first, block in self.blocks:
            if first >= high:
                break
            begin, end = max(first, low), min(first + block.count, high)
            if begin < end:
                samples = samples_of(block)[begin - first : end - first]
                if not any(run.extend(begin, samples) for run in runs):
                    runs.append(_Run(begin, end, [samples]))
        for run in runs:
            samples = run.since(run.first)
            for begin, end in finite_runs(samples):
                yield Segment(self.time_of(run.first + begin), self.rate, samples[begin:end])


@dataclass(slots=True)
class _Run:
    """Samples being gathered, from index `first` up to `end`."""

    first: int
    end: int
    parts: list[NDArray[Any]]

    def since(self, index: int) -> NDArray[Any]:
        tail, start = [], self.end
        for part in reversed(self.parts):
            start -= len(part)
            tail.append(part[max(index - start, 0) :])
            if start <= index:
                break
        return tail[0] if len(tail) == 1 else np.concatenate(tail[::-1])

    def extend(self, first: int, samples: NDArray[Any]) -> bool:
        """Samples recorded twice are kept once. An overlap that disagrees is refused, so that both are shown."""
        repeated = min(self.end - first, len(samples))
        if repeated < 0:
            return False
        if repeated and not np.array_equal(self.since(first)[:repeated], samples[:repeated], equal_nan=True):
            return False
        if repeated < len(samples):
            self.parts.append(samples[repeated:])
            self.end = first + len(samples)
        return True


class Timeline:
    def __init__(self, blocks: list[Block]) -> None:
        self._stretches: list[_Stretch] = []
        reachable: list[_Stretch] = []
        for block in sorted(blocks, key=lambda block: block.start):
            if not any(stretch.take(block) for stretch in reachable):
                reachable = [stretch for stretch in reachable if stretch.time_of(stretch.count + 1) > block.start]
                reachable.append(_Stretch(block.start, block.rate, block.count, [(0, block)]))
                self._stretches.append(reachable[-1])
        spans = [Span(stretch.start, stretch.time_of(stretch.count)) for stretch in self._stretches]
        self.extents = [Extent(blocks[0].channel, span, s.rate) for span, s in zip(spans, self._stretches, strict=True)]
        self._starts, self._ends = np.array(spans, dtype=np.int64).T

    def segments(self, span: Span, samples_of: SamplesOf) -> tuple[Segment, ...]:
        """Like `Segment.cut`, from the sample nearest to the start of `span`."""
        touched = np.flatnonzero((self._starts < span.end) & (self._ends > span.start))
        found = (segment for number in touched for segment in self._stretches[number].segments(span, samples_of))
        return tuple(sorted(found, key=lambda segment: segment.start))
