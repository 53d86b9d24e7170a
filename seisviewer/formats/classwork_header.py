"""Tells exercises, hand-ins and tables of marks from other files, so that none is taken for data."""

from enum import StrEnum
from pathlib import Path

from seisviewer.formats.text import decode, read_bytes
from seisviewer.model.errors import FileError

EXERCISE_SUFFIX, HAND_IN_SUFFIX = ".seisviewer-exercise", ".seisviewer-hand-in"
# The first member of an exercise, a zip file, is `mimetype` and is not compressed, so this lies at a fixed place.
EXERCISE_TYPE = b"application/x-seisviewer-exercise"
HAND_IN_KEY = "seisviewer_hand_in"
_HEAD_BYTES = 1024
_ZIP_NAME_OFFSET = 30


class Classwork(StrEnum):
    EXERCISE = "an exercise"
    HAND_IN = "a student's hand-in"
    PRACTICE_RESULTS = "a student's practice results"
    MARKS = "a table of marks"

    @property
    def refusal(self) -> str:
        """Why it is not read as waveforms or picks, and what to do with it."""
        if self is Classwork.EXERCISE:
            return f"is {self}; open it by itself"
        advice = "" if self is Classwork.MARKS else "; Learn › Class results or seisviewer results marks it"
        return f"is {self}, whose picks are not imported{advice}"


def classwork_in(head: bytes) -> Classwork | None:
    if head.startswith(b"PK"):
        return Classwork.EXERCISE if head.startswith(b"mimetype" + EXERCISE_TYPE, _ZIP_NAME_OFFSET) else None
    # A spreadsheet or an editor may have saved it again, in UTF-16 or with other separators.
    plain = head[:_HEAD_BYTES].replace(b"\0", b"").lower()
    if f'"{HAND_IN_KEY}"'.encode() in plain:
        return Classwork.HAND_IN
    if b"student" not in plain:
        return None
    titles = next((line for line in decode(head).lower().splitlines() if "student" in line), "")
    if not ("exercise" in titles and "score" in titles and "assisted" in titles):
        return None
    return Classwork.PRACTICE_RESULTS if "marked_at" in titles else Classwork.MARKS


def classwork_of(path: Path) -> Classwork | None:
    """By its content, or else by its name, so that a damaged one is refused for what it is."""
    try:
        if not path.is_file():
            return None
        found = classwork_in(read_bytes(path, _HEAD_BYTES))
    except (FileError, OSError):
        found = None
    return found or {EXERCISE_SUFFIX: Classwork.EXERCISE, HAND_IN_SUFFIX: Classwork.HAND_IN}.get(path.suffix.lower())
