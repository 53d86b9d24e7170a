"""With coordinates: locate the event, then take the onsets nearest the times it predicts."""

from typing import NamedTuple

import numpy as np

from seisviewer.model.codes import StationId
from seisviewer.model.event import Origin
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.network.guided.choice import Choice, Choices, Network, closeness, picks_of
from seisviewer.network.location import CannotLocate, locate
from seisviewer.network.predicted import predicted_arrivals
from seisviewer.picking.auto.candidates import Candidate
from seisviewer.picking.auto.pairing import Pair, can_follow
from seisviewer.picking.auto.station import StationOnsets, has_horizontals

_FEWEST_STATIONS = 4
# How far off a prediction may be: this share of the travel time, and this many frames.
_TOLERANCES = {"P": (0.03, 6), "S": (0.04, 9)}
_LONGEST_TOLERANCE_S = {"P": 5.0, "S": 15.0}
# An origin is believed if it explains this share of the picks that it was found from.
_LEAST_EXPLAINED = 0.65
# What an onset that was already chosen keeps of its worth when it lies far from the prediction.
_BENEFIT_OF_DOUBT = 0.3
_LEAST_WORTH = 0.15


class _Expected(NamedTuple):
    time: int
    travel_s: float

    def misfit(self, onset: Candidate) -> float:
        """In tolerances."""
        share, frames = _TOLERANCES[onset.phase]
        tolerance_s = min(share * self.travel_s, _LONGEST_TOLERANCE_S[onset.phase]) + frames * onset.frame_s
        return seconds(onset.time - self.time) / tolerance_s


_Predictions = dict[StationId, dict[str, _Expected]]


def choose_by_location(
    network: Network, choices: Choices, stations: Stations, model: VelocityModel
) -> tuple[Choices, Origin | None]:
    """Improves `choices`. If no origin explains them, the coordinates or the model may be wrong, and they stand."""
    origin = None
    improved = choices
    for _ in range(2):
        picks = [pick for station, choice in improved.items() for pick in picks_of(network[station], choice)]
        try:
            trial = locate(picks, stations, model, start=origin)
        except CannotLocate:
            break
        predictions = _predictions(network, trial, stations, model)
        misfits = [
            abs(expected[onset.phase].misfit(onset))
            for station, expected in predictions.items()
            for onset in improved[station].pair.onsets
            if onset.phase not in improved[station].doubtful
        ]
        if not misfits or np.mean(np.array(misfits) < 1) < _LEAST_EXPLAINED:
            break
        origin = trial
        if len({pick.station_id for pick in picks} & set(predictions)) < _FEWEST_STATIONS:
            break
        before, improved = improved, _rechosen(network, choices, predictions, max(1.0, 3 * float(np.median(misfits))))
        if improved == before:
            break
    return improved, origin


def choose_for_origin(
    network: Network, choices: Choices, stations: Stations, model: VelocityModel, origin: Origin
) -> Choices:
    """Leans `choices` towards an origin that was found elsewhere, perhaps in another model."""
    return _rechosen(network, choices, _predictions(network, origin, stations, model), 3.0)


def _predictions(network: Network, origin: Origin, stations: Stations, model: VelocityModel) -> _Predictions:
    predictions = {}
    for id_ in network:
        station = stations.find(id_, origin.time)
        times = dict(predicted_arrivals(origin, station, model)) if station else {}
        if "P" in times and "S" in times:
            predictions[id_] = {wave: _Expected(times[wave], seconds(times[wave] - origin.time)) for wave in "PS"}
    return predictions


def _rechosen(network: Network, choices: Choices, predictions: _Predictions, slack: float) -> Choices:
    return choices | {
        station: _choice(network[station], choices[station], expected, slack)
        for station, expected in predictions.items()
    }


def _choice(found: StationOnsets, before: Choice, expected: dict[str, _Expected], slack: float) -> Choice:
    def fit(onset: Candidate) -> float:
        return float(closeness(expected[onset.phase].misfit(onset), slack))

    def worth(onset: Candidate) -> float:
        trusted = onset in before.pair.onsets and onset.phase not in before.doubtful
        return onset.strength**0.5 * max(fit(onset), _BENEFIT_OF_DOUBT * trusted)

    def best(onsets: list[Candidate]) -> Candidate | None:
        return max((onset for onset in onsets if worth(onset) >= _LEAST_WORTH), key=worth, default=None)

    p = best([onset for onset in found.candidates if onset.phase == "P"])
    least = 0.0 if has_horizontals(found.motion) else 0.15
    later = [o for o in found.candidates if o.phase == "S" and o.strength >= least and (not p or can_follow(p, o))]
    pair = Pair(p, best(later))
    if not pair.onsets:
        return Choice(before.pair, "PS")
    return Choice(pair, "".join(onset.phase for onset in pair.onsets if fit(onset) < 0.2))
