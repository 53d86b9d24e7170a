"""NonLinLoc hypocentre files (.hyp): each block from NLLOC to END_NLLOC is an event."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.picks.nonlinloc import read_name, read_observation, source_texts
from seisviewer.formats.report import FileReport
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import (
    BadValue,
    calendar_time,
    optional_number,
    parse_integer,
    parse_number,
    wrapped_longitude,
)
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.model.event import Arrival, Ellipse, Event, Magnitude, Origin
from seisviewer.model.pick import Pick

_METHOD = "NonLinLoc"
_FIRST_LINE = re.compile(r'^NLLOC +"', re.MULTILINE)
_CONFIDENCE = 0.68
_NO_MAGNITUDE = -9.0

# The words of each line, by its first.
Statements = Mapping[str, Sequence[str]]


def _read(path: Path, report: FileReport) -> list[Event]:
    found = list(hypocentres(path, report))
    if any(rejected for _, _, rejected in found):
        report.note("NonLinLoc marked a location as rejected")
    return [event for _, event, _ in found if event.picks or event.origins]


def hypocentres(path: Path, report: FileReport) -> Iterator[tuple[int, Event, bool]]:
    """Each block's line number and event, and whether NonLinLoc rejected the location."""
    lines = numbered_lines(read_text(path, report))
    blocks = columns.blocks((line for line in lines if line[1].strip()), ends=lambda line: line.startswith("END_NLLOC"))
    for block in blocks:
        rejected = any(line.startswith("NLLOC ") and '"REJECTED"' in line for _, line in block)
        yield block[0][0], _event(block, report), rejected


def _event(block: Sequence[columns.Line], report: FileReport) -> Event:
    phases_at = next((index for index, line in enumerate(block) if line[1].startswith("PHASE ")), len(block))
    statements = {words[0]: words[1:] for _, line in block[:phases_at] if (words := line.split())}
    lines = [line for line in block[phases_at + 1 :] if not line[1].startswith("END_PHASE")]
    km_per_unit = KM_PER_DEGREE if "GLOBAL" in statements.get("TRANSFORM", ()) else 1.0
    phases = columns.convert_lines(lines, lambda line: (*_phase(line, km_per_unit), line), report)
    texts = source_texts(line for _, _, line in phases)
    event = Event(read_name(block), tuple(pick for pick, _, _ in phases), source_texts=texts)
    try:
        origin = _origin(statements, report)
    except BadValue as error:
        report.skip(block[0][0], f"origin: {error}")
        return event
    magnitudes = tuple(
        Magnitude(value, kind, origin_id=origin.id, method=_METHOD)
        for label, kind in (("Mamp", "ML"), ("Mdur", "Md"))
        if (value := optional_number(_after(statements, "QUALITY", label))) is not None and value > _NO_MAGNITUDE
    )
    origin = replace(origin, arrivals=tuple(arrival for _, arrival, _ in phases if arrival))
    return replace(event, origins=(origin,), magnitudes=magnitudes)


def _after(statements: Statements, keyword: str, label: str, offset: int = 1) -> str:
    words = statements.get(keyword, ())
    index = words.index(label) + offset if label in words else len(words)
    return words[index] if index < len(words) else ""


def _measure(statements: Statements, keyword: str, label: str) -> float | None:
    """NonLinLoc writes −1 for unknown."""
    value = optional_number(_after(statements, keyword, label))
    return value if value is not None and value >= 0 else None


def _origin(statements: Statements, report: FileReport) -> Origin:
    status = statements.get("NLLOC", ())
    if '"ABORTED"' in status or '"IGNORED"' in status:
        raise BadValue("NonLinLoc did not locate this event")
    when = [_after(statements, "GEOGRAPHIC", "OT", offset) for offset in range(1, 7)]
    year, month, day, hour, minute = (parse_integer(word, "origin time") for word in when[:5])
    major, minor, azimuth = (
        _measure(statements, "QML_OriginUncertainty", label) for label in ("maxHorUnc", "minHorUnc", "azMaxHorUnc")
    )
    variance = _measure(statements, "STATISTICS", "ZZ")
    origin = Origin(
        calendar_time(year, month, day, hour, minute, parse_number(when[5], "origin seconds")),
        depth_km=optional_number(_after(statements, "GEOGRAPHIC", "Depth")),
        depth_error_km=None if variance is None else variance**0.5,
        ellipse=Ellipse(major, minor, azimuth, _CONFIDENCE) if major and minor and azimuth is not None else None,
        rms_s=_measure(statements, "QUALITY", "RMS"),
        gap_deg=_measure(statements, "QUALITY", "Gap"),
        method=_METHOD,
        used_stations=int(_measure(statements, "QML_OriginQuality", "usedStaCt") or 0),
    )
    if "NONE" in statements.get("TRANSFORM", ()):
        report.note("the grid has no geographic transform, so origins have a time and a depth only")
        return origin
    latitude = parse_number(_after(statements, "GEOGRAPHIC", "Lat"), "latitude", -90, 90)
    longitude = parse_number(_after(statements, "GEOGRAPHIC", "Long"), "longitude", -360, 360)
    return replace(origin, latitude=latitude, longitude=wrapped_longitude(longitude))


def _phase(line: str, km_per_unit: float) -> tuple[Pick, Arrival | None]:
    pick = read_observation(line)
    fitted = [optional_number(word) for word in line.partition(">")[2].split()]
    # A station that NonLinLoc had no travel times for has a predicted time of zero.
    if len(fitted) < 11 or not fitted[0]:
        return pick, None
    _, residual, weight, _, _, _, distance, azimuth, _, dip, dip_quality = fitted[:11]
    distance_km = None if distance is None else distance * km_per_unit
    return pick, Arrival(pick.id, pick.phase, residual, distance_km, azimuth, dip if dip_quality else None, weight)


NONLINLOC_HYPOCENTRES = PickFormat(
    "nonlinloc-hyp", "NonLinLoc hypocentres", (".hyp",), lambda head: _FIRST_LINE.search(head) is not None, _read
)
