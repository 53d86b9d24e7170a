"""Without coordinates: the P and S of one event give the same origin time at every station."""

from typing import NamedTuple

import numpy as np

from seisviewer.model.motion import Floats
from seisviewer.model.times import seconds
from seisviewer.network.guided.choice import Choice, Choices, Network, closeness
from seisviewer.picking.auto.pairing import Pair, believable, ranked_pairs
from seisviewer.picking.auto.station import StationOnsets, has_horizontals

# Vp/Vs − 1.
_SLOPES = np.array([0.5, 0.58, 0.66, 0.73, 0.8, 0.9, 1.05, 1.25])
_USUAL_SLOPE = 0.73
_MOST_PAIRS, _MOST_SEEDS = 150, 120
_FEWEST_STATIONS = 3
# With the network behind it, a fainter onset is believed.
_THRESHOLD = 0.18
# A station may be this many times farther, in travel time, than any that is on the line.
_FARTHER = 1.6


class _Readings(NamedTuple):
    """A station's pairs as arrays. Times are seconds from a reference; NaN stands for a missing phase."""

    pairs: list[Pair]
    p_s: Floats
    lag_s: Floats
    tolerance_s: Floats
    scores: Floats

    def fit(self, origin_s: Floats | float, slope: Floats | float) -> Floats:
        return np.nan_to_num(closeness(self.lag_s - slope * (self.p_s - origin_s), self.tolerance_s))


def choose_by_wadati(network: Network, origin_time: int | None = None) -> Choices:
    """Where too few stations agree on a line, each keeps its own choice."""
    own = {station: Choice(found.best) for station, found in network.items()}
    reference = min(found.motion.start for found in network.values())
    readings = {station: _readings(found, reference) for station, found in network.items() if found.candidates}
    readings = {station: reading for station, reading in readings.items() if reading.pairs}
    known_s = None if origin_time is None else seconds(origin_time - reference)
    line = _best_line(list(readings.values()), known_s)
    if line is None:
        return own
    on_line = [
        reading.p_s[best]
        for reading in readings.values()
        if (support := reading.scores * reading.fit(*line))[best := support.argmax()] > 0.6
    ]
    complete = sum(len(found.best.onsets) == 2 for found in network.values())
    if len(on_line) < (max(_FEWEST_STATIONS, 0.3 * complete) if known_s is None else 1):
        return own
    latest_s = line[0] + _FARTHER * (max(on_line) - line[0])
    return own | {station: _choice(network[station], readings[station], *line, latest_s) for station in readings}


def _readings(found: StationOnsets, reference: int) -> _Readings:
    believed = (believable(pair, _THRESHOLD, has_horizontals(found.motion)) for pair in ranked_pairs(found.candidates))
    ranked = ranked_pairs(found.candidates)
    pairs = [pair for pair, kept in zip(ranked, believed, strict=True) if kept == pair][:_MOST_PAIRS]
    times = np.array([[seconds(o.time - reference) if o else np.nan for o in pair[:2]] for pair in pairs]).reshape(
        -1, 2
    )
    lags = times[:, 1] - times[:, 0]
    frames = np.array([pair.onsets[-1].frame_s for pair in pairs])
    scores = np.array([max(pair.score, 0.05) for pair in pairs])
    return _Readings(pairs, times[:, 0], lags, 0.12 * lags + 4 * frames, scores)


def _best_line(readings: list[_Readings], known_s: float | None) -> tuple[float, float] | None:
    """Origin time and slope, from lines through the best pairs."""
    seeds = sorted(
        (rank, -reading.scores[at], reading.p_s[at], reading.lag_s[at])
        for reading in readings
        for rank, at in enumerate(np.flatnonzero(np.isfinite(reading.lag_s)))
    )[:_MOST_SEEDS]
    if not seeds:
        return None
    p_s, lag_s = np.array(seeds).T[2:, :, None]
    origins = (p_s - lag_s / _SLOPES).reshape(-1, 1) if known_s is None else np.full((len(_SLOPES), 1), known_s)
    slopes = np.resize(_SLOPES, len(origins))[:, None]
    support = sum((reading.scores * reading.fit(origins, slopes)).max(axis=1) for reading in readings)
    best = np.argmax(support * (1 - 0.3 * np.abs(np.log(slopes[:, 0] / _USUAL_SLOPE))))
    return float(origins[best, 0]), float(slopes[best, 0])


def _choice(found: StationOnsets, reading: _Readings, origin_s: float, slope: float, latest_s: float) -> Choice:
    fit = reading.fit(origin_s, slope)
    timely = (reading.p_s > origin_s) & (reading.p_s < latest_s)
    # A pair off the line is worth about as much as its P alone.
    worth = np.maximum(fit, np.where(timely, np.where(np.isfinite(reading.lag_s), 0.4, 0.7), 0.0))
    best = int(np.argmax(reading.scores * worth))
    pair = reading.pairs[best]
    if reading.scores[best] * worth[best] < 0.2 * found.best.score or worth[best] < 0.2:
        return Choice(found.best, "PS")
    if fit[best] >= 0.3:
        return Choice(pair)
    return Choice(found.best if found.best.p is pair.p else Pair(pair.p, None), "S")
