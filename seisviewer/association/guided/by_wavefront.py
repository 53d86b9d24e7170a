"""For a distant event of unknown place: its P sweeps over neighbouring stations as one wavefront."""

from dataclasses import replace

import numpy as np

from seisviewer.association.guided.fit import Choices, Offers, closeness
from seisviewer.location.geodesy import KM_PER_DEGREE, distance_azimuth
from seisviewer.model.evidence import Rule
from seisviewer.model.motion import Floats
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.choice import StationChoice
from seisviewer.picking.offer import Offer
from seisviewer.picking.pairing import Pair, strongest, without_faint

# Degrees, and the seconds a degree of the first P there in iasp91: direct, diffracted, then through the core.
_SLOWNESS = (
    (0, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 98, 110, 115, 150, 180),
    (13.8, 13.6, 10.9, 9.1, 8.85, 8.3, 7.6, 6.87, 6.15, 5.4, 4.64, 4.44, 4.44, 1.92, 1.57, 0),
)
_DEGREES = np.arange(0, 180.5, 0.5)
# The sources that are tried, as seen from the network.
_DISTANCES_DEG = np.r_[np.arange(21.0, 103, 3), 130, 160, 175]
_AZIMUTHS_DEG = np.arange(0, 360, 1.5)
# The crust under each station, and the steps between those sources, which tell more the farther apart stations are.
_TOLERANCE_S, _TOLERANCE_S_PER_KM = 1.5, 0.002
# Any three onsets lie on some wavefront. It must also hold this share of the stations that offer a clear P.
_MIN_STATIONS, _MIN_SHARE = 5, 0.5
# Limits on the work: onsets a station, and onsets that a wavefront is drawn through.
_MAX_ONSETS, _MAX_SEEDS = 3, 6
# Of root score times fit: what an onset needs to be chosen, and to count as lying on the wavefront.
_MIN_SCORE, _SUPPORTING_SCORE = 0.15, 0.3


def relative_travel_time_s(degrees: Floats) -> Floats:
    """Of the first P, less a constant."""
    slowness = np.interp(_DEGREES, *_SLOWNESS)
    return np.interp(degrees, _DEGREES, (np.cumsum(slowness) - slowness / 2) * (_DEGREES[1] - _DEGREES[0]))


def choose_by_wavefront(offers: Offers, start: Choices, stations: Stations) -> Choices | None:
    """None if too few stations have a place, or no wavefront holds enough of them."""
    sites = {id_: stations.find_sensor(offer.motion.channel_of(0), offer.motion.start) for id_, offer in offers.items()}
    places = {id_: site.position for id_, site in sites.items() if site and site.position}
    if len(places) < _MIN_STATIONS:
        return None
    delays_s, tolerances_s = _delays_and_tolerances_s(np.array(list(places.values())))
    reference = min(offer.motion.start for offer in offers.values())
    times_s, weights = np.zeros((2, len(places), _MAX_ONSETS))
    for row, id_ in enumerate(places):
        for column, onset in enumerate(strongest(offers[id_].candidates, "P")[:_MAX_ONSETS]):
            times_s[row, column], weights[row, column] = seconds(onset.time - reference), onset.score**0.5

    def support(predicted_s: Floats) -> Floats:
        return (weights * closeness(times_s - predicted_s[..., None], tolerances_s[:, None])).max(axis=-1)

    def best_through(row: int) -> Floats:
        tried_s = delays_s + (times_s[row, 0] - delays_s[:, row, None])
        return tried_s[support(tried_s).sum(axis=1).argmax()]

    seeds = np.argsort(-weights[:, 0], kind="stable")[:_MAX_SEEDS]
    predicted_s = max(map(best_through, seeds), key=lambda each: support(each).sum())
    clear = sum(offers[id_].best.p is not None for id_ in places)
    if np.sum(support(predicted_s) >= _SUPPORTING_SCORE) < max(_MIN_STATIONS, _MIN_SHARE * clear):
        return None
    return start | {
        id_: _choice(offers[id_], start[id_], reference + nanoseconds(time_s), tolerance_s)
        for id_, time_s, tolerance_s in zip(places, predicted_s, tolerances_s, strict=True)
    }


def _delays_and_tolerances_s(places: Floats) -> tuple[Floats, Floats]:
    """The first has a row for each source and a column for each station."""
    apart_km, azimuths_deg, _ = distance_azimuth(*places.T[:, :, None], *places.T[:, None, :])
    centre = int(apart_km.sum(axis=1).argmin())
    arc, source_arc = np.radians(apart_km[centre] / KM_PER_DEGREE), np.radians(_DISTANCES_DEG)[:, None, None]
    turn = np.radians(_AZIMUTHS_DEG[:, None] - azimuths_deg[centre])
    cosine = np.cos(arc) * np.cos(source_arc) + np.sin(arc) * np.sin(source_arc) * np.cos(turn)
    degrees = np.degrees(np.arccos(np.clip(cosine, -1, 1))).reshape(-1, len(places))
    return relative_travel_time_s(degrees), _TOLERANCE_S + _TOLERANCE_S_PER_KM * apart_km[centre]


def _choice(offer: Offer, before: StationChoice, predicted: int, tolerance_s: float) -> StationChoice:
    def score(onset: Candidate) -> float:
        return onset.score**0.5 * float(closeness(seconds(onset.time - predicted), tolerance_s))

    p = max((onset for onset in offer.candidates if onset.phase == "P"), key=score, default=None)
    if p is None or score(p) < _MIN_SCORE:
        return replace(before, doubtful="PS", checked=True, predicted={"P": predicted})
    pair = before.pair if p == before.pair.p else next((each for each in offer.pairs if each.p == p), Pair(p, None))
    s = without_faint(pair, offer.threshold, offer.motion.has_horizontals).s
    rules = {"P": Rule.WAVEFRONT, "S": before.rule("S") if s == before.pair.s else Rule.STATION}
    return StationChoice(Pair(p, s), rules=rules, predicted={"P": predicted})
