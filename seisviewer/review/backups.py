"""Copies of reviews in the user's folder: a few rolling ones of each, and unnamed reviews that are there to stay."""

import os
import re
import shutil
import sqlite3
import threading
import time
import zlib
from contextlib import closing, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from seisviewer.formats.review_header import SUFFIX
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.user_folder import user_folder
from seisviewer.review.database import copy_in_memory, write_whole

KEPT = 5
INTERVAL_S = 600.0


def unnamed_path(subject: str) -> Path:
    """A new, reserved file name for a review of `subject`."""
    folder = user_folder("reviews")
    stem = f"{_words(subject)} {datetime.now():%Y-%m-%d %H.%M.%S}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for attempt in count(1):
            path = folder / f"{stem}{f' ({attempt})' if attempt > 1 else ''}{SUFFIX}"
            with suppress(FileExistsError):
                path.touch(exist_ok=False)
                break
    except OSError as error:
        raise FileError(folder, cause_of(error)) from error
    return path.absolute()


def is_unnamed(path: Path | None) -> bool:
    return path is None or path.parent == user_folder("reviews").absolute()


def copy_as_unnamed(path: Path, subject: str) -> Path:
    copy = unnamed_path(subject)
    try:
        shutil.copyfile(path, copy)
    except OSError as error:
        copy.unlink(missing_ok=True)
        raise FileError(path, f"no copy of it can be kept in {copy.parent}: {cause_of(error)}") from error
    return copy


class Backups:
    """Those of the review at `path`. Failing to make one is no error, since the review itself is safe."""

    def __init__(self, path: Path) -> None:
        place = zlib.crc32(os.fsencode(os.path.realpath(path)))
        self._folder = user_folder("backups", f"{_words(path.stem)} {place:08x}").absolute()
        self._last: float | None = None
        self._behind = False
        self._writer: threading.Thread | None = None

    def newest_first(self) -> list[Path]:
        return sorted(self._folder.glob(f"[0-9]*{SUFFIX}"), reverse=True)

    def note_change(self, content: sqlite3.Connection) -> None:
        self._behind = True
        if self._last is None or time.monotonic() - self._last > INTERVAL_S:
            self._start(content)

    def finish(self, content: sqlite3.Connection) -> None:
        if self._behind:
            self._start(content)
        self._wait()

    def remove(self) -> None:
        self._wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _start(self, content: sqlite3.Connection) -> None:
        self._wait()
        self._last, self._behind = time.monotonic(), False
        self._writer = threading.Thread(target=self._write, args=(copy_in_memory(content),), name="backup")
        self._writer.start()

    def _wait(self) -> None:
        if self._writer:
            self._writer.join()

    def _write(self, content: sqlite3.Connection) -> None:
        with closing(content), suppress(OSError, FileError):
            self._folder.mkdir(parents=True, exist_ok=True)
            write_whole(content, self._folder / f"{datetime.now(UTC):%Y-%m-%d %H.%M.%S.%f} UTC{SUFFIX}")
            for old in self.newest_first()[KEPT:]:
                old.unlink()


def _words(subject: str) -> str:
    return re.sub(r"[^\w.-]+", " ", subject).strip(" .")[:60] or "Review"
