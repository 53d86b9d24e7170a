"""What an analyst or a picker can do to an event's picks. Each function returns the changed value."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Event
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
    first_move_of_automatic = pick.auto_time is None and pick.status is Status.AUTOMATIC
    auto_time = pick.time if first_move_of_automatic else pick.auto_time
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


def _judged(pick: Pick, status: Status, analyst: str) -> Pick:
    before = pick.status_before_rejection if status is Status.REJECTED else None
    return replace(pick, status=status, author=analyst or pick.author, status_before_rejection=before)


def slot(pick: Pick) -> tuple[StationId, str]:
    """Picks with the same slot are readings of the same arrival."""
    return pick.station_id, pick.wave or pick.phase


def existing(event: Event, station: StationId, phase: str) -> Pick | None:
    """The station's pick of this phase, an unrejected one first. Plain P or S also finds Pg, Sn and the like."""
    found = [pick for pick in event.picks if pick.station_id == station and phase in (pick.phase, pick.wave)]
    return min(found, key=lambda pick: (pick.rejected, pick.phase != phase, pick.time), default=None)


def placed(event: Event, channel: ChannelId, phase: str, time: int, analyst: str = "") -> Pick:
    """The station's pick of this phase moved to `time`, or a new one."""
    if pick := existing(event, channel.station_id, phase):
        return moved(pick, time, analyst)
    return _on_station_clock(event, Pick(channel, phase, time, status=Status.ACCEPTED, method=MANUAL, author=analyst))


def _on_station_clock(event: Event, pick: Pick) -> Pick:
    """A new reading shares what is known of its station's clock."""
    for other in event.picks:
        if (other.time_correction_s or other.s_minus_p_only) and other.station_id == pick.station_id:
            return replace(pick, time_correction_s=other.time_correction_s, s_minus_p_only=other.s_minus_p_only)
    return pick


def adopted(event: Event, offer: Pick, analyst: str = "") -> Pick:
    """A picker's `offer` as the station's accepted pick of that phase, with what the analyst had set of the last."""
    if old := existing(event, offer.station_id, offer.phase):
        kept = {name: getattr(old, name) for name in old.edited if name != "time"}
        offer = replace(
            offer, **{"id": old.id, "phase": old.phase, "unused": old.unused, "edited": tuple(kept), **kept}
        )
    return accepted(_on_station_clock(event, offer), analyst)


def is_replaceable(pick: Pick) -> bool:
    """Only a picker's own untouched result: not the analyst's, nor an automatic pick from another program."""
    return pick.status is Status.AUTOMATIC and pick.auto_time is not None


def with_automatic(event: Event, picks: Iterable[Pick], stations: Collection[StationId]) -> Event:
    """Take a picker's run over `stations`. Every slot that holds anyone else's pick stays as it is."""
    old = {
        slot(pick): pick for pick in event.picks if is_replaceable(pick) and pick.wave and pick.station_id in stations
    }
    taken = {slot(pick) for pick in event.picks if not is_replaceable(pick)}
    new = [replace(pick, id=old[slot(pick)].id) if slot(pick) in old else pick for pick in picks]
    new = [_on_station_clock(event, pick) for pick in new if slot(pick) not in taken]
    gone = {pick.id for pick in old.values()} - {pick.id for pick in new}
    return with_picks(without_picks(event, gone), new)
