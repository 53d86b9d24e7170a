"""The stations and the crustal model that HYPO71 lists at the top of its printout."""

import re
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue
from seisviewer.formats.velocity_models import assumed_vp_vs, checked_model
from seisviewer.model.codes import StationId
from seisviewer.model.station import Station
from seisviewer.model.velocity import Layer, VelocityModel

_HEADING = re.compile(r"\bSTN +LAT +LONG +ELV\b")
_MINUTES = r"([ \d]\d\.\d\d)"
_STATION = re.compile(
    rf" {{0,8}}\d{{1,4}}[ *]{{1,8}}(\S{{1,5}}) {{0,8}}([ \d]\d){_MINUTES}([NS ]) {{0,4}}(\d{{1,3}}){_MINUTES}([EW ])"
    r" {0,8}(-?\d{1,5})",
    re.ASCII,
)
_LAYER = re.compile(r" *(\d{1,2}\.\d+) +(-?\d{1,4}\.\d+) *", re.ASCII)
_CONTROL = re.compile(r"XNEAR +XFAR +POS\b.*\n[ \d]{2}(?: *\d{1,5}\.){3} *(\d\.\d+)", re.ASCII)


def is_hypo71_printout(head: str) -> bool:
    return _HEADING.search(head) is not None


def read_printout_stations(path: Path, report: FileReport) -> list[Station]:
    stations = []
    for number, line in _lines_under(_HEADING, read_text(path, report)):
        try:
            if not (match := _STATION.match(line)):
                raise BadValue("is not a station as HYPO71 prints it")
            latitude = (int(match[2]) + float(match[3]) / 60) * (-1 if match[4] == "S" else 1)
            # HYPO71 comes from California: a blank hemisphere is west.
            longitude = (int(match[5]) + float(match[6]) / 60) * (1 if match[7] == "E" else -1)
            stations.append(station_at(StationId("", match[1]), latitude, longitude, float(match[8])))
        except BadValue as error:
            report.skip(number, error)
    return stations


def read_printout_model(path: Path, report: FileReport) -> VelocityModel | None:
    text = read_text(path, report)
    rows = [match for _, line in _lines_under(re.compile("VELOCITY +DEPTH"), text) if (match := _LAYER.fullmatch(line))]
    if not rows:
        return None
    control = _CONTROL.search(text)
    ratio = (float(control[1]) if control else 0) or assumed_vp_vs(report)
    return checked_model(path, [Layer(float(row[2]), float(row[1]), float(row[1]) / ratio) for row in rows])


def _lines_under(heading: re.Pattern[str], text: str) -> list[tuple[int, str]]:
    """From the first heading to the blank line that ends its list."""
    lines = iter(numbered_lines(text))
    next((line for _, line in lines if heading.search(line)), None)
    found: list[tuple[int, str]] = []
    for number, line in lines:
        if line.strip():
            found.append((number, line))
        elif found:
            break
    return found
