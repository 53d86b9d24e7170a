"""The undo history, as the review stores it.

A step holds the other side of what it changed: the state before it while it is done, and after it once undone.
Undo and redo are therefore one operation, a swap. Work that arrives in parts adds parts to its step.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from seisviewer.model.codec import fields_from_json, from_json, to_json
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.pipeline.setup import Setup
from seisviewer.review.database import Statement

# These follow the set-up without a step of their own, so they are never stored as "the same as now".
SOLUTION_FIELDS = ("origins", "magnitudes", "fixed_depth_km", "setup_id")
_OTHER_FIELDS = tuple(each.name for each in fields(Event) if each.name not in (*SOLUTION_FIELDS, "picks"))
_COUNTED_BYTES = 200_000


class Entry(NamedTuple):
    """One step. `time` is in nanoseconds, UTC."""

    number: int
    label: str
    author: str
    time: int
    undone: bool


@dataclass(frozen=True, slots=True)
class Side:
    """The things that a change touches, before it or after it. None stands for an event or note that is not there."""

    events: Mapping[str, Event | None] = field(default_factory=dict)
    notes: Mapping[str, bytes | None] = field(default_factory=dict)
    setup: Setup | None = None


def packed(side: Side, now: Mapping[str, Event | None]) -> bytes:
    """Of each event, only what differs from its version in `now`, so that an edit adds little to the file."""
    events = {id_: event and _difference(event, now[id_]) for id_, event in side.events.items()}
    notes = {name: value and value.hex() for name, value in side.notes.items()}
    return zlib.compress(to_json([events, notes, side.setup and (to_json(side.setup), side.setup.id)]).encode(), 1)


def unpacked(blob: bytes, now: Callable[[str], Event | None]) -> Side:
    events, notes, setup = json.loads(zlib.decompress(blob))
    return Side(
        {id_: stored and _restored(stored, now(id_)) for id_, stored in events.items()},
        {name: value and bytes.fromhex(value) for name, value in notes.items()},
        setup and from_json(Setup, setup[0]).known_as(setup[1]),
    )


def touches_more_than(parts: Sequence[bytes], events: int) -> bool:
    """Whether a step holds more events than this. One that is too large to count quickly is taken to."""
    if sum(map(len, parts)) > _COUNTED_BYTES:
        return True
    return sum(len(json.loads(zlib.decompress(blob))[0]) for blob in parts) > events


def _difference(event: Event, now: Event | None) -> dict[str, Any]:
    """A pick that is the same now is given by its position."""
    now = now or Event("", id="")
    positions = {pick.id: position for position, pick in enumerate(now.picks)}
    same = ((pick, positions.get(pick.id)) for pick in event.picks)
    differing = (name for name in _OTHER_FIELDS if getattr(event, name) != getattr(now, name))
    return {
        "picks": [pick if at is None or now.picks[at] != pick else at for pick, at in same],
        **{name: getattr(event, name) for name in (*SOLUTION_FIELDS, *differing)},
    }


def _restored(stored: dict[str, Any], now: Event | None) -> Event:
    now = now or Event("", id="")
    picks = (
        now.picks[each] if isinstance(each, int) else from_json(Pick, to_json(each)) for each in stored.pop("picks")
    )
    return replace(now, picks=tuple(picks), **fields_from_json(Event, to_json(stored)))


def read_entries(connection: sqlite3.Connection) -> list[Entry]:
    return list(map(Entry._make, connection.execute("SELECT * FROM steps ORDER BY number")))


def read_parts(connection: sqlite3.Connection, entry: Entry) -> list[bytes]:
    """The latest first, which is the order to apply them in."""
    rows = connection.execute("SELECT other_side FROM changes WHERE step = ? ORDER BY part DESC", (entry.number,))
    return [blob for (blob,) in rows]


def write_entry(entry: Entry) -> Statement:
    return Statement("INSERT OR REPLACE INTO steps VALUES (?, ?, ?, ?, ?)", [entry])


def add_part(entry: Entry, other_side: bytes) -> Statement:
    query = "INSERT INTO changes SELECT ?, coalesce(max(part), 0) + 1, ? FROM changes WHERE step = ?"
    return Statement(query, [(entry.number, other_side, entry.number)])


def clear_parts(entry: Entry) -> Statement:
    return Statement("DELETE FROM changes WHERE step = ?", [(entry.number,)])


def forget_from(number: int) -> list[Statement]:
    return [
        Statement("DELETE FROM steps WHERE number >= ?", [(number,)]),
        Statement("DELETE FROM changes WHERE step >= ?", [(number,)]),
    ]
