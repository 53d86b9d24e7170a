"""Stations as a CSV table, and as FDSN text, which is such a table with `|` between its cells."""

import re
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import Sensor, epoch_of, epoch_time, sensor_elevation, station_at
from seisviewer.formats.tables import Row, Table, columns_in
from seisviewer.formats.text import read_text
from seisviewer.formats.values import BadValue
from seisviewer.model.codes import StationId
from seisviewer.model.station import Station
from seisviewer.model.times import Span

_COLUMNS = {
    "network": ("net", "network_code", "net_code", "netwk", "knetwk"),
    "station": ("sta", "station_code", "sta_code", "stn", "stat", "kstnm", "code", "station_id", "station_name"),
    "latitude": ("lat", "stla", "station_latitude", "sta_lat", "station_lat"),
    "longitude": ("lon", "long", "lng", "stlo", "station_longitude", "sta_lon", "station_lon"),
    "elevation_m": (
        *("elevation", "elev", "elev_m", "ele", "elv", "stel", "station_elevation_m", "station_elevation"),
        *("altitude", "altitude_m", "alt", "alt_m", "height", "height_m"),
    ),
    "elevation_km": ("elev_km", "altitude_km", "height_km"),
    "elevation_ft": ("elev_ft", "altitude_ft", "height_ft"),
    "depth_m": ("depth", "stdp", "burial_m", "burial_depth", "sensor_depth", "sensor_depth_m", "local_depth"),
    "depth_km": (),
    "location": ("loc", "location_code"),
    "channel": ("cha", "chan", "channel_code"),
    "azimuth": (),
    "dip": (),
    "start": ("start_time", "start_date"),
    "end": ("end_time", "end_date"),
    # These name the station only when nothing else does.
    "label": ("id", "name", "site"),
    # These mark a table of picks or events, which may have coordinates too.
    "not_a_station": ("phase", "phase_type", "phase_hint", "time", "origin_time", "magnitude", "mag"),
}
_REQUIRED = ("latitude", "longitude")
_FDSN_HEADER = re.compile(r"\s*#?\s*Network\s*\|", re.IGNORECASE)
# A vault shallower than this moves no arrival by more than a few milliseconds.
_NOTABLE_BURIAL_M = 20.0


def is_station_table(head: str) -> bool:
    columns = columns_in(head, _COLUMNS, _REQUIRED)
    if "not_a_station" in columns:
        return False
    # One coordinate is enough to know it, and reading then names the missing column.
    if "station" in columns:
        return not columns.isdisjoint(_REQUIRED)
    return columns >= {"label", *_REQUIRED} and columns.isdisjoint({"depth_m", "depth_km"})


def read_station_table(path: Path, report: FileReport) -> list[Station]:
    text = read_text(path, report)
    table = Table(text, _COLUMNS, _REQUIRED, report)
    seen: dict[tuple[StationId, Span | None], Station] = {}

    def checked(row: Row) -> tuple[Station, float]:
        station, burial_m = _station(row)
        first = seen.setdefault((station.id, station.epoch), station)
        if first.position != station.position and not station.channels:
            raise BadValue(f"{station.id} is listed earlier at another place")
        return station, burial_m

    rows = table.convert(checked)
    if table.has("channel") and _FDSN_HEADER.match(text):
        return _fdsn_sensors(rows, report)
    return [replace(station, elevation_m=station.elevation_m - burial_m) for station, burial_m in rows]


def _fdsn_sensors(rows: list[tuple[Station, float]], report: FileReport) -> list[Station]:
    """FDSN text gives the sensor's elevation, unless a shallower channel shows that it repeats the ground's."""
    shallowest = {row[0].id: row for row in sorted(rows, key=lambda row: -row[1])}
    if any(burial_m >= _NOTABLE_BURIAL_M for _, burial_m in shallowest.values()):
        report.note("the Elevation of a buried channel is taken as the sensor's, so its Depth is not taken off")
    stations = []
    for station, burial_m in rows:
        top, top_burial_m = shallowest[station.id]
        if burial_m > top_burial_m:
            elevation_m = sensor_elevation(top.elevation_m, station.elevation_m, burial_m - top_burial_m)
            station = replace(station, elevation_m=elevation_m)
        stations.append(station)
    return stations


def _station(row: Row) -> tuple[Station, float]:
    """With the elevation as stated, and the burial in metres."""
    network, code = code_in(row, "network"), code_in(row, "station" if row.table.has("station") else "label")
    if not network and "." in code:
        network, code = code.split(".")[:2]
    elevation = row.optional_number("elevation_m", -13_000, 9_000)
    for column, metres in (("elevation_km", 1000), ("elevation_ft", 0.3048)):
        if elevation is None and (other := row.optional_number(column, -13_000 / metres, 9_000 / metres)):
            elevation = round(other * metres, 6)
    burial = row.optional_number("depth_m", -1_000, 13_000) or 1000 * (row.optional_number("depth_km", -1, 13) or 0)
    epoch = epoch_of(_date(row, "start"), _date(row, "end"))
    sensors = []
    if (channel := code_in(row, "channel")).isalnum():
        azimuth, dip = row.optional_number("azimuth", -360, 360), row.optional_number("dip", -90, 90)
        sensors.append(Sensor(row.code("location"), channel, azimuth, dip, epoch=epoch))
    latitude, longitude = _degrees(row, "latitude", "NS", 90), _degrees(row, "longitude", "EW", 360)
    return station_at(StationId(network, code), latitude, longitude, elevation, sensors, epoch), burial


def code_in(row: Row, column: str) -> str:
    code = row.code(column).strip(".")
    return code.upper() if code.islower() else code


def _degrees(row: Row, column: str, hemispheres: str, limit: float) -> float:
    """`117.6 W` is −117.6."""
    letter = row.code(column)[-1:]
    if letter and letter in hemispheres:
        return row.number(column, 0, limit, unit=letter) * (1 if letter == hemispheres[0] else -1)
    return row.number(column, -min(limit, 180), limit)


def _date(row: Row, column: str) -> int | None:
    """A station is still of use if its dates cannot be read."""
    cell = row.code(column)
    try:
        return epoch_time(cell) if cell[:4].isdigit() else row.optional_time(column)
    except BadValue:
        row.table.report.note(f"{column} dates that could not be read were left open; write them as year-month-day")
        return None
