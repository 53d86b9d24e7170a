"""Gives a run's results to the events that it was made from. A result is only ever a further origin."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from seisviewer.formats.runs.results import RunResult
from seisviewer.model.event import Event, Origin
from seisviewer.model.times import SECOND

# An event that is read anew from a phase file has another id, and without an origin its time is that of its first pick.
_NAMESAKES = 180 * SECOND


class Listed(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def time(self) -> int | None: ...


def origins_by_event(
    results: Sequence[RunResult], known: Iterable[Listed]
) -> tuple[dict[str, list[Origin]], list[RunResult]]:
    """The origins by the id of their event, and the results that are of none. Nearness in time alone proves nothing."""
    by_id = {event.id: event for event in known}
    by_name = {event.name: event for event in by_id.values()}
    found: dict[str, list[Origin]] = {}
    strays = []
    for result in results:
        namesake = by_name.get(result.name)
        if namesake and abs((namesake.time or 0) - result.origins[0].time) > _NAMESAKES:
            namesake = None
        if owner := by_id.get(result.id) or namesake:
            found.setdefault(owner.id, []).extend(result.origins)
        else:
            strays.append(result)
    return found, strays


def with_further_origins(event: Event, origins: Iterable[Origin]) -> Event:
    """Behind those that it has. One that it has already, from the same program, is not repeated."""
    kept = list(event.origins)
    for origin in origins:
        if not any(_solution(origin) == _solution(old) for old in kept):
            kept.append(origin)
    return replace(event, origins=tuple(kept))


def with_results(events: Sequence[Event], results: Sequence[RunResult]) -> list[Event]:
    """The results that are of none of these events follow them, one for each event that they are of."""
    found, strays = origins_by_event(results, (event for event in events if event.picks or event.origins))
    joined = {event.id: with_further_origins(event, found[event.id]) for event in events if event.id in found}
    others: dict[str, Event] = {}
    for stray in strays:
        others[stray.id] = with_further_origins(others.get(stray.id, stray), stray.origins)
    return [*(joined.get(event.id, event) for event in events), *others.values()]


def _solution(origin: Origin) -> tuple[object, ...]:
    return origin.method, origin.time, origin.epicentre, origin.depth_km
