"""miniSEED: indexed from its record headers, and decoded a block of records at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.formats.report import counted
from seisviewer.formats.waveforms.blocks import FASTEST_RATE, SLOWEST_RATE, Block, Decoded, FileIndex, grid_tolerance
from seisviewer.formats.waveforms.miniseed_headers import LONGEST_RECORD, SHORTEST_RECORD, Headers, scan_headers
from seisviewer.formats.waveforms.obspy_plugins import guarded_obspy, plugin
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.errors import FileError
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import SECOND, clock_time

# Small enough that no step holds the interpreter lock for more than a few milliseconds.
CHUNK_BYTES = 4 * LONGEST_RECORD
BLOCK_SAMPLES = 65_536
_ASCII = 0
_SIGNATURE = re.compile(rb"[0-9 \0]{6}[DRQMV][ \0*]|[0-9]{6} {40}")
_FULL_SEED = re.compile(rb"[0-9 ]{6}V[ *]0(05|08|10|11)")


def looks_like_miniseed(head: bytes) -> bool:
    return bool(_SIGNATURE.match(head))


def has_seed_volume_header(head: bytes) -> bool:
    return bool(_FULL_SEED.match(head))


@dataclass(frozen=True, slots=True, eq=False)
class _MiniseedFile:
    """A block's `place` is the begin and end of each byte range of its records, as 64-bit integers."""

    path: Path

    def decode(self, block: Block) -> Decoded:
        from obspy.io.mseed import InternalMSEEDError

        parts = []
        with self.path.open("rb", buffering=0) as file:
            for begin, end in np.frombuffer(block.place, dtype="<i8").reshape(-1, 2).tolist():
                file.seek(begin)
                parts.append(file.read(end - begin))
        data = np.frombuffer(b"".join(parts), dtype=np.uint8)
        # libmseed trusts what it is given, and the file may have been replaced since it was indexed.
        headers = scan_headers(data)
        if not _describes(headers, block, len(data)):
            raise FileError(self.path, "the file has changed since it was opened")
        damaged = f"a record of {block.channel} after {clock_time(block.start, 0, date=True)} is damaged"
        try:
            with guarded_obspy():
                traces = plugin("waveform", "MSEED", "readFormat")(data.view(np.int8))
        except InternalMSEEDError as error:
            raise FileError(self.path, damaged) from error
        if sum(len(trace.data) for trace in traces) != block.count:
            raise FileError(self.path, damaged)
        return {block.place: traces[0].data if len(traces) == 1 else np.concatenate([t.data for t in traces])}


def _describes(headers: Headers, block: Block, size: int) -> bool:
    if headers.samples.sum() != block.count or headers.length.sum() != size:
        return False
    return _channel_of(bytes(headers.codes[0])) == block.channel and int(headers.start[0]) == block.start


def index_miniseed(path: Path, progress: Progress = no_progress) -> FileIndex | None:
    """None if no record states its own length; ObsPy may still make sense of such a file."""
    source = _MiniseedFile(path)
    blocks: list[Block] = []
    without_samples: set[ChannelId] = set()
    size, position, in_records = path.stat().st_size, 0, 0
    buffer = np.empty(min(size, CHUNK_BYTES), dtype=np.uint8)
    with path.open("rb") as file:
        full_seed = has_seed_volume_header(file.read(16))
        while position < size:
            progress(position / size, path.name)
            file.seek(position)
            filled = file.readinto(buffer.data)
            headers = scan_headers(buffer[:filled])
            usable = (headers.encoding != _ASCII) & (headers.rate >= SLOWEST_RATE) & (headers.rate <= FASTEST_RATE)
            usable &= headers.samples > 0
            without_samples.update(map(_channel_of, set(headers.codes[~usable].tolist())))
            blocks += _blocks_of(headers.take(usable), source, position)
            in_records += int(headers.length.sum())
            if filled < CHUNK_BYTES:
                break
            # A record that the end of the buffer cut in two starts the next one.
            last_end = int(headers.offset[-1] + headers.length[-1]) if len(headers.offset) else 0
            position += max(last_end, CHUNK_BYTES - LONGEST_RECORD + SHORTEST_RECORD)
    if not in_records:
        return None
    without_samples -= {block.channel for block in blocks}
    notes = [f"{channel} holds text or no samples" for channel in sorted(without_samples)]
    if in_records < size and not full_seed:
        notes.append(f"{counted(size - in_records, 'byte')} outside whole miniSEED records")
    return FileIndex("full SEED" if full_seed else "miniSEED", blocks, tuple(notes))


@lru_cache(maxsize=4096)
def _channel_of(codes: bytes) -> ChannelId:
    text = codes.decode("ascii").replace("\0", " ").ljust(12)
    return tidy_channel(text[10:12], text[:5], text[5:7], text[7:10])


def _blocks_of(headers: Headers, source: _MiniseedFile, position: int) -> Iterator[Block]:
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
        channel = _channel_of(bytes(headers.codes[first]))
        count = int(before[last] - before[first])
        yield Block(source, own.tobytes(), channel, int(headers.start[first]), float(headers.rate[first]), count)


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
