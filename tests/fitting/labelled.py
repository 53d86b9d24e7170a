"""The real records that the picker is fitted on, with their analysts' picks."""

from typing import NamedTuple

import numpy as np

from seisviewer.model.times import SECOND, Span
from seisviewer.picking.auto.balance import horizontal_gain
from seisviewer.picking.auto.halving import halved
from tests.benchmarks.reference import REFERENCE_SHIFTS, continuous_motions, event_motions, reference_picks

_HIGHEST_RATE = 130
_SHORTEST = 1024


class Source(NamedTuple):
    """`count` examples are drawn. `unlisted_weight` is how much it counts against the network to find an onset far from
    the catalogue's, and `timing_share` how much the picks are trusted to the sample."""

    count: int
    unlisted_weight: float
    timing_share: float = 1.0


SOURCES = {
    "ncedc": Source(2400, 0.4),
    "sichuan-yunnan": Source(4000, 0.5),
    "ridgecrest-continuous": Source(7000, 0.02),
    "stead": Source(2400, 0.4, 0.7),
    "sumatra-geothermal": Source(1600, 0.3, 0.5),
    "alpine-fault": Source(1600, 0.3, 0.3),
    "hong-kong": Source(350, 0.5),
    "norway-regional": Source(400, 0.5),
    "nordic-teleseisms": Source(300, 0.5),
}


class Labelled(NamedTuple):
    """`onsets` are the samples of P and S, or None. `first_motion` is 1 for up, −1 for down, and 0 if not given."""

    samples: np.ndarray
    onsets: list
    first_motion: int


def labelled_records(folder):
    picks, shift = reference_picks(folder), REFERENCE_SHIFTS.get(folder.name, 0)
    if (folder / "waveforms").exists():
        motions = continuous_motions(folder)
        around = {
            (event, station): motions[station].cut(Span(pick.time, pick.time).padded(25, 30))
            for (event, station, _), pick in picks.items()
            if station in motions
        }
    else:
        around = {(event, motion.channel_of(0).station): motion for event, motion in event_motions(folder)}
    found = []
    for key, motion in around.items():
        p, s = (picks.get((*key, phase)) for phase in "PS")
        samples, rate = motion.samples - motion.samples.mean(axis=1, keepdims=True), motion.rate
        samples[1:] *= horizontal_gain(samples)
        while rate > _HIGHEST_RATE:
            samples, rate = halved(samples, 0), rate / 2
        onsets = [pick and (pick.time + shift - motion.start) * rate / SECOND for pick in (p, s)]
        if (p or s) and motion.valid.all() and samples.shape[1] > _SHORTEST:
            found.append(Labelled(samples, onsets, {"U": 1, "D": -1}.get(p and p.polarity, 0)))
    return found
