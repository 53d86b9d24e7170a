"""hypoDD's `station.dat`: code, latitude, longitude and perhaps elevation in metres, with no header."""

import re
from pathlib import Path

from seisviewer.formats.picks.columns import convert_lines
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, parse_number
from seisviewer.model.codes import StationId
from seisviewer.model.station import Station

_LINE = re.compile(r"\s*(?=\d*[A-Za-z])(\w{1,7})\s+(-?\d{1,3}\.\d+)\s+(-?\d{1,3}\.\d+)(?:\s+(-?[\d.]+))?\s*", re.ASCII)


def is_station_list(head: str) -> bool:
    lines = [line for line in head.split("\n") if line.strip()][:5]
    return len(lines) > 1 and all(map(_LINE.fullmatch, lines))


def read_station_list(path: Path, report: FileReport) -> list[Station]:
    report.note("with no header, the columns were read as station, latitude, longitude and elevation in metres")
    lines = (entry for entry in numbered_lines(read_text(path, report)) if entry[1].strip())
    return convert_lines(lines, _station, report)


def _station(line: str) -> Station:
    if not (match := _LINE.fullmatch(line)):
        raise BadValue("is not a station code followed by its latitude and longitude")
    elevation = parse_number(match[4] or "0", "elevation")
    return station_at(StationId("", match[1]), float(match[2]), float(match[3]), elevation)
