"""What the formats in lines of plain text share."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from seisviewer.formats.report import FileReport
from seisviewer.formats.values import BadValue, full_year, parse_number
from seisviewer.model.pick import Onset, Pick, Polarity
from seisviewer.model.times import SECOND, round_time, to_datetime

T = TypeVar("T")
Line = tuple[int, str]

CENTISECOND = SECOND // 100
MINUTE = 60 * SECOND
ONSET_LETTERS = {Onset.IMPULSIVE: "I", Onset.EMERGENT: "E", Onset.UNKNOWN: " "}
_ONSETS = {letter: onset for onset, letter in ONSET_LETTERS.items()}
_POLARITIES = dict.fromkeys("UC+", Polarity.UP) | dict.fromkeys("D-", Polarity.DOWN)


def onset_of(letter: str) -> Onset:
    return _ONSETS.get(letter.upper(), Onset.UNKNOWN)


def polarity_of(letter: str) -> Polarity:
    return _POLARITIES.get(letter.upper(), Polarity.UNKNOWN)


def quality_digit(digit: str) -> int | None:
    """Codes above 4 count as 4."""
    return min(int(digit), 4) if digit in tuple("0123456789") else None


def remark(pick: Pick, code: int | None) -> str:
    """HYPO71's four letters: onset, wave, first motion, and this weight code."""
    return f"{ONSET_LETTERS[pick.onset]}{pick.wave}{pick.polarity or ' '}{' ' if code is None else code}"


def blocks(lines: Iterable[Line], *, ends: Callable[[str], object]) -> Iterator[list[Line]]:
    """The runs of lines between those that `ends` picks out."""
    block: list[Line] = []
    for line in lines:
        if not ends(line[1]):
            block.append(line)
        elif block:
            yield block
            block = []
    if block:
        yield block


def convert_lines(lines: Iterable[Line], build: Callable[[str], T], report: FileReport) -> list[T]:
    """A line that cannot be read is reported, and the rest go on."""
    values = []
    for number, text in lines:
        try:
            values.append(build(text))
        except BadValue as error:
            report.skip(number, error)
    return values


def split_minute(time: int, decimals: int) -> tuple[tuple[int, int, int, int, int], float]:
    """Year to minute, and seconds. The whole time is rounded first, so that no second reads 60."""
    rounded = round_time(time, 10 ** (9 - decimals))
    moment = to_datetime(rounded)
    return (moment.year, moment.month, moment.day, moment.hour, moment.minute), rounded % MINUTE / SECOND


def fixed(value: float | None, width: int, decimals: int) -> str:
    """Right-aligned, giving up decimals to fit; blank if unknown or too large."""
    if value is not None and math.isfinite(value):
        for kept in range(decimals, -1, -1):
            # Fortran reads a number without a point as having implied decimals.
            text = f"{value:z#.{kept}f}" if decimals else f"{value:z.0f}"
            if len(text) > width:
                text = re.sub(r"^(-?)0\.", r"\1.", text)
            if len(text) <= width:
                return text.rjust(width)
    return " " * width


def fortran_number(field: str, name: str, decimals: int) -> float | None:
    """As format F reads it: without a point, the last digits are decimals. None if it is blank."""
    return parse_number(field, name) / (1 if "." in field else 10.0**decimals) if field.strip() else None


def two_digit_year_misfit(time: int) -> str:
    year = to_datetime(round_time(time, CENTISECOND)).year
    return "" if full_year(year % 100) == year else f"a two-digit year would read as {full_year(year % 100)}"


def misfit(pick: Pick, station_width: int, phase_width: int) -> str:
    """Why the station code or the phase name would shift or split the columns; empty if neither would."""
    for what, text, width in (
        ("station code", pick.channel.station, station_width),
        ("phase name", pick.phase, phase_width),
    ):
        if len(text) > width:
            return f"the {what} is longer than {width} characters"
        if not is_plain(text):
            return f"the {what} is empty, or has spaces, quotes, # or letters beyond ASCII"
    return ""


def is_plain(text: str) -> bool:
    return re.fullmatch(r"[!$%&(-\[\]-~]+", text) is not None
