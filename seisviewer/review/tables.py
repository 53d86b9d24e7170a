"""The review's tables: values to rows, and back."""

import sqlite3
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from seisviewer.formats.review_header import APPLICATION_ID
from seisviewer.model.codec import fields_from_json, fields_to_json, from_json, to_json
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Event
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.pipeline.setup import Setup
from seisviewer.review.database import Statement, scalar
from seisviewer.review.summary import Summary, summarise

FORMAT_VERSION = 2
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE events (id TEXT PRIMARY KEY, summary TEXT NOT NULL, body TEXT NOT NULL);
CREATE TABLE picks (
    event TEXT NOT NULL, position INTEGER NOT NULL,
    network TEXT NOT NULL, station TEXT NOT NULL, location TEXT NOT NULL, channel TEXT NOT NULL,
    phase TEXT NOT NULL, time INTEGER NOT NULL, uncertainty_s REAL, quality INTEGER,
    polarity TEXT NOT NULL, onset TEXT NOT NULL, status TEXT NOT NULL, method TEXT NOT NULL,
    auto_time INTEGER, author TEXT NOT NULL, id TEXT NOT NULL, details TEXT NOT NULL,
    PRIMARY KEY (event, position)
);
CREATE TABLE notes (name TEXT PRIMARY KEY, value BLOB NOT NULL);
CREATE TABLE steps (
    number INTEGER PRIMARY KEY, label TEXT NOT NULL, author TEXT NOT NULL, time INTEGER NOT NULL,
    undone INTEGER NOT NULL
);
CREATE TABLE changes (step INTEGER NOT NULL, part INTEGER NOT NULL, other_side BLOB NOT NULL, PRIMARY KEY (step, part));
COMMIT;
"""
# The other fields of a pick share the column `details`, as JSON.
_PICK_COLUMNS = frozenset(
    {"channel", "phase", "time", "uncertainty_s", "quality", "polarity"}
    | {"onset", "status", "method", "auto_time", "author", "id"}
)
_SETUP, _SETUP_ID, REVISION = "setup", "setup id", "revision"
# True in a review that a command wrote, and so may write again for as long as nobody has worked in it.
FROM_BATCH = "from batch"


def create(connection: sqlite3.Connection) -> sqlite3.Connection:
    connection.executescript(_SCHEMA)
    return connection


def read_summaries(connection: sqlite3.Connection) -> list[Summary]:
    """One that was stored before its last fields were added is made again from its event."""
    first_fields = Summary._fields.index("setup_id") + 1
    rows = connection.execute("SELECT id, summary, json_array_length(summary) FROM events").fetchall()
    return [
        summarise(read_event(connection, event_id))
        if first_fields <= length < len(Summary._fields)
        else from_json(Summary, text)
        for event_id, text, length in rows
    ]


def read_event(connection: sqlite3.Connection, event_id: str) -> Event:
    body = from_json(Event, scalar(connection, "SELECT body FROM events WHERE id = ?", event_id))
    rows = connection.execute("SELECT * FROM picks WHERE event = ? ORDER BY position", (event_id,))
    return replace(body, picks=tuple(_pick(*row[2:]) for row in rows))


def read_setting(connection: sqlite3.Connection, name: str, kind: Any, default: Any) -> Any:
    text = scalar(connection, "SELECT value FROM settings WHERE name = ?", name)
    return default if text is None else from_json(kind, text)


def read_setup(connection: sqlite3.Connection) -> Setup:
    setup: Setup = read_setting(connection, _SETUP, Setup, None) or Setup()
    return setup.known_as(read_setting(connection, _SETUP_ID, str, None))


def write_setup(setup: Setup) -> Statement:
    return write_settings({_SETUP: setup, _SETUP_ID: setup.id})


def read_note(connection: sqlite3.Connection, name: str) -> bytes | None:
    return scalar(connection, "SELECT value FROM notes WHERE name = ?", name)


def read_notes(connection: sqlite3.Connection, prefix: str) -> dict[str, bytes]:
    query = "SELECT name, value FROM notes WHERE name >= ? AND name < ?"
    return dict(connection.execute(query, (prefix, prefix + "\U0010ffff")))


def write_settings(settings: Mapping[str, object]) -> Statement:
    rows = [(name, to_json(value)) for name, value in settings.items()]
    return Statement("INSERT OR REPLACE INTO settings VALUES (?, ?)", rows)


def write_notes(notes: Mapping[str, bytes | None]) -> list[Statement]:
    """A note given as None is removed."""
    return [
        Statement("DELETE FROM notes WHERE name = ?", [(name,) for name, value in notes.items() if value is None]),
        Statement("INSERT OR REPLACE INTO notes VALUES (?, ?)", [row for row in notes.items() if row[1] is not None]),
    ]


def write_events(after: Mapping[str, Event | None], before: Mapping[str, Event | None]) -> list[Statement]:
    """An event given as None is removed. Of the picks, only those that differ from `before` are written."""
    bodies, picks, shortened = [], [], []
    for event_id, event in after.items():
        old = stored.picks if (stored := before.get(event_id)) else ()
        new = event.picks if event else ()
        if len(new) < len(old):
            shortened.append((event_id, len(new)))
        picks += [(event_id, n, *_row(pick)) for n, pick in enumerate(new) if n >= len(old) or pick != old[n]]
        if event:
            bodies.append((event_id, to_json(summarise(event)), to_json(replace(event, picks=()))))
    return [
        Statement("DELETE FROM events WHERE id = ?", [(id_,) for id_, event in after.items() if event is None]),
        Statement("DELETE FROM picks WHERE event = ? AND position >= ?", shortened),
        Statement("INSERT OR REPLACE INTO events VALUES (?, ?, ?)", bodies),
        Statement(f"INSERT OR REPLACE INTO picks VALUES ({', '.join('?' * 18)})", picks),
    ]


def _row(pick: Pick) -> tuple[object, ...]:
    return (
        *pick.channel,
        pick.phase,
        int(pick.time),
        None if pick.uncertainty_s is None else float(pick.uncertainty_s),
        None if pick.quality is None else int(pick.quality),
        pick.polarity.value,
        pick.onset.value,
        pick.status.value,
        pick.method,
        None if pick.auto_time is None else int(pick.auto_time),
        pick.author,
        pick.id,
        fields_to_json(pick, _PICK_COLUMNS),
    )


def _pick(*row: Any) -> Pick:
    """A row of format 1 ends before `details`."""
    values: tuple[Any, ...] = (*row[4:8], Polarity(row[8]), Onset(row[9]), Status(row[10]), *row[11:15])
    details = fields_from_json(Pick, row[15]) if row[15:] and row[15] != "{}" else {}
    return Pick(ChannelId(*row[:4]), *values, **details)
