"""HYPO71's printout: the stations and crustal model at its top, and the hypocentre of each event."""

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from seisviewer.formats.picks.columns import convert_lines
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, calendar_time, full_year, optional_number, parse_integer, parse_number
from seisviewer.formats.velocity_models import assumed_vp_vs, checked_model
from seisviewer.model.codes import StationId
from seisviewer.model.event import Ellipse, Event, Magnitude, Origin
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
_SOLUTION_HEADING = re.compile(r"DATE +ORIGIN +LAT ([NS]) +LONG ([EW]) +DEPTH +MAG NO DM GAP")
_READING = re.compile(r" \S.{3}[ \d*]{4}[.*][\d*].{14}[ \d]{4}[ \d]{3}\.\d\d", re.ASCII)


def is_hypo71_printout(head: str) -> bool:
    return _HEADING.search(head) is not None


def read_printout_stations(path: Path, report: FileReport) -> list[Station]:
    return convert_lines(_lines_under(_HEADING, read_text(path, report)), _station, report)


def _station(line: str) -> Station:
    if not (match := _STATION.match(line)):
        raise BadValue("is not a station as HYPO71 prints it")
    latitude = (int(match[2]) + float(match[3]) / 60) * (-1 if match[4] == "S" else 1)
    # HYPO71 comes from California: a blank hemisphere is west.
    longitude = (int(match[5]) + float(match[6]) / 60) * (1 if match[7] == "E" else -1)
    return station_at(StationId("", match[1]), latitude, longitude, float(match[8]))


def read_printout_model(path: Path, report: FileReport) -> VelocityModel | None:
    text = read_text(path, report)
    rows = [match for _, line in _lines_under(re.compile("VELOCITY +DEPTH"), text) if (match := _LAYER.fullmatch(line))]
    if not rows:
        return None
    control = _CONTROL.search(text)
    ratio = (float(control[1]) if control else 0) or assumed_vp_vs(report)
    return checked_model(path, [Layer(float(row[2]), float(row[1]), float(row[1]) / ratio) for row in rows])


def read_printout_events(path: Path, report: FileReport) -> list[Event]:
    """Origins alone: the picks are in the phase file that HYPO71 was given."""
    return [event for _, event, _ in printed_solutions(read_text(path, report), report)]


def printed_solutions(
    text: str, report: FileReport, south_west: tuple[bool, bool] | None = None
) -> Iterator[tuple[str, Event, list[str]]]:
    """The date on each event's cards, the event, and the lines of its readings. `south_west` overrules the headings."""
    lines = list(numbered_lines(text))
    for at, (_, above) in enumerate(lines[:-1]):
        if heading := _SOLUTION_HEADING.search(above):
            number, line = lines[at + 1]
            south, west = south_west or (heading[1] == "S", heading[2] == "W")
            try:
                event = _solution(line, south=south, west=west)
            except BadValue as error:
                report.skip(number, error)
                continue
            # A blank line and a heading come between the solution and its readings.
            following = (lines[later][1] for later in range(at + 4, len(lines)))
            yield line[1:7], event, list(takewhile(_READING.match, following))


def _solution(line: str, *, south: bool, west: bool) -> Event:
    # The date is one number, which has blanks for the zeros of a year before 2010.
    date = line[1:7].replace(" ", "0")
    year, month, day = (parse_integer(date[at : at + 2], "origin time") for at in (0, 2, 4))
    # An origin before midnight, with its picks after, has their date and the hour −1.
    hour, minute = (parse_number(line[at : at + 2], "origin time", -1, 99) for at in (8, 10))
    second = 3600 * hour + 60 * minute + parse_number(line[12:18], "seconds")
    latitude = parse_number(line[18:21], "latitude", 0, 89) + parse_number(line[22:27], "minutes", 0, 60) / 60
    longitude = parse_number(line[27:31], "longitude", 0, 179) + parse_number(line[32:37], "minutes", 0, 60) / 60
    error_km = optional_number(line[69:74])
    origin = Origin(
        calendar_time(full_year(year), month, day, second=second),
        -latitude if south else latitude,
        -longitude if west else longitude,
        parse_number(line[38:44], "depth"),
        depth_error_km=optional_number(line[74:79]) or None,
        ellipse=Ellipse(error_km, error_km, 0.0) if error_km else None,
        rms_s=optional_number(line[64:69]),
        gap_deg=optional_number(line[58:62]),
        fixed_depth=line[44:45] == "*",
        method=IMPORTED,
    )
    size = optional_number(line[45:51])
    magnitudes = (Magnitude(size, "M", origin_id=origin.id, method=IMPORTED),) if size else ()
    return Event("", origins=(origin,), magnitudes=magnitudes)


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
