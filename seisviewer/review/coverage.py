"""Which stations have samples when, and where those samples lie, without reading any."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from seisviewer.model.codes import ChannelId, Components, StationId, sensors_of
from seisviewer.model.record import Extent
from seisviewer.model.sensors import ranked_sensors
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, Span, enclosing, nanoseconds

# Data interrupted for longer than this counts as separate recordings.
_BREAK = 60 * SECOND


class Coverage:
    def __init__(self, extents: Iterable[Extent] = ()) -> None:
        self._by_channel: dict[ChannelId, list[Extent]] = {}
        self._by_station: dict[StationId, list[Extent]] = {}
        self.recordings: list[Span] = []
        for extent in sorted(extents, key=lambda extent: extent.span):
            self._by_channel.setdefault(extent.channel, []).append(extent)
            self._by_station.setdefault(extent.channel.station_id, []).append(extent)
            if self.recordings and extent.span.start <= (last := self.recordings[-1]).end + _BREAK:
                self.recordings[-1] = Span(last.start, max(last.end, extent.span.end))
            else:
                self.recordings.append(extent.span)
        self.span = enclosing(self.recordings)

    def around(self, span: Span) -> Span | None:
        """The recordings that `span` touches, as one span."""
        return enclosing([recording for recording in self.recordings if recording.overlaps(span)])

    def stations(self, span: Span) -> list[StationId]:
        return [station for station, extents in self._by_station.items() if _any_in(extents, span)]

    @cached_property
    def with_several_sensors(self) -> set[StationId]:
        by_station = ((station, {e.channel for e in extents}) for station, extents in self._by_station.items())
        return {station for station, channels in by_station if len(sensors_of(channels)) > 1}

    def sensors(self, station: StationId, span: Span, metadata: Station | None = None) -> list[Components]:
        """The likeliest for picking first, by their codes and rates."""
        rates = {e.channel: e.rate for e in self._by_station.get(station, ()) if e.span.overlaps(span)}
        return ranked_sensors(rates, metadata, span.start)

    def nearest(self, channel: ChannelId, time: int) -> Extent | None:
        """The stretch closest to `time` of this channel, or of its station if the channel is unknown."""
        extents = self._by_channel.get(channel) or self._by_station.get(channel.station_id, [])
        return min(extents, key=lambda e: max(e.span.start - time, time - e.span.end + 1, 0), default=None)

    def snap(self, channel: ChannelId, time: int) -> int:
        """The time of the nearest sample; `time` itself where there are none."""
        extent = self.nearest(channel, time)
        if extent is None or not extent.span.holds(time):
            return time
        start = extent.span.start
        return start + nanoseconds(round((time - start) * extent.rate / SECOND) / extent.rate)

    def rate(self, channel: ChannelId, time: int) -> float:
        """A nominal 100 Hz for a pick that has no trace."""
        extent = self.nearest(channel, time)
        return extent.rate if extent else 100.0


def _any_in(extents: Sequence[Extent], span: Span) -> bool:
    return any(extent.span.overlaps(span) for extent in extents)
