"""With coordinates: locate the event, then take the onsets nearest the times it predicts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from seisviewer.association.guided.choice import Choice, Choices, Network, closeness
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.codes import StationId
from seisviewer.model.event import Origin
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.auto.candidates import Candidate
from seisviewer.picking.auto.pairing import Pair, can_follow
from seisviewer.picking.auto.station import StationOnsets, has_horizontals

# Any four onsets fit some hypocentre, so it takes more before its predictions mean anything.
_FEWEST_FITTING = 5.5
# How far off a prediction may be: this share of the travel time, and this many frames.
_TOLERANCES = {"P": (0.03, 6), "S": (0.04, 9)}
_LONGEST_TOLERANCE_S = {"P": 5.0, "S": 15.0}
# Sediments under a station delay a wave by more than any rock can hasten it.
_LATE_ALLOWANCE = 1.7
# An origin is believed if it explains this share of the picks that it was found from.
_LEAST_EXPLAINED, _SURELY_EXPLAINED = 0.55, 0.95
_ROUNDS = 3
# What an onset that was already chosen keeps of its worth when it lies far from the prediction;
# twice this if its partner phase vouches for it.
_BENEFIT_OF_DOUBT = 0.15
_LEAST_WORTH = 0.12
_LEAST_VERTICAL_S = 0.15


class _Expected(NamedTuple):
    time: int
    travel_s: float

    def misfit(self, onset: Candidate) -> float:
        """In tolerances."""
        share, frames = _TOLERANCES[onset.phase]
        tolerance_s = min(share * self.travel_s, _LONGEST_TOLERANCE_S[onset.phase]) + frames * onset.frame_s
        late_s = seconds(onset.time - self.time)
        return abs(late_s) / tolerance_s / (_LATE_ALLOWANCE if late_s > 0 else 1)


_Predictions = dict[StationId, dict[str, _Expected]]


class _Located(NamedTuple):
    """`support` adds up the onsets that the origin explains; `explained` is their share of those first chosen."""

    support: float
    explained: float
    choices: Choices
    origin: Origin


def choose_by_location(
    network: Network, starts: Iterable[Choices], stations: Stations, model: VelocityModel
) -> tuple[Choices, Origin] | None:
    """The best event reached from one of `starts`. None if none fits, as when the coordinates or model are wrong."""
    best = None
    for number, start in enumerate(starts):
        located = _located(network, start, stations, model)
        if located and located.explained >= _LEAST_EXPLAINED and (not best or located.support > best.support):
            best = located
        if number == 0 and best and best.explained >= _SURELY_EXPLAINED:
            break
    return (best.choices, best.origin) if best else None


def _located(network: Network, start: Choices, stations: Stations, model: VelocityModel) -> _Located | None:
    """Locates and chooses again, in turns, until the choices settle."""
    choices, previous = start, None
    for _ in range(_ROUNDS):
        picks = [
            Pick(network[station].motion.channel_of(0), onset.phase, onset.time, onset.frame_s / onset.strength)
            for station, choice in choices.items()
            for onset in choice.trusted
        ]
        try:
            origin = previous = locate(picks, stations, model, start=previous)
        except CannotLocate:
            return None
        predictions = _predictions(network, origin, stations, model)
        fit, worth = _fits(network, start, predictions)
        if fit.sum() < _FEWEST_FITTING:
            return None
        before, choices = choices, _rechosen(network, start, predictions, 1.0)
        if choices == before:
            break
    support = np.dot(*_fits(network, choices, predictions))
    return _Located(support, fit @ worth / (worth.sum() or 1), choices, origin)


def _fits(network: Network, choices: Choices, predictions: _Predictions) -> Floats:
    """Two rows: how well each trusted onset fits, and what it is worth."""
    rows = [
        (closeness(expected[onset.phase].misfit(onset), 1.0), network[station].worth(onset))
        for station, expected in predictions.items()
        for onset in choices[station].trusted
    ]
    return np.array(rows).reshape(-1, 2).T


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
        least_fit = _BENEFIT_OF_DOUBT * len(before.trusted) if onset in before.trusted else 0.0
        return onset.strength**0.5 * max(fit(onset), least_fit)

    def best(onsets: list[Candidate]) -> Candidate | None:
        return max((onset for onset in onsets if worth(onset) >= _LEAST_WORTH), key=worth, default=None)

    p = best([onset for onset in found.candidates if onset.phase == "P"])
    least = 0.0 if has_horizontals(found.motion) else _LEAST_VERTICAL_S
    later = [o for o in found.candidates if o.phase == "S" and o.strength >= least and (not p or can_follow(p, o))]
    pair = Pair(p, best(later))
    if not pair.onsets:
        return Choice(before.pair, "PS")
    # A clear partner that the model cannot explain is worth the analyst's look.
    if pair.onsets in ([before.pair.p], [before.pair.s]) and before.pair.clear:
        pair = before.pair
    return Choice(pair, "".join(onset.phase for onset in pair.onsets if fit(onset) < 0.2))
