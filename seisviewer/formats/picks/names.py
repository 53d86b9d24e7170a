"""Short names for events, no two alike."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from seisviewer.formats.report import counted
from seisviewer.model.event import Event
from seisviewer.model.times import iso_time

_INTEGER_ID = re.compile(r"0|[1-9][0-9]{0,8}")
_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def name_from_id(public_id: str) -> str:
    """The telling end of a resource identifier; empty if it has none."""
    query = re.search(r"ev(?:ent)?id=([^&;]+)", public_id, re.IGNORECASE)
    name = query[1] if query else public_id.rstrip("/").removesuffix("/event").rpartition("/")[2]
    return "" if len(name) > 48 or _UUID.search(name) else name


def named(events: Sequence[Event], lone_name: str = "") -> list[Event]:
    """An event without a name gets `lone_name` if it is the only one, and otherwise its time."""
    taken = {event.name for event in events}
    repeats: dict[str, int] = {}
    result = []
    for event in events:
        name = stem = event.name or (lone_name if len(events) == 1 else "") or time_name(event)
        while name in repeats or (name != event.name and name in taken):
            repeats[stem] = repeats.get(stem, 1) + 1
            name = f"{stem}-{repeats[stem]}"
        repeats[name] = 1
        result.append(event if name == event.name else replace(event, name=name))
    return result


def integer_ids(events: Sequence[Event]) -> list[str]:
    """Their names, where those are whole numbers, and otherwise the first numbers that are free."""
    names = {event.name for event in events}
    spare = (str(number) for number in count(1) if str(number) not in names)
    return [event.name if _INTEGER_ID.fullmatch(event.name) else next(spare) for event in events]


def renumbering_notes(events: Sequence[Event], program: str) -> list[str]:
    renamed = sum(not _INTEGER_ID.fullmatch(event.name) for event in events)
    return [f"{counted(renamed, 'event')} numbered in order: {program} ids are whole numbers"] if renamed else []


def time_name(event: Event) -> str:
    return "event" if event.time is None else re.sub("[-:]", "", iso_time(event.time)[:19])
