"""Numbers and times as people and programs spell them."""

import math
import re
from datetime import date
from functools import lru_cache

from seisviewer.formats.limits import FIRST_YEAR, LAST_YEAR
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import SECOND

_EPOCH_DAY = date(1970, 1, 1).toordinal()
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?)(?:[.,](?P<fraction>\d*))?)? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<zone_hour>[01]\d):?(?P<zone_minute>[0-5]\d)?)?"
)
_SPELLED_TIME = re.compile(rf"(?P<date>.{{6,30}}?)(?:t|,? +|[_-]){_CLOCK}", re.ASCII)
_PACKED_TIME = re.compile(r"(\d{8})[t _]?(\d\d)(\d\d)(\d\d(?:\.\d*)?)z?", re.ASCII)
_EPOCH_SECONDS = re.compile(r"(\d{9,10})(?:[.,](\d*))?", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d|\d(?=\D))\2(\d\d?)", re.ASCII)
_DAY_OF_YEAR = re.compile(r"(\d{4})[-.,](\d{3})", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})\b", re.ASCII)


class BadValue(SeisViewerError):
    """One value cannot be read. Its line is skipped and reported."""


def shown(text: str) -> str:
    """A user's text, short and on one line, for a message."""
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def is_number(text: str) -> bool:
    return len(text) < 64 and _NUMBER.fullmatch(text) is not None


def parse_number(text: str, name: str, low: float = -1e12, high: float = 1e12) -> float:
    text = text.strip()
    if not is_number(text):
        raise BadValue(f"{name} {shown(text)} is not a number" if text else f"no {name}")
    if not low <= (value := float(text)) <= high:
        raise BadValue(f"{name} {text} is not between {low:g} and {high:g}")
    return value


def optional_number(text: str | None) -> float | None:
    """For values that only describe: blank, overflowed (`****`) or absurd is unknown."""
    text = (text or "").strip()
    return value if is_number(text) and abs(value := float(text)) <= 1e12 else None


def parse_integer(text: str, name: str) -> int:
    value = parse_number(text, name)
    if value != math.floor(value):
        raise BadValue(f"{name} {text.strip()} is not a whole number")
    return int(value)


def wrapped_longitude(degrees: float) -> float:
    """From −180 to 180."""
    return degrees if abs(degrees) <= 180 else round((degrees + 180) % 360 - 180, 9)


def full_year(year: int) -> int:
    """Two digits stand for 1960 to 2059."""
    return year if not 0 <= year < 100 else year + (2000 if year < 60 else 1900)


def calendar_time(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: float = 0.0) -> int:
    """Hours and seconds may run over, as they do in phase files."""
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise BadValue(f"year {year} is not between {FIRST_YEAR} and {LAST_YEAR}")
    try:
        days = date(year, month, day).toordinal() - _EPOCH_DAY
    except (ValueError, OverflowError):
        raise BadValue(f"{year}-{month:02}-{day:02} is not a date") from None
    if not (0 <= hour <= 48 and 0 <= minute <= 60 and abs(second) < 100_000):
        raise BadValue(f"{hour:02}:{minute:02}:{second:05.2f} is not a time of day")
    return ((days * 24 + hour) * 60 + minute) * 60 * SECOND + round(second * 1e6) * 1000


def day_comes_first(text: str) -> bool | None:
    """What a date such as 24/07/2019 shows about its file's order, if anything."""
    match = _YEAR_LAST.match(text)
    if not match or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return int(match[1]) > 12


def parse_time(text: str, day_first: bool | None = None) -> int:
    """ISO 8601 and its common relatives, or seconds since 1970. UTC unless it gives an offset."""
    lower = text.strip().lower()
    if match := _SPELLED_TIME.fullmatch(lower):
        return _parse_date(match["date"], day_first) + _time_of_day(match, text)
    if match := _PACKED_TIME.fullmatch(lower):
        return parse_time(f"{match[1]} {match[2]}:{match[3]}:{match[4]}")
    if (match := _EPOCH_SECONDS.fullmatch(lower)) and int(match[1]) < 9e9:
        return int(match[1]) * SECOND + _fraction(match[2])
    raise BadValue(f"{shown(text)} is not a date and time such as 2019-07-04T17:02:58.47")


def _fraction(digits: str | None) -> int:
    return int((digits or "")[:9].ljust(9, "0"))


def _time_of_day(match: re.Match[str], text: str) -> int:
    if match["second"] is None:
        raise BadValue(f"{shown(text)} has no seconds; a spreadsheet may have cut them")
    hour, minute, second = int(match["hour"]), int(match["minute"]), int(match["second"])
    if hour > (12 if match["half"] else 24) or minute > 59 or second > 60:
        raise BadValue(f"{shown(text)} is not a time of day")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "pm")
    if match["sign"]:
        minute -= int(f"{match['sign']}1") * (int(match["zone_hour"]) * 60 + int(match["zone_minute"] or 0))
    return ((hour * 60 + minute) * 60 + second) * SECOND + _fraction(match["fraction"])


@lru_cache(maxsize=1024)
def _parse_date(text: str, day_first: bool | None) -> int:
    if match := _DAY_OF_YEAR.fullmatch(text):
        year, days = int(match[1]), (int(match[2]) - 1) * 86_400 * SECOND
        if 0 <= days <= calendar_time(year, 12, 31) - calendar_time(year, 1, 1):
            return calendar_time(year, 1, 1) + days
    elif (match := _YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
        return calendar_time(int(match[1]), int(match[3]), int(match[4]))
    elif match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if day_first is None:
            day_first = True if match[2] == "." or first == second else day_comes_first(text)
        if day_first is None:
            raise BadValue(f"{text} could be day/month or month/day; write dates as year-month-day")
        return calendar_time(int(match[4]), *((second, first) if day_first else (first, second)))
    else:
        months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text) if word[:3] in _MONTHS]
        numbers = sorted(re.findall("[0-9]+", text), key=len)
        if len(months) == 1 and len(numbers) == 2 and len(numbers[1]) == 4:
            return calendar_time(int(numbers[1]), months[0], int(numbers[0]))
    raise BadValue(f"{shown(text)} is not a date; write it as year-month-day, with a four-digit year")
