"""What a station's metadata adds to its channel codes: which component is the vertical, and where sensors lie."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from seisviewer.model.codes import ChannelId, Components, first_channel, sensor_preference, sensors_of
from seisviewer.model.pick import Pick
from seisviewer.model.station import ChannelInfo, Place, Station

# A component within this of the vertical serves as the vertical, and one within this of the horizontal never does.
_TILT_DEG = 25.0
# Many stations have two seismometers of a kind. This far apart, their onsets differ by more than a pick's precision.
_TWO_LEVELS_M = 100.0
_METRES_A_DEGREE = 111_195.0


def believed_info(channel: ChannelId, station: Station | None, time: int) -> ChannelInfo | None:
    """The channel's description, unless its angles are unset ones that were written as zeros.

    An E that points north is taken for such, and so is a Z that does, unless another component is the vertical.
    """
    info = station.channel_info(channel, time) if station else None
    if not (station and info) or info.azimuth_deg or info.dip_deg or channel.direction not in ("Z", "E", ""):
        return info
    siblings = {channel._replace(channel=other.channel) for other in station.channels}
    listed = (station.channel_info(other, time) for other in siblings if other.sensor == channel.sensor)
    verticals = sum(_is_upright(other.dip_deg) for other in listed if other)
    return info if channel.direction == "Z" and verticals == 1 else None


def ranked_sensors(rates: Mapping[ChannelId, float], station: Station | None, time: int) -> list[Components]:
    """One station's channels as sensors, each with its vertical first, and the likeliest by code and rate first."""
    sensors = (vertical_first(sensor, station, time) for sensor in sensors_of(rates))
    return sorted(sensors, key=lambda sensor: sensor_preference(sensor, max(rates[c] for c in sensor if c)))


def vertical_first(components: Components, station: Station | None, time: int) -> Components:
    """Among channels 1, 2 and 3, only the metadata can tell which is the vertical."""
    infos = {channel: believed_info(channel, station, time) for channel in components if channel}
    if len(infos) > 1 and all(info and not info.azimuth_deg and not info.dip_deg for info in infos.values()):
        return components
    dips = {channel: info.dip_deg for channel, info in infos.items() if info and info.dip_deg is not None}
    dips |= {channel: -90.0 for channel in infos if channel.direction == "Z" and channel not in dips}
    flat = [channel for channel, dip in dips.items() if abs(dip) < _TILT_DEG]
    vertical = next((channel for channel in infos if _is_upright(dips.get(channel))), components[0])
    if vertical in flat:
        unlisted = [channel for channel in infos if channel not in dips and channel.direction not in ("N", "E")]
        vertical = unlisted[-1] if unlisted and all(components) else None
    others = list(components)
    others.remove(vertical if vertical in others else components[0])
    return vertical, others[0], others[1]


def _is_upright(dip_deg: float | None) -> bool:
    return dip_deg is not None and abs(dip_deg) > 90 - _TILT_DEG


def of_a_kind(one: ChannelId, other: ChannelId) -> bool:
    """Whether their sensors differ in nothing but, perhaps, the location code."""
    return one.sensor[1] == other.sensor[1]


def levels_with(
    channel: ChannelId, sensors: Sequence[Components], station: Station | None, time: int
) -> list[Components]:
    """The levels of the string or array that `channel` is part of, its own among them; none if it is not in one.

    Levels are sensors of a kind under different location codes: three or more that are not known to share one place,
    or two that are known to lie well apart.
    """
    alike: dict[str, Components] = {}
    for sensor in sensors:
        if of_a_kind(first := first_channel(sensor), channel):
            alike.setdefault(first.location, sensor)
    if len(alike) < 2:
        return []
    places = [listed_place(first_channel(sensor), station, time) for sensor in alike.values()]
    spread_m = max((_apart_m(one, other) for one, other in combinations(filter(None, places), 2)), default=0.0)
    are_levels = (spread_m > 0 or not all(places)) if len(alike) > 2 else spread_m >= _TWO_LEVELS_M
    return list(alike.values()) if are_levels else []


def are_of_levels(picks: Iterable[Pick]) -> bool:
    """Whether one station's picks are of a string's levels: one wave, on sensors that differ only in location code."""
    readings = {(pick.wave, *pick.channel.sensor) for pick in picks if pick.wave and pick.channel.channel}
    return len({(wave, kind) for wave, _, kind in readings}) < len(readings)


def listed_place(channel: ChannelId, station: Station | None, time: int) -> Place | None:
    """None unless the metadata lists a channel under this location code."""
    if station and any(info.location == channel.location for info in station.channels):
        return station.at_sensor(channel, time).place
    return None


def _apart_m(one: Place, other: Place) -> float:
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    across_m = math.hypot(one.latitude - other.latitude, east) * _METRES_A_DEGREE
    return math.hypot(across_m, one.elevation_m - other.elevation_m)
