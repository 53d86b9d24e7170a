"""Times as integer nanoseconds since 1970, UTC."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

SECOND = 1_000_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def nanoseconds(duration_s: float) -> int:
    return round(float(duration_s) * SECOND)


def seconds(duration_ns: int) -> float:
    return duration_ns / SECOND


def round_time(time: int, step: int) -> int:
    """The nearest multiple of `step`. Round before splitting into fields, so that no second reads 60."""
    return (time + step // 2) // step * step


def to_datetime(time: int) -> datetime:
    return _EPOCH + timedelta(microseconds=round_time(time, 1000) // 1000)


def from_datetime(moment: datetime) -> int:
    """A moment without a zone is UTC."""
    aware = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return (aware - _EPOCH) // timedelta(microseconds=1) * 1000


def iso_time(time: int) -> str:
    return to_datetime(time).isoformat(timespec="microseconds").replace("+00:00", "Z")


def parse_iso_time(text: str) -> int:
    return from_datetime(datetime.fromisoformat(text))


def clock_time(time: int, decimals: int = 2, *, date: bool = False) -> str:
    """`17:02:58.47`, for people."""
    text = iso_time(round_time(time, 10 ** (9 - decimals)))[: 20 + decimals].rstrip(".")
    return text.replace("T", " ") if date else text[11:]


def calendar_date(time: int) -> str:
    """`2019-07-04`, of the nearest second."""
    return clock_time(time, 0, date=True)[:10]


class Span(NamedTuple):
    """From `start` up to, and not including, `end`."""

    start: int
    end: int

    @property
    def duration_s(self) -> float:
        return seconds(self.end - self.start)

    def holds(self, time: int) -> bool:
        return self.start <= time < self.end

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end

    def padded(self, before_s: float, after_s: float) -> "Span":
        return Span(self.start - nanoseconds(before_s), self.end + nanoseconds(after_s))

    def within(self, other: "Span") -> "Span":
        start = max(self.start, other.start)
        return Span(start, max(start, min(self.end, other.end)))


def enclosing(spans: "list[Span] | tuple[Span, ...]") -> Span | None:
    return Span(min(s.start for s in spans), max(s.end for s in spans)) if spans else None
