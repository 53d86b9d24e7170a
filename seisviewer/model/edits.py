"""What an analyst or a picker can do to an event's picks. Each function returns the changed value."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.pick import MANUAL, Pick, Status

_DESCRIPTION = ("uncertainty_s", "quality", "polarity", "onset")


def with_picks(event: Event, changed: Iterable[Pick]) -> Event:
    """Replace the picks that have these ids, and add the others."""
    by_id = {pick.id: pick for pick in changed}
    kept = tuple(by_id.pop(pick.id, pick) for pick in event.picks)
    return replace(event, picks=kept + tuple(by_id.values()))


def without_picks(event: Event, ids: Collection[str]) -> Event:
    origins = tuple(
        replace(origin, arrivals=tuple(arrival for arrival in origin.arrivals if arrival.pick_id not in ids))
        for origin in event.origins
    )
    return replace(event, picks=tuple(pick for pick in event.picks if pick.id not in ids), origins=origins)


def without_own_mechanisms(event: Event) -> Event:
    imported = tuple(mechanism for mechanism in event.mechanisms if mechanism.method != OWN_METHOD)
    return event if len(imported) == len(event.mechanisms) else replace(event, mechanisms=imported)


def without_stale_mechanisms(event: Event, before: Event) -> Event:
    """This program's own hold only for the picks, origin and set-up that the event had `before` a change."""
    if not event.mechanisms:
        return event
    is_same = (event.picks, event.origin, event.setup_id) == (before.picks, before.origin, before.setup_id)
    return event if is_same else without_own_mechanisms(event)


def accepted(pick: Pick, analyst: str = "") -> Pick:
    return pick if pick.status is Status.ACCEPTED else _judged(pick, Status.ACCEPTED, analyst)


def rejected(pick: Pick, analyst: str = "") -> Pick:
    if pick.rejected:
        return pick
    return replace(_judged(pick, Status.REJECTED, analyst), status_before_rejection=pick.status)


def restored(pick: Pick) -> Pick:
    """Back to its status before. One that came rejected is accepted, since a picker may not replace what it holds."""
    if not pick.rejected:
        return pick
    return replace(pick, status=pick.status_before_rejection or Status.ACCEPTED, status_before_rejection=None)


def moved(pick: Pick, time: int, analyst: str = "") -> Pick:
    """It keeps the time that a picker or a file gave it. The analyst's own earlier tries are of no interest."""
    is_own = pick.method == MANUAL and pick.status is not Status.AUTOMATIC and pick.author in ("", analyst)
    auto_time = pick.time if pick.auto_time is None and not is_own else pick.auto_time
    return replace(described(restored(pick), analyst, time=time), auto_time=auto_time)


def described(pick: Pick, analyst: str = "", **attributes: Any) -> Pick:
    """Setting an attribute makes the pick the analyst's, so that no picker run replaces it, even once restored."""
    pick = replace(pick, edited=tuple(sorted({*pick.edited, *attributes})), **attributes)
    if pick.rejected:
        return replace(_judged(pick, Status.REJECTED, analyst), status_before_rejection=Status.ACCEPTED)
    return _judged(pick, Status.ACCEPTED, analyst)


def toggled_use(pick: Pick, analyst: str = "") -> Pick:
    """Kept with weight 0, or used again."""
    return described(pick, analyst, unused=not pick.unused)


def refined(pick: Pick, onset: Pick, analyst: str = "") -> Pick:
    """Moved to `onset`, which also fills the blanks that the analyst did not make."""
    blanks = (name for name in _DESCRIPTION if getattr(pick, name) in (None, "") and name not in pick.edited)
    return replace(moved(pick, onset.time, analyst), **{name: getattr(onset, name) for name in blanks})


def replaced(pick: Pick, onset: Pick, analyst: str = "") -> Pick:
    """Moved to another `onset`, and described as that is, but for what the analyst has set."""
    description = {name: getattr(onset, name) for name in _DESCRIPTION if name not in pick.edited}
    return replace(moved(pick, onset.time, analyst), **description)


def _judged(pick: Pick, status: Status, analyst: str) -> Pick:
    before = pick.status_before_rejection if status is Status.REJECTED else None
    return replace(pick, status=status, author=analyst or pick.author, status_before_rejection=before)


def is_replaceable(pick: Pick) -> bool:
    """Only a picker's own untouched result: not the analyst's, nor an automatic pick from another program."""
    return pick.status is Status.AUTOMATIC and pick.auto_time is not None
