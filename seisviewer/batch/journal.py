"""Results on disk as they come in, so that memory stays flat and an interrupted run can go on."""

import hashlib
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from seisviewer._version import __version__
from seisviewer.formats.picks.format import PickFit
from seisviewer.formats.report import ReportLine
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.station import Station
from seisviewer.review.database import connect, transaction
from seisviewer.review.ownership import InUseError, Ownership

_SCHEMA = """
CREATE TABLE IF NOT EXISTS run (key TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS outcomes (mark INTEGER PRIMARY KEY, events INTEGER, picks INTEGER, body TEXT NOT NULL);
"""
# The first outcomes also stay in memory, up to this many picks, since reading back is a large part of a short run.
_PICKS_AT_HAND = 5000


@dataclass(frozen=True, slots=True)
class TaskResult:
    """Of one task. `mark` grows from task to task, and says how far the run has come once this one is in.

    `files` and `stations` are those that the task found for itself. `reasons` tell why picks are missing. `fits`,
    if the task worked them out, are those of each event's picks in turn.
    """

    mark: int
    events: tuple[Event, ...] = ()
    report: tuple[ReportLine, ...] = ()
    files: tuple[str, ...] = ()
    stations: tuple[Station, ...] = ()
    reasons: tuple[str, ...] = ()
    fits: tuple[tuple[PickFit, ...], ...] = ()


def run_key(files: Iterable[Path], *settings: object) -> str:
    """Changes with the program's version, the settings, and any input file's place, size or time."""
    digest = hashlib.sha256(to_json([__version__, *settings]).encode())
    for file in files:
        with suppress(OSError):
            status = file.stat()
            digest.update(to_json([os.path.abspath(file), status.st_size, status.st_mtime_ns]).encode())
    return digest.hexdigest()


class Journal:
    """A collection of the events so far, beside `output`. One from another run, or a damaged one, is emptied."""

    def __init__(self, output: Path, key: str) -> None:
        # With more dots it would not count as hidden, and would be read if the folder is an input.
        self.path = output.absolute().with_name(f".{output.absolute().name.replace('.', '-')[:200]}.resume")
        self._at_hand: dict[int, TaskResult] = {}
        self._picks_added = 0
        self._ownership = Ownership(self.path)
        try:
            self._ownership.take()
        except FileError as error:
            local = isinstance(error, InUseError) and not error.elsewhere
            raise FileError(output, "another run is writing it" if local else error.cause) from error
        with self._reporting():
            try:
                self._open(key)
            except sqlite3.DatabaseError as error:
                self._connection.close()
                if isinstance(error, sqlite3.OperationalError):
                    raise
                self.path.unlink()
                self._open(key)

    def _open(self, key: str) -> None:
        self._connection = connection = connect(self.path, nolock=1)
        # A journal that a power cut has damaged fails the check below.
        connection.executescript(f"PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; {_SCHEMA}")
        if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise sqlite3.DatabaseError
        with transaction(connection):
            if connection.execute("SELECT key FROM run").fetchone() != (key,):
                connection.execute("DELETE FROM outcomes")
            connection.execute("DELETE FROM run")
            connection.execute("INSERT INTO run VALUES (?)", (key,))

    @property
    def mark(self) -> int | None:
        """That of the last outcome."""
        return self._connection.execute("SELECT max(mark) FROM outcomes").fetchone()[0]

    @property
    def picks(self) -> int:
        return int(self._connection.execute("SELECT total(picks) FROM outcomes").fetchone()[0])

    def add(self, outcome: TaskResult) -> None:
        row = outcome.mark, len(outcome.events), sum(len(event.picks) for event in outcome.events), to_json(outcome)
        with self._reporting():
            self._connection.execute("INSERT INTO outcomes VALUES (?, ?, ?, ?)", row)
        self._picks_added += row[2] + 1
        if self._picks_added <= _PICKS_AT_HAND:
            self._at_hand[outcome.mark] = outcome

    def outcomes(self) -> Iterator[TaskResult]:
        with self._reporting():
            for mark, body in self._connection.execute("SELECT mark, body FROM outcomes ORDER BY mark"):
                yield self._at_hand.get(mark) or from_json(TaskResult, body)

    def fits_at_hand(self) -> dict[str, dict[str, PickFit]]:
        """By event id and pick id, those that tasks worked out and that are still in memory."""
        return {
            event.id: {pick.id: fit for pick, fit in zip(event.picks, fits, strict=True)}
            for outcome in self._at_hand.values()
            for event, fits in zip(outcome.events, outcome.fits, strict=False)
        }

    def __iter__(self) -> Iterator[Event]:
        return (event for outcome in self.outcomes() for event in outcome.events)

    def __len__(self) -> int:
        return int(self._connection.execute("SELECT total(events) FROM outcomes").fetchone()[0])

    def __contains__(self, wanted: object) -> bool:
        return any(event == wanted for event in self)

    def close(self, *, keep: bool) -> None:
        self._connection.close()
        if not keep:
            self.path.unlink(missing_ok=True)
        self._ownership.release()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise FileError(self.path, cause_of(error)) from error
