"""NonLinLoc's `GTSRCE` and `LOCSRCE` statements, in a station list or a control file."""

import re
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.picks.columns import convert_lines
from seisviewer.formats.picks.nonlinloc_labels import channel_of_label
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, parse_number, shown
from seisviewer.model.station import Station

_STATEMENT = re.compile(r"^[ \t]*(?:GT|LOC)SRCE[ \t]", re.MULTILINE)
# How many fields an angle takes: degrees; or degrees, minutes (and seconds) and a hemisphere.
_ANGLE_FIELDS = {"LATLON": 1, "LATLONDM": 3, "LATLONDS": 4}


def has_gtsrce(head: str) -> bool:
    return _STATEMENT.search(head) is not None


def read_gtsrce(path: Path, report: FileReport) -> list[Station]:
    statements = (entry for entry in numbered_lines(read_text(path, report)) if _STATEMENT.match(entry[1]))
    return convert_lines(statements, _station, report)


def _station(line: str) -> Station:
    fields = line.split()[1:]
    label, kind, *values = [*fields, "", ""][: max(len(fields), 2)]
    width = _ANGLE_FIELDS.get(kind.upper())
    if width is None:
        raise BadValue(f"coordinates of type {shown(kind)} are not latitude and longitude")
    if len(values) < 2 * width + 2:
        raise BadValue(f"{kind} needs {2 * width + 2} values, not {len(values)}")
    latitude, longitude = _angle(values[:width], "latitude"), _angle(values[width : 2 * width], "longitude")
    depth_km, elevation_km = (parse_number(value, "depth or elevation") for value in values[2 * width :][:2])
    code, elevation_m = channel_of_label(label).station_id, round((elevation_km - depth_km) * 1000, 6)
    return replace(station_at(code, latitude, longitude, elevation_m), label=label)


def _angle(fields: list[str], name: str) -> float:
    if len(fields) == 1:
        return parse_number(fields[0], name)
    *numbers, hemisphere = fields
    if hemisphere.upper() not in ("N", "S", "E", "W"):
        raise BadValue(f"{shown(hemisphere)} is not a hemisphere")
    degrees = sum(parse_number(number, name, 0, 360) / 60**place for place, number in enumerate(numbers))
    return -degrees if hemisphere.upper() in "SW" else degrees
