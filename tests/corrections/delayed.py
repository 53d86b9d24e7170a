"""The Jeju network with known station delays."""

from dataclasses import replace

import numpy as np

from seisviewer.model.corrections import Corrections, StationCorrection, Term
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds
from tests.location.jeju import STATIONS, picks_from

IDS = [station.id for station in STATIONS]
P_DELAYS_S = dict(zip(IDS, np.random.default_rng(1).uniform(-0.3, 0.3, len(IDS)).round(2).tolist(), strict=True))
TRUE = Corrections(tuple(StationCorrection(id_, Term(p), Term(round(2.2 * p, 3))) for id_, p in P_DELAYS_S.items()))


def corrected(corrections=TRUE):
    return Stations(STATIONS, corrections)


def delayed_picks(hypocentre, corrections=TRUE, *, after_s=0.0, **options):
    """As recorded by stations that need `corrections`."""

    def delayed(pick):
        time, own = pick.time + nanoseconds(after_s), corrections.find(pick.station_id)
        return replace(pick, time=time + nanoseconds(own.lag_s(pick.wave, time, hypocentre[:2]) if own else 0))

    return [delayed(pick) for pick in picks_from(hypocentre, **options)]
