"""Builds a `Station` from what a file says of the site and its channels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from seisviewer.formats.values import BadValue, parse_time, wrapped_longitude
from seisviewer.model.codes import ChannelId, StationId, tidy_channel
from seisviewer.model.station import ChannelInfo, Place, Station
from seisviewer.model.times import Span

ALWAYS = Span(-(2**63), 2**63 - 1)
# Files fill in unknown heights with figures such as 123456.
_LARGEST_ELEVATION_M = 20_000


@dataclass(frozen=True, slots=True)
class Sensor(ChannelInfo):
    """One channel as an inventory describes it, with its own coordinates and burial."""

    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    depth_m: float | None = None


def epoch_time(text: str) -> int | None:
    """None for no date, and for the far-off ones, such as 2599, that stand for an open end."""
    text = text.strip()
    if not text or (text[:4].isdigit() and not "1800" <= text[:4] < "2200"):
        return None
    return parse_time(text if ":" in text[10:] else f"{text[:10]}T00:00:00")


def epoch_of(start: int | None, end: int | None) -> Span | None:
    if start is None and end is None:
        return None
    return Span(ALWAYS.start if start is None else start, ALWAYS.end if end is None else end)


def station_at(
    code: StationId,
    latitude: float | None,
    longitude: float | None,
    elevation_m: float | None = None,
    sensors: Sequence[Sensor] = (),
    epoch: Span | None = None,
) -> Station:
    """Longitudes from 180° to 360° are wrapped. The elevation becomes that of the sensor best for picking."""
    if not code.station:
        raise BadValue("no station code")
    if latitude is None or longitude is None:
        latitude = longitude = None
    elif not _on_earth(latitude, longitude):
        raise BadValue(f"{code} is at latitude {latitude:g}, longitude {longitude:g}, which is no place on Earth")
    else:
        longitude = wrapped_longitude(longitude)
    surface_m = _plausible(elevation_m) or 0.0
    best = min(sensors, key=_rank, default=None)
    elevation = sensor_elevation(surface_m, best.elevation_m, best.depth_m) if best else surface_m
    station = Station(code, latitude, longitude, elevation, epoch=epoch)
    return replace(station, channels=tuple(_channel(sensor, station, surface_m) for sensor in sensors))


def _channel(sensor: Sensor, station: Station, surface_m: float) -> ChannelInfo:
    position, latitude, longitude = station.position, sensor.latitude, sensor.longitude
    # Zeros are how files leave a channel's coordinates out.
    if latitude is not None and longitude is not None and (latitude or longitude) and _on_earth(latitude, longitude):
        position = latitude, wrapped_longitude(longitude)
    place = Place(*position, sensor_elevation(surface_m, sensor.elevation_m, sensor.depth_m)) if position else None
    codes = tidy_channel("", "", sensor.location, sensor.channel)[2:]
    own = None if place == station.place else place
    return ChannelInfo(*codes, sensor.azimuth_deg, sensor.dip_deg, sensor.response, sensor.epoch, own)


def _on_earth(latitude: float, longitude: float) -> bool:
    return abs(latitude) <= 90 and -180 <= longitude <= 360


def _plausible(metres: float | None) -> float | None:
    return metres if metres is not None and abs(metres) < _LARGEST_ELEVATION_M else None


def _rank(sensor: Sensor) -> tuple[int, int]:
    return ChannelId("", "", "", sensor.channel).instrument_rank, -(sensor.epoch or ALWAYS).start


def sensor_elevation(surface_m: float, elevation_m: float | None, depth_m: float | None) -> float:
    """From a channel's stated elevation and depth, and the elevation of the ground."""
    own, depth = _plausible(elevation_m), _plausible(depth_m) or 0.0
    # Zero is a blank, unless the burial really does reach sea level.
    if own is None or (own == 0 and abs(surface_m - depth) >= abs(depth) / 2):
        own = surface_m
    # The standard has a channel's elevation include its burial, but most networks repeat the surface's there.
    return own - depth if abs(own - surface_m) < abs(depth) / 2 else own
