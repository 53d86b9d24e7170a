"""Sizes past which a file is refused. Each is far above real use."""

import os
from os import PathLike

from seisviewer.model.errors import FileError, cause_of

MEBIBYTE = 1 << 20

MAX_ARCHIVE_MEMBERS = 200_000
MAX_ARCHIVE_BYTES = 50 * 1024 * MEBIBYTE  # unpacked
MAX_ARCHIVE_DEPTH = 3  # archives within archives
MAX_XML_BYTES = 1024 * MEBIBYTE
MAX_TEXT_BYTES = 512 * MEBIBYTE
MAX_TABLE_ROWS = 3_000_000
MAX_TABLE_COLUMNS = 1_000

# Nanoseconds since 1970 fit 64 bits in these years.
FIRST_YEAR, LAST_YEAR = 1680, 2260


def check_size(path: str | PathLike[str], limit: int, kind: str) -> None:
    """Refuses a file by its size, before any of it is read."""
    try:
        size = os.stat(path).st_size
    except OSError as error:
        raise FileError(path, cause_of(error)) from error
    if size > limit:
        raise FileError(path, f"{size / MEBIBYTE:,.0f} MiB is over the limit of {limit // MEBIBYTE:,} MiB for {kind}")
