"""References from a review to its files, which survive moving the two together."""

import os
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from seisviewer.model.errors import FileError
from seisviewer.review import tables
from seisviewer.review.database import READ_ERRORS, Statement, read_whole, scalar

NAMES = WAVEFORMS, INPUTS, NAMED = "waveform files", "input files", "imported paths"


class Link(NamedTuple):
    absolute: str
    relative: str


def link_to(file: str, review: Path | None) -> Link:
    absolute = os.path.abspath(file)
    try:
        return Link(absolute, Path(os.path.relpath(absolute, review.parent)).as_posix() if review else "")
    except ValueError:  # on another drive
        return Link(absolute, "")


def follow(link: Link, review: Path | None) -> str:
    """The file beside the review wins, so that a copied project does not read the original's data."""
    if review and link.relative and (beside := os.path.normpath(review.parent / link.relative)) != link.absolute:
        return beside if os.path.exists(beside) else link.absolute
    return link.absolute


def distinct(paths: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(os.path.abspath, paths)))


def read(connection: sqlite3.Connection, name: str, review: Path | None) -> tuple[str, ...]:
    return tuple(follow(link, review) for link in tables.read_setting(connection, name, tuple[Link, ...], ()))


def inputs_of(review: Path) -> list[Path]:
    """The files that a review has read, without opening it as one. Format 1 knows only the paths it was given."""
    with suppress(OSError, FileError, *READ_ERRORS), closing(read_whole(review)[0]) as connection:
        files, inputs, named = (read(connection, name, review.absolute()) for name in NAMES)
        return list(map(Path, (*files, *(named if scalar(connection, "PRAGMA user_version") == 1 else inputs))))
    return []


def write(lists: Mapping[str, Iterable[str]], review: Path | None) -> Statement:
    return tables.write_settings({name: [link_to(path, review) for path in paths] for name, paths in lists.items()})


def find_again(missing: Iterable[str], folder: Path) -> dict[str, str]:
    """For each missing file, the one under `folder` whose path ends most like it; none where that is a tie."""
    by_name: dict[str, list[Path]] = {}
    for found in folder.rglob("*"):
        if found.is_file():
            by_name.setdefault(found.name, []).append(found)
    moves = {}
    for file in missing:
        scores = {path: _shared_tail(path, Path(file)) for path in by_name.get(Path(file).name, [])}
        best = [path for path, score in scores.items() if score == max(scores.values())]
        if len(best) == 1:
            moves[file] = str(best[0].absolute())
    return moves


def _shared_tail(first: Path, second: Path) -> int:
    pairs = zip(reversed(first.parts), reversed(second.parts), strict=False)
    return sum(takewhile(bool, (one == other for one, other in pairs)))
