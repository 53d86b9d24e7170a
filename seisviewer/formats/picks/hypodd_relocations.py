"""hypoDD's hypocentres: `hypoDD.reloc`, and the shorter lines of `hypoDD.loc` and of each iteration."""

import re
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED, PickFormat
from seisviewer.formats.picks.hypodd import origin_at
from seisviewer.formats.report import FileReport
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, optional_number
from seisviewer.model.event import Ellipse, Event, Magnitude

_METHOD = "hypoDD"
# An id, a place, three offsets and three errors in metres, and the date.
_LINE = re.compile(r"\s*\d+(?:\s+-?\d*\.\d+){3}(?:\s+(?:-?\d*\.\d*|\*+|NaN)){6}\s+\d{4}(?:\s+\d\d?){4}\s", re.ASCII)
_FIELD_COUNTS = (18, 24)


def _recognises(head: str) -> bool:
    return any(_LINE.match(line) for line in head.lstrip().split("\n", 3)[:3])


def read_relocations(path: Path, report: FileReport) -> list[Event]:
    lines = (line for line in numbered_lines(read_text(path, report)) if line[1].strip())
    return columns.convert_lines(lines, _event, report)


def _read(path: Path, report: FileReport) -> list[Event]:
    events = read_relocations(path, report)
    if any(event.origins[0].ellipse for event in events):
        report.note("hypoDD's errors are relative to the cluster, and too small unless it was solved by SVD")
    return events


def _event(line: str) -> Event:
    words = line.split()
    if len(words) not in _FIELD_COUNTS:
        raise BadValue(f"a hypocentre has 18 or 24 fields, not {len(words)}")
    east_km, north_km, down_km = (abs(optional_number(word) or 0) / 1000 or None for word in words[7:10])
    ellipse = None
    if east_km and north_km:
        ellipse = Ellipse(max(east_km, north_km), min(east_km, north_km), 90.0 if east_km > north_km else 0.0)
    # Of the catalogue times, or else of the correlated ones. −9 stands for none.
    residuals = (optional_number(word) for word in reversed(words[21:23]))
    origin = replace(
        origin_at(words[10:16], words[1:4]),
        depth_error_km=down_km,
        ellipse=ellipse,
        rms_s=next((rms for rms in residuals if rms and rms > 0), None),
        method=_METHOD,
    )
    size = optional_number(words[16])
    magnitudes = (Magnitude(size, "M", origin_id=origin.id, method=IMPORTED),) if size else ()
    return Event(words[0], origins=(origin,), magnitudes=magnitudes)


HYPODD_RELOCATIONS = PickFormat("hypodd-reloc", "hypoDD relocations", (".reloc",), _recognises, _read)
