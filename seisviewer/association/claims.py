"""Arrivals that belong to another event, and so are not free for the one being picked."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event, EventState
from seisviewer.model.evidence import MissingPick
from seisviewer.model.pick import Status
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.offer import Offer
from seisviewer.picking.pairing import Pair

# In resolution steps: an onset this near a pick is that pick's arrival, whichever phase it is taken for.
_SAME_ARRIVAL_STEPS = 6
# A predicted time is less sure than a pick, by this share of the travel time.
_PREDICTION_SHARE = 0.03


class _Claim(NamedTuple):
    time: int
    slack_s: float
    event_name: str


class Claims:
    """The picks of the `others`, and their predicted arrivals where they have none.

    An onset that `event` has a pick on already stays free, since two events' waves may arrive together.
    """

    def __init__(self, event: Event, others: Iterable[Event], stations: Stations, model: VelocityModel) -> None:
        self._others = [each for each in others if each.id != event.id and each.state is not EventState.FALSE]
        self._own = [pick for pick in event.picks if not pick.rejected]
        self._stations, self._model = stations, model
        self._withheld: dict[tuple[StationId, str], tuple[Candidate, str]] = {}

    @property
    def owners(self) -> list[str]:
        """The names of the events that clear onsets were withheld for, the one with the most first."""
        names = [name for _, name in self._withheld.values()]
        return sorted(dict.fromkeys(names), key=names.count, reverse=True)

    def free_part(self, offer: Offer) -> Offer:
        station = offer.motion.channel_of(0).station_id
        claims, free = self._claims_at(station), []
        own = [pick.time for pick in self._own if pick.station_id == station]
        for onset in sorted(offer.candidates, key=lambda onset: onset.score):
            owner = next((claim for claim in claims if _is_at(onset, claim.time, claim.slack_s)), None)
            if owner is None or any(_is_at(onset, time) for time in own):
                free.append(onset)
            elif onset.score >= offer.threshold or (offer.own and onset in offer.own.onsets):
                self._withheld[station, onset.phase] = onset, owner.event_name
        if len(free) == len(offer.candidates):
            return offer
        p, s = (onset if onset in free else None for onset in (offer.own or Pair(None, None))[:2])
        return replace(
            offer, candidates=[onset for onset in offer.candidates if onset in free], own=offer.own and Pair(p, s)
        )

    def explained(self, missing: MissingPick) -> MissingPick:
        """With the true reason, where a clear onset was withheld."""
        if withheld := self._withheld.get((missing.station, missing.phase)):
            reason = f"no free onset fits; a clear one belongs to event {withheld[1]}"
            return replace(missing, evidence=replace(missing.evidence, reason=reason))
        return missing

    def _claims_at(self, station: StationId) -> list[_Claim]:
        claims = []
        for event in self._others:
            origin = event.origin
            misfits = {arrival.pick_id for arrival in origin.arrivals if arrival.outlier} if origin else set()
            here = (pick for pick in event.picks if pick.station_id == station and not pick.rejected)
            # An automatic pick that does not fit its event may well be this one's.
            picks = [pick for pick in here if pick.status is Status.ACCEPTED or pick.id not in misfits]
            claims += [_Claim(pick.time, 0.0, event.name) for pick in picks]
            if origin and (site := self._stations.find(station, origin.time)):
                for phase, time in predicted_arrivals(origin, site, self._model):
                    if all(pick.phase[:1] != phase[:1] for pick in picks):
                        claims.append(_Claim(time, _PREDICTION_SHARE * seconds(time - origin.time), event.name))
        return claims


def _is_at(onset: Candidate, time: int, slack_s: float = 0.0) -> bool:
    return abs(seconds(onset.time - time)) <= _SAME_ARRIVAL_STEPS * onset.resolution_s + slack_s
