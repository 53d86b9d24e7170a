"""Which of a review's events each incoming one is."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from statistics import median_low

from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import SECOND, Span
from seisviewer.pipeline.new_event import SAME_ORIGIN
from seisviewer.review.summary import Summary

_SAME_ONSETS = SECOND
# Two catalogues may each have an event `1`. Without an origin, an event's time is its first pick, even of a teleseism.
_NAMESAKE_ORIGINS, _NAMESAKES = 30 * SECOND, 1800 * SECOND
# Fewer picks than this may all be the picker's mistakes, so their differing does not make another event.
_TELLING_PICKS = 3
_NEIGHBOURS = 8
_MARGIN_S = 5.0
_SAME_RECORDING_SHARE = 0.8

_Fit = tuple[int, int]


def partners(
    incoming: Sequence[Event],
    known: Iterable[Summary],
    read: Callable[[str], Event],
    progress: Progress = no_progress,
) -> dict[int, str]:
    """The known event's id by position in `incoming`, one to one, the best fits first. `read` gives an event by id."""
    index = _Index(known)
    pairs: list[tuple[_Fit, int, str]] = []
    for number, event in enumerate(incoming):
        progress(number / len(incoming), "")
        pairs += ((fit, number, event_id) for fit, event_id in index.fits(event, read))
    matched: dict[int, str] = {}
    taken: set[str] = set()
    for _, number, event_id in sorted(pairs):
        if number not in matched and event_id not in taken:
            matched[number] = event_id
            taken.add(event_id)
    return matched


def undetected(known: Mapping[str, Summary], detected: Iterable[Event]) -> Iterator[Event]:
    """Those that are not among the `known`, even as events marked false."""
    for event in detected:
        time = event.time or 0
        near = (s for s in known.values() if s.time is not None and abs(s.time - time) < SAME_ORIGIN)
        if event.id not in known and not any(near):
            yield event


class _Index:
    def __init__(self, known: Iterable[Summary]) -> None:
        every = list(known)
        self._ids = {summary.id for summary in every}
        self._by_time = sorted((summary for summary in every if summary.time is not None), key=_time)
        self._by_name: dict[str, list[Summary]] = {}
        for summary in self._by_time:
            self._by_name.setdefault(summary.name, []).append(summary)

    def fits(self, event: Event, read: Callable[[str], Event]) -> list[tuple[_Fit, str]]:
        if event.id in self._ids:
            return [((0, 0), event.id)]
        if event.time is None:
            return []
        for candidates in (self._by_name.get(event.name, []), self._by_time):
            at = bisect_left(candidates, event.time, key=_time)
            near = candidates[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]
            if fits := [(fit, summary.id) for summary in near if (fit := _fit(event, event.time, summary, read))]:
                return fits
        return []


def _time(summary: Summary) -> int:
    return summary.time or 0


def _fit(event: Event, time: int, known: Summary, read: Callable[[str], Event]) -> _Fit | None:
    """Smaller is better; None for another earthquake."""
    away, same_name = abs(_time(known) - time), known.name == event.name
    if not (event.picks or event.origins):
        return (3, away) if event.span and _is_recording_of(event.span, known, same_name) else None
    if away > _NAMESAKES and not known.span:
        return None
    reach = (known.span or Span(_time(known), _time(known))).padded(_MARGIN_S, _MARGIN_S)
    overlaps = reach.overlaps(event.span or Span(time, time + 1))
    both_located = event.origin is not None and known.latitude is not None
    if away > _NAMESAKES and not overlaps:
        return None
    apart = _onset_differences(event, read(known.id)) if event.picks and known.picks else []
    if apart and median_low(apart) <= _SAME_ONSETS:
        return 1 if same_name else 2, median_low(apart)
    if len(apart) >= _TELLING_PICKS and median_low(apart) > (_NAMESAKE_ORIGINS if same_name else SAME_ORIGIN):
        return None
    if same_name and (overlaps or (away < _NAMESAKE_ORIGINS if both_located else not apart)):
        return 1, away
    return (3, away) if overlaps and not (both_located and away > SAME_ORIGIN) else None


def _is_recording_of(span: Span, known: Summary, same_name: bool) -> bool:
    if known.span is None:
        return span.holds(_time(known))
    shared_s = span.within(known.span).duration_s if span.overlaps(known.span) else 0.0
    return shared_s > (0 if same_name else _SAME_RECORDING_SHARE * max(span.duration_s, known.span.duration_s))


def _onset_differences(one: Event, other: Event) -> list[int]:
    times = {(pick.channel.station.upper(), pick.wave): pick.time for pick in other.picks if pick.wave}
    keys = ((pick, (pick.channel.station.upper(), pick.wave)) for pick in one.picks)
    return [abs(pick.time - times[key]) for pick, key in keys if key in times]
