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

_ELEVATIONS = (
    *("elevation", "elev", "ele", "elv", "stel", "station_elevation", "station_elev", "station_elv", "sta_elev"),
    *("altitude", "alt", "height"),
)
STATION_COLUMNS = {
    "network": ("net", "network_code", "net_code", "netwk", "knetwk"),
    "station": ("sta", "station_code", "sta_code", "stn", "stat", "kstnm", "code", "station_id", "station_name"),
    "latitude": ("lat", "stla", "station_latitude", "sta_lat", "station_lat"),
    "longitude": ("lon", "long", "lng", "stlo", "station_longitude", "sta_lon", "station_lon"),
    "elevation_m": (
        *(f"{name}_{unit}" for name in _ELEVATIONS for unit in ("m", "masl", "m_asl", "meters", "metres")),
    ),
    "elevation_km": tuple(f"{name}_km" for name in _ELEVATIONS),
    "elevation_ft": tuple(f"{name}_{unit}" for name in _ELEVATIONS for unit in ("ft", "feet")),
    "elevation": _ELEVATIONS,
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
_HIGHEST_KM = 9.0
# QuakeMigrate's station files have just these, and its elevations are in km.
_IN_KILOMETRES = {"latitude", "longitude", "elevation", "name"}
_MATTERS = re.compile("el[ev]|alt|height|depth|burial|delay|corr|static|term|^z\\b", re.IGNORECASE)


def is_station_table(head: str) -> bool:
    columns = columns_in(head, STATION_COLUMNS, _REQUIRED)
    if "not_a_station" in columns:
        return False
    # One coordinate is enough to know it, and reading then names the missing column.
    if "station" in columns:
        return not columns.isdisjoint(_REQUIRED)
    return columns >= {"label", *_REQUIRED} and columns.isdisjoint({"depth_m", "depth_km"})


def read_station_table(path: Path, report: FileReport) -> list[Station]:
    text = read_text(path, report)
    table = Table(text, STATION_COLUMNS, _REQUIRED, report)
    seen: dict[tuple[StationId, Span | None], Station] = {}

    def checked(row: Row) -> tuple[Station, float]:
        station, burial_m = _station(row)
        first = seen.setdefault((station.id, station.epoch), station)
        if first.position != station.position and not station.channels:
            raise BadValue(f"{station.id} is listed earlier at another place")
        return station, burial_m

    rows = table.convert(checked)
    if table.has("elevation_m") or table.has("elevation_km") or table.has("elevation_ft"):
        table.tell_unused_columns(re.compile("depth|burial|delay|corr|static|term", re.IGNORECASE))
    else:
        table.tell_unused_columns(_MATTERS)
        rows = _with_elevations_checked(rows, table)
    if table.has("channel") and _FDSN_HEADER.match(text):
        return _fdsn_sensors(rows, report)
    return [replace(station, elevation_m=station.elevation_m - burial_m) for station, burial_m in rows]


def _with_elevations_checked(rows: list[tuple[Station, float]], table: Table) -> list[tuple[Station, float]]:
    """For a table that gives no unit, or no elevations."""
    heights = [station.elevation_m for station, _ in rows]
    if not table.has("elevation"):
        tell = table.report.warn if table.unused_columns else table.report.note
        tell("no column gives elevations, so the stations are put at sea level")
    elif len(heights) > 1 and max(map(abs, heights)) < _HIGHEST_KM and any(height % 1 for height in heights):
        if {title.strip().lower() for title in table.layout.header} == _IN_KILOMETRES:
            table.report.warn(
                "the elevations are taken as km, as QuakeMigrate has them; name the column elevation_m if not"
            )
            return [(replace(station, elevation_m=1000 * station.elevation_m), burial) for station, burial in rows]
        table.report.warn(
            "the elevations look like km but are taken as metres; name the column elevation_km if they are"
        )
    return rows


def station_code(row: Row) -> StationId:
    network, code = code_in(row, "network"), code_in(row, "station" if row.table.has("station") else "label")
    if not network and "." in code:
        network, code = code.split(".")[:2]
    if not code:
        raise BadValue("no station code")
    return StationId(network, code)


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
    code, elevation = station_code(row), row.optional_number("elevation_m", -13_000, 9_000)
    for column, metres, unit in (("elevation_km", 1000, "km"), ("elevation_ft", 0.3048, "ft"), ("elevation", 1, "m")):
        if elevation is None and (other := row.optional_number(column, -13_000 / metres, 9_000 / metres, unit)):
            elevation = round(other * metres, 6)
    burial = row.optional_number("depth_m", -1_000, 13_000) or 1000 * (row.optional_number("depth_km", -1, 13) or 0)
    epoch = epoch_of(_date(row, "start"), _date(row, "end"))
    sensors = []
    if (channel := code_in(row, "channel")).isalnum():
        azimuth, dip = row.optional_number("azimuth", -360, 360), row.optional_number("dip", -90, 90)
        sensors.append(Sensor(row.code("location"), channel, azimuth, dip, epoch=epoch))
    latitude, longitude = _degrees(row, "latitude", "NS", 90), _degrees(row, "longitude", "EW", 360)
    return station_at(code, latitude, longitude, elevation, sensors, epoch), burial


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
