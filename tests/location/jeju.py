"""The network of Kim (2016): the 15 working stations of table 2, and the 27 hypocentres of table 6."""

import numpy as np

from seisviewer.location.default_models import shipped_models
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.travel_times import travel_time
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.pick import Pick
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import nanoseconds, parse_iso_time

MODEL = shipped_models()[1]
TIME = parse_iso_time("2014-08-15T15:49:50.655Z")
_PLACES = {
    "PK01": (33.5453, 126.6967),
    "SS02": (33.3000, 126.2100),
    "SS04": (33.3070, 126.4350),
    "SS05": (33.3638, 126.7903),
    "SS10": (33.3485, 126.6151),
    "TP01": (33.4880, 126.8797),
    "TP02": (33.2743, 126.6816),
    "TP03": (33.4676, 126.4341),
    "TP04": (33.4622, 126.3429),
    "TP07": (33.3674, 126.2066),
    "TP08": (33.3955, 126.3682),
    "TP09": (33.4197, 126.8756),
    "TP10": (33.3399, 126.8404),
    "TP11": (33.5016, 126.5785),
    "TP13": (33.2594, 126.4999),
}
HYPOCENTRES = [
    (33.5474, 126.5906, 19.35),
    (33.5517, 126.5872, 13.36),
    (33.6515, 126.6486, 17.92),
    (33.5503, 126.5861, 12.42),
    (33.5458, 126.5881, 12.35),
    (33.5538, 126.5853, 13.74),
    (33.5629, 126.5915, 12.67),
    (33.5507, 126.5870, 14.14),
    (33.5719, 126.5881, 14.36),
    (33.5801, 126.5944, 14.04),
    (33.5639, 126.5938, 12.11),
    (33.5750, 126.5866, 14.96),
    (33.5482, 126.5848, 10.44),
    (33.5501, 126.5878, 12.59),
    (33.5686, 126.5794, 12.32),
    (33.5506, 126.5851, 12.74),
    (33.5641, 126.5892, 14.15),
    (33.5658, 126.5932, 14.00),
    (33.5655, 126.5803, 12.68),
    (33.5398, 126.5894, 14.31),
    (33.5611, 126.5813, 14.23),
    (33.5464, 126.5888, 11.53),
    (33.5627, 126.5859, 13.34),
    (33.5542, 126.5863, 12.14),
    (33.5590, 126.5913, 14.24),
    (33.5997, 126.6101, 18.73),
    (33.5660, 126.5941, 12.61),
]
STATIONS = Stations(Station(StationId("JJ", code), *place) for code, place in _PLACES.items())


def picks_from(hypocentre, stations=STATIONS, model=MODEL, *, noise_s=0.0, random=None, **fields):
    """P and S at every station, with Gaussian errors of `noise_s`."""
    random = random or np.random.default_rng(0)
    picks = []
    for station in stations:
        km = distance_azimuth(*hypocentre[:2], *station.position)[0]
        for phase in "PS":
            travel_s = travel_time(model, phase, km, hypocentre[2], station.elevation_m) + random.normal(0, noise_s)
            picks.append(Pick(ChannelId(*station.id), phase, TIME + nanoseconds(travel_s), **fields))
    return picks


def miss_km(origin, hypocentre):
    return float(distance_azimuth(*origin.epicentre, *hypocentre[:2])[0])
