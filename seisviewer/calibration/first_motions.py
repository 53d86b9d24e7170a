"""Keeps the first motions that were read here in step with which channels count as reversed."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from seisviewer.model import edits
from seisviewer.model.corrections import Corrections
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Polarity

_OPPOSITE = {Polarity.UP: Polarity.DOWN, Polarity.DOWN: Polarity.UP}


def with_first_motions_following(
    events: Callable[[], Iterable[Event]], old: Corrections, new: Corrections
) -> list[Event]:
    """The events in which a first motion turns over. They are only fetched if some reversal has changed.

    An imported first motion stays, since its agency may have allowed for the reversal.
    """
    if _reversals(old) == _reversals(new):
        return []
    changed = []
    for event in events():
        read_here = (pick for pick in event.picks if pick.polarity and pick.polarity_was_read_here)
        if turned := [pick for pick in read_here if _is_reversed(pick, old) != _is_reversed(pick, new)]:
            changed.append(edits.with_picks(event, (replace(p, polarity=_OPPOSITE[p.polarity]) for p in turned)))
    return changed


def _reversals(corrections: Corrections) -> set[object]:
    in_force = (one for one in corrections.stations if corrections.in_force(one.station))
    return {(one.station, fix) for one in in_force for fix in one.channel_fixes if fix.is_reversed}


def _is_reversed(pick: Pick, corrections: Corrections) -> bool:
    correction = corrections.in_force(pick.station_id)
    return correction is not None and correction.is_reversed(pick.channel, pick.time)
