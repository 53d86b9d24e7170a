"""Made-up earthquakes for the pipeline's tests."""

from dataclasses import replace
from functools import cache

import numpy as np

from seisviewer.location.default_models import default_model
from seisviewer.model.event import Event
from seisviewer.model.record import Channel, Record, WaveformsInMemory
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.network import continuous_records, scattered_stations
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME

STATIONS = scattered_stations(8, 50)
OUTER = list(STATIONS)[-1]
SETUP = Setup(tuple(STATIONS))
SOURCE = Source(ORIGIN_TIME, CENTRE.latitude + 0.03, CENTRE.longitude, 8.0, 2.5)
SPAN = Span(ORIGIN_TIME, ORIGIN_TIME).padded(30, 50)


@cache
def single():
    return continuous_records([SOURCE], STATIONS, default_model(), SPAN)


@cache
def doublet():
    """The earlier event is small, but right under the outer station, where it is the sharper."""
    small = Source(ORIGIN_TIME - 18 * SECOND, OUTER.latitude, OUTER.longitude, 3.0, 1.8)
    return continuous_records([SOURCE, small], STATIONS, default_model(), SPAN)


def processed(records, picker, setup=SETUP, event=None):
    return process_event(event or Event("made", span=SPAN), WaveformsInMemory(records), setup, picker).event


def at(picks, station, phase):
    return next(pick for pick in picks if (pick.station_id, pick.phase) == (station, phase))


def error_s(pick, truth):
    return abs(seconds(pick.time - at(truth.picks, pick.station_id, pick.wave).time))


def main_event(made):
    return next(truth for truth in made.truths if truth.time == ORIGIN_TIME)


def with_last(change):
    """The single event's records, with each segment of the outer station changed."""
    *others, last = single().records
    return [*others, Record(last.station, tuple(Channel(c.id, tuple(map(change, c.segments))) for c in last.channels))]


def noise(segment):
    return replace(segment, samples=np.random.default_rng(0).normal(size=segment.samples.size))
