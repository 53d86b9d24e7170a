"""Stations from the headers of SAC waveform files."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from seisviewer.formats.stations.sites import Sensor, station_at
from seisviewer.formats.values import BadValue
from seisviewer.formats.waveforms.sac import SacFile
from seisviewer.model.station import Station


def stations_from_sac(files: Iterable[SacFile]) -> list[Station]:
    """One entry a file that gives a place or an orientation."""
    angles = {file: _angles(file.channel.direction, *map(file.numbers.get, ("cmpaz", "cmpinc"))) for file in files}
    places = {file: _place(file) for file in angles}
    variants = Counter(channel for channel, *_ in {(file.channel, angles[file], places[file]) for file in angles})
    sites = Counter(code for code, _ in {(file.channel.station_id, place) for file, place in places.items()})
    stations = []
    for file, pair in angles.items():
        channel, (latitude, longitude, elevation) = file.channel, places[file]
        # Where files disagree, each speaks for its own time.
        epoch = file.block.span.padded(1, 1) if variants[channel] > 1 else None
        described = pair != (None, None) or (latitude is not None and sites[channel.station_id] > 1)
        sensors = [Sensor(channel.location, channel.channel, *pair, epoch=epoch)] if described else []
        if sensors or latitude is not None:
            with suppress(BadValue):
                stations.append(station_at(channel.station_id, latitude, longitude, elevation, sensors))
    return stations


def _place(file: SacFile) -> tuple[float | None, float | None, float]:
    latitude, longitude = file.numbers.get("stla"), file.numbers.get("stlo")
    if not latitude and not longitude:
        latitude = longitude = None
    return latitude, longitude, file.numbers.get("stel", 0.0) - file.numbers.get("stdp", 0.0)


def _angles(direction: str, azimuth: float | None, incidence: float | None) -> tuple[float | None, float | None]:
    """SAC measures from straight up, but converters also write SEED's dip there, or leave zeros."""
    if incidence is None or (direction in ("1", "2", "3") and not azimuth and not incidence):
        return (azimuth if incidence is None else None), None
    if direction == "Z":
        return azimuth, (90.0 if incidence > 135 else -90.0)
    if incidence == 0 and direction in ("N", "E", "R", "T", "1", "2"):
        return azimuth, 0.0
    return azimuth, (incidence - 90 if incidence >= 0 else incidence)
