"""SAC pole-zero files, whose comments say which channel each response is for."""

import re
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.responses import AnalogueStage, displacement_response
from seisviewer.formats.stations.sites import Sensor, epoch_of, epoch_time, station_at
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, optional_number, parse_number
from seisviewer.model.codes import StationId
from seisviewer.model.station import Station

_MAX_ROOTS = 200
_KEYWORD = re.compile(r"^ *(ZEROS|POLES) +\d+ *$", re.MULTILINE)
_COMMENT = re.compile(r"\* *([A-Z]+)[^:]{0,30}:(.*)")


def is_sacpz(head: str) -> bool:
    return len(set(_KEYWORD.findall(head))) == 2 and "CONSTANT" in head


def read_sacpz(path: Path, report: FileReport) -> list[Station]:
    stations: list[Station] = []
    lines: list[str] = []
    for number, line in numbered_lines(read_text(path, report)):
        lines.append(line.strip())
        if lines[-1].startswith("CONSTANT"):
            try:
                stations.append(_station(lines))
            except BadValue as error:
                report.skip(number, error)
            lines = []
    return stations


def _station(lines: list[str]) -> Station:
    said = {match[1]: match[2].strip() for match in map(_COMMENT.match, lines) if match}
    if not said.get("STATION") or not said.get("CHANNEL"):
        raise BadValue("no comment names the station and channel of this response")
    stage = AnalogueStage(_roots(lines, "POLES"), _roots(lines, "ZEROS"), 1.0, in_hertz=False)
    constant = parse_number(lines[-1].removeprefix("CONSTANT"), "CONSTANT", -1e300, 1e300)
    # Writers disagree on what DIP is measured from, so orientations are left to other files.
    sensor = Sensor(
        said.get("LOCATION", ""),
        said["CHANNEL"],
        response=displacement_response([stage], constant, None, said.get("INPUT") or "M"),
        epoch=epoch_of(epoch_time(said.get("START", "")), epoch_time(said.get("END", ""))),
    )
    latitude, longitude, elevation = (optional_number(said.get(key)) for key in ("LATITUDE", "LONGITUDE", "ELEVATION"))
    return station_at(StationId(said.get("NETWORK", ""), said["STATION"]), latitude, longitude, elevation, [sensor])


def _roots(lines: list[str], keyword: str) -> list[complex]:
    """Those that are counted and not listed lie at the origin."""
    at = next((number for number, line in enumerate(lines) if line.startswith(keyword)), None)
    if at is None:
        return []
    count = int(parse_number(lines[at].removeprefix(keyword), keyword, 0, _MAX_ROOTS))
    roots = []
    for line in filter(None, lines[at + 1 :]):
        if line[0].isalpha() or line[0] == "*":
            break
        real, imaginary = (*line.split(), "")[:2]
        roots.append(complex(parse_number(real, "real part"), parse_number(imaginary, "imaginary part")))
    if len(roots) > count:
        raise BadValue(f"{len(roots)} {keyword.lower()} are listed under a count of {count}")
    return roots + [0j] * (count - len(roots))
