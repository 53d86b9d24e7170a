"""Tells a review file from any other."""

from os import PathLike
from pathlib import Path

SUFFIX = ".seisviewer"
APPLICATION_ID = int.from_bytes(b"SeVw")
SQLITE_MAGIC = b"SQLite format 3\0"


def is_review(path: str | PathLike[str]) -> bool:
    """By its name, so that a damaged one is refused as a review, or else by its header."""
    path = Path(path)
    if path.suffix.lower() == SUFFIX:
        return not path.is_dir()
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            header = file.read(72)
    except OSError:
        return False
    return header.startswith(SQLITE_MAGIC) and int.from_bytes(header[68:]) == APPLICATION_ID
