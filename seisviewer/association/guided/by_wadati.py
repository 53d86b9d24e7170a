"""Without coordinates: the P and S of one event give the same origin time at every station."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.association.guided.fit import Choices, Offers, closeness
from seisviewer.model.evidence import Rule
from seisviewer.model.motion import Floats
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.choice import StationChoice
from seisviewer.picking.offer import MIN_PAIR_SCORE, Offer
from seisviewer.picking.pairing import Pair, without_faint

# Vp/Vs − 1.
_SLOPES = np.array([0.5, 0.58, 0.66, 0.73, 0.8, 0.9, 1.05, 1.25])
_USUAL_SLOPE = 0.73
# Limits on the work: pairs a station, pairs that lines are drawn through, and events tried.
_MAX_PAIRS, _MAX_SEEDS, _MAX_LINES = 100, 100, 3
# Any two stations lie on some line. A line must also hold this share of the stations that have both phases.
MIN_STATIONS, _MIN_SHARE = 3, 0.25
# With the network behind it, a fainter onset is believed.
_THRESHOLD = 0.18
# A station may be this many times farther, in travel time, than any that is on the line.
_FARTHER = 1.6
# S−P may miss the line by this share of itself, as Vp/Vs varies between paths, and this many resolution steps.
_TOLERANCE_SHARE, _TOLERANCE_STEPS = 0.12, 4
# What a line loses for each factor of e between its slope and the usual one.
_ODD_SLOPE_COST = 0.3
# Score times fit with which a station supports a line: more than a faint pair can reach.
_SUPPORTING_SCORE = 0.5
# A pair off the line counts for about as much as its P alone, whose score is lower by the missing S.
_OFF_LINE_WEIGHT, _LONE_P_WEIGHT = 0.4, 0.7
# A station keeps its own choice unless the line offers this share of its score; and with this fit, a pair is on it.
_MIN_WEIGHT, _ON_LINE_FIT = 0.2, 0.3


class _Readings(NamedTuple):
    """A station's pairs as arrays. Times are seconds from `reference`; NaN stands for a missing phase."""

    reference: int
    pairs: list[Pair]
    p_s: Floats
    lag_s: Floats
    tolerance_s: Floats
    scores: Floats

    def fit(self, origin_s: Floats | float, slope: Floats | float) -> Floats:
        return np.nan_to_num(closeness(self.lag_s - slope * (self.p_s - origin_s), self.tolerance_s))


def choices_by_wadati(offers: Offers, origin_time: int | None = None) -> Iterator[Choices]:
    """Choices for the best-supported events in turn, and last what each station would choose by itself."""
    own = {station: StationChoice(offer.best, checked=False) for station, offer in offers.items()}
    reference = min(offer.motion.start for offer in offers.values())
    every = ((station, _readings(offer, reference)) for station, offer in offers.items())
    readings = {station: reading for station, reading in every if reading.pairs}
    known_s = None if origin_time is None else seconds(origin_time - reference)
    complete = sum(len(offer.best.onsets) == 2 for offer in offers.values())
    needed = max(MIN_STATIONS, _MIN_SHARE * complete) if known_s is None else 1
    for line in _lines(list(readings.values()), known_s):
        support = [(reading.p_s, reading.scores * reading.fit(*line)) for reading in readings.values()]
        on_line = [p_s[scores.argmax()] for p_s, scores in support if scores.max() > _SUPPORTING_SCORE]
        if len(on_line) >= needed:
            latest_s = line[0] + _FARTHER * (max(on_line) - line[0])
            yield own | {station: _choice(offers[station], readings[station], *line, latest_s) for station in readings}
    yield own


def _readings(offer: Offer, reference: int) -> _Readings:
    horizontals = offer.motion.has_horizontals
    pairs = [pair for pair in offer.pairs if without_faint(pair, _THRESHOLD, horizontals) == pair][:_MAX_PAIRS]
    times = [[seconds(onset.time - reference) if onset else np.nan for onset in (pair.p, pair.s)] for pair in pairs]
    p_s, s_s = np.reshape(times, (-1, 2)).T
    steps_s = np.array([pair.onsets[-1].resolution_s for pair in pairs])
    scores = np.array([max(pair.score, MIN_PAIR_SCORE) for pair in pairs])
    return _Readings(
        reference, pairs, p_s, s_s - p_s, _TOLERANCE_SHARE * (s_s - p_s) + _TOLERANCE_STEPS * steps_s, scores
    )


def _lines(readings: list[_Readings], known_s: float | None) -> Iterator[tuple[float, float]]:
    """Origin time and slope of the best lines through good pairs. Each is judged by the pairs that others left."""
    seeds = sorted(
        (rank, -reading.scores[at], reading.p_s[at], reading.lag_s[at])
        for reading in readings
        for rank, at in enumerate(np.flatnonzero(np.isfinite(reading.lag_s)))
    )[:_MAX_SEEDS]
    if not seeds:
        return
    p_s, lag_s = np.array(seeds).T[2:, :, None]
    origins = (p_s - lag_s / _SLOPES).reshape(-1, 1) if known_s is None else np.full((len(_SLOPES), 1), known_s)
    slopes = np.resize(_SLOPES, len(origins))[:, None]
    likely = 1 - _ODD_SLOPE_COST * np.abs(np.log(slopes[:, 0] / _USUAL_SLOPE))
    fits, left = [reading.fit(origins, slopes) for reading in readings], [reading.scores for reading in readings]
    for _ in range(_MAX_LINES if known_s is None else 1):
        best = np.argmax(likely * sum((fit * scores).max(axis=1) for fit, scores in zip(fits, left, strict=True)))
        yield float(origins[best, 0]), float(slopes[best, 0])
        left = [scores * (1 - fit[best]) for fit, scores in zip(fits, left, strict=True)]


def _choice(offer: Offer, reading: _Readings, origin_s: float, slope: float, latest_s: float) -> StationChoice:
    fit = reading.fit(origin_s, slope)
    timely = (reading.p_s > origin_s) & (reading.p_s < latest_s)
    off_line = np.where(np.isfinite(reading.lag_s), _OFF_LINE_WEIGHT, _LONE_P_WEIGHT)
    weights = np.maximum(fit, np.where(timely, off_line, 0.0))
    best = int(np.argmax(reading.scores * weights))
    pair, own = reading.pairs[best], offer.best

    def predicted_s(p: Candidate | None) -> dict[str, int]:
        travel_s = seconds(p.time - reading.reference) - origin_s if p else 0.0
        return {"S": p.time + nanoseconds(slope * travel_s)} if p and travel_s > 0 else {}

    if reading.scores[best] * weights[best] < _MIN_WEIGHT * own.score or weights[best] < _MIN_WEIGHT:
        return StationChoice(own, "PS", predicted=predicted_s(own.p))
    on_line = fit[best] >= _ON_LINE_FIT
    if not on_line and own.p is pair.p:
        return StationChoice(own, "S", checked=False, predicted=predicted_s(own.p))
    choice = StationChoice(pair) if on_line else StationChoice(Pair(pair.p, None), "S", checked=False)
    return replace(choice, rules=dict.fromkeys("PS", Rule.WADATI), predicted=predicted_s(pair.p))
