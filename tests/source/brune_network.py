"""Records of a Brune source of known moment in a uniform half-space, written from the physics alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.location.geodesy import Projection
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory
from seisviewer.model.station import ChannelInfo, Response, Station
from seisviewer.model.times import SECOND, Span, nanoseconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline import solution
from seisviewer.pipeline.mw_and_md import with_mw_and_md
from seisviewer.pipeline.setup import Setup

TIME = 1_600_000_000 * SECOND
VP, VS, DENSITY, DEPTH_KM = 6.0, 3.5, 2700.0, 9.0
MODEL = VelocityModel("uniform", (Layer(0, VP, VS),))
SENSORS = {
    "HH": Response((-0.037 + 0.037j, -0.037 - 0.037j), (0j, 0j, 0j), 6e8),
    "EH": Response((-4.44 + 4.44j, -4.44 - 4.44j), (0j, 0j, 0j), 4e8),
    "HN": Response((), (0j, 0j), 4e5),
}
# An oblique double couple of unit moment, on the axes down, north and east.
_NORMAL, _SLIP = np.array([0.6, 0.8, 0.0]), np.array([0.48, -0.36, 0.8])
_TENSOR = np.outer(_NORMAL, _SLIP) + np.outer(_SLIP, _NORMAL)


class Network(NamedTuple):
    event: Event
    records: list
    setup: Setup

    @property
    def waveforms(self):
        return WaveformsInMemory(self.records)

    def measured(self, others=()):
        return with_mw_and_md(self.event, self.waveforms, self.setup, others)

    def changed(self, change):
        """With `change(segment)` in place of every segment."""
        records = [
            Record(r.station, tuple(Channel(c.id, tuple(map(change, c.segments))) for c in r.channels))
            for r in self.records
        ]
        return self._replace(records=records)

    def cut(self, before_s, after_s):
        return self.changed(lambda segment: segment.cut(Span(TIME, TIME).padded(before_s, after_s)))

    def without_responses(self):
        stations = tuple(replace(station, channels=()) for station in self.setup.station_list)
        return self._replace(setup=replace(self.setup, station_list=stations))


def corner_hz(mw, stress_drop_pa=3e6):
    return 0.49 * 1000 * VS * (stress_drop_pa / 10 ** (1.5 * mw + 9.1)) ** (1 / 3)


def brune_network(mw, *, sensor="HH", rate=100.0, noise=0.3, q=400.0, count=8, km=(12, 70), coda_s=0.0, seed=1):
    """With `coda_s`, a coda that dies exponentially is 1.5 times the noise that long after P."""
    chance, stations, records, picks = np.random.default_rng(seed), [], [], []
    start, size = TIME - 80 * SECOND, round(280 * rate)
    frequencies, times = np.fft.rfftfreq(size, 1 / rate), np.arange(size) / rate - 80
    s = 2j * np.pi * frequencies
    response = SENSORS[sensor]
    recorded = response.gain * s ** len(response.zeros) / np.prod([s - pole for pole in response.poles], axis=0)
    for number, distance_km in enumerate(np.linspace(*km, count)):
        azimuth = 2.4 * number + seed
        ray = np.array([-DEPTH_KM, distance_km * np.cos(azimuth), distance_km * np.sin(azimuth)])
        id_, slant_km = StationId("SY", f"B{number}"), np.linalg.norm(ray)
        place = (float(angle) for angle in Projection(45, 10).to_degrees(ray[2], ray[1]))
        infos = tuple(ChannelInfo("", sensor + axis, response=response) for axis in "ZNE")
        stations.append(Station(id_, *place, channels=infos))
        ray /= slant_km
        along = ray * (ray @ _TENSOR @ ray)
        counts = chance.normal(0, noise, (3, size))
        for phase, speed, pattern in (("P", VP, along), ("S", VS, _TENSOR @ ray - along)):
            travel_s = slant_km / speed
            level = 2 * 10 ** (1.5 * mw + 9.1) / (4 * np.pi * DENSITY * (1000 * speed) ** 3 * 1000 * slant_km)
            pulse = level / (1 + 1j * frequencies / corner_hz(mw)) ** 2 * np.exp(-np.pi * frequencies * travel_s / q)
            counts += pattern[:, None] * np.fft.irfft(pulse * recorded * np.exp(-s * (80 + travel_s)), size) * rate
            picks.append(Pick(ChannelId(*id_, "", sensor + "Z"), phase, TIME + nanoseconds(round(travel_s, 3))))
        if coda_s:
            since_p = times - slant_km / VP
            envelope = (1.5**2 - 1) ** 0.5 * noise * np.exp(4 * (1 - np.maximum(since_p, 0) / coda_s)) * (since_p > 0)
            counts += envelope * chance.normal(size=(3, size))
        channels = zip(infos, counts, strict=True)
        records.append(
            Record(id_, tuple(Channel(ChannelId(*id_, "", i.channel), (Segment(start, rate, c),)) for i, c in channels))
        )
    setup = Setup(tuple(stations), MODEL)
    event = Event("brune", tuple(picks), span=Span(TIME, TIME).padded(20, 100))
    return Network(solution.located(event, setup), records, setup)
