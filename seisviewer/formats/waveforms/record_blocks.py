"""Gathers the records of either version of miniSEED into blocks."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.formats.report import counted
from seisviewer.formats.waveforms.blocks import (
    FASTEST_RATE,
    SLOWEST_RATE,
    Block,
    FileIndex,
    SampleSource,
    grid_tolerance,
)
from seisviewer.formats.waveforms.miniseed_headers import Headers
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.times import SECOND, clock_time

BLOCK_SAMPLES = 65_536
# Encodings that hold no samples: text, and miniSEED 3's opaque data.
_TEXT, _OPAQUE = 0, 100


class RecordBlocks:
    """One file's blocks. A block's `place` is the begin and end of each byte range of its records, in 64 bits."""

    def __init__(self, source: SampleSource, channel_of: Callable[[bytes], ChannelId]) -> None:
        self._source, self._channel_of = source, channel_of
        self._blocks: list[Block] = []
        self._without_samples: set[ChannelId] = set()
        self.bytes_in_records = 0

    def add(self, headers: Headers, position: int = 0) -> None:
        """Their offsets count from `position`."""
        usable = (headers.encoding != _TEXT) & (headers.encoding != _OPAQUE) & (headers.samples > 0)
        usable &= (headers.rate >= SLOWEST_RATE) & (headers.rate <= FASTEST_RATE)
        self._without_samples.update(map(self._channel_of, set(headers.codes[~usable].tolist())))
        self._blocks += self._blocks_of(headers.take(usable), position)
        self.bytes_in_records += int(headers.length.sum())

    def index(self, title: str, stray_bytes: int) -> FileIndex:
        empty = self._without_samples - {block.channel for block in self._blocks}
        notes = [f"{channel} holds text or no samples" for channel in sorted(empty)]
        if stray_bytes > 0:
            notes.append(f"{counted(stray_bytes, 'byte')} outside whole miniSEED records")
        return FileIndex(title, self._blocks, tuple(notes))

    def _blocks_of(self, headers: Headers, position: int) -> Iterator[Block]:
        if not len(headers.offset):
            return
        if (headers.codes != headers.codes[0]).any():
            headers = headers.take(np.argsort(headers.codes, kind="stable"))
        before = np.append(0, np.cumsum(headers.samples))
        begins = (headers.offset + position).astype("<i8")
        ranges = np.column_stack([begins, begins + headers.length]).astype("<i8")
        for first, last in pairwise(_block_edges(headers, before)):
            own = ranges[first:last]
            if own[-1, 1] - own[0, 0] == headers.length[first:last].sum():
                own = own.reshape(-1)[[0, -1]]
            channel = self._channel_of(bytes(headers.codes[first]))
            start, rate, count = int(headers.start[first]), float(headers.rate[first]), before[last] - before[first]
            yield Block(self._source, own.tobytes(), channel, start, rate, int(count))


def read_block(path: Path, block: Block) -> bytes:
    """Its records, one after another."""
    parts = []
    with path.open("rb", buffering=0) as file:
        for begin, end in np.frombuffer(block.place, dtype="<i8").reshape(-1, 2).tolist():
            file.seek(begin)
            parts.append(file.read(end - begin))
    return b"".join(parts)


def check_unchanged(block: Block, headers: Headers, size: int, channel_of: Callable[[bytes], ChannelId]) -> None:
    """libmseed trusts what it is given, and the file may have been replaced since it was indexed."""
    is_whole = headers.samples.sum() == block.count and headers.length.sum() == size
    if not is_whole or (channel_of(bytes(headers.codes[0])), int(headers.start[0])) != (block.channel, block.start):
        raise FileError(block.source.path, "the file has changed since it was opened")


def damaged(block: Block) -> FileError:
    when = clock_time(block.start, 0, date=True)
    return FileError(block.source.path, f"a record of {block.channel} after {when} is damaged")


def _block_edges(headers: Headers, before: NDArray[np.int64]) -> Iterator[int]:
    """A block ends where the channel or its form changes, where time leaves its sample grid, and when it is full."""
    changed = _differs(headers.codes) | _differs(headers.quality) | _differs(headers.encoding)
    changed |= np.abs(np.diff(headers.rate)) > 1e-5 * headers.rate[1:]
    first = 0
    for stop in [*(np.flatnonzero(changed) + 1).tolist(), len(headers.offset)]:
        while first < stop:
            yield first
            full = min(int(before.searchsorted(before[first] + BLOCK_SAMPLES)), stop)
            rate = float(headers.rate[first])
            expected = (before[first:full] - before[first]) * (SECOND / rate)
            off_grid = np.abs(headers.start[first:full] - headers.start[first] - expected) > grid_tolerance(rate)
            first = first + int(off_grid.argmax()) if off_grid.any() else full
    yield first


def _differs(column: NDArray[Any]) -> NDArray[np.bool_]:
    return column[1:] != column[:-1]
