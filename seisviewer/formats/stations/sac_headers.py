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
    variants = Counter(channel for channel, _ in {(file.channel, pair) for file, pair in angles.items()})
    stations = []
    for file, pair in angles.items():
        channel, numbers = file.channel, file.numbers
        # Where files disagree, each speaks for its own time.
        epoch = file.block.span.padded(1, 1) if variants[channel] > 1 else None
        sensors = [] if pair == (None, None) else [Sensor(channel.location, channel.channel, *pair, epoch=epoch)]
        latitude, longitude = numbers.get("stla"), numbers.get("stlo")
        if not latitude and not longitude:
            latitude = longitude = None
        elevation = numbers.get("stel", 0.0) - numbers.get("stdp", 0.0)
        if sensors or latitude is not None:
            with suppress(BadValue):
                stations.append(station_at(channel.station_id, latitude, longitude, elevation, sensors))
    return stations


def _angles(direction: str, azimuth: float | None, incidence: float | None) -> tuple[float | None, float | None]:
    """SAC measures from straight up, but converters also write SEED's dip there, or leave zeros."""
    if incidence is None or (direction in ("1", "2", "3") and not azimuth and not incidence):
        return (azimuth if incidence is None else None), None
    if direction == "Z":
        return azimuth, (90.0 if incidence > 135 else -90.0)
    if incidence == 0 and direction in ("N", "E", "R", "T", "1", "2"):
        return azimuth, 0.0
    return azimuth, (incidence - 90 if incidence >= 0 else incidence)
