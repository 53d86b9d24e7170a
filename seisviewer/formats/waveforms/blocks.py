"""What an index holds: blocks of samples, and where to find them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from numpy.typing import NDArray

from seisviewer.model.codes import ChannelId
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, Span, nanoseconds

# Times that fit 64-bit nanoseconds with room for differences: the years 1843 to 2096.
EARLIEST, LATEST = -4 * 10**18, 4 * 10**18
SLOWEST_RATE, FASTEST_RATE = 1e-6, 1e8

# Decoded samples by `Block.place`.
Decoded = Mapping[Any, NDArray[Any]]


class SampleSource(Protocol):
    """One file. It is pickled with the index."""

    @property
    def path(self) -> Path: ...

    def decode(self, block: "Block") -> Decoded:
        """The block's samples, and any others that had to be decoded with them."""


@dataclass(slots=True, eq=False)
class Block:
    """Evenly spaced samples that are decoded together. `place` tells the source which ones."""

    source: SampleSource
    place: Any
    channel: ChannelId
    start: int
    rate: float
    count: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + nanoseconds(self.count / self.rate))

    @property
    def plausible(self) -> bool:
        if self.count <= 0 or not SLOWEST_RATE <= self.rate <= FASTEST_RATE:
            return False
        return self.start > EARLIEST and self.span.end < LATEST


@dataclass(frozen=True, slots=True)
class FileIndex:
    """`notes` say what in the file was left out, `assumed` how it was read, and `warnings` what could move a result.

    `stations` are those that its headers describe.
    """

    format: str
    blocks: list[Block]
    notes: tuple[str, ...] = ()
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    stations: list[Station] = field(default_factory=list)


def grid_tolerance(rate: float) -> float:
    """Nanoseconds by which a piece may miss the sample grid of the one before it, and still continue it.

    A fifth of a sample; at high rates, the 0.1 ms to which miniSEED rounds its times.
    """
    interval = SECOND / rate
    return min(max(0.2 * interval, 101_000), 0.5 * interval)
