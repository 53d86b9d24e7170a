"""WIN files number their channels. A channel table in the same folder says which station and component each is."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from seisviewer.formats.text import numbered_lines, read_head, read_text
from seisviewer.formats.waveforms.blocks import FileIndex
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError

if TYPE_CHECKING:
    from obspy import Trace

# Years have two digits, which ObsPy puts in this century. WIN dates from the 1990s.
_FIRST_YEAR_TOO_LATE = 2080
# Channel number, recording flag, delay, station, component, monitor scale, bits, sensitivity and its unit.
_TABLE_LINE = re.compile(r"[0-9A-Fa-f]{4}\s+[01]\s+-?\d+\s+(\S+)\s+([A-Za-z]\S*)\s+-?\d+\s+\S+\s+\S+\s+[A-Za-z*]")


def table_lines(text: str) -> Iterator[tuple[int, str]]:
    """With their numbers, and without comments."""
    stripped = ((number, line.strip()) for number, line in numbered_lines(text))
    return ((number, line) for number, line in stripped if line and not line.startswith("#"))


def table_channel(line: str) -> ChannelId | None:
    match = _TABLE_LINE.match(line)
    return ChannelId("", match[1], "", match[2]) if match else None


def is_win_table(head: str) -> bool:
    return table_channel(next((line for _, line in table_lines(head)), "")) is not None


def name_win_channels(index: FileIndex, traces: Sequence["Trace"]) -> None:
    """Corrects the blocks of `index`, whose places are numbers in `traces`."""
    for block in index.blocks:
        stats, folder = traces[block.place].stats, block.source.path.parent
        named = _names_in(_tables_in(folder, folder.stat().st_mtime_ns)).get(stats.channel.upper())
        block.channel = named or ChannelId("", stats.channel.upper())
        if not named:
            index.warnings.append(
                "each WIN channel is shown as a station of its own, and taken for a vertical; "
                "to name and group them, put a channel table that lists them in the same folder"
            )
        if (start := stats.starttime).year >= _FIRST_YEAR_TOO_LATE:
            block.start = start.replace(year=start.year - 100).ns
    index.warnings.append("WIN names no time zone; its clock, often Japan's (UTC+9), is taken as UTC")


@lru_cache(maxsize=8)
def _tables_in(folder: Path, _changed: int) -> tuple[Path, ...]:
    tables = []
    for path in sorted(folder.iterdir()):
        with suppress(FileError):
            if path.is_file() and is_win_table(read_head(path)):
                tables.append(path)
    return tuple(tables)


def _names_in(tables: Sequence[Path]) -> dict[str, ChannelId]:
    return _names(tuple((path, path.stat().st_mtime_ns) for path in tables))


@lru_cache(maxsize=8)
def _names(tables: tuple[tuple[Path, int], ...]) -> dict[str, ChannelId]:
    """Where tables disagree, the first by name wins."""
    lines = (line for path, _ in reversed(tables) for _, line in table_lines(read_text(path)))
    return {line[:4].upper(): channel for line in lines if (channel := table_channel(line))}
