"""With coordinates: locate the event, then take the onsets nearest the times it predicts."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.association.guided.fit import Choices, Offers, closeness
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.codes import StationId
from seisviewer.model.event import Origin
from seisviewer.model.evidence import Rule
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.candidate import LOCAL_RESOLUTION_S, Candidate
from seisviewer.picking.choice import StationChoice
from seisviewer.picking.offer import Offer
from seisviewer.picking.pairing import Pair, can_follow

# Any four onsets fit some hypocentre, so it takes more before its predictions mean anything.
_MIN_FITTING = 5.5
# How far off a prediction may be: this share of the travel time, and this many resolution steps.
_TOLERANCES = {"P": (0.03, 6), "S": (0.04, 9)}
_LONGEST_TOLERANCE_S = {"P": 5.0, "S": 15.0}
_STEP_SHARE = 0.04
# Beyond this travel time a weak Pn may lead Pg, by up to this share of it. It is taken if it has this score.
_CROSSOVER_S, _LONGEST_LEAD, _PLAIN_FIRST_SCORE = 12.0, 0.2, 0.3
# Sediments under a station delay a wave by more than any rock can hasten it.
_LATE_ALLOWANCE = 1.7
# An origin is believed if it explains this share of the picks that it was found from.
_MIN_EXPLAINED, _SURELY_EXPLAINED = 0.55, 0.95
# The choices have nearly always settled by then.
_ROUNDS = 3
# What an onset that was already chosen keeps of its score when it lies far from the prediction;
# twice this if its partner phase corroborates it.
_BENEFIT_OF_DOUBT = 0.15
# Of root score times fit, which lets the faintest candidate pass only when it lies on the predicted time.
_MIN_SCORE = 0.12
# On a vertical alone, P's coda gives many fainter S candidates than this.
_MIN_VERTICAL_S = 0.15
# A chosen onset that fits worse than this, about 1.4 tolerances off, is doubtful.
_MIN_FIT = 0.2
# An origin from elsewhere was found in another model, so its tolerances are this much wider.
_FOREIGN_SLACK = 3.0
# Fewer P than this are fitted by the origin so closely that their residuals say nothing of the predictions.
_MIN_FOR_SPREAD, _MAD_TO_SIGMA = 6, 1.48


class _Prediction(NamedTuple):
    time: int
    travel_s: float

    def misfit(self, onset: Candidate) -> float:
        """In tolerances."""
        share, steps = _TOLERANCES[onset.phase]
        # A fast record times an onset more closely, but the model is no better for it.
        step_s = max(onset.resolution_s, min(LOCAL_RESOLUTION_S, _STEP_SHARE * self.travel_s))
        tolerance_s = min(share * self.travel_s, _LONGEST_TOLERANCE_S[onset.phase]) + steps * step_s
        late_s = seconds(onset.time - self.time)
        return abs(late_s) / tolerance_s / (_LATE_ALLOWANCE if late_s > 0 else 1)


_Predictions = dict[StationId, dict[str, _Prediction]]


class _Agreement(NamedTuple):
    """`support` adds up the onsets that the origin explains; `explained` is their share of those first chosen."""

    support: float
    explained: float
    choices: Choices
    origin: Origin


def choose_by_location(
    offers: Offers, starts: Iterable[Choices], stations: Stations, model: VelocityModel
) -> tuple[Choices, Origin] | None:
    """The best event reached from one of `starts`. None if none fits, as when the coordinates or model are wrong."""
    best = None
    for number, start in enumerate(starts):
        located = _located(offers, start, stations, model)
        if located and located.explained >= _MIN_EXPLAINED and (not best or located.support > best.support):
            best = located
        if number == 0 and best and best.explained >= _SURELY_EXPLAINED:
            break
    return (_with_p_spread(best.choices), best.origin) if best else None


def _with_p_spread(choices: Choices) -> Choices:
    located = {id_: (c, c.pair.p) for id_, c in choices.items() if c.pair.p and c.rule("P") is Rule.LOCATION}
    if len(located) < _MIN_FOR_SPREAD:
        return choices
    usual_s = _MAD_TO_SIGMA * np.median([abs(seconds(p.time - c.predicted["P"])) for c, p in located.values()])
    return choices | {
        id_: replace(choice, p_spread_s=float(np.hypot(usual_s, p.resolution_s)))
        for id_, (choice, p) in located.items()
    }


def _located(offers: Offers, start: Choices, stations: Stations, model: VelocityModel) -> _Agreement | None:
    """Locates and chooses again, in turns, until the choices settle."""
    choices, previous = start, None
    for _ in range(_ROUNDS):
        picks = [
            Pick(offers[station].motion.channel_of(0), onset.phase, onset.time, onset.resolution_s / onset.score)
            for station, choice in choices.items()
            for onset in choice.trusted
        ]
        try:
            origin = previous = locate(picks, stations, model, start=previous)
        except CannotLocate:
            return None
        predictions = _predictions(offers, origin, stations, model)
        fit, score = _fits(offers, start, predictions)
        if fit.sum() < _MIN_FITTING:
            return None
        before, choices = choices, _rechosen(offers, start, predictions, 1.0)
        if choices == before:
            break
    support = np.dot(*_fits(offers, choices, predictions))
    return _Agreement(support, fit @ score / (score.sum() or 1), choices, origin)


def _fits(offers: Offers, choices: Choices, predictions: _Predictions) -> Floats:
    """Two rows: how well each trusted onset fits, and its score."""
    rows = [
        (closeness(expected[onset.phase].misfit(onset), 1.0), offers[station].score_alone(onset))
        for station, expected in predictions.items()
        for onset in choices[station].trusted
    ]
    return np.array(rows).reshape(-1, 2).T


def choose_for_origin(
    offers: Offers, choices: Choices, stations: Stations, model: VelocityModel, origin: Origin
) -> Choices:
    """Leans `choices` towards an origin that was found elsewhere, perhaps in another model."""
    return _rechosen(offers, choices, _predictions(offers, origin, stations, model), _FOREIGN_SLACK)


def _predictions(offers: Offers, origin: Origin, stations: Stations, model: VelocityModel) -> _Predictions:
    predictions = {}
    for id_, offer in offers.items():
        station = stations.find_sensor(offer.motion.channel_of(0), origin.time)
        times = dict(predicted_arrivals(origin, station, model)) if station else {}
        if "P" in times and "S" in times:
            correction = stations.correction(id_)
            clock_s = correction.clock_correction_s(times["P"]) if correction else 0.0
            predictions[id_] = {
                wave: _Prediction(times[wave], max(seconds(times[wave] - origin.time) + clock_s, 0.0)) for wave in "PS"
            }
    return predictions


def _rechosen(offers: Offers, choices: Choices, predictions: _Predictions, slack: float) -> Choices:
    return choices | {
        station: _choice(offers[station], choices[station], expected, slack)
        for station, expected in predictions.items()
    }


def _leading_p(offer: Offer, p: Candidate, travel_s: float) -> Candidate | None:
    """Crusts differ, so a model may put its first P nearer to Pg than to the plain Pn before it."""
    if travel_s < _CROSSOVER_S:
        return None
    leading = (
        onset
        for onset in offer.candidates
        if onset.phase == "P" and 0 < seconds(p.time - onset.time) < _LONGEST_LEAD * travel_s
    )
    plain = (onset for onset in leading if onset.score >= max(_PLAIN_FIRST_SCORE, p.score / 2))
    return max(plain, key=lambda onset: onset.score, default=None)


def _choice(offer: Offer, before: StationChoice, expected: dict[str, _Prediction], slack: float) -> StationChoice:
    def fit(onset: Candidate) -> float:
        return float(closeness(expected[onset.phase].misfit(onset), slack))

    def score(onset: Candidate) -> float:
        min_fit = _BENEFIT_OF_DOUBT * len(before.trusted) if onset in before.trusted else 0.0
        return onset.score**0.5 * max(fit(onset), min_fit)

    def best(onsets: list[Candidate]) -> Candidate | None:
        return max((onset for onset in onsets if score(onset) >= _MIN_SCORE), key=score, default=None)

    nearest = best([onset for onset in offer.candidates if onset.phase == "P"])
    leading = nearest and _leading_p(offer, nearest, expected["P"].travel_s)
    p = leading or nearest
    minimum = 0.0 if offer.motion.has_horizontals else _MIN_VERTICAL_S
    later = [o for o in offer.candidates if o.phase == "S" and o.score >= minimum and (not p or can_follow(p, o))]
    pair = Pair(p, best(later))
    predicted = {phase: prediction.time for phase, prediction in expected.items()}
    if not pair.onsets:
        return StationChoice(before.pair, "PS", rules=before.rules, predicted=predicted)
    # A clear partner that the model cannot explain deserves the analyst's look.
    if pair.onsets in ([before.pair.p], [before.pair.s]) and before.pair.clear:
        pair = before.pair
    doubtful = "".join(onset.phase for onset in pair.onsets if fit(onset) < _MIN_FIT and onset is not leading)
    # An onset that stays in spite of the prediction was not chosen by it.
    kept = {phase: before.rule(phase) for phase in doubtful if pair.of(phase) == before.pair.of(phase)}
    return StationChoice(pair, doubtful, rules=dict.fromkeys("PS", Rule.LOCATION) | kept, predicted=predicted)
