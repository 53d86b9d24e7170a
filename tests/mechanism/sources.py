"""Earthquakes of known mechanism, as true picks or as waveforms."""

from dataclasses import replace

import numpy as np

from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Event
from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import nanoseconds
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.solution import located
from seisviewer.source.mechanism.first_motion import FirstMotion
from seisviewer.synthetic.network import network_event, scattered_stations
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME
from seisviewer.synthetic.waves import trace_path

STYLES = {
    "strike-slip": NodalPlane(30, 88, 5),
    "normal": NodalPlane(200, 50, -90),
    "reverse": NodalPlane(110, 40, 90),
    "oblique normal": NodalPlane(320, 60, -135),
    "oblique reverse": NodalPlane(254, 60, 46),
    "vertical dip-slip": NodalPlane(75, 85, 90),
}


def source_of(plane, depth_km=11.0, magnitude=2.6):
    return Source(ORIGIN_TIME, CENTRE.latitude + 0.02, CENTRE.longitude - 0.03, depth_km, magnitude, FaultSlip(*plane))


def first_motions(plane, count=40, seed=0):
    """On rays spread over the whole sphere."""
    random = np.random.default_rng(seed)
    rays = zip(random.uniform(0, 360, count), np.degrees(np.arccos(random.uniform(-1, 1, count))), strict=True)
    return [FirstMotion(f"S{n}", FaultSlip(*plane).radiation(*ray)[0] > 0, *ray) for n, ray in enumerate(rays)]


def picked_event(plane, count=36, aperture_km=70, depth_km=11.0, name="quake"):
    """Located from its true picks, and its set-up."""
    source, setup = source_of(plane, depth_km), Setup(tuple(scattered_stations(count, aperture_km)))
    picks = []
    for station in setup.stations:
        km, azimuth, _ = map(float, distance_azimuth(source.latitude, source.longitude, *station.position))
        path = trace_path(source, setup.model, km, azimuth, station.elevation_m)
        p_time, s_time = (source.time + nanoseconds(round(time_s, 3)) for time_s in path.times_s)
        polarity = Polarity.UP if path.radiation[0] > 0 else Polarity.DOWN
        picks.append(Pick(ChannelId(*station.id, "", "HHZ"), "P", p_time, polarity=polarity, status=Status.ACCEPTED))
        picks.append(Pick(ChannelId(*station.id, "", "HHN"), "S", s_time, status=Status.ACCEPTED))
    return located(Event(name, tuple(picks)), setup), setup


def recorded_event(plane, count=30, seed=0, depth_km=11.0, magnitude=2.6):
    """Picked and located by the program from its waveforms, and its set-up."""
    stations = scattered_stations(count, 70, seed)
    made = network_event(source_of(plane, depth_km, magnitude), stations, default_model(), seed=seed)
    setup = Setup(tuple(made.stations))
    event = Event("quake", span=made.truth.span)
    return process_event(event, WaveformsInMemory(made.records), setup, Picker()).event, setup


def flipped(pick):
    return replace(pick, polarity=Polarity.DOWN if pick.polarity is Polarity.UP else Polarity.UP)
