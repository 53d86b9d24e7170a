"""Stations with several sensors, whose onsets are known."""

import numpy as np

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.times import nanoseconds, parse_iso_time

CODE = StationId("XX", "AAA")
START = parse_iso_time("2023-05-06T07:08:00")
P_S, S_S, RATE = 12.0, 16.0, 100.0
_TIMES = np.arange(4000) / RATE


def _wave(onset_s, hertz):
    since = np.maximum(_TIMES - onset_s, 0)
    return np.sin(2 * np.pi * hertz * since) * np.exp(-since / 0.8)


def channel(name, snr, *, vertical=None, delay_s=0.0, scale=1.0):
    """`name` may start with a location, as in `10.HHZ`. P moves up, and S is on the horizontals alone."""
    location, _, code = name.rpartition(".")
    p, s = _wave(P_S + delay_s, 9), _wave(S_S + delay_s, 5)
    signal = p if (code[-1] == "Z" if vertical is None else vertical) else 0.15 * p + 1.5 * s
    samples = snr * signal + np.random.default_rng(list(name.encode())).normal(size=len(_TIMES))
    return Channel(ChannelId(*CODE, location, code), (Segment(START, RATE, scale * samples),))


def sensor(prefix, snr, **options):
    return [channel(prefix + axis, snr, **options) for axis in "ZNE"]


def record(*channels):
    return Record(CODE, tuple(sorted(channels, key=lambda each: each.id)))


def string(levels):
    return record(*(c for level in range(levels) for c in sensor(f"0{level}.DP", 60, delay_s=0.2 * level)))


def at(seconds):
    return START + nanoseconds(seconds)
