"""Whether what the picker found in a stretch of continuous data is an event, and a new one."""

from collections.abc import Sequence
from typing import NamedTuple

from seisviewer.model.event import Event, EventState, Origin
from seisviewer.model.pick import Pick
from seisviewer.model.times import SECOND, seconds
from seisviewer.pipeline.event import Processed
from seisviewer.pipeline.setup import Setup

# Two origins this close in time are one event, to the detector too.
SAME_ORIGIN = 2 * SECOND
# Fewer stations fit some hypocentre whatever they pick, so they can neither show an event nor rule one out.
_JUDGING_STATIONS = 4
# Two more picks than a hypocentre has unknowns, and a clear majority.
_MIN_FITTING, _MIN_SHARE = 6, 2 / 3
# A pick fits within this, and this share of its travel time.
_FIT_S, _FIT_SHARE = 0.3, 0.03


class Doubt(NamedTuple):
    """Why there seems to be no new event, and the one that is there instead, if any."""

    reason: str
    other: Event | None = None


def fits(pick: Pick, residual_s: float | None, origin: Origin) -> bool:
    return residual_s is not None and abs(residual_s) <= _FIT_S + _FIT_SHARE * seconds(pick.time - origin.time)


def fitting_picks(event: Event) -> list[Pick]:
    """Those that its preferred origin explains."""
    if (origin := event.origin) is None:
        return []
    residuals = {arrival.pick_id: arrival.residual_s for arrival in origin.arrivals}
    return [pick for pick in event.picks if not pick.rejected and fits(pick, residuals.get(pick.id), origin)]


def doubt_about(run: Processed, others: Sequence[Event], setup: Setup) -> Doubt | None:
    event, found = run.event, run.found
    assert found
    owner = next((other for name in run.claimants for other in others if other.name == name), None)
    if origin := event.origin:
        for other in others:
            if (
                other.origin
                and other.state is not EventState.FALSE
                and abs(other.origin.time - origin.time) < SAME_ORIGIN
            ):
                return Doubt(f"The onsets here give the origin time of event {other.name}.", other)
    searched = {pick.station_id for pick in found.picks} | {missing.station for missing in found.missing}
    placed = [id_ for id_ in searched if (station := setup.stations.find(id_, event.time)) and station.position]
    can_judge = len(placed) >= _JUDGING_STATIONS and not found.is_distant
    fitting = len(fitting_picks(event))
    if event.picks and (not can_judge or (fitting >= _MIN_FITTING and fitting >= _MIN_SHARE * len(event.picks))):
        return None
    if owner:
        return Doubt(f"The arrivals here belong to event {owner.name}, and the rest make no event.", owner)
    return Doubt("The onsets here fit no one hypocentre." if event.picks else "No onset was found here.")
