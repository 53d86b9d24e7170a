"""Where stations are, how their sensors point, and their responses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.corrections import NO_CORRECTIONS, Corrections, StationCorrection
from seisviewer.model.times import Span


@dataclass(frozen=True, slots=True)
class Response:
    """Counts per metre of ground displacement: `gain · Π(s − zero) / Π(s − pole)`, with s = 2πi·f.

    If `reversed`, that is of displacement against the channel's stated direction: its file gave a negative gain.
    """

    poles: tuple[complex, ...]
    zeros: tuple[complex, ...]
    gain: float
    reversed: bool = False


class Place(NamedTuple):
    """Of a sensor: `elevation_m` is above sea level, with any burial taken off."""

    latitude: float
    longitude: float
    elevation_m: float


@dataclass(frozen=True, slots=True)
class ChannelInfo:
    """Azimuth is clockwise from north. Dip is down from horizontal, so a usual vertical has −90.

    Without a `place` of its own, it is where its station is.
    """

    location: str
    channel: str
    azimuth_deg: float | None = None
    dip_deg: float | None = None
    response: Response | None = None
    epoch: Span | None = None
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Station:
    """`elevation_m` is that of the sensor best for picking, above sea level. A file may give no place.

    `correction` is no part of the metadata: `Stations.find` attaches the one in force. A station of a local grid
    has a nominal latitude and longitude, and `grid_centre_m` is the x and y at which both are zero. `label` is
    its name in a NonLinLoc station list, which observations must repeat.
    """

    id: StationId
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float = 0.0
    channels: tuple[ChannelInfo, ...] = ()
    epoch: Span | None = None
    correction: StationCorrection | None = field(default=None, repr=False, hash=False)
    grid_centre_m: tuple[float, ...] = ()
    label: str = field(default="", compare=False)

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @property
    def place(self) -> Place | None:
        return Place(*self.position, self.elevation_m) if self.position else None

    def at_sensor(self, channel: ChannelId, time: int) -> "Station":
        """With the place that `channel` had at `time`.

        A channel that is not listed takes that of the likeliest one then in force: another component of its sensor,
        one of its location code, or the best for picking.
        """
        if not any(info.place for info in self.channels):
            return self

        def unlikeness(info: ChannelInfo) -> tuple[bool, bool, bool, int, bool]:
            listed = ChannelId("", "", info.location, info.channel)
            return (
                bool(channel.location) and listed.location != channel.location,
                listed.sensor[1] != channel.sensor[1],
                bool(channel.channel) and listed.location != channel.location,
                listed.instrument_rank,
                listed.direction != channel.direction,
            )

        in_force = (info for info in self.channels if info.epoch is None or info.epoch.holds(time))
        info = min(in_force, key=unlikeness, default=None)
        if info is None or info.place is None:
            return self
        latitude, longitude, elevation_m = info.place
        return replace(self, latitude=latitude, longitude=longitude, elevation_m=elevation_m)

    def channel_info(self, channel: ChannelId, time: int) -> ChannelInfo | None:
        """The description in force at `time`. A blank location on either side matches, if nothing else could."""
        named = [
            info
            for info in self.channels
            if info.channel.upper() == channel.channel.upper() and (info.epoch is None or info.epoch.holds(time))
        ]
        exact = next((info for info in named if info.location == channel.location), None)
        loose = [info for info in named if not info.location or not channel.location]
        return exact or (loose[0] if len({info.location for info in loose}) == 1 else None)


class Stations:
    """Stations by code. A station that moved has one entry an epoch.

    Iterating gives the metadata alone. A station that is looked up carries its correction, if one is in force.
    """

    def __init__(self, stations: Iterable[Station] = (), corrections: Corrections = NO_CORRECTIONS) -> None:
        self._all, self.corrections = tuple(stations), corrections
        self._by_code: dict[str, list[Station]] = {}
        for station in self._all:
            correction = corrections.in_force(station.id)
            corrected = station if correction is station.correction else replace(station, correction=correction)
            self._by_code.setdefault(station.id.station.upper(), []).append(corrected)

    def __iter__(self) -> Iterator[Station]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stations) and (self._all, self.corrections) == (other._all, other.corrections)

    def __hash__(self) -> int:
        return hash(self._all)

    def find(self, station: StationId, time: int | None = None) -> Station | None:
        """A blank network on either side matches, if nothing else could."""
        named = self._by_code.get(station.station.upper(), [])
        found = [entry for entry in named if entry.id.network.upper() == station.network.upper()]
        if not found:
            found = [entry for entry in named if not entry.id.network or not station.network]
            if len({entry.id for entry in found}) != 1:
                return None
        in_force = (entry for entry in found if time is not None and entry.epoch and entry.epoch.holds(time))
        return next(in_force, found[0])

    def listed_id(self, station: StationId) -> StationId:
        """As it is spelt here, if it is listed."""
        found = self.find(station)
        return found.id if found else station

    def correction(self, station: StationId) -> StationCorrection | None:
        """The one in force, also for a station that is not listed."""
        return self.corrections.in_force(self.listed_id(station))

    def find_sensor(self, channel: ChannelId, time: int) -> Station | None:
        """The channel's station, with the place that the channel had at `time`."""
        station = self.find(channel.station_id, time)
        return station.at_sensor(channel, time) if station else None
