"""Whether an origin of our own belongs to the present set-up, and what is done where it does not."""

from dataclasses import replace
from typing import TypeVar

from seisviewer.location.locator import arrivals_for
from seisviewer.model.event import OTHER_SETUP_METHOD, OWN_METHOD, Event, Magnitude, Origin
from seisviewer.model.mechanism import Mechanism
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup

_Solution = TypeVar("_Solution", Origin, Magnitude, Mechanism)

# A `setup_id` that no set-up has, for an event that has to be relocated whichever is in force.
OUTDATED = "outdated"
_SAME_RESIDUAL_S = 0.005


def up_to_date(event: Event, setup: Setup) -> Event:
    return solution.relocated(event, setup) if event.picks and event.setup_id != setup.id else event


def fits_setup(event: Event, setup: Setup) -> bool:
    """For an event that does not say which set-up it had: whether this one gives the residuals of its own origin."""
    if (origin := solution.own_origin(event)) is None:
        return True
    stored = {arrival.pick_id: arrival.residual_s for arrival in origin.arrivals}
    return all(
        abs(arrival.residual_s - before) < _SAME_RESIDUAL_S
        for arrival in arrivals_for(origin, event.picks, setup.stations, setup.model)
        if arrival.residual_s is not None and (before := stored.get(arrival.pick_id)) is not None
    )


def as_imported(event: Event, setup: Setup) -> Event:
    """An origin of ours that was made in another model is kept, and shown, as any imported one is."""

    def relabelled(part: _Solution) -> _Solution:
        return replace(part, method=OTHER_SETUP_METHOD) if part.method == OWN_METHOD else part

    if not event.picks:
        return event
    if not fits_setup(event, setup):
        origins, magnitudes = tuple(map(relabelled, event.origins)), tuple(map(relabelled, event.magnitudes))
        event = replace(
            event, origins=origins, magnitudes=magnitudes, mechanisms=tuple(map(relabelled, event.mechanisms))
        )
    return replace(event, setup_id=setup.id)
