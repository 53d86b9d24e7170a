"""How far each station is from an origin, and when the waves reach it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km, predicted_arrivals
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Origin
from seisviewer.model.pick import Pick
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import nanoseconds
from seisviewer.model.velocity import VelocityModel

# The slowest of the waves that the crust guides (Lg). A deeper source than this makes none.
_LG_KM_S, _DEEPEST_CRUSTAL_KM = 3.0, 50.0
TOO_FAR = f"too far: over {FLAT_EARTH_KM:.0f} km"
OVERLAPPED = "another event's waves arrive with this one's"


class NoReading(SeisViewerError):
    """Nothing can be measured there."""


class Distance(NamedTuple):
    epicentral_km: float
    hypocentral_km: float


class Path(NamedTuple):
    """To one station. `p` and `s` are the first arrivals, as picked or else as predicted. `last_s` ends Lg."""

    station: Station
    distance: Distance
    p: int
    s: int
    last_s: int


def first_picks(picks: Iterable[Pick]) -> dict[tuple[StationId, str], int]:
    """The time of each station's earliest P and S that is not rejected."""
    times: dict[tuple[StationId, str], int] = {}
    for pick in picks:
        if (wave := pick.wave) and not pick.rejected:
            key = pick.station_id, wave
            times[key] = min(pick.time, times.get(key, pick.time))
    return times


def has_lost_its_picks(station: StationId, picked: Mapping[tuple[StationId, str], int]) -> bool:
    """Only picked stations are measured, unless the event has no picks at all."""
    return bool(picked) and (station, "P") not in picked and (station, "S") not in picked


def distances(channels: Sequence[ChannelId], origin: Origin, stations: Stations) -> list[Distance | None]:
    """None for a sensor without coordinates."""
    sensors = (stations.find_sensor(channel, origin.time) for channel in channels)
    places = {number: sensor.place for number, sensor in enumerate(sensors) if sensor and sensor.place}
    found: list[Distance | None] = [None] * len(channels)
    if places and origin.epicentre:
        latitudes, longitudes, _ = np.array(list(places.values())).T
        epicentral_km = distance_azimuth(*origin.epicentre, latitudes, longitudes)[0].tolist()
        for (number, place), km in zip(places.items(), epicentral_km, strict=True):
            found[number] = Distance(km, math.hypot(km, assumed_depth_km(origin) + place.elevation_m / 1000))
    return found


def path_to(id_: StationId, origin: Origin, picks: Iterable[Pick], stations: Stations, model: VelocityModel) -> Path:
    """To the sensor that was picked. Raises `NoReading`."""
    if not (station := stations.find(id_, origin.time)):
        raise NoReading("no coordinates or response")
    own = [pick for pick in picks if pick.station_id == id_ and pick.wave and not pick.rejected]
    channel = own[0].channel if own else ChannelId(*id_)
    (distance,) = distances([channel], origin, stations)
    if distance is None:
        raise NoReading("no coordinates" if origin.epicentre else "the event is not located")
    if distance.epicentral_km > FLAT_EARTH_KM:
        raise NoReading(TOO_FAR)
    times = {wave: time for (_, wave), time in first_picks(own).items()}
    if len(times) < 2:
        times = dict(predicted_arrivals(origin, station.at_sensor(channel, origin.time), model)) | times
    lg_s = distance.epicentral_km / _LG_KM_S if assumed_depth_km(origin) <= _DEEPEST_CRUSTAL_KM else 0
    return Path(station, distance, times["P"], times["S"], max(times["S"], origin.time + nanoseconds(lg_s)))
