"""Which of a station's picks a new reading stands for, and so moves or replaces."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.edits import accepted, described, is_replaceable, moved, with_picks, without_picks
from seisviewer.model.event import Event
from seisviewer.model.pick import MANUAL, Branch, Pick, Status
from seisviewer.model.sensors import are_of_levels
from seisviewer.model.times import SECOND

# Readings closer than this are of one onset, whatever they are called.
_SAME_ONSET = SECOND


def slot(pick: Pick) -> tuple[StationId, str]:
    """Picks with the same slot are readings of the same arrival, unless they `are_distinct`."""
    return pick.station_id, pick.wave or pick.phase


def _strings(picks: Iterable[Pick]) -> set[StationId]:
    by_station: dict[StationId, list[Pick]] = {}
    for pick in picks:
        by_station.setdefault(pick.station_id, []).append(pick)
    return {station for station, own in by_station.items() if are_of_levels(own)}


def _slot_by_level(pick: Pick, strings: Collection[StationId]) -> tuple[StationId, str, str]:
    """Each level of a string has arrivals of its own."""
    return *slot(pick), pick.channel.location if pick.station_id in strings else ""


def _in_slot_of(new: Pick, event: Event) -> list[Pick]:
    strings = _strings(pick for pick in event.picks if pick.station_id == new.station_id)
    return [pick for pick in event.picks if _slot_by_level(pick, strings) == _slot_by_level(new, strings)]


def are_distinct(one: Pick, other: Pick) -> bool:
    """Whether two picks of a slot are a mantle wave and the crustal wave behind it, such as Pn and Pg."""
    first, later = sorted((one, other), key=lambda pick: pick.time)
    return not first.branch.in_crust and lies_behind(later, first.time)


def lies_behind(pick: Pick, first_arrival: int) -> bool:
    """Whether it is a crustal wave of its own, after the station's first arrival."""
    return pick.branch.in_crust and pick.time - first_arrival > _SAME_ONSET


def existing(event: Event, station: StationId, phase: str) -> Pick | None:
    """The station's pick of this phase, an unrejected one first. Plain P or S also finds Pg, Sn and the like."""
    found = [pick for pick in event.picks if pick.station_id == station and phase in (pick.phase, pick.wave)]
    return min(found, key=lambda pick: (pick.rejected, pick.phase != phase, pick.time), default=None)


def placed(event: Event, channel: ChannelId, phase: str, time: int, analyst: str = "") -> Pick:
    """The station's pick of this phase moved to `time`, or a new one. Naming a branch also renames a plain P or S."""
    new = Pick(channel, phase, time, status=Status.ACCEPTED, method=MANUAL, author=analyst)
    if not (old := _stood_for(event, new)):
        return _on_station_clock(event, new)
    pick = moved(old, time, analyst)
    return pick if phase in (old.phase, old.wave) else described(pick, analyst, phase=phase)


def _stood_for(event: Event, new: Pick) -> Pick | None:
    """The pick that a new reading by the analyst takes the place of."""
    own = _in_slot_of(new, event)

    def gives_way(old: Pick) -> bool:
        if old.phase == new.phase or not new.wave:
            return True
        if new.branch is not Branch.FIRST:
            # A plain P is the Pn, unless someone has judged it and it lies later, where it may be the Pg.
            is_mantle = new.branch is Branch.MANTLE and (old.time < new.time or is_replaceable(old))
            return old.branch is Branch.FIRST and (is_mantle or abs(new.time - old.time) <= _SAME_ONSET)
        # A lone Pg is the station's P, unless the new reading comes well before it. An Sg is never its S.
        lone_pg = old.wave == "P" and all(pick.branch.in_crust for pick in own) and not are_distinct(old, new)
        return not old.branch.in_crust or lone_pg

    found = filter(gives_way, own)
    return min(found, key=lambda pick: (pick.rejected, pick.phase != new.phase, pick.time), default=None)


def _on_station_clock(event: Event, pick: Pick) -> Pick:
    """A new reading shares what is known of its station's clock."""
    for other in event.picks:
        if (other.time_correction_s or other.s_minus_p_only) and other.station_id == pick.station_id:
            return replace(pick, time_correction_s=other.time_correction_s, s_minus_p_only=other.s_minus_p_only)
    return pick


def adopted(event: Event, offer: Pick, analyst: str = "") -> Pick:
    """A picker's `offer` as the station's accepted pick of that phase, with what the analyst had set of the last."""
    near = (p for p in _in_slot_of(offer, event) if abs(p.time - offer.time) <= _SAME_ONSET)
    same_onset = min(near, key=lambda pick: (pick.rejected, abs(pick.time - offer.time)), default=None)
    if old := same_onset or _stood_for(event, offer):
        kept = {name: getattr(old, name) for name in old.edited if name != "time"}
        offer = replace(
            offer, **{"id": old.id, "phase": old.phase, "unused": old.unused, "edited": tuple(kept), **kept}
        )
    return accepted(_on_station_clock(event, offer), analyst)


def with_automatic(event: Event, picks: Iterable[Pick], stations: Collection[StationId]) -> Event:
    """Take a picker's run over `stations`. An arrival that anyone else has picked stays as it is."""
    old = [pick for pick in event.picks if is_replaceable(pick) and pick.wave and pick.station_id in stations]
    picks = list(picks)
    arrival = partial(_slot_by_level, strings=_strings(picks))
    ids = {arrival(pick): pick.id for pick in old}
    held: dict[tuple[StationId, str, str], list[Pick]] = {}
    for pick in event.picks:
        if not is_replaceable(pick):
            held.setdefault(arrival(pick), []).append(pick)
    new = [
        _on_station_clock(event, replace(pick, id=ids.pop(arrival(pick), pick.id)))
        for pick in picks
        if all(are_named_apart(pick, other) for other in held.get(arrival(pick), ()))
    ]
    return with_picks(without_picks(event, {pick.id for pick in old} - {pick.id for pick in new}), new)


def are_named_apart(one: Pick, other: Pick) -> bool:
    """Distinct, and named so: a plain P or S may be either branch."""
    return Branch.MANTLE in (one.branch, other.branch) and are_distinct(one, other)
