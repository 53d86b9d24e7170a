"""SQLite connections, and whole copies of a database that hold on any mount."""

import os
import shutil
import sqlite3
import tempfile
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Any, NamedTuple
from urllib.parse import urlencode

from seisviewer.formats.atomic import atomic_path
from seisviewer.model.errors import FileError, cause_of

_HEADER_BYTES = 100
_PATIENCE_S = 20.0
# What reading rows that are not as we wrote them can raise.
READ_ERRORS = (sqlite3.Error, ValueError, TypeError, LookupError, AttributeError, OverflowError, zlib.error)


class Statement(NamedTuple):
    """SQL, to be run once for each row of arguments."""

    sql: str
    rows: Sequence[Sequence[object]] = ((),)


class FileState(NamedTuple):
    """SQLite counts every commit in the header, so this changes with each."""

    header: bytes
    size: int


def address(path: PurePath, **options: object) -> str:
    r"""SQLite refuses a URI with a host, so `\\server\share` goes in its path."""
    rest = path.as_uri().removeprefix("file://")
    return f"file://{'' if rest.startswith('/') else '//'}{rest}?{urlencode(options)}"


def connect(path: Path | None = None, **options: object) -> sqlite3.Connection:
    """With no path, a new database in memory. `options` are SQLite's URI parameters."""
    where = address(path.absolute(), **options) if path else ":memory:"
    # A review is opened on a worker thread and then handed to the window's.
    return sqlite3.connect(where, uri=True, isolation_level=None, timeout=5, check_same_thread=False)


def scalar(connection: sqlite3.Connection, query: str, *arguments: object) -> Any:
    rows = connection.execute(query, arguments).fetchall()
    return rows[0][0] if rows else None


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


def run(connection: sqlite3.Connection, statements: Iterable[Statement]) -> None:
    for sql, rows in statements:
        connection.executemany(sql, rows)


def copy_in_memory(source: sqlite3.Connection) -> sqlite3.Connection:
    source.backup(copy := connect())
    return copy


def write_whole(source: sqlite3.Connection, path: Path) -> None:
    """The copy replaces `path` only once it is whole."""
    with reporting(path), atomic_path(path, over_review=True) as draft:
        with closing(connect(draft, mode="rw", nolock=1)) as target:
            source.backup(target)
        # Left by a crash, it would be played back into the new file.
        journal_of(path).unlink(missing_ok=True)


def file_state(path: Path) -> FileState:
    with path.open("rb") as file:
        return FileState(file.read(_HEADER_BYTES), os.fstat(file.fileno()).st_size)


def journal_of(path: Path) -> Path:
    return Path(f"{os.path.realpath(path)}-journal")


def read_whole(path: Path) -> tuple[sqlite3.Connection, FileState]:
    """A copy in memory as of one commit. It takes no lock and writes nothing, so it cannot disturb the file's owner."""
    deadline = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        before = file_state(path), _journal_state(path)
        try:
            copy = _rolled_back(path) if before[1] else _copied(path, immutable=1)
        except (sqlite3.Error, OSError):
            if (file_state(path), _journal_state(path)) == before:
                raise
            continue
        if _journal_state(path) == before[1] and file_state(path) == before[0]:
            return copy, before[0]
        copy.close()
    raise FileError(path, "it keeps changing while it is read; try again when its window is idle")


def _journal_state(path: Path) -> tuple[int, int, int] | None:
    try:
        status = journal_of(path).stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _copied(path: Path, **options: object) -> sqlite3.Connection:
    with closing(connect(path, **options)) as source:
        return copy_in_memory(source)


def _rolled_back(path: Path) -> sqlite3.Connection:
    """Without the write that is under way, or that a crash cut short."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copyfile(path, copy := Path(folder, "copy"))
        shutil.copyfile(journal_of(path), journal_of(copy))
        return _copied(copy, mode="rw", nolock=1)


@contextmanager
def reporting(path: str | Path, prefix: str = "", kind: type[FileError] = FileError) -> Iterator[None]:
    """Turns a failure into one line that names the file. A fault in its content is of this `kind`."""
    try:
        yield
    except OSError as error:
        raise FileError(path, cause_of(error)) from error
    except READ_ERRORS as error:
        raise kind(path, prefix + cause_of(error)) from error
