"""Finds and parses all the miniSEED 2 record headers in a buffer at once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.times import SECOND

SHORTEST_RECORD = 128
LONGEST_RECORD = 2**20
_MAX_BLOCKETTES = 16
_CORRECTION_APPLIED = 0x02
_TICK = 100_000

_FIXED_HEADER = np.dtype(
    [
        ("sequence", "u1", 6),
        ("quality", "u1"),
        ("reserved", "u1"),
        ("codes", "S12"),
        ("year", ">u2"),
        ("day", ">u2"),
        ("hour", "u1"),
        ("minute", "u1"),
        ("second", "u1"),
        ("unused", "u1"),
        ("ticks", ">u2"),
        ("count", ">u2"),
        ("rate_factor", ">i2"),
        ("rate_multiplier", ">i2"),
        ("activity", "u1"),
        ("other_flags", "u1", 3),
        ("correction", ">i4"),
        ("data_at", ">u2"),
        ("blockette_at", ">u2"),
    ]
)


def _byte_table(allowed: bytes) -> NDArray[np.bool_]:
    return np.isin(np.arange(256), list(allowed))


_IS_QUALITY = _byte_table(b"DRQM")
_IS_BLANK = _byte_table(b" \0")
_IS_SEQUENCE = _byte_table(b"0123456789 \0")
_IS_CODE = _byte_table(bytes([0, *range(32, 127)]))
# Bytes a sample takes in each uncompressed encoding, to refuse counts that would read past the record.
_SAMPLE_BYTES = np.zeros(256, dtype=np.int64)
_SAMPLE_BYTES[[0, 1, 2, 3, 4, 5, 12, 13, 14, 16, 30, 32]] = [1, 2, 3, 4, 4, 8, 3, 2, 2, 2, 2, 2]


class Headers(NamedTuple):
    """One element a record. `codes` name the channel, as the record does."""

    offset: NDArray[np.int64]
    length: NDArray[np.int64]
    codes: NDArray[np.bytes_]
    quality: NDArray[np.uint8]
    encoding: NDArray[np.uint8]
    start: NDArray[np.int64]
    rate: NDArray[np.float64]
    samples: NDArray[np.int64]

    def take(self, which: NDArray[Any]) -> "Headers":
        if which.dtype == np.bool_ and which.all():
            return self
        return Headers._make(column[which] for column in self)


def scan_headers(data: NDArray[np.uint8]) -> Headers:
    """The whole, sound records of `data` that state their own length, in order. Anything between is passed over."""
    slots = data[: len(data) // SHORTEST_RECORD * SHORTEST_RECORD].reshape(-1, SHORTEST_RECORD)
    rows = np.flatnonzero(_IS_QUALITY.take(slots[:, 6]))
    rows = rows[_IS_BLANK[slots[rows, 7]]]
    raw = np.ascontiguousarray(slots[rows, : _FIXED_HEADER.itemsize])
    columns = raw[:, :20].T.copy()
    sound = _IS_SEQUENCE.take(columns[:6]).all(axis=0) & _IS_CODE.take(columns[8:]).all(axis=0)
    offset = rows.astype(np.int64) * SHORTEST_RECORD

    # Nothing marks the byte order but whether the date makes sense.
    fixed = raw.view(_FIXED_HEADER)[:, 0]
    swapped = ~_has_date(fixed)
    if swapped.any():
        fixed[swapped] = fixed[swapped].view(_FIXED_HEADER.newbyteorder()).astype(_FIXED_HEADER)
    sound &= _has_date(fixed) & (fixed["hour"] < 24) & (fixed["minute"] < 60) & (fixed["second"] <= 60)

    length, encoding, microseconds, exact_rate = _read_blockettes(data, offset, fixed["blockette_at"], swapped)
    samples = fixed["count"].astype(np.int64)
    sound &= (length >= SHORTEST_RECORD) & (length <= LONGEST_RECORD) & (offset + length <= len(data))
    sound &= fixed["data_at"] + samples * _SAMPLE_BYTES[encoding] <= length
    rate = np.where(exact_rate > 0, exact_rate, _nominal_rate(fixed))
    start = _start_time(fixed) + microseconds * 1000
    headers = Headers(offset, length, fixed["codes"], fixed["quality"], encoding, start, rate, samples).take(sound)

    # Samples can imitate a header.
    inside = headers.offset[1:] < np.maximum.accumulate(headers.offset + headers.length)[:-1]
    return headers.take(np.append(True, ~inside)) if inside.any() else headers


def _has_date(fixed: NDArray[Any]) -> NDArray[np.bool_]:
    return (fixed["year"] >= 1900) & (fixed["year"] <= 2090) & (fixed["day"] >= 1) & (fixed["day"] <= 366)


def whole_seconds(fixed: NDArray[Any]) -> NDArray[np.int64]:
    """Since 1970, from the fields `year`, `day`, `hour`, `minute` and `second`."""
    new_year = (fixed["year"].astype(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    days = new_year.astype(np.int64) + fixed["day"] - 1
    return ((days * 24 + fixed["hour"]) * 60 + fixed["minute"]) * 60 + fixed["second"]


def _start_time(fixed: NDArray[Any]) -> NDArray[np.int64]:
    correction = np.where(fixed["activity"] & _CORRECTION_APPLIED, 0, fixed["correction"]).astype(np.int64)
    return whole_seconds(fixed) * SECOND + (correction + fixed["ticks"]) * _TICK


def _nominal_rate(fixed: NDArray[Any]) -> NDArray[np.float64]:
    """A positive factor or multiplier multiplies, and a negative one divides."""
    factor, multiplier = fixed["rate_factor"].astype(np.float64), fixed["rate_multiplier"].astype(np.float64)
    rate = np.maximum(factor, 1) * np.maximum(multiplier, 1) / (np.maximum(-factor, 1) * np.maximum(-multiplier, 1))
    return np.where(factor == 0, 0.0, rate)


def _read_blockettes(
    data: NDArray[np.uint8], offset: NDArray[np.int64], first: NDArray[Any], swapped: NDArray[np.bool_]
) -> tuple[NDArray[np.int64], NDArray[np.uint8], NDArray[np.int64], NDArray[np.float64]]:
    """Record length and encoding (blockette 1000), microseconds (1001) and exact rate (100); zero where absent."""
    length, microseconds = np.zeros((2, len(offset)), dtype=np.int64)
    encoding, rate = np.zeros(len(offset), dtype=np.uint8), np.zeros(len(offset))
    rows, at = np.arange(len(offset)), first.astype(np.int64)
    for _ in range(_MAX_BLOCKETTES):
        more = (at >= _FIXED_HEADER.itemsize) & (offset[rows] + at + 8 <= len(data))
        rows, at = rows[more], at[more]
        if not len(rows):
            break
        raw = np.lib.stride_tricks.sliding_window_view(data, 8)[offset[rows] + at]
        words = np.where(swapped[rows, None], raw.view("<u2")[:, :2], raw.view(">u2")[:, :2])
        kind, following = words.T
        if (found := kind == 1000).any():
            encoding[rows[found]] = raw[found, 4]
            length[rows[found]] = 1 << np.minimum(raw[found, 6], 40).astype(np.int64)
        if (found := kind == 1001).any():
            microseconds[rows[found]] = raw[found, 5].view(np.int8)
        if (found := kind == 100).any():
            stated = np.where(swapped[rows[found]], raw.view("<f4")[found, 1], raw.view(">f4")[found, 1])
            rate[rows[found]] = np.where(np.isfinite(stated), stated, 0)
        at = np.where(following > at, following, 0).astype(np.int64)
    return length, encoding, microseconds, rate
