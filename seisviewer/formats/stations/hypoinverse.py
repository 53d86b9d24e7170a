"""Hypoinverse's station files, with 12-letter or 4-letter names, and its crust files of homogeneous layers."""

import re
from functools import partial
from pathlib import Path

from seisviewer.formats.picks.columns import convert_lines, fortran_number
from seisviewer.formats.picks.hypoinverse_read import degrees_and_minutes
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import Sensor, station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, is_number, optional_number
from seisviewer.formats.velocity_models import assumed_vp_vs, checked_model
from seisviewer.model.codes import StationId, tidy_channel
from seisviewer.model.errors import FileError
from seisviewer.model.station import Station
from seisviewer.model.velocity import Layer, VelocityModel

_PLACE = (
    r"(?P<weight>.)(?P<lat>[ \d]\d) (?P<lat_minutes>{0})(?P<ns>[NSns ])"
    r"(?P<lon>[ \d]{{2}}\d) (?P<lon_minutes>{0})(?P<ew>[EWew ])(?P<elevation>[ \d-]{{4}})"
)
_LONG_NAMES = re.compile(
    r"(?P<station>\S.{4}) (?P<network>..) .(?P<channel>...) "
    + _PLACE.format(r"(?=[ \d]{1,5}\.)[ \d.]{7}")
    + r".{7}(?P<delay>.{5}).{26}(?P<location>..)...(?P<sign>.)",
    re.ASCII,
)
_SHORT_NAMES = re.compile(
    r"(?P<station>(?! {4}).{4})"
    + _PLACE.format(r"[ \d]{2}\.[ \d]{2}")
    + r".{7}(?P<delay>.{5}).{26}(?P<network>..).(?P<channel>...)(?P<location>..)(?P<sign>)",
    re.ASCII,
)
_LINE_WIDTH = 86
_S_MODEL_TITLE = re.compile(r"\bV?S\b", re.IGNORECASE)
# No crust and upper mantle have S waves faster than this, and few have no P wave that is.
_FASTEST_S = 5.0
_VELOCITY_RANGE = (0.1, 15.0)


def _match(line: str) -> re.Match[str] | None:
    return _LONG_NAMES.match(line.ljust(_LINE_WIDTH)) or _SHORT_NAMES.match(line.ljust(_LINE_WIDTH))


def is_station_file(head: str) -> bool:
    lines = [line for line in head.split("\n") if line.strip()][:10]
    return 2 * sum(_match(line) is not None for line in lines) > len(lines)


def read_stations(path: Path, report: FileReport) -> list[Station]:
    """A line a channel. A station is where its first line puts it."""
    lines = (entry for entry in numbered_lines(read_text(path, report)) if entry[1].strip())
    sites: dict[StationId, list[Sensor]] = {}
    for code, sensor in convert_lines(lines, partial(_sensor, report), report):
        sites.setdefault(code, []).append(sensor)
    return [
        station_at(code, first.latitude, first.longitude, first.elevation_m, [s for s in (first, *rest) if s.channel])
        for code, (first, *rest) in sites.items()
    ]


def _sensor(report: FileReport, line: str) -> tuple[StationId, Sensor]:
    if not (found := _match(line)):
        raise BadValue("is not a station in Hypoinverse's columns")
    latitude = degrees_and_minutes(found["lat"], found["lat_minutes"], 0, 90)
    longitude = degrees_and_minutes(found["lon"], found["lon_minutes"], 0, 360)
    elevation = fortran_number(found["elevation"], "elevation", 0) or 0.0
    if found["ew"] == " ":
        report.note("longitudes with no E or W are west, as Hypoinverse takes them")
    if optional_number(found["delay"]):
        report.warn("its P delays are not applied; give them as station corrections")
    if found["weight"] in "*0123456789":
        report.warn("its station weights are not applied")
    codes = tidy_channel(found["network"], found["station"], found["location"], found["channel"])
    longitude = longitude if found["ew"] in "Ee" else -longitude
    return codes.station_id, Sensor(
        codes.location,
        codes.channel,
        latitude=-latitude if found["ns"] in "Ss" else latitude,
        longitude=longitude + 360 if longitude < -180 else longitude,
        # Four columns cannot hold −1000 m, so the sign may stand at the end of the line.
        elevation_m=-abs(elevation) if found["sign"] == "-" else elevation,
    )


def is_crust_file(head: str) -> bool:
    """A title, then a velocity and a depth on each line, from the surface down."""
    title, *lines = head.rstrip().split("\n")
    if all(map(is_number, title.split())) and title.strip():
        return False
    try:
        layers = [_velocity_and_top(line) for line in lines[:2]]
    except BadValue:
        return False
    return bool(layers) and layers[0][1] <= 0 and all(len(line.split()) <= 2 for line in lines)


def read_crust(path: Path, report: FileReport) -> VelocityModel:
    """One bad line refuses the model. Vp/Vs is set in the command file, so it is not known here."""
    (_, title), *lines = numbered_lines(read_text(path, report))
    faults = FileReport(path)
    rows = convert_lines((line for line in lines if line[1].strip()), _velocity_and_top, faults)
    faults.close(anything_read=False)
    if max(velocity for velocity, _ in rows) < _FASTEST_S:
        if _S_MODEL_TITLE.search(title.replace("_", " ")):
            raise FileError(path, "is a Hypoinverse model of S velocities; give Vp and Vs together in a table")
        report.warn("its velocities were read as Vp, but are slow enough to be Vs")
    report.note("layer tops were read as below sea level; Hypoinverse's CRH command takes them as below the stations")
    ratio = assumed_vp_vs(report)
    return checked_model(path, [Layer(top_km, vp, vp / ratio) for vp, top_km in rows])


def _velocity_and_top(line: str) -> tuple[float, float]:
    """Five columns each, which may touch. People also type them with a space between."""
    words = line.split()
    if len(words) != 2 and len(line.rstrip()) <= 10:
        words = [line[:5], line[5:10]]
    if len(words) != 2:
        raise BadValue("a layer is a velocity and the depth of its top")
    velocity, top_km = (fortran_number(word, "velocity or depth", 2) or 0.0 for word in words)
    if not _VELOCITY_RANGE[0] <= velocity <= _VELOCITY_RANGE[1]:
        raise BadValue(f"{velocity:g} km/s is no seismic velocity")
    return velocity, top_km
