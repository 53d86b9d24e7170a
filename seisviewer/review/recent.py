"""Unnamed reviews in the user's folder, and the list of reviews opened lately."""

import json
import os
import re
from collections.abc import Sequence
from contextlib import closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.user_folder import user_folder
from seisviewer.review.review import Review
from seisviewer.review.store import SUFFIX

_REMEMBERED = 30
# Looking for earlier work must not hold up opening.
_SEARCHED = 10
_LARGEST_SEARCHED_BYTES = 5_000_000


def unnamed_path(subject: str) -> Path:
    """A new, reserved file name for a review of `subject`."""
    folder = user_folder("reviews")
    words = re.sub(r"[^\w.-]+", " ", subject).strip(" .")[:60] or "Review"
    stem = f"{words} {datetime.now():%Y-%m-%d %H.%M.%S}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for attempt in count(1):
            path = folder / f"{stem}{f' ({attempt})' if attempt > 1 else ''}{SUFFIX}"
            with suppress(FileExistsError):
                path.touch(exist_ok=False)
                break
    except OSError as error:
        raise FileError(folder, cause_of(error)) from error
    return path


def is_unnamed(path: Path | None) -> bool:
    return path is None or path.parent == user_folder("reviews").absolute()


def recent_reviews() -> list[Path]:
    """Last changed first. Unnamed reviews are found by looking, so that a crash cannot hide one."""
    changed = {}
    for path in {*_remembered(), *user_folder("reviews").absolute().glob(f"*{SUFFIX}")}:
        with suppress(OSError):
            if (status := path.stat()).st_size:
                changed[path] = status.st_mtime
    return sorted(changed, key=changed.__getitem__, reverse=True)


def earlier_work_on(paths: Sequence[Path]) -> Path | None:
    """The latest review of just these paths in which an analyst has judged something."""
    wanted = {os.path.abspath(path) for path in paths}
    for path in recent_reviews()[:_SEARCHED]:
        if path.stat().st_size > _LARGEST_SEARCHED_BYTES:
            continue
        with suppress(FileError), closing(Review.open(path, own=False)) as review:
            judged = any(summary.reviewed for summary in review.summaries.values())
            if judged and wanted and wanted == set(review.imported[: len(wanted)]):
                return path
    return None


def remember(path: Path) -> None:
    paths = list(dict.fromkeys([path, *_remembered()]))[:_REMEMBERED]
    with suppress(OSError):  # the list is a convenience, and the review itself is safe
        user_folder().mkdir(parents=True, exist_ok=True)
        user_folder("recent.json").write_text(json.dumps([str(path) for path in paths]), encoding="utf-8")


def _remembered() -> list[Path]:
    try:
        return [Path(text) for text in json.loads(user_folder("recent.json").read_text(encoding="utf-8"))]
    except (OSError, ValueError, TypeError):
        return []
