"""SEISAN's `STATION0.HYP`: parameters, stations, the model and a control line, in blocks between blank lines."""

import math
import re
from dataclasses import fields
from itertools import takewhile
from pathlib import Path

from seisviewer.formats.picks.columns import convert_lines
from seisviewer.formats.picks.units import WOOD_ANDERSON_GAIN
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, is_number, parse_number
from seisviewer.formats.velocity_models import assumed_vp_vs, checked_model
from seisviewer.model.codes import StationId
from seisviewer.model.errors import FileError
from seisviewer.model.parameters import info_of
from seisviewer.model.station import Station
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.source.magnitude_scale import MagnitudeScale

_STATION = re.compile(r"[ -].{5}[ \d]{2}[ \d.]{5}[NS][ \d]{3}[ \d.]{5}[EW]")
_RESET_TEST = re.compile(r"\s*RESET\s+TEST\s*\(\s*(\d+)\s*\)\s*=?\s*([^\s!]*)", re.IGNORECASE)
# ML = a · log₁₀(ground amplitude in nm) + b · log₁₀ r + c · r + d: the TEST number and SEISAN's default of each.
_ML_TESTS = {75: 1.0, 76: 1.11, 77: 0.00189, 78: -2.09}


def is_station0(head: str) -> bool:
    lines = [line for line in head.split("\n") if line.strip() and not _is_parameter(line)]
    return any(_STATION.match(line) for line in lines[:3])


def read_station0(path: Path, report: FileReport) -> list[Station]:
    return convert_lines(_blocks(path, report)[0], _station, report)


def _station(line: str) -> Station:
    if not _STATION.match(line):
        raise BadValue("is not a station in SEISAN's columns")
    latitude = _degrees(line[6:8], line[8:13]) * (-1 if line[13] == "S" else 1)
    longitude = _degrees(line[14:17], line[17:22]) * (-1 if line[22] == "W" else 1)
    # Four columns cannot hold −1000 m, so the sign may stand first on the line.
    elevation = _fixed(line[23:27], "elevation")
    elevation = -abs(elevation) if line[0] == "-" else elevation
    return station_at(StationId("", line[1:6].strip(" *")), latitude, longitude, elevation)


def read_station0_model(path: Path, report: FileReport) -> VelocityModel | None:
    _, model_lines, control = _blocks(path, report)
    if not model_lines:
        return None
    faults = FileReport(path)
    rows = convert_lines(model_lines, _layer, faults)
    ratio = sum(convert_lines(control[:1], lambda line: _fixed(line[15:20], "Vp/Vs"), faults))
    faults.close(anything_read=False)
    return checked_model(path, [row._replace(vs=row.vs or row.vp / (ratio or assumed_vp_vs(report))) for row in rows])


def read_station0_scale(path: Path) -> MagnitudeScale | None:
    """None if it sets no coefficient of ML. One that cannot be read spoils the whole scale."""
    given = {}
    for number, line in numbered_lines(read_text(path, FileReport(path))):
        if (found := _RESET_TEST.match(line)) and int(found[1]) in _ML_TESTS:
            try:
                given[int(found[1])] = parse_number(found[2], f"TEST({found[1]})")
            except BadValue as error:
                raise FileError(path, f"its ML scale is not used: line {number}: {error}") from error
    if not given:
        return None
    a, b, c, d = (_ML_TESTS | given).values()
    constant = a * math.log10(1e6 / WOOD_ANDERSON_GAIN) + b * math.log10(100) + c * 100 + d
    scale = MagnitudeScale(b, c, round(constant, 6), a)
    for field in fields(scale):
        info, value = info_of(field), getattr(scale, field.name)
        if isinstance(value, float) and not info.low <= value <= info.high:
            raise FileError(path, f"its ML scale is not used: RESET TEST 75–78 give {info.label.lower()} {value:g}")
    return scale


def _layer(line: str) -> Layer:
    """Vp, depth and perhaps Vs, then a letter for the interface. People type them outside their seven columns."""
    text = re.sub(r"(?<=[ \d.])[NB]\b.*|!.*", "", line)
    cells = text.split()
    if not all(map(is_number, cells)):
        cells = [text[:7], text[7:14], text[14:21]]
    vp, top, vs = (
        _fixed(field, name) for field, name in zip([*cells, "", "", ""], ("Vp", "depth", "Vs"), strict=False)
    )
    return Layer(top, vp, vs)


def _is_parameter(line: str) -> bool:
    return line.upper().lstrip().startswith(("RESET", "#", "!"))


def _blocks(path: Path, report: FileReport) -> list[list[tuple[int, str]]]:
    """The station lines, the model lines and the control lines."""
    lines = [(number, line) for number, line in numbered_lines(read_text(path, report)) if not _is_parameter(line)]
    last = max((index for index, (_, line) in enumerate(lines) if _STATION.match(line)), default=-1)
    while last + 1 < len(lines) and lines[last + 1][1].strip():
        last += 1
    blocks, rest = [[entry for entry in lines[: last + 1] if entry[1].strip()]], iter(lines[last + 1 :])
    for _ in range(2):
        first = next((entry for entry in rest if entry[1].strip()), None)
        blocks.append([first, *takewhile(lambda entry: entry[1].strip(), rest)] if first else [])
    return blocks


def _fixed(field: str, name: str) -> float:
    return parse_number(field, name) if field.strip() else 0.0


def _degrees(degrees: str, minutes: str) -> float:
    """Minutes without a point are thousandths."""
    value = _fixed(minutes, "minutes") / (1 if "." in minutes else 1000)
    if value > 60:
        raise BadValue(f"{value:g} minutes is more than a degree")
    return _fixed(degrees, "degrees") + value / 60
