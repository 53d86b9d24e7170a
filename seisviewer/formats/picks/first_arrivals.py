"""Chooses picks for the locators that call every reading P or S, and take it for the station's first."""

from collections.abc import Sequence

from seisviewer.model.event import Event
from seisviewer.model.pick import Branch, Pick
from seisviewer.model.slots import are_distinct

_BEHIND_MANTLE_WAVE = "the format would pass a Pg or Sg off as a second first arrival"
_REPEATED = "the format holds one P and one S a {}, and the first in use is written"


def not_p_or_s(pick: Pick) -> str:
    return "" if pick.wave else "the format holds only direct P and S"


def later_arrivals(event: Event, *, one_a_channel: bool = False) -> dict[str, str]:
    """Why each pick, by id, is not the one P or S of its station, or of its channel."""
    groups: dict[tuple[str, str], list[Pick]] = {}
    for pick in event.picks:
        groups.setdefault((pick.channel.station, pick.wave), []).append(pick)
    reasons = {}
    for picks in (group for group in groups.values() if len(group) > 1):
        taken = set()
        for pick in sorted(picks, key=lambda pick: (pick.unused, pick.time)):
            place = pick.channel if one_a_channel else None
            if _is_behind_mantle_wave(pick, picks):
                reasons[pick.id] = _BEHIND_MANTLE_WAVE
            elif place in taken:
                reasons[pick.id] = _REPEATED.format("channel" if one_a_channel else "station")
            else:
                taken.add(place)
    return reasons


def _is_behind_mantle_wave(pick: Pick, picks: Sequence[Pick]) -> bool:
    """A Pn of weight 0 still shows that the Pg is not first; a plain P of weight 0 may be no onset at all."""
    earlier = (one for one in picks if one.time < pick.time and one.station_id == pick.station_id)
    return any(are_distinct(one, pick) and (one.used or one.branch is Branch.MANTLE) for one in earlier)
