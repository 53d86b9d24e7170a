"""SEISAN waveform files whose Fortran record marks have 8 bytes, which ObsPy misses or misreads."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from seisviewer.formats.text import read_bytes
from seisviewer.model.errors import FileError

_FIRST_RECORD_BYTES = 80
_LONG_MARK, _SHORT_MARK = 8, 4
_ByteOrder = Literal["little", "big"]
_BYTE_ORDERS: tuple[_ByteOrder, ...] = ("little", "big")


def long_mark_order(path: Path) -> _ByteOrder | None:
    """None unless the file starts with SEISAN's first record between 8-byte marks."""
    head = read_bytes(path, _FIRST_RECORD_BYTES + 3 * _LONG_MARK)
    for order in _BYTE_ORDERS:
        mark = _FIRST_RECORD_BYTES.to_bytes(_LONG_MARK, order)
        if head.startswith(mark) and head.endswith(2 * mark):
            return order
    return None


@contextmanager
def with_short_marks(path: Path) -> Iterator[Path]:
    """The file itself, or a passing copy of it with 4-byte marks."""
    order = long_mark_order(path)
    if order is None:
        yield path
        return
    size = path.stat().st_size
    with tempfile.TemporaryDirectory(prefix="seisviewer-") as folder:
        copy = Path(folder, "waveforms")
        with path.open("rb") as source, copy.open("wb") as target:
            while mark := source.read(_LONG_MARK):
                length = int.from_bytes(mark, order)
                record = source.read(min(length, size))
                if source.read(_LONG_MARK) != mark:
                    raise FileError(path, "a record is damaged or cut short")
                short = length.to_bytes(_SHORT_MARK, order)
                target.writelines((short, record, short))
        yield copy
