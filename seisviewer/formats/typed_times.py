"""Times as people type them, often with the end left off."""

import re

from seisviewer.formats.values import BadValue, calendar_time, parse_time, shown
from seisviewer.model.times import SECOND, Span, calendar_date

# What completes a shortened time, and how many seconds it then stands for.
_ENDINGS = (("", 1), (":00", 60), (" 00:00:00", 86_400), (":00:00", 3600))


def typed_time(text: str, near: int | None = None) -> Span:
    """The whole year, month, day, hour, minute or second that it names. A time of day alone is on the day of `near`."""
    text = text.strip()
    whole = f"{calendar_date(near)} {text}" if near is not None and re.match(r"\d\d?:", text) else text
    if match := re.fullmatch(r"(\d{4})(?:-(\d\d?))?", whole):
        year, first, last = int(match[1]), int(match[2] or 1), int(match[2] or 12)
        return Span(calendar_time(year, first, 1), calendar_time(year + last // 12, last % 12 + 1, 1))
    for ending, length_s in _ENDINGS:
        try:
            start = parse_time(whole + ending)
        except BadValue:
            continue
        return Span(start, start + (1 if start % SECOND else length_s * SECOND))
    raise BadValue(f"{shown(text)} is not a time like 2019-07-04 17:02:55")
