"""The Jeju network with known station delays."""

from dataclasses import replace

import numpy as np

from seisviewer.model.corrections import Corrections, StationCorrection, Term
from seisviewer.model.event import Event, Origin
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds
from seisviewer.pipeline.setup import Setup
from tests.location.jeju import MODEL, STATIONS, TIME, picks_from

SETUP = Setup(tuple(STATIONS), MODEL)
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


def scattered_hypocentres(count, seed=0, centre=(33.39, 126.55), spread_deg=0.08):
    random = np.random.default_rng(seed)
    places = np.array([*centre, 10.0]) + random.uniform(-1, 1, (count, 3)) * [spread_deg, 2 * spread_deg, 4]
    return [tuple(place) for place in places.tolist()]


def delayed_events(hypocentres, corrections=TRUE, *, with_origins=True, noise_s=0.03, seed=0):
    """An hour apart. `with_origins` gives them their true origins, as from a catalogue."""
    random, events = np.random.default_rng(seed), []
    for number, hypocentre in enumerate(hypocentres):
        after_s = 3600 * number
        picks = delayed_picks(hypocentre, corrections, after_s=after_s, noise_s=noise_s, random=random, quality=0)
        origin = Origin(TIME + nanoseconds(after_s), *hypocentre, method="agency")
        events.append(Event(f"e{number}", tuple(picks), (origin,) if with_origins else ()))
    return events
