"""A review's file on disk. It is written only by its owner, and only while it is as that owner left it."""

import os
import shutil
import sqlite3
import uuid
from collections.abc import Sequence
from contextlib import closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.review_header import APPLICATION_ID
from seisviewer.model.errors import FileError
from seisviewer.review import database, tables
from seisviewer.review.backups import Backups
from seisviewer.review.database import FileState, Statement, reporting, scalar
from seisviewer.review.ownership import InUseError, Ownership
from seisviewer.review.tables import FORMAT_VERSION, REVISION


class DamagedError(FileError):
    """`backup` is the newest one that is sound."""

    backup: Path | None = None


class ReplacedError(FileError):
    """The file is gone, or no longer holds what was last read from it or written to it."""


def read_checked(path: Path) -> tuple[sqlite3.Connection, FileState]:
    """The whole file in memory, in whichever format it is."""
    if not path.is_file():
        raise FileError(path, "no such file")
    with reporting(path, "damaged, or not a review: ", DamagedError):
        content, state = database.read_whole(path)
        try:
            _verify(content, path)
        except BaseException:
            content.close()
            raise
    return content, state


def with_backup(error: DamagedError) -> DamagedError:
    """The same error, naming the newest sound backup if there is one."""
    for backup in Backups(Path(error.path)).newest_first():
        with suppress(FileError):
            read_checked(backup)[0].close()
            made = f"{datetime.fromtimestamp(backup.stat().st_mtime):%Y-%m-%d %H:%M}"
            error = DamagedError(error.path, f"{error.cause}; a backup of {made} is at {backup}")
            error.backup = backup
            break
    return error


def format_of(content: sqlite3.Connection) -> int:
    return int(scalar(content, "PRAGMA user_version"))


def new_revision() -> Statement:
    """Goes with every write. Two copies of a review can have the same header and size, but not the same revision."""
    return tables.write_settings({REVISION: uuid.uuid4().hex})


class ReviewFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._ownership = Ownership(path)
        self._state: FileState | None = None
        self._revision: str | None = None
        self._format = FORMAT_VERSION
        self._options: dict[str, object] = {}

    @property
    def is_owned(self) -> bool:
        return self._ownership.held

    @property
    def is_of_old_format(self) -> bool:
        return self._format != FORMAT_VERSION

    def claim(self, *, by_force: bool = False) -> None:
        """Raises if it may not be written, and says why."""
        if self.is_owned:
            return
        checked = (self.path, self.path.parent)
        if not all(os.access(each, os.W_OK) for each in checked if each.exists()):
            raise FileError(self.path, "the file or its folder is read-only")
        self._ownership.take(by_force=by_force)
        self._options = {"mode": "rw", "nolock": int(not self._ownership.has_byte_locks())}
        if self._is_held_by_sqlite():
            self.close()
            raise InUseError(self.path, "it is open in another window or program")

    def close(self) -> None:
        """Gives up the ownership. A later write claims it again."""
        self._ownership.release()

    def read(self) -> sqlite3.Connection:
        content, self._state = read_checked(self.path)
        with reporting(self.path, "damaged: ", DamagedError):
            self._revision, self._format = _revision(content), format_of(content)
        return content

    def check(self) -> None:
        """Raises `ReplacedError` unless the file is as it was left."""
        with reporting(self.path):
            if not self.path.is_file():
                raise ReplacedError(self.path, "it has been moved or deleted, or its drive is not there")
            if database.file_state(self.path) != self._state or self._revision_on_disk() != self._revision:
                raise ReplacedError(self.path, "another window or program has changed or replaced it")

    def write(self, statements: Sequence[Statement], content: sqlite3.Connection) -> None:
        """All of `statements` reach the disk, or none. `content` is the review with them."""
        self.claim()
        self.check()
        if self.is_of_old_format:
            self._keep_old_format()
            self.write_whole(content)
            return
        try:
            with reporting(self.path), closing(self._connect()) as connection, database.transaction(connection):
                database.run(connection, statements)
            self._revision = _revision(content)
        finally:
            with reporting(self.path):
                self._state = database.file_state(self.path)

    def write_whole(self, content: sqlite3.Connection) -> None:
        database.write_whole(content, self.path)
        with reporting(self.path):
            self._state = database.file_state(self.path)
        self._revision, self._format = _revision(content), FORMAT_VERSION

    def delete(self) -> bool:
        """Only if it is ours, and holds nothing that we have not seen."""
        with suppress(FileError, OSError):
            if self.is_owned:
                self.check()
                self.path.unlink()
                return True
        return False

    def _connect(self) -> sqlite3.Connection:
        return database.connect(self.path, **self._options)

    def _revision_on_disk(self) -> str | None:
        try:
            with closing(database.connect(self.path, immutable=1)) as connection:
                return _revision(connection)
        except database.READ_ERRORS:
            return ""

    def _is_held_by_sqlite(self) -> bool:
        """That is how a release with format 1 owns it. Asking also takes back a write that a crash cut short."""
        try:
            with closing(self._connect()) as connection:
                connection.execute("PRAGMA busy_timeout = 100")
                connection.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        return False

    def _keep_old_format(self) -> None:
        names = (f"{self.path.name}.format-{self._format}{f'.{n}' if n > 1 else ''}" for n in count(1))
        copy = next(path for path in map(self.path.with_name, names) if not path.exists())
        with atomic_path(copy) as draft:
            shutil.copyfile(self.path, draft)


def _revision(connection: sqlite3.Connection) -> str | None:
    return tables.read_setting(connection, REVISION, str, None)


def _verify(content: sqlite3.Connection, path: Path) -> None:
    if scalar(content, "PRAGMA application_id") != APPLICATION_ID:
        raise DamagedError(path, "not a SeisViewer review")
    if (version := format_of(content)) > FORMAT_VERSION:
        raise FileError(path, f"written by a newer SeisViewer (format {version}; this one reads {FORMAT_VERSION})")
    if scalar(content, "PRAGMA quick_check(1)") != "ok":
        raise DamagedError(path, "damaged: it fails SQLite's integrity check")
