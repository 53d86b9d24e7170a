"""SeisComP Data Structure: `YEAR/NET/STA/CHAN.TYPE/NET.STA.LOC.CHAN.TYPE.YEAR.DAY`, one file a channel and day."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.values import calendar_time
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.errors import FileError
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import SECOND, Span, to_datetime

_DAY = 86_400 * SECOND
# A record is filed under the day it starts in, so a day's first samples may be in the file before.
_SPILL_S = 600
_YEAR = re.compile(r"(?:19|20)\d\d", re.ASCII)
_FILE_NAME = re.compile(rf"([^.]*)\.([^.]+)\.([^.]*)\.([^.]+)\.D\.({_YEAR.pattern})\.(\d{{3}})(?:\..+)?", re.ASCII)


class SdsChannel(NamedTuple):
    """`span` runs from the start of its first day to the end of its last; `days` of those have a file."""

    channel: ChannelId
    span: Span
    days: int


class _DayFile(NamedTuple):
    channel: ChannelId
    day: Span
    path: Path


def is_sds(root: str | PathLike[str]) -> bool:
    return Path(root).is_dir() and next(_day_files(Path(root), lambda year: True, (), no_progress), None) is not None


def sds_contents(root: str | PathLike[str], *, progress: Progress = no_progress) -> list[SdsChannel]:
    """From the names alone; no file is opened."""
    days: dict[ChannelId, set[Span]] = {}
    for file in _day_files(_checked(root), lambda year: True, (), progress):
        days.setdefault(file.channel, set()).add(file.day)
    return [SdsChannel(id_, Span(min(own).start, max(own).end), len(own)) for id_, own in sorted(days.items())]


def sds_files(
    root: str | PathLike[str], span: Span, patterns: Sequence[str] | str = (), *, progress: Progress = no_progress
) -> list[Path]:
    """The day files that may hold samples of `span`.

    A pattern is `STA`, `NET.STA`, `NET.STA.CHAN` or `NET.STA.LOC.CHAN`, with `*` and `?`, in either letter case.
    Commas or spaces separate several in one string. With none, every channel is taken.
    """
    words = re.findall(r"[^,\s]+", patterns if isinstance(patterns, str) else " ".join(patterns))
    reach = span.padded(_SPILL_S, 0)
    first, last = to_datetime(reach.start).year, to_datetime(reach.end).year
    files = _day_files(_checked(root), lambda year: first <= year <= last, [*map(_pattern, words)], progress)
    return [file.path for file in files if file.day.overlaps(reach)]


def _checked(root: str | PathLike[str]) -> Path:
    if not is_sds(root):
        layout = "is not an SDS archive: it has no files under YEAR/NET/STA/CHAN.D"
        raise FileError(root, layout if Path(root).is_dir() else "no such folder")
    return Path(root)


def _pattern(word: str) -> ChannelId:
    parts = word.upper().split(".", 3)
    if len(parts) == 3:
        parts.insert(2, "*")
    return tidy_channel(*(["*", *parts, "*", "*"] if len(parts) == 1 else [*parts, "*", "*"])[:4])


def _names(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except OSError:
        return []


def _day_files(
    root: Path, wanted_year: Callable[[int], bool], patterns: Sequence[ChannelId], progress: Progress
) -> Iterator[_DayFile]:
    def wanted(*codes: str) -> bool:
        return not patterns or any(all(map(fnmatchcase, map(str.upper, codes), pattern)) for pattern in patterns)

    years = [name for name in _names(root) if _YEAR.fullmatch(name) and wanted_year(int(name))]
    for done, year in enumerate(years):
        for network in filter(wanted, _names(root / year)):
            for station in (name for name in _names(root / year / network) if wanted(network, name)):
                progress(done / len(years), f"{year}/{network}/{station}")
                yield from (file for file in _of_station(root / year / network / station) if wanted(*file.channel))


def _of_station(folder: Path) -> Iterator[_DayFile]:
    for channel in _names(folder):
        for match in filter(None, map(_FILE_NAME.fullmatch, _names(folder / channel))):
            start = calendar_time(int(match[5]), 1, 1) + (int(match[6]) - 1) * _DAY
            yield _DayFile(tidy_channel(*match.groups()[:4]), Span(start, start + _DAY), folder / channel / match[0])
