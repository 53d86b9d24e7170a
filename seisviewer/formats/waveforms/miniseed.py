"""miniSEED 2: indexed from its record headers, and decoded a block of records at a time."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.formats.obspy_plugins import guarded_obspy, plugin
from seisviewer.formats.waveforms.blocks import Block, Decoded, FileIndex
from seisviewer.formats.waveforms.miniseed_headers import LONGEST_RECORD, SHORTEST_RECORD, scan_headers
from seisviewer.formats.waveforms.record_blocks import RecordBlocks, check_unchanged, damaged, read_block
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.progress import Progress, no_progress

# Small enough that no step holds the interpreter lock for more than a few milliseconds.
CHUNK_BYTES = 4 * LONGEST_RECORD
_COARSEST_TICK_S = 2.0
_SIGNATURE = re.compile(rb"[0-9 \0]{6}[DRQMV][ \0*]|[0-9]{6} {40}")
_FULL_SEED = re.compile(rb"[0-9 ]{6}V[ *]0(05|08|10|11)")


def looks_like_miniseed(head: bytes) -> bool:
    return bool(_SIGNATURE.match(head))


def has_seed_volume_header(head: bytes) -> bool:
    return bool(_FULL_SEED.match(head))


@dataclass(frozen=True, slots=True, eq=False)
class _MiniseedFile:
    """While the file has the `stamp` that it was indexed with, its headers need no second check."""

    path: Path
    stamp: tuple[int, ...] = ()

    def decode(self, block: Block) -> Decoded:
        data = read_block(self.path, block)
        if not self.stamp or self.stamp != _stamp_of(self.path):
            check_unchanged(block, scan_headers(np.frombuffer(data, dtype=np.uint8)), len(data), _channel_of)
        samples = _by_pymseed(data)
        return {block.place: samples if len(samples) == block.count else _by_obspy(data, block)}


def _by_pymseed(data: bytes) -> NDArray[Any]:
    """A third of ObsPy's time, and none to import. Empty for irregular records, of which ObsPy takes more."""
    from pymseed import MiniSEEDError, MS3TraceList

    with suppress(MiniSEEDError):
        traces = MS3TraceList.from_buffer(data, unpack_data=True)
        if len(segments := [segment for trace in traces for segment in trace]) == 1:
            return np.array(segments[0].np_datasamples)
    return np.empty(0)


def _by_obspy(data: bytes, block: Block) -> NDArray[Any]:
    from obspy.io.mseed import InternalMSEEDError

    try:
        with guarded_obspy():
            traces = plugin("waveform", "MSEED", "readFormat")(np.frombuffer(data, dtype=np.int8))
    except InternalMSEEDError as error:
        raise damaged(block) from error
    if sum(len(trace.data) for trace in traces) != block.count:
        raise damaged(block)
    return np.concatenate([trace.data for trace in traces])


def index_miniseed(path: Path, progress: Progress = no_progress) -> FileIndex | None:
    """None if no record states its own length; ObsPy may still make sense of such a file."""
    found = RecordBlocks(_MiniseedFile(path, _stamp_of(path)), _channel_of)
    size, position = path.stat().st_size, 0
    buffer = np.empty(min(size, CHUNK_BYTES), dtype=np.uint8)
    with path.open("rb") as file:
        full_seed = has_seed_volume_header(file.read(16))
        while position < size:
            progress(position / size, path.name)
            file.seek(position)
            filled = file.readinto(buffer.data)
            headers = scan_headers(buffer[:filled])
            found.add(headers, position)
            if filled < CHUNK_BYTES:
                break
            # A record that the end of the buffer cut in two starts the next one.
            last_end = int(headers.offset[-1] + headers.length[-1]) if len(headers.offset) else 0
            position += max(last_end, CHUNK_BYTES - LONGEST_RECORD + SHORTEST_RECORD)
    if not found.bytes_in_records:
        return None
    return found.index("full SEED", 0) if full_seed else found.index("miniSEED", size - found.bytes_in_records)


def _stamp_of(path: Path) -> tuple[int, ...]:
    """Empty for a file so new that it could change again within one tick of its file system's clock."""
    status = path.stat()
    is_settled = time.time() - max(status.st_mtime, status.st_ctime) > _COARSEST_TICK_S
    return (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns) if is_settled else ()


@lru_cache(maxsize=4096)
def _channel_of(codes: bytes) -> ChannelId:
    text = codes.decode("ascii").replace("\0", " ").ljust(12)
    return tidy_channel(text[10:12], text[:5], text[5:7], text[7:10])
