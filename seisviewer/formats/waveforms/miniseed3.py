"""miniSEED 3: indexed from its record headers, and decoded by pymseed a block of records at a time."""

import re
import struct
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seisviewer.formats.text import printable
from seisviewer.formats.waveforms.blocks import Block, Decoded, FileIndex
from seisviewer.formats.waveforms.miniseed_headers import Headers, whole_seconds
from seisviewer.formats.waveforms.record_blocks import RecordBlocks, check_unchanged, damaged, read_block
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import SECOND

_FIXED_HEADER = np.dtype(
    [
        ("magic", "S3"),
        ("flags", "u1"),
        ("nanosecond", "<u4"),
        ("year", "<u2"),
        ("day", "<u2"),
        ("hour", "u1"),
        ("minute", "u1"),
        ("second", "u1"),
        ("encoding", "u1"),
        ("rate", "<f8"),
        ("count", "<u4"),
        ("crc", "<u4"),
        ("version", "u1"),
        ("lengths", "V7"),
    ]
)
# Of the source identifier, the extra headers and the samples, which follow the fixed header in that order.
_LENGTHS = struct.Struct("<33xBHI")
# The magic, then an hour, minute and second that can be.
_RECORD_START = re.compile(rb"MS\x03.{9}[\x00-\x17][\x00-\x3b][\x00-\x3c].{25}", re.DOTALL)
_CHUNK_BYTES = 2**20
# libmseed reads no longer record.
_LONGEST_RECORD = 10 * 2**20
# Steim-2 packs under two samples into a byte, and no encoding packs more.
_MOST_SAMPLES_A_BYTE = 2
_QUESTIONABLE_TIME = 0x02
_FIRST_YEAR, _LAST_YEAR = 1678, 2261


def is_miniseed3(head: bytes) -> bool:
    return head.startswith(b"MS\x03")


@dataclass(frozen=True, slots=True, eq=False)
class _Miniseed3File:
    path: Path

    def decode(self, block: Block) -> Decoded:
        from pymseed import MiniSEEDError, MS3Record

        data = read_block(self.path, block)
        check_unchanged(block, _scan(data, 0)[0], len(data), _channel_of)
        try:
            # Each record's samples are overwritten by the next one's.
            parts = [record.np_datasamples.copy() for record in MS3Record.from_buffer(data, unpack_data=True)]
        except MiniSEEDError as error:
            raise damaged(block) from error
        if sum(map(len, parts)) != block.count:
            raise damaged(block)
        return {block.place: np.concatenate(parts)}


def index_miniseed3(path: Path, progress: Progress = no_progress) -> FileIndex:
    found = RecordBlocks(_Miniseed3File(path), _channel_of)
    size, position, doubted = path.stat().st_size, 0, set[bytes]()
    with path.open("rb") as file:
        wanted = _CHUNK_BYTES
        while position < size:
            progress(position / size, path.name)
            file.seek(position)
            data = file.read(wanted)
            headers, flags, scanned = _scan(data, size - position - len(data) if len(data) == wanted else 0)
            found.add(headers, position)
            doubted.update(headers.codes[flags & _QUESTIONABLE_TIME > 0].tolist())
            if len(data) < wanted:
                break
            position, wanted = position + scanned, _CHUNK_BYTES if scanned else _LONGEST_RECORD
    index = found.index("miniSEED 3", size - found.bytes_in_records)
    index.warnings.extend(f"the recorder marks times of {_channel_of(id_)} as questionable" for id_ in sorted(doubted))
    return index


def _scan(data: bytes, bytes_after: int) -> tuple[Headers, NDArray[np.uint8], int]:
    """The whole records in `data`, their flags, and where to go on. Anything between records is passed over."""
    heads, offsets, lengths, identifiers = [], [], [], []
    at, resume = 0, len(data) - (_FIXED_HEADER.itemsize - 1 if bytes_after else 0)
    while match := _RECORD_START.search(data, at):
        parts = _LENGTHS.unpack(match[0])
        start, end = match.start(), match.end() + sum(parts)
        if end - start > _LONGEST_RECORD or end > len(data) + bytes_after:
            at = start + 1
        elif end > len(data):
            resume = start
            break
        else:
            heads.append(match[0])
            offsets.append(start)
            lengths.append(end - start)
            identifiers.append(data[match.end() : match.end() + parts[0]])
            at = end
    fixed = np.frombuffer(b"".join(heads), _FIXED_HEADER)
    offset, length, samples = (np.array(column, dtype=np.int64) for column in (offsets, lengths, fixed["count"]))
    start_time = whole_seconds(fixed) * SECOND + fixed["nanosecond"]
    # A negative rate is a period in seconds.
    with np.errstate(all="ignore"):
        rate = np.where(fixed["rate"] < 0, -1 / fixed["rate"], fixed["rate"])
    sound = (fixed["year"] >= _FIRST_YEAR) & (fixed["year"] <= _LAST_YEAR) & (samples <= _MOST_SAMPLES_A_BYTE * length)
    codes = np.array(identifiers, dtype=np.bytes_)
    headers = Headers(offset, length, codes, fixed["version"], fixed["encoding"], start_time, rate, samples)
    return headers.take(sound), fixed["flags"][sound], max(resume, at)


@lru_cache(maxsize=4096)
def _channel_of(identifier: bytes) -> ChannelId:
    """`FDSN:XX_AAA_00_H_H_Z`. An identifier of any other form becomes the station's code."""
    text = printable(identifier.decode("utf-8", "replace"))
    codes = text.removeprefix("FDSN:").split("_")
    if not text.startswith("FDSN:") or len(codes) != 6:
        return tidy_channel("", text, "", "")
    band_source_subsource = codes[3:]
    joint = "" if all(len(code) <= 1 for code in band_source_subsource) else "_"
    return tidy_channel(codes[0], codes[1], codes[2], joint.join(band_source_subsource))
