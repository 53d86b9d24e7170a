"""Waveforms as recorded: segments keep their own times, and gaps stay gaps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from numpy.typing import NDArray

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.times import SECOND, Span, enclosing, nanoseconds


@dataclass(frozen=True, slots=True, eq=False)
class Segment:
    """Evenly spaced, finite samples."""

    start: int
    rate: float
    samples: NDArray[Any]

    def __post_init__(self) -> None:
        frozen = self.samples.view()
        frozen.flags.writeable = False
        object.__setattr__(self, "samples", frozen)

    @property
    def span(self) -> Span:
        return Span(self.start, self.time_of(len(self.samples)))

    def time_of(self, index: float) -> int:
        return self.start + nanoseconds(index / self.rate)

    def index_of(self, time: int) -> int:
        """The nearest sample, which may lie outside the segment."""
        return round((time - self.start) * self.rate / SECOND)

    def cut(self, span: Span) -> "Segment":
        first = max(self.index_of(span.start), 0)
        return Segment(self.time_of(first), self.rate, self.samples[first : max(self.index_of(span.end), first)])


@dataclass(frozen=True, slots=True, eq=False)
class Channel:
    """Segments are in time order and never empty; they may overlap, or differ in rate."""

    id: ChannelId
    segments: tuple[Segment, ...]

    @property
    def span(self) -> Span | None:
        return enclosing([segment.span for segment in self.segments])

    @property
    def main_segment(self) -> Segment:
        return max(self.segments, key=lambda segment: len(segment.samples))

    def cut(self, span: Span) -> "Channel":
        pieces = (segment.cut(span) for segment in self.segments)
        return Channel(self.id, tuple(piece for piece in pieces if len(piece.samples)))


@dataclass(frozen=True, slots=True, eq=False)
class Record:
    """Every channel of one station over some time."""

    station: StationId
    channels: tuple[Channel, ...]

    @property
    def span(self) -> Span | None:
        return enclosing([span for channel in self.channels if (span := channel.span)])

    def cut(self, span: Span) -> "Record":
        channels = (channel.cut(span) for channel in self.channels)
        return Record(self.station, tuple(channel for channel in channels if channel.segments))


@dataclass(frozen=True, slots=True)
class Extent:
    """A stretch of one channel that is known to exist, without its samples."""

    channel: ChannelId
    span: Span
    rate: float


class Waveforms(Protocol):
    """Waveforms that are read on demand, from any thread."""

    @property
    def extents(self) -> Sequence[Extent]: ...

    def read(self, channel: ChannelId, span: Span) -> Channel: ...


class WaveformsInMemory:
    def __init__(self, records: Iterable[Record] = ()) -> None:
        self._channels = {channel.id: channel for record in records for channel in record.channels}
        self.extents = tuple(
            Extent(channel.id, segment.span, segment.rate)
            for channel in self._channels.values()
            for segment in channel.segments
        )

    def read(self, channel: ChannelId, span: Span) -> Channel:
        return self._channels.get(channel, Channel(channel, ())).cut(span)


def channels_by_station(waveforms: Waveforms, span: Span | None = None) -> dict[StationId, list[ChannelId]]:
    """The channels that have samples in `span`, in order of their codes."""
    present = {extent.channel for extent in waveforms.extents if span is None or extent.span.overlaps(span)}
    stations: dict[StationId, list[ChannelId]] = {}
    for channel in sorted(present):
        stations.setdefault(channel.station_id, []).append(channel)
    return stations


def read_record(waveforms: Waveforms, channels: Sequence[ChannelId], span: Span) -> Record:
    read = (waveforms.read(channel, span) for channel in channels)
    return Record(channels[0].station_id, tuple(channel for channel in read if channel.segments))


def read_records(waveforms: Waveforms, span: Span) -> list[Record]:
    records = (read_record(waveforms, channels, span) for channels in channels_by_station(waveforms, span).values())
    return [record for record in records if record.channels]
