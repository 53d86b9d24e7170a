"""A small network with awkward codes, relief, delays and a wrong clock, and exact picks of a cluster under it."""

from dataclasses import dataclass

import numpy as np

from seisviewer.formats.runs.folder import RunRequest, write_run
from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.corrections import ClockFix, Corrections, StationCorrection, Term
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Pick, Status
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, nanoseconds, parse_iso_time
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline.setup import Setup

MODEL = VelocityModel("crust", (Layer(0, 5.2, 5.2 / 1.75), Layer(4, 6.0, 6.0 / 1.75), Layer(25, 7.8, 7.8 / 1.75)))
CODES = (
    "XX.ALP",
    "YY.ALP",
    "XX.ARRAY0001",
    "XX.ARRAY0002",
    "XX.A/B",
    "XX.BERG",
    "XX.berg2",
    "XX.COL",
    "XX.D",
    "XX.EGG",
)
DELAYS = {"XX.BERG": (0.3, 0.2), "XX.D": (-0.25, -0.6)}
CLOCK = "XX.COL", 1.5
# The centre, and the elevation of the lowest station.
PLACES = {
    "north-west": (35.7, -117.6, 600),
    "south-east": (-33.9, 151.2, 0),
    "antimeridian": (-17.0, 180.0, 0),
    "equator and Greenwich": (0.0, 0.0, 0),
    "arctic sea floor": (78.0, 5.0, -3000),
}
# The first origin is before midnight and its picks after, in a year that starts with a zero.
START = parse_iso_time("2005-03-14T23:59:59.700")


@dataclass
class Survey:
    """The events start from origins a kilometre from the `truths`."""

    setup: Setup
    events: list[Event]
    truths: list[Origin]

    def write(self, folder, format_name, events=None):
        return write_run(events or self.events, folder, RunRequest(format_name, self.setup.stations, self.setup.model))


def travel_s(model, wave, source, receiver):
    """From latitude, longitude and depth in km, to latitude, longitude and elevation in metres."""
    km = distance_azimuth(*source[:2], *receiver[:2])[0]
    return float(trace_rays(model, wave == "S", km, source[2], receiver[2]).time_s)


def station_id(code):
    return StationId(*code.split("."))


def survey(place="north-west", model=MODEL, codes=CODES, count=8):
    latitude, longitude, lowest_m = PLACES[place]
    plane, random = Projection(latitude, longitude), np.random.default_rng(1)

    def at(east_km, north_km):
        return tuple(map(float, plane.to_degrees(east_km, north_km)))

    stations = [
        Station(station_id(code), *at(km * np.sin(2.4 * n), km * np.cos(2.4 * n)), lowest_m + 130.0 * (7 * n % 10))
        for n, (code, km) in enumerate(zip(codes, np.linspace(3, 30, len(codes)), strict=True))
    ]
    corrections = (
        *(StationCorrection(station_id(code), Term(p), Term(s)) for code, (p, s) in DELAYS.items()),
        StationCorrection(station_id(CLOCK[0]), clock_fixes=(ClockFix(CLOCK[1]),)),
    )
    events, truths = [], []
    for number in range(count):
        (east, north, down), time = random.uniform(-2, 2, 3), START + number * 1000 * SECOND
        source, picks = (*at(east, north), 9 + down), []
        for station in stations:
            for wave, delay_s in zip("PS", DELAYS.get(str(station.id), (0, 0)), strict=True):
                late_s = (
                    travel_s(model, wave, source, station.place) + delay_s - CLOCK[1] * (str(station.id) == CLOCK[0])
                )
                channel = ChannelId(*station.id, "", "HHZ")
                picks.append(Pick(channel, wave, time + nanoseconds(late_s), 0.02, 0, status=Status.ACCEPTED))
        off = (-1) ** number * 0.6
        start = Origin(time, *at(east + off, north - off), source[2] + off, method="agency")
        events.append(Event(f"quake {number}", tuple(picks), (start,)))
        truths.append(Origin(time, *source))
    return Survey(Setup(tuple(stations), model, corrections=Corrections(corrections)), events, truths)


def km_apart(one, other):
    return float(np.hypot(distance_azimuth(*one.epicentre, *other.epicentre)[0], one.depth_km - other.depth_km))
