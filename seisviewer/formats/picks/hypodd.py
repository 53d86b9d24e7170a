"""hypoDD phase files, the input of ph2dt: an origin line, then travel times."""

import re
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.first_arrivals import later_arrivals, not_p_or_s
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.picks.names import integer_ids, renumbering_notes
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
from seisviewer.model.pick import Branch, Pick, Status
from seisviewer.model.times import nanoseconds, round_time, seconds

_ORIGIN_LINE = re.compile(
    r"^ *#[ \t]*\d{2,4}(?:[ \t]+\d\d?){4}(?:[ \t]+-?[\d.]+){4}(?:[ \t]+\S+){5}[ \t]*$", re.MULTILINE
)
_LONGEST_TRAVEL_S = 100_000
# The least that two decimals can tell from no weight.
_MIN_WEIGHT = 0.01
# The ratio of their speeds. A Pn that took less than a Pg's time over this is of an event too far away to be paired.
_MANTLE_OVER_CRUST = 1.4
_PAIRED_WITH_MANTLE_WAVE = "ph2dt would pair this Pg or Sg with the Pn or Sn of another event"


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
    # The format has no blank: zero stands for unknown.
    magnitude, horizontal, vertical, rms = (optional_number(word) or None for word in words[9:13])
    origin = replace(
        origin_at(words[:6], words[6:9]),
        depth_error_km=vertical,
        ellipse=Ellipse(horizontal, horizontal, 0.0) if horizontal else None,
        rms_s=rms,
        method=IMPORTED,
    )
    magnitudes = (Magnitude(magnitude, "M", origin_id=origin.id, method=IMPORTED),) if magnitude else ()
    return Event(words[13], origins=(origin,), magnitudes=magnitudes)


def origin_at(when: Sequence[str], where: Sequence[str]) -> Origin:
    """From year to seconds, and latitude, longitude and depth."""
    year, month, day, hour, minute = (parse_integer(word, "date") for word in when[:5])
    return Origin(
        calendar_time(full_year(year), month, day, hour, minute, parse_number(when[5], "seconds")),
        parse_number(where[0], "latitude", -90, 90),
        wrapped_longitude(parse_number(where[1], "longitude", -180, 360)),
        parse_number(where[2], "depth"),
    )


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
    ids = integer_ids(events)
    write_lines(
        export.path, (line for pair in zip(export.each(events), ids, strict=True) for line in event_lines(*pair))
    )


def event_lines(event: Event, event_id: str) -> Iterator[str]:
    origin = event.origins[0]
    (year, month, day, hour, minute), second = columns.split_minute(origin.time, 4)
    described = (
        event.magnitude.value if event.magnitude else None,
        origin.ellipse.major_km if origin.ellipse else None,
        origin.depth_error_km,
        origin.rms_s,
    )
    when = f"{year} {month:2} {day:2} {hour:2} {minute:2} {second:7.4f}"
    where = f"{origin.latitude:z10.6f} {origin.longitude:z11.6f} {origin.depth_km:z8.3f}"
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
    return not_p_or_s(pick) or columns.misfit(pick, 7, 2)


def _clashing_picks(events: Sequence[Event]) -> list[dict[str, str]]:
    """ph2dt pairs by station and letter, so where one event has a Pn, another's later Pg is left out too."""
    mantle_travel: dict[tuple[str, str], list[int]] = {}
    for event in events:
        for pick in (pick for pick in event.picks if pick.branch is Branch.MANTLE):
            insort(mantle_travel.setdefault((pick.channel.station, pick.wave), []), pick.time - event.origins[0].time)

    def is_behind(pick: Pick, event: Event) -> bool:
        travel, others = pick.time - event.origins[0].time, mantle_travel.get((pick.channel.station, pick.wave), [])
        return pick.branch.in_crust and bisect_left(others, travel / _MANTLE_OVER_CRUST) < bisect_left(others, travel)

    return [
        {pick.id: _PAIRED_WITH_MANTLE_WAVE for pick in event.picks if is_behind(pick, event)} | later_arrivals(event)
        for event in events
    ]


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
    caveats=lambda events: renumbering_notes(events, "hypoDD"),
    clashing_picks=_clashing_picks,
)
