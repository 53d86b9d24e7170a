"""Gives each event its stretch of waveforms, and each event-length recording an event."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisviewer.formats.matching.bursts import LONGEST_EVENT_S, Burst
from seisviewer.formats.picks.names import named
from seisviewer.formats.text import printable
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.event import Event, Origin
from seisviewer.model.station import Stations
from seisviewer.model.times import Span, enclosing, nanoseconds, seconds

# A lone event takes its whole burst up to this length: enough for a teleseism's surface waves, but not a day.
_LONGEST_WHOLE_S = 3 * 3600
_BEFORE_S, _MIN_AFTER_S, _UNKNOWN_LENGTH_S = 10.0, 20.0, 60.0
SLOWEST_WAVE_KM_S = 2.8


def place_events(events: Sequence[Event], bursts: Sequence[Burst], stations: Stations) -> list[Event]:
    """In time order, and no two with one name."""
    finder = _BurstFinder(bursts)
    places = [finder.place_of(event) for event in events]
    sharing = Counter(burst for burst, _ in places)
    placed, taken = [], set(sharing)
    for event, (burst, own_span) in zip(events, places, strict=True):
        if burst is None:
            placed.append(event)
            continue
        alone = sharing[burst] == 1
        whole = burst.span if alone and burst.span.duration_s <= _LONGEST_WHOLE_S else None
        span = own_span or whole or event.span or _window(event, burst, stations).within(burst.span)
        for other in finder.elsewhere(event, burst):
            if other not in sharing:
                taken.add(other)
                span = enclosing([span, other.span]) or span
        name = event.name or (printable(burst.name) if alone else "")
        placed.append(replace(event, name=name, span=span if span.duration_s else burst.span))
    placed += [Event(printable(b.name), span=b.span) for b in bursts if b not in taken and not b.continuous]
    return named(sorted(placed, key=lambda event: (event.time is None, event.time or 0)))


class _BurstFinder:
    def __init__(self, bursts: Sequence[Burst]) -> None:
        self._bursts = bursts
        self._starts, self._ends = np.array([burst.span for burst in bursts], dtype=np.int64).reshape(-1, 2).T
        self._by_stem: dict[str, list[tuple[Burst, Span]]] = {}
        for burst in bursts:
            for file, span in burst.files.items():
                self._by_stem.setdefault(file.stem, []).append((burst, span))

    def place_of(self, event: Event) -> tuple[Burst | None, Span | None]:
        """Its burst, and the span of the file in it that is named after the event, if there is one."""
        for burst, span in self._by_stem.get(event.name, ()):
            near = event.time is None or span.padded(LONGEST_EVENT_S, 0).holds(event.time)
            if near and span.duration_s <= _LONGEST_WHOLE_S:
                return burst, span
        if event.time is None:
            return None, None
        reach = Span(event.time, max((pick.time for pick in event.picks), default=event.time)).padded(
            0, LONGEST_EVENT_S
        )
        nearby = np.flatnonzero((self._starts < reach.end) & (self._ends > reach.start)).tolist()
        fits = [(fit, n) for n in nearby if (fit := _fit(event, event.time, self._bursts[n]))]
        return (self._bursts[max(fits)[1]] if fits else None), None

    def elsewhere(self, event: Event, own: Burst) -> list[Burst]:
        """Recordings of the event by other stations, so much nearer or farther that they do not overlap `own`."""
        known = event.span or enclosing([Span(pick.time, pick.time + 1) for pick in event.picks])
        if known is None or known.duration_s > _LONGEST_WHOLE_S:
            return []
        nearby = (
            self._bursts[n] for n in np.flatnonzero((self._starts < known.end) & (self._ends > known.start)).tolist()
        )
        return [
            burst
            for burst in nearby
            if burst is not own and not burst.continuous and burst.stations.isdisjoint(own.stations)
            if event.span or any(pick.channel in burst.channels for pick in event.picks)
        ]


def _fit(event: Event, time: int, burst: Burst) -> tuple[int, int, bool, int] | None:
    """Larger is better; None if the event is not in the burst."""
    overlap = burst.span.within(event.span) if event.span else Span(0, 0)
    picks = sum(burst.span.holds(pick.time) for pick in event.picks)
    # A recording may start after the origin, while the waves are still on their way.
    on_the_way = not event.picks and 0 < seconds(burst.span.start - time) < min(burst.span.duration_s, LONGEST_EVENT_S)
    if not (overlap.duration_s or picks or burst.span.holds(time) or on_the_way):
        return None
    # Where cuts overlap, an event's own starts shortly before it.
    return overlap.end - overlap.start, picks, burst.span.holds(time), -abs(time - burst.span.start)


def _window(event: Event, burst: Burst, stations: Stations) -> Span:
    times = [pick.time for pick in event.picks] + [origin.time for origin in event.origins[:1]]
    picked = Span(min(times, default=burst.span.start), max(times, default=burst.span.start))
    if event.picks:
        # With only P picked, S comes at under twice its travel time.
        return picked.padded(_BEFORE_S, max(_MIN_AFTER_S, min(picked.duration_s, LONGEST_EVENT_S)))
    crossing_s = _crossing_time_s(event.origin, burst, stations) if event.origin else _UNKNOWN_LENGTH_S
    return Span(picked.start, picked.start + nanoseconds(crossing_s)).padded(_BEFORE_S, _MIN_AFTER_S)


def _crossing_time_s(origin: Origin, burst: Burst, stations: Stations) -> float:
    """Until the slowest waves have passed the farthest station."""
    sites = (stations.find(code, origin.time) for code in burst.stations)
    places = [site.position for site in sites if site and site.position]
    if not places or not origin.epicentre:
        return _UNKNOWN_LENGTH_S
    farthest_km = float(distance_azimuth(*origin.epicentre, *np.array(places).T)[0].max())
    return float(np.hypot(farthest_km, origin.depth_km or 0.0)) / SLOWEST_WAVE_KM_S
