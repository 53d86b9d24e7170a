"""References from a review to its files, which survive moving the two together."""

import os
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.waveforms.holding import Holding
from seisviewer.model.errors import FileError
from seisviewer.review import tables
from seisviewer.review.database import READ_ERRORS, Statement, read_whole, scalar

NAMES = WAVEFORMS, INPUTS, NAMED = "waveform files", "input files", "imported paths"
_HOLDINGS = "waveform holdings"


class Link(NamedTuple):
    absolute: str
    relative: str


class _Held(NamedTuple):
    absolute: str
    holding: Holding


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


def read_holdings(connection: sqlite3.Connection, files: Iterable[str]) -> dict[str, Holding]:
    """What each of the waveform `files` held when it was linked, where that is known."""
    held = dict(tables.read_setting(connection, _HOLDINGS, tuple[_Held, ...], ()))
    stored = tables.read_setting(connection, WAVEFORMS, tuple[Link, ...], ())
    return {file: held[link.absolute] for file, link in zip(files, stored, strict=True) if link.absolute in held}


def write(
    lists: Mapping[str, Iterable[str]], review: Path | None, holdings: Mapping[str, Holding] | None = None
) -> Statement:
    holdings = holdings or {}
    paths = {name: [link_to(path, review) for path in paths] for name, paths in lists.items()}
    held = [_Held(link.absolute, holdings[link.absolute]) for link in paths[WAVEFORMS] if link.absolute in holdings]
    return tables.write_settings({**paths, _HOLDINGS: held})
