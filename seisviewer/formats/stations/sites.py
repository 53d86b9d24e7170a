"""Builds a `Station` from what a file says of the site and its channels."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisviewer.formats.values import BadValue, parse_time, wrapped_longitude
from seisviewer.model.codes import ChannelId, StationId, tidy_channel
from seisviewer.model.station import ChannelInfo, Station
from seisviewer.model.times import Span

ALWAYS = Span(-(2**63), 2**63 - 1)


@dataclass(frozen=True, slots=True)
class Sensor(ChannelInfo):
    """One channel as an inventory describes it, with its own height."""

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
    elif not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise BadValue(f"{code} is at latitude {latitude:g}, longitude {longitude:g}, which is no place on Earth")
    else:
        longitude = wrapped_longitude(longitude)
    channels = tuple(
        ChannelInfo(*tidy_channel("", "", s.location, s.channel)[2:], s.azimuth_deg, s.dip_deg, s.response, s.epoch)
        for s in sensors
    )
    elevation = _sensor_elevation(elevation_m or 0.0, min(sensors, key=_rank, default=None))
    # Files fill in unknown heights with figures such as 123456.
    return Station(code, latitude, longitude, elevation if abs(elevation) < 20_000 else 0.0, channels, epoch)


def _rank(sensor: Sensor) -> tuple[int, int]:
    return ChannelId("", "", "", sensor.channel).instrument_rank, -(sensor.epoch or ALWAYS).start


def _sensor_elevation(surface_m: float, sensor: Sensor | None) -> float:
    if sensor is None:
        return surface_m
    own, depth = sensor.elevation_m or surface_m, sensor.depth_m or 0.0
    # The standard has a channel's elevation include its burial, but most networks repeat the surface's there.
    return own - depth if abs(own - surface_m) < abs(depth) / 2 else own
