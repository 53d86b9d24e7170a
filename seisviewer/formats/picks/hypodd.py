"""hypoDD phase files, the input of ph2dt: an origin line, then travel times."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.picks.units import quality_of, weight_of
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import (
    BadValue,
    calendar_time,
    full_year,
    optional_number,
    parse_integer,
    parse_number,
    wrapped_longitude,
)
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Ellipse, Event, Magnitude, Origin
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import nanoseconds, round_time, seconds

_ORIGIN_LINE = re.compile(
    r"^ *#[ \t]*\d{2,4}(?:[ \t]+\d\d?){4}(?:[ \t]+-?[\d.]+){4}(?:[ \t]+\S+){5}[ \t]*$", re.MULTILINE
)
_INTEGER_ID = re.compile(r"0|[1-9][0-9]{0,8}")
_LONGEST_TRAVEL_S = 100_000
# The least that two decimals can tell from no weight.
_MIN_WEIGHT = 0.01


def _read(path: Path, report: FileReport) -> list[Event]:
    groups: list[list[columns.Line]] = []
    for line in numbered_lines(read_text(path, report)):
        if line[1].lstrip().startswith("#") or (line[1].strip() and not groups):
            groups.append([line])
        elif line[1].strip():
            groups[-1].append(line)
    events = []
    for header, *lines in groups:
        try:
            event = _event(header[1])
        except BadValue as error:
            report.skip(header[0], f"{error}; {counted(len(lines), 'line')} under it skipped too" if lines else error)
            continue
        picks = columns.convert_lines(lines, partial(_pick, event.origins[0].time), report)
        events.append(replace(event, picks=tuple(picks)))
    return events


def _event(line: str) -> Event:
    words = line.strip().removeprefix("#").split()
    if len(words) != 14:
        raise BadValue(f"an origin line has 14 fields, not {len(words)}")
    year, month, day, hour, minute = (parse_integer(word, "date") for word in words[:5])
    # The format has no blank: zero stands for unknown.
    magnitude, horizontal, vertical, rms = (optional_number(word) or None for word in words[9:13])
    origin = Origin(
        calendar_time(full_year(year), month, day, hour, minute, parse_number(words[5], "seconds")),
        parse_number(words[6], "latitude", -90, 90),
        wrapped_longitude(parse_number(words[7], "longitude", -180, 360)),
        parse_number(words[8], "depth"),
        depth_error_km=vertical,
        ellipse=Ellipse(horizontal, horizontal, 0.0) if horizontal else None,
        rms_s=rms,
        method=IMPORTED,
    )
    magnitudes = (Magnitude(magnitude, "M", origin_id=origin.id, method=IMPORTED),) if magnitude else ()
    return Event(words[13], origins=(origin,), magnitudes=magnitudes)


def _pick(origin_time: int, line: str) -> Pick:
    words = line.split()
    if len(words) != 4:
        raise BadValue("a pick is a station, a travel time, a weight and a phase")
    travel_s = parse_number(words[1], "travel time", -_LONGEST_TRAVEL_S, _LONGEST_TRAVEL_S)
    # A negative weight tells ph2dt to use the pick whatever its thresholds.
    weight = abs(parse_number(words[2], "weight"))
    time = round_time(origin_time + nanoseconds(travel_s), 1000)
    pick = Pick(ChannelId("", words[0]), words[3], time, status=Status.ACCEPTED, method=IMPORTED)
    return replace(pick, quality=quality_of(weight), unused=weight == 0)


def _write(events: Sequence[Event], export: Export) -> None:
    names = {event.name for event in events}
    spare = (str(number) for number in count(1) if str(number) not in names)
    ids = [event.name if _INTEGER_ID.fullmatch(event.name) else next(spare) for event in events]
    write_lines(export.path, (line for pair in zip(export.each(events), ids, strict=True) for line in _lines(*pair)))


def _lines(event: Event, event_id: str) -> Iterator[str]:
    origin = event.origins[0]
    (year, month, day, hour, minute), second = columns.split_minute(origin.time, 4)
    described = (
        event.magnitude.value if event.magnitude else None,
        origin.ellipse.major_km if origin.ellipse else None,
        origin.depth_error_km,
        origin.rms_s,
    )
    when = f"{year} {month:2} {day:2} {hour:2} {minute:2} {second:7.4f}"
    where = f"{origin.latitude:10.6f} {origin.longitude:11.6f} {origin.depth_km:8.3f}"
    sizes = " ".join(columns.fixed(value, 6, 3).strip() or "0.0" for value in described)
    yield f"# {when} {where} {sizes} {event_id:>9}"
    written_origin = round_time(origin.time, 100_000)
    for pick in event.picks:
        travel_s = seconds(round_time(pick.time, 100_000) - written_origin)
        yield f"{pick.channel.station:7} {travel_s:9.4f} {_weight(pick):5.2f} {pick.wave}"


def _weight(pick: Pick) -> float:
    if pick.unused:
        return 0.0
    return max(pick.weight, _MIN_WEIGHT) if pick.quality is None and pick.weight else weight_of(pick.quality)


def _refuses_event(event: Event) -> str:
    located = event.origin and event.origin.epicentre and event.origin.depth_km is not None
    return "" if located else "hypoDD needs a located origin"


def _refuses_pick(pick: Pick, event: Event) -> str:
    if abs(seconds(pick.time - event.origins[0].time)) >= _LONGEST_TRAVEL_S:
        return "over a day from the origin"
    return columns.not_p_or_s(pick, event) or columns.misfit(pick, 7, 2)


def _caveats(events: Sequence[Event]) -> list[str]:
    renamed = sum(not _INTEGER_ID.fullmatch(event.name) for event in events)
    return [f"{counted(renamed, 'event')} numbered in order: hypoDD ids are whole numbers"] if renamed else []


HYPODD = PickFormat(
    "hypodd",
    "hypoDD",
    (".pha",),
    lambda head: _ORIGIN_LINE.search(head, 0, 2000) is not None,
    _read,
    _write,
    keeps=frozenset(
        {Detail.PICKS, Detail.QUALITY, Detail.UNUSED, Detail.WEIGHT, Detail.NAME, Detail.ORIGIN, Detail.MAGNITUDE}
    ),
    refuses_pick=_refuses_pick,
    refuses_event=_refuses_event,
    caveats=_caveats,
)
