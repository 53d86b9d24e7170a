"""The reviews that were worked on lately."""

import json
import os
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from seisviewer.formats.review_header import SUFFIX
from seisviewer.model.errors import FileError
from seisviewer.model.pick import Status
from seisviewer.model.user_folder import user_folder
from seisviewer.review import links
from seisviewer.review.database import READ_ERRORS, read_whole, scalar

_REMEMBERED = 30
# Looking for earlier work must not hold up opening.
_SEARCHED = 10
_LARGEST_SEARCHED_BYTES = 5_000_000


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
        # Straight from the tables, which is the same in every format and spares a migration.
        with suppress(OSError, FileError, *READ_ERRORS), closing(read_whole(path)[0]) as connection:
            same = wanted and wanted == set(links.read(connection, links.NAMED, path)[: len(wanted)])
            if same and scalar(connection, "SELECT 1 FROM picks WHERE status != ? LIMIT 1", Status.AUTOMATIC.value):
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
