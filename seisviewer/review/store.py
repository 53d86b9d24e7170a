"""The review file: one SQLite database, written a whole edit at a time."""

import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from seisviewer.formats.atomic import atomic_path
from seisviewer.model.codec import fields_from_json, fields_to_json, from_json, to_json
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.review.summary import Summary, summarise

FORMAT_VERSION = 1
SUFFIX = ".seisviewer"
_APPLICATION_ID = int.from_bytes(b"SeVw")
_SQLITE_MAGIC = b"SQLite format 3\0"
_IN_USE = "it is open in another window"
_COLUMNS = frozenset(
    {"channel", "phase", "time", "uncertainty_s", "quality", "polarity"}
    | {"onset", "status", "method", "auto_time", "author", "id"}
)
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE events (id TEXT PRIMARY KEY, summary TEXT NOT NULL, body TEXT NOT NULL);
CREATE TABLE picks (
    event TEXT NOT NULL, position INTEGER NOT NULL,
    network TEXT NOT NULL, station TEXT NOT NULL, location TEXT NOT NULL, channel TEXT NOT NULL,
    phase TEXT NOT NULL, time INTEGER NOT NULL, uncertainty_s REAL, quality INTEGER,
    polarity TEXT NOT NULL, onset TEXT NOT NULL, status TEXT NOT NULL, method TEXT NOT NULL,
    auto_time INTEGER, author TEXT NOT NULL, id TEXT NOT NULL, details TEXT NOT NULL DEFAULT '{{}}',
    PRIMARY KEY (event, position)
) WITHOUT ROWID;
COMMIT;
"""


def is_review(path: str | Path) -> bool:
    """By its name, so that a damaged one is refused as a review, or else by its header."""
    path = Path(path)
    if path.suffix.lower() == SUFFIX:
        return not path.is_dir()
    try:
        with path.open("rb") as file:
            header = file.read(72)
    except OSError:
        return False
    return header.startswith(_SQLITE_MAGIC) and int.from_bytes(header[68:]) == _APPLICATION_ID


class Store:
    """An owning store keeps a write transaction open between edits.

    That holds SQLite's reserved lock, which shuts out other writers, lets readers in, and dies with the process.
    """

    def __init__(self, connection: sqlite3.Connection, path: Path | None, refusal: str = "") -> None:
        self.path = path
        self.refusal = refusal
        self._connection = connection
        self._seen_version = self._scalar("PRAGMA data_version")

    @classmethod
    def in_memory(cls) -> "Store":
        connection = _connect(None)
        connection.executescript(_SCHEMA)
        return cls(connection, None)

    @classmethod
    def open(cls, path: Path, *, own: bool = True) -> "Store":
        """A file that cannot be owned is copied into memory, and `refusal` says why it will not be written."""
        if not path.is_file():
            raise FileError(path, "no such file")
        with _reporting(path, "damaged, or not a review: "):
            connection = _connect(path)
            try:
                _verify(connection, path)
                refusal = _claim(connection, path) if own else "it was opened only to be read"
                if own and refusal:
                    with closing(connection):
                        return cls(_copied(connection, _connect(None)), path, refusal)
            except BaseException:
                connection.close()
                raise
            return cls(connection, path, refusal)

    def close(self) -> None:
        self._connection.close()

    def in_memory_copy(self) -> "Store":
        with self._reading(), self._released():
            return Store(_copied(self._connection, _connect(None)), None)

    def copy_to(self, path: Path) -> "Store":
        """The copy replaces `path` only once it is whole, and never replaces a review that is in use."""
        with _reporting(path):
            if path.exists() and _is_in_use(path):
                raise FileError(path, _IN_USE)
            with atomic_path(path) as draft, self._released(), closing(_connect(draft)) as target:
                _copied(self._connection, target)
        return Store.open(path)

    def summaries(self) -> list[Summary]:
        with self._reading():
            return [from_json(Summary, text) for (text,) in self._connection.execute("SELECT summary FROM events")]

    def event(self, event_id: str) -> Event:
        with self._reading():
            body = from_json(Event, self._scalar("SELECT body FROM events WHERE id = ?", event_id))
            rows = self._connection.execute("SELECT * FROM picks WHERE event = ? ORDER BY position", (event_id,))
            return replace(body, picks=tuple(_pick(*row[2:]) for row in rows))

    def setting(self, name: str, kind: Any, default: Any) -> Any:
        with self._reading():
            text = self._scalar("SELECT value FROM settings WHERE name = ?", name)
            return default if text is None else from_json(kind, text)

    def write(self, events: Mapping[str, Event | None], settings: Mapping[str, object]) -> None:
        """All of it reaches the disk, or none of it. An event given as None is removed."""
        where = self.path or "the review"
        if self.refusal:
            raise FileError(where, self.refusal)
        run = self._connection.execute
        try:
            with _reporting(where):
                if not self._connection.in_transaction:
                    run("BEGIN IMMEDIATE")
                if self._scalar("PRAGMA data_version") != self._seen_version:
                    raise FileError(where, "another program changed it")
                for name, value in settings.items():
                    run("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, to_json(value)))
                for event_id, event in events.items():
                    self._write_event(event_id, event)
                self._connection.commit()
        finally:
            self._connection.rollback()
            self._hold()

    def _write_event(self, event_id: str, event: Event | None) -> None:
        run = self._connection.execute
        run("DELETE FROM picks WHERE event = ?", (event_id,))
        run("DELETE FROM events WHERE id = ?", (event_id,))
        if event:
            body = to_json(replace(event, picks=()))
            run("INSERT INTO events VALUES (?, ?, ?)", (event_id, to_json(summarise(event)), body))
            rows = ((event_id, position, *_row(pick)) for position, pick in enumerate(event.picks))
            self._connection.executemany(f"INSERT INTO picks VALUES ({', '.join('?' * 18)})", rows)

    @contextmanager
    def _released(self) -> Iterator[None]:
        """SQLite will not copy a database from within a write transaction."""
        self._connection.rollback()
        try:
            yield
        finally:
            self._hold()

    def _hold(self) -> None:
        if self.path and not self.refusal:
            _claim(self._connection, self.path)  # if this fails, so does the next write, which reports it

    def _scalar(self, query: str, *arguments: object) -> Any:
        rows = self._connection.execute(query, arguments).fetchall()
        return rows[0][0] if rows else None

    def _reading(self) -> Any:
        return _reporting(self.path or "the review", "damaged: ")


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
        fields_to_json(pick, _COLUMNS),
    )


def _pick(*row: Any) -> Pick:
    values: tuple[Any, ...] = (*row[4:8], Polarity(row[8]), Onset(row[9]), Status(row[10]), *row[11:15])
    details = fields_from_json(Pick, row[15]) if row[15:] else {}
    return Pick(ChannelId(*row[:4]), *values, **details)


def _connect(path: Path | None) -> sqlite3.Connection:
    address = f"{path.absolute().as_uri()}?mode=rw" if path else ":memory:"
    # A review is opened on a worker thread and then handed to the window's.
    return sqlite3.connect(address, uri=True, isolation_level=None, timeout=5, check_same_thread=False)


def _copied(source: sqlite3.Connection, target: sqlite3.Connection) -> sqlite3.Connection:
    source.backup(target)
    return target


def _verify(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise FileError(path, "not a SeisViewer review")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise FileError(path, f"written by a newer SeisViewer (format {version}; this one reads {FORMAT_VERSION})")
    if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        raise FileError(path, "damaged: it fails SQLite's integrity check")


def _claim(connection: sqlite3.Connection, path: Path) -> str:
    """Take the write lock, or say why not."""
    if not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
        return "the file or its folder is read-only"
    connection.execute("PRAGMA busy_timeout = 100")
    try:
        connection.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        return _IN_USE if error.sqlite_errorcode == sqlite3.SQLITE_BUSY else cause_of(error)
    finally:
        connection.execute("PRAGMA busy_timeout = 5000")
    return ""


def _is_in_use(path: Path) -> bool:
    with closing(_connect(path)) as connection:
        return _claim(connection, path) == _IN_USE


@contextmanager
def _reporting(path: str | Path, prefix: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(path, cause_of(error)) from error
    except (sqlite3.Error, ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
        raise FileError(path, prefix + cause_of(error)) from error
