"""Takes events from files or from the detector into a review, without doubling or undoing what is there."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from seisviewer.model import edits
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.times import SECOND, Span
from seisviewer.review.review import Review
from seisviewer.review.summary import Summary

# Less than the coarsest pick format's rounding.
_SAME_TIME = SECOND // 190
_SAME_ORIGIN = 2 * SECOND


def taken_in(review: Review, incoming: Iterable[Event]) -> list[Event]:
    """Each incoming event as it is if it is new, or else the review's event with what it adds."""
    free = dict(review.summaries)
    merged = []
    for event in incoming:
        if same := _same_event(event, free):
            del free[same.id]
            merged.append(_merged(review.event(same.id), event))
        else:
            merged.append(event)
    return merged


def undetected(known: Mapping[str, Summary], detected: Iterable[Event]) -> Iterator[Event]:
    """Those that are not among the `known`, even as events marked false."""
    for event in detected:
        time = event.time or 0
        near = (s for s in known.values() if s.time is not None and abs(s.time - time) < _SAME_ORIGIN)
        if event.id not in known and not any(near):
            yield event


def _same_event(event: Event, known: dict[str, Summary]) -> Summary | None:
    if event.id in known or (time := event.time) is None:
        return known.get(event.id)
    span = event.span or Span(time, time + 1)
    bare = not (event.picks or event.origins)
    candidates = []
    for summary in known.values():
        if summary.time is None or not (summary.span or Span(summary.time, summary.time)).padded(5, 5).overlaps(span):
            continue
        away = abs(summary.time - time)
        if event.origin and summary.latitude is not None and summary.name != event.name and away > _SAME_ORIGIN:
            continue
        if not bare or summary.name == event.name or summary.span == event.span:
            candidates.append((summary.name != event.name, away, summary.id))
    return known[min(candidates)[2]] if candidates else None


def _merged(event: Event, incoming: Event) -> Event:
    for pick in incoming.picks:
        event = _with_imported(event, pick)
    origins = [
        new for new in incoming.origins if not any(_alike(new, old, "time", "epicentre") for old in event.origins)
    ]
    magnitudes = [
        new for new in incoming.magnitudes if not any(_alike(new, old, "value", "kind") for old in event.magnitudes)
    ]
    amplitudes = [
        new for new in incoming.amplitudes if not any(_alike(new, old, "time", "channel") for old in event.amplitudes)
    ]
    return replace(
        event,
        origins=(*event.origins, *origins),
        magnitudes=(*event.magnitudes, *magnitudes),
        amplitudes=(*event.amplitudes, *amplitudes),
        span=event.span or incoming.span,
        kind=event.kind or incoming.kind,
        comment=event.comment or incoming.comment,
        quakeml=event.quakeml or incoming.quakeml,
    )


def _alike(first: object, second: object, *names: str) -> bool:
    def agree(name: str) -> bool:
        return bool(getattr(first, name) == getattr(second, name))

    return agree("id") or all(map(agree, names))


def _with_imported(event: Event, pick: Pick) -> Event:
    """An untouched automatic pick gives way, and stays as the ghost. The analyst's picks always stay."""
    rivals = [old for old in event.picks if edits.slot(old) == edits.slot(pick) or old.id == pick.id]
    settled = [old for old in rivals if not edits.is_replaceable(old)]
    if any(old.id == pick.id or abs(old.time - pick.time) < _SAME_TIME for old in settled):
        return event
    if settled and edits.is_replaceable(pick):
        return event
    if automatic := next((old for old in rivals if edits.is_replaceable(old)), None):
        event = edits.without_picks(event, {automatic.id})
        pick = replace(pick, auto_time=pick.auto_time or automatic.time)
    return edits.with_picks(event, [pick])
