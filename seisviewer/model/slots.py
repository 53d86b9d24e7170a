"""Which of a station's picks a new reading stands for, and so moves or replaces."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.edits import accepted, is_replaceable, moved, with_picks, without_picks
from seisviewer.model.event import Event
from seisviewer.model.pick import MANUAL, Pick, Status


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
