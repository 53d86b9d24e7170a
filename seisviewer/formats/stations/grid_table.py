"""Stations as a table of local x (east), y (north) and z (up), as mines and laboratories keep them."""

from dataclasses import replace
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.station_table import STATION_COLUMNS, station_code
from seisviewer.formats.tables import Row, Table, columns_in
from seisviewer.formats.text import read_text
from seisviewer.formats.values import BadValue
from seisviewer.location.local_grid import grid_to_degrees
from seisviewer.model.station import Station

_METRES = {"": 1.0, "_m": 1.0, "_km": 1000.0, "_mm": 0.001, "_ft": 0.3048}
_AXES = {
    "x": ("x", "east", "easting"),
    "y": ("y", "north", "northing"),
    "z": ("z", "elevation", "elev", "height"),
    "depth": ("depth",),
}
_COLUMNS = {
    **{name: STATION_COLUMNS[name] for name in ("network", "station", "label", "latitude", "not_a_station")},
    **{axis + unit: tuple(name + unit for name in names) for axis, names in _AXES.items() for unit in _METRES},
}
# Far from the centre the grid would feel the Earth's curve. Rounding it lets two files of one site agree.
_CENTRE_STEP_M = 10_000


def is_grid_table(head: str) -> bool:
    found = columns_in(head, _COLUMNS, ())
    placed = all(any(axis + unit in found for unit in _METRES) for axis in "xy")
    return placed and not found.isdisjoint({"station", "label"}) and found.isdisjoint({"latitude", "not_a_station"})


def read_grid_table(path: Path, report: FileReport) -> list[Station]:
    table = Table(read_text(path, report), _COLUMNS, (), report)

    def place(row: Row) -> tuple[Station, float, float]:
        x, y, z, depth = (_metres(row, axis) for axis in _AXES)
        if x is None or y is None:
            raise BadValue("no x" if x is None else "no y")
        return Station(station_code(row), elevation_m=-(depth or 0.0) if z is None else z), x, y

    rows = table.convert(place)
    centre = tuple(_CENTRE_STEP_M * round(value / _CENTRE_STEP_M, 0) + 0.0 for value in rows[0][1:]) if rows else ()
    units = ", in metres" if table.has("x") else ""
    report.warn(
        f"a local grid: x is taken as east, y as north and z as up{units}. Latitudes and longitudes are nominal"
    )
    stations = []
    for station, x, y in rows:
        latitude, longitude = grid_to_degrees(x, y, centre)
        stations.append(replace(station, latitude=latitude, longitude=longitude, grid_centre_m=centre))
    return stations


def _metres(row: Row, axis: str) -> float | None:
    values = ((row.optional_number(axis + unit), metres) for unit, metres in _METRES.items())
    return next((value * metres for value, metres in values if value is not None), None)
