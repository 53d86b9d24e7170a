"""One sensor's ground motion on one time grid: what pickers work on."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.codes import ChannelId, Components, first_channel, is_one_sensor
from seisviewer.model.times import SECOND, Span, nanoseconds

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Complexes = NDArray[np.complex128]


@dataclass(frozen=True, slots=True, eq=False)
class Motion:
    """`samples` has three rows: up, then north and east if `oriented`, else two horizontals of unknown azimuth.

    A missing or dead component is a row of zeros, and None in `channels`. Gaps are bridged by straight lines so that
    filters run through them, and are False in `valid`. `notes` say what was left out or assumed. `start` is
    the time of the first sample, in nanoseconds since 1970, and `rate` is in Hz. The horizontals may be another
    sensor's than the vertical, and are then scaled to it.
    """

    channels: Components
    start: int
    rate: float
    samples: Floats
    valid: NDArray[np.bool_]
    oriented: bool = True
    notes: tuple[str, ...] = ()

    @property
    def length(self) -> int:
        return self.samples.shape[1]

    @property
    def span(self) -> Span:
        return Span(self.start, self.time_of(self.length))

    @property
    def three_component(self) -> bool:
        """Whether the rows together give the direction of motion, which those of two sensors do not."""
        return all(self.channels) and is_one_sensor(self.channels)

    @property
    def has_horizontals(self) -> bool:
        return any(self.channels[1:])

    @property
    def live_rows(self) -> list[int]:
        return [row for row, channel in enumerate(self.channels) if channel]

    def channel_of(self, row: int) -> ChannelId:
        """The channel of `row`, or of the first live row if that one is missing."""
        return self.channels[row] or first_channel(self.channels)

    def time_of(self, index: float) -> int:
        return self.start + nanoseconds(index / self.rate)

    def index_of(self, time: int) -> int:
        """The nearest sample, which may lie outside the record."""
        return round((time - self.start) * self.rate / SECOND)

    def count(self, duration_s: float) -> int:
        """Samples in a window of this length; at least one."""
        return max(1, round(duration_s * self.rate))

    def cut(self, span: Span) -> "Motion":
        first = min(max(self.index_of(span.start), 0), self.length)
        part = slice(first, max(self.index_of(span.end), first))
        return replace(self, start=self.time_of(first), samples=self.samples[:, part], valid=self.valid[part])
