"""Without coordinates: the P and S of one event give the same origin time at every station."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisviewer.association.guided.choice import Choice, Choices, Network, closeness
from seisviewer.model.motion import Floats
from seisviewer.model.times import seconds
from seisviewer.picking.auto.pairing import Pair, believable
from seisviewer.picking.auto.station import StationOnsets, has_horizontals

# Vp/Vs − 1.
_SLOPES = np.array([0.5, 0.58, 0.66, 0.73, 0.8, 0.9, 1.05, 1.25])
_USUAL_SLOPE = 0.73
_MOST_PAIRS, _MOST_SEEDS, _MOST_LINES = 100, 100, 3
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


def choices_by_wadati(network: Network, origin_time: int | None = None) -> Iterator[Choices]:
    """Choices for the best-supported events in turn, and last what each station would choose by itself."""
    own = {station: Choice(found.best, checked=False) for station, found in network.items()}
    reference = min(found.motion.start for found in network.values())
    every = ((station, _readings(found, reference)) for station, found in network.items())
    readings = {station: reading for station, reading in every if reading.pairs}
    known_s = None if origin_time is None else seconds(origin_time - reference)
    complete = sum(len(found.best.onsets) == 2 for found in network.values())
    needed = max(_FEWEST_STATIONS, 0.25 * complete) if known_s is None else 1
    for line in _lines(list(readings.values()), known_s):
        support = [(reading.p_s, reading.scores * reading.fit(*line)) for reading in readings.values()]
        on_line = [p_s[scores.argmax()] for p_s, scores in support if scores.max() > 0.5]
        if len(on_line) >= needed:
            latest_s = line[0] + _FARTHER * (max(on_line) - line[0])
            yield own | {station: _choice(network[station], readings[station], *line, latest_s) for station in readings}
    yield own


def _readings(found: StationOnsets, reference: int) -> _Readings:
    horizontals = has_horizontals(found.motion)
    pairs = [pair for pair in found.pairs if believable(pair, _THRESHOLD, horizontals) == pair][:_MOST_PAIRS]
    times = [[seconds(onset.time - reference) if onset else np.nan for onset in (pair.p, pair.s)] for pair in pairs]
    p_s, s_s = np.reshape(times, (-1, 2)).T
    frames = np.array([pair.onsets[-1].frame_s for pair in pairs])
    scores = np.array([max(pair.score, 0.05) for pair in pairs])
    return _Readings(pairs, p_s, s_s - p_s, 0.12 * (s_s - p_s) + 4 * frames, scores)


def _lines(readings: list[_Readings], known_s: float | None) -> Iterator[tuple[float, float]]:
    """Origin time and slope of the best lines through good pairs. Each is judged by the pairs that others left."""
    seeds = sorted(
        (rank, -reading.scores[at], reading.p_s[at], reading.lag_s[at])
        for reading in readings
        for rank, at in enumerate(np.flatnonzero(np.isfinite(reading.lag_s)))
    )[:_MOST_SEEDS]
    if not seeds:
        return
    p_s, lag_s = np.array(seeds).T[2:, :, None]
    origins = (p_s - lag_s / _SLOPES).reshape(-1, 1) if known_s is None else np.full((len(_SLOPES), 1), known_s)
    slopes = np.resize(_SLOPES, len(origins))[:, None]
    likely = 1 - 0.3 * np.abs(np.log(slopes[:, 0] / _USUAL_SLOPE))
    fits, left = [reading.fit(origins, slopes) for reading in readings], [reading.scores for reading in readings]
    for _ in range(_MOST_LINES if known_s is None else 1):
        best = np.argmax(likely * sum((fit * scores).max(axis=1) for fit, scores in zip(fits, left, strict=True)))
        yield float(origins[best, 0]), float(slopes[best, 0])
        left = [scores * (1 - fit[best]) for fit, scores in zip(fits, left, strict=True)]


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
    return Choice(found.best if found.best.p is pair.p else Pair(pair.p, None), "S", checked=False)
