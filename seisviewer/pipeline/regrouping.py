"""Making one event of two, and two of one."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from seisviewer.location.locator import arrivals_for
from seisviewer.model import edits, slots
from seisviewer.model.event import OWN_METHOD, Event, EventState
from seisviewer.model.pick import Pick, Status, new_id
from seisviewer.model.times import SECOND, enclosing
from seisviewer.pipeline import solution
from seisviewer.pipeline.magnitudes import with_analysts_work_of
from seisviewer.pipeline.new_event import fits, fitting_picks
from seisviewer.pipeline.setup import Setup

_SAME_READING = SECOND // 100
_USUAL_VP_VS = 1.73
# One more than a hypocentre has unknowns, so that fitting them means something.
_MIN_PICKS = 5
_ROUNDS = 4


def merged(kept: Event, other: Event, setup: Setup) -> Event:
    """`kept` with the picks of `other`, relocated.

    Of two readings of one arrival, a judged one replaces an unreviewed one. If both are judged and differ, that of
    `other` stays beside it with weight 0.
    """
    event = kept
    ids = {pick.id for pick in kept.all_picks}
    for pick in (replace(each, id=new_id()) if each.id in ids else each for each in other.picks):
        rivals = [old for old in event.picks if slots.slot(old) == slots.slot(pick) and not old.rejected]
        judged = [old for old in rivals if old.status is not Status.AUTOMATIC]
        if pick.rejected or not rivals:
            event = edits.with_picks(event, [pick])
        elif pick.status is Status.AUTOMATIC:
            continue
        elif not judged:
            event = edits.with_picks(edits.without_picks(event, {old.id for old in rivals}), [pick])
        elif pick.edited or all(abs(old.time - pick.time) > _SAME_READING for old in judged):
            event = edits.with_picks(event, [edits.described(pick, unused=True)])
    placed = [each for each in other.amplitudes if each.status is not Status.AUTOMATIC]
    taken = {each.channel for each in kept.amplitudes if each.status is not Status.AUTOMATIC}
    placed = [each for each in placed if each.channel not in taken]
    channels, present = {each.channel for each in placed}, {pick.id for pick in (*event.picks, *other.superseded_picks)}
    imported = [
        replace(origin, arrivals=tuple(each for each in origin.arrivals if each.pick_id in present))
        for origin in other.origins
        if origin.method != OWN_METHOD
    ]
    event = replace(
        event,
        origins=(*event.origins, *imported),
        magnitudes=(*kept.magnitudes, *(each for each in other.magnitudes if each.method != OWN_METHOD)),
        amplitudes=(*(each for each in kept.amplitudes if each.channel not in channels), *placed),
        superseded_picks=kept.superseded_picks + other.superseded_picks,
        generic_amplitudes=(
            *kept.generic_amplitudes,
            *(each for each in other.generic_amplitudes if each.method != OWN_METHOD),
        ),
        mechanisms=kept.mechanisms + other.mechanisms,
        span=enclosing([span for span in (kept.span, other.span) if span]),
        state=EventState.UNREVIEWED,
        kind=kept.kind or other.kind,
        comment="\n".join(dict.fromkeys(filter(None, (kept.comment, other.comment)))),
        quakeml=kept.quakeml or other.quakeml,
        source_texts=kept.source_texts + other.source_texts,
    )
    return solution.relocated(with_analysts_work_of(event, other), setup)


def split(event: Event, pick_ids: Collection[str], name: str, setup: Setup) -> tuple[Event, Event]:
    """The event without these picks, and a new event of them. Both are relocated, and are to be reviewed again."""
    moved = tuple(pick for pick in event.picks if pick.id in pick_ids)
    rest = replace(edits.without_picks(event, pick_ids), state=EventState.UNREVIEWED)
    return solution.relocated(rest, setup), solution.relocated(Event(name, moved, span=event.span), setup)


def second_event_among(event: Event, setup: Setup) -> set[str]:
    """The ids of picks that make an event of their own, if two hypocentres explain clearly more picks than one."""
    picks = tuple(pick for pick in event.picks if pick.wave and not pick.rejected)
    whole = _located(picks, setup)
    best, most = set[str](), len(fitting_picks(whole)) + _MIN_PICKS - 1
    for seed in _seeds(whole):
        moved = seed
        for _ in range(_ROUNDS):
            first, second = (
                _located(tuple(p for p in picks if (p.id in moved) is side), setup) for side in (False, True)
            )
            before, moved = moved, _nearer_to(second, first, picks, setup)
            if moved == before:
                break
        counts = len(fitting_picks(first)), len(fitting_picks(second))
        if min(counts) >= _MIN_PICKS and sum(counts) > most:
            best, most = {pick.id for pick in min(second.picks, first.picks, key=len)}, sum(counts)
    return best


def _located(picks: tuple[Pick, ...], setup: Setup) -> Event:
    return solution.relocated(Event("", picks), setup)


def _seeds(whole: Event) -> Iterator[set[str]]:
    """First guesses: what the one origin does not explain, and the stations whose S−P points to a later origin time."""
    yield {pick.id for pick in whole.picks} - {pick.id for pick in fitting_picks(whole)}
    times = {(pick.station_id, pick.wave): pick.time for pick in whole.picks}
    implied = sorted(
        (p - (times[station, "S"] - p) / (_USUAL_VP_VS - 1), station)
        for (station, wave), p in times.items()
        if wave == "P" and (station, "S") in times
    )
    if gaps := [(implied[n][0] - implied[n - 1][0], n) for n in range(2, len(implied) - 1)]:
        later = {station for _, station in implied[max(gaps)[1] :]}
        yield {pick.id for pick in whole.picks if pick.station_id in later}


def _nearer_to(event: Event, rival: Event, picks: tuple[Pick, ...], setup: Setup) -> set[str]:
    """The picks that the origin of `event` explains, and better than that of `rival`."""
    if not (event.origin and rival.origin):
        return {pick.id for pick in event.picks}
    here, there = (
        {each.pick_id: each.residual_s for each in arrivals_for(origin, picks, setup.stations, setup.model)}
        for origin in (event.origin, rival.origin)
    )
    explained = (pick for pick in picks if fits(pick, here.get(pick.id), event.origin))
    return {pick.id for pick in explained if abs(here[pick.id] or 0) < abs(there.get(pick.id) or 0)}
