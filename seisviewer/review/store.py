"""A review's tables, whole in memory and mirrored in its file. Nothing done to the file can take them from a window."""

import os
import sqlite3
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

from seisviewer.model.errors import FileError
from seisviewer.review import backups, database, tables
from seisviewer.review.backups import Backups
from seisviewer.review.database import Statement, reporting
from seisviewer.review.migration import upgraded
from seisviewer.review.review_file import DamagedError, ReplacedError, ReviewFile, new_revision

T = TypeVar("T")


class Store:
    """`problem` says why the file lacks something, until a later write succeeds.

    If a file that we owned is replaced or lost, what it held is written at once to the unnamed review `rescued`.
    """

    def __init__(self, content: sqlite3.Connection | None = None) -> None:
        self._content = content or tables.create(database.connect())
        self._file: ReviewFile | None = None
        self._backups: Backups | None = None
        self._unwritten: list[Statement] = []
        self._was_owner = self._closed = False
        self.problem: FileError | None = None
        self.rescued: Path | None = None

    @classmethod
    def open(cls, path: Path, *, own: bool = True) -> "Store":
        """A file that cannot be owned opens all the same, with a `problem`. Without `own`, it is only read."""
        file, problem = ReviewFile(path), None
        try:
            if own and path.is_file():
                file.claim()
        except FileError as error:
            problem = error
        try:
            content = file.read()
            with reporting(path, "damaged: ", DamagedError):
                store = cls(upgraded(content, path))
        except BaseException:
            file.close()
            raise
        if own:
            store._continue_in(file)
            store.problem = problem
            if file.is_of_old_format and not problem:
                store.write([])
        return store

    @property
    def path(self) -> Path | None:
        return self._file.path if self._file else None

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.check()
            self._leave_file()
            self._content.close()

    def copy(self) -> "Store":
        """In memory only."""
        return Store(database.copy_in_memory(self._content))

    def read(self, reader: Callable[..., T], *arguments: Any) -> T:
        """Call `reader` with the connection and `arguments`."""
        with reporting(self.path or "the review", "damaged: ", DamagedError):
            return reader(self._content, *arguments)

    def write(self, statements: Sequence[Statement]) -> None:
        statements = [*(each for each in statements if each.rows), new_revision()]
        with database.transaction(self._content):
            database.run(self._content, statements)
        if self._file:
            self._unwritten += statements
            self.flush()

    def flush(self, *, take_over: bool = False) -> None:
        """Write what the file lacks. To `take_over` is to overrule another owner, who learns of it at its next edit."""
        if not (self._file and self._backups):
            return
        try:
            self._file.claim(by_force=take_over)
            self._file.write(self._unwritten, self._content)
        except FileError as error:
            self._failed(error)
        else:
            self._unwritten, self._was_owner, self.problem, self.rescued = [], True, None, None
            self._backups.note_change(self._content)

    def check(self) -> None:
        """Notice that the file is no longer ours, without waiting for the next edit."""
        if self._file and self._was_owner and not self.rescued:
            try:
                self._file.check()
            except FileError as error:
                self._failed(error)

    def is_at(self, path: Path) -> bool:
        return self.path is not None and os.path.realpath(path) == os.path.realpath(self.path)

    def save_as(self, path: Path, statements: Sequence[Statement]) -> Path | None:
        """Continue in a file that has `statements` too. If that raises, nothing has changed.

        Whatever was at `path` is first copied to an unnamed review, whose path is returned.
        """
        old = self._file
        file = old if old and self.is_at(path) else ReviewFile(path)
        with closing(self.copy()) as new:
            new.write(statements)
            try:
                file.claim()
                in_the_way = path.is_file() and path.stat().st_size
                kept = backups.copy_as_unnamed(path, f"{path.stem} replaced") if in_the_way else None
                file.write_whole(new._content)
            except BaseException:
                if file is not old:
                    file.close()
                raise
            if file is not old:
                # An unnamed review has only been given a name, so its old file goes.
                if old and self._backups and backups.is_unnamed(old.path) and old.delete():
                    self._backups.remove()
                    self._backups = None
                self._leave_file()
            self._content, new._content = new._content, self._content
        self._continue_in(file)
        return kept

    def _continue_in(self, file: ReviewFile) -> None:
        self._file, self._backups, self._was_owner = file, Backups(file.path), file.is_owned
        self._unwritten, self.problem, self.rescued = [], None, None

    def _leave_file(self) -> None:
        if self._backups:
            self._backups.finish(self._content)
        if self._file:
            self._file.close()

    def _failed(self, error: FileError) -> None:
        self.problem = error
        if isinstance(error, ReplacedError) and self._file:
            # It is someone else's file now, and they should be able to open it.
            self._file.close()
            if self._was_owner and not self.rescued:
                with suppress(FileError):
                    database.write_whole(self._content, copy := backups.unnamed_path(f"{self._file.path.stem} rescued"))
                    self.rescued = copy
