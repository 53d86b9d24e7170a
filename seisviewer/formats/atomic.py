"""Writes beside the target, then renames, so that a failed write leaves the old file."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from seisviewer.formats.review_header import is_review
from seisviewer.model.errors import FileError, cause_of


@contextmanager
def atomic_path(path: str | PathLike[str], *, over_review: bool = False, make_folder: bool = False) -> Iterator[Path]:
    """A new, empty file with the same extension, which replaces `path` if the block ends well."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex[:12]}.part{target.suffix}"
    try:
        replacing = target.exists()
        if replacing and not target.is_file():
            raise FileError(path, "is a folder" if target.is_dir() else "is not an ordinary file")
        if replacing and not over_review:
            refuse_review(path)
        if replacing and not os.access(target, os.W_OK):
            raise FileError(path, "is read-only")
        if make_folder:
            target.parent.mkdir(parents=True, exist_ok=True)
        if not target.parent.is_dir():
            raise FileError(path, "its folder does not exist")
        draft.touch(exist_ok=False)
        if replacing:
            # Some file systems have no permissions to copy.
            with suppress(OSError):
                shutil.copymode(target, draft)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise FileError(path, cause_of(error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_lines(path: str | PathLike[str], lines: Iterable[str], *, make_folder: bool = False) -> None:
    """As UTF-8, each followed by a line feed."""
    with atomic_path(path, make_folder=make_folder) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"{line}\n" for line in lines)


def refuse_review(path: str | PathLike[str]) -> None:
    if os.path.exists(path) and is_review(path):
        raise FileError(path, "is a review, and is not overwritten with another format; choose another name")


def refuse_inputs(path: str | PathLike[str], protected: Iterable[str | PathLike[str]]) -> None:
    """Raises if `path` is one of the `protected` files, under any name."""
    if not os.path.exists(path):
        return
    for other in protected:
        with suppress(OSError):
            if os.path.samefile(path, other):
                raise FileError(path, "is an input file, and those are never overwritten; choose another name")
