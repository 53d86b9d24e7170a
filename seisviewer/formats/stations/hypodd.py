"""hypoDD's `station.dat`: code, latitude, longitude and perhaps elevation in metres, with no header."""

import re
from pathlib import Path

from seisviewer.formats.picks.columns import convert_lines
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, parse_number
from seisviewer.formats.velocity_models import is_nd
from seisviewer.model.codes import StationId
from seisviewer.model.station import Station

_DEGREES = r"([-+]?\d{1,3}(?:\.\d*)?|[-+]?\.\d+)"
_LINE = re.compile(rf"\s*(\w{{1,12}})\s+{_DEGREES}\s+{_DEGREES}(?:\s+(-?[\d.]+))?\s*", re.ASCII)
# Rows of nothing but numbers could be anything, unless they give places to about 100 m or better.
_DECIMALS_UNDER_A_NUMBER = 3


def is_station_list(head: str) -> bool:
    rows = [_LINE.fullmatch(line) for line in head.split("\n") if line.strip()][:5]
    if not rows or not all(rows) or is_nd(head):
        return False
    return any(_has_place(*row.groups()[:3]) for row in rows if row and (len(rows) > 1 or not row[1].isdigit()))


def _has_place(code: str, latitude: str, longitude: str) -> bool:
    decimals = min(len(degrees.partition(".")[2]) for degrees in (latitude, longitude))
    return abs(float(latitude)) <= 90 and decimals >= (_DECIMALS_UNDER_A_NUMBER if code.isdigit() else 1)


def read_station_list(path: Path, report: FileReport) -> list[Station]:
    report.note("with no header, the columns were read as station, latitude, longitude and elevation in metres")
    lines = (entry for entry in numbered_lines(read_text(path, report)) if entry[1].strip())
    return convert_lines(lines, _station, report)


def _station(line: str) -> Station:
    if not (match := _LINE.fullmatch(line)):
        raise BadValue("is not a station code followed by its latitude and longitude")
    elevation = parse_number(match[4] or "0", "elevation")
    return station_at(StationId("", match[1]), float(match[2]), float(match[3]), elevation)
