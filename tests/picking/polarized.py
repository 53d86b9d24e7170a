"""Records whose P and S have known times and directions, and a full search to judge the genetic one by."""

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.rotation import to_lqt
from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Motion
from seisviewer.model.times import SECOND
from seisviewer.picking.fractal.s_filter import SFilter
from seisviewer.picking.method import PickConstraints
from seisviewer.picking.search import OnsetSearch

START = 1_600_000_000 * SECOND
CHANNELS = tuple(ChannelId("XX", "SYN", "", f"HH{direction}") for direction in "ZNE")


def motion_of(samples, rate):
    return Motion(CHANNELS, START, rate, samples, np.ones(samples.shape[1], dtype=bool))


def seconds_of(time):
    return (time - START) / SECOND


def polarized(rate=100.0, duration_s=40.0, p_s=15.0, s_s=19.0, hz=8.0, back_azimuth=50.0, sign=1, noise=0.02, seed=0):
    """P along the ray and S, at half its frequency, across it; each has a scattered coda."""
    random = np.random.default_rng(seed)
    times = np.arange(round(duration_s * rate)) / rate
    lqt = np.zeros((3, len(times)))
    for onset, frequency, direction in ((p_s, hz, (sign, 0, 0)), (s_s, hz / 2, (0, 1.5, 2.5))):
        cycles = np.maximum(times - onset, 0) * frequency
        lqt += np.outer(direction, np.sin(2 * np.pi * cycles) * np.exp(-cycles / 3))
        scatter = band_filter(random.standard_normal(lqt.shape), rate, frequency / 2, frequency * 1.5)
        lqt += 0.12 * np.linalg.norm(direction) * scatter / scatter.std() * np.tanh(cycles / 6) * np.exp(-cycles / 30)
    microseism = band_filter(random.standard_normal(lqt.shape), rate, 0.12, 0.25, order=4)
    background = noise * (random.standard_normal(lqt.shape) + 3 * microseism / microseism.std())
    return motion_of(to_lqt(np.eye(3), back_azimuth, 30.0).T @ lqt + background, rate)


def teleseism(seed=0, noise=0.002):
    """P at 200 s and S at 560 s, as from about 40°."""
    return polarized(rate=20.0, duration_s=800.0, p_s=200.0, s_s=560.0, hz=0.6, noise=noise, seed=seed)


def genetic_share(motion, parameters, p_time):
    """The fitness of the S-window that the genetic algorithm finds, over that of the best there is."""
    s_filter = SFilter(OnsetSearch(motion, parameters), parameters, motion.index_of(p_time), PickConstraints())
    starts = np.arange(s_filter.sought.start, s_filter.sought.stop)
    shortest, longest = s_filter.length_bounds(parameters.longest_s_window_s)
    lengths = range(shortest, longest + 1)
    best = max(s_filter.s_fitness(np.array([starts, np.full_like(starts, length)])).max() for length in lengths)
    return s_filter.s_fitness(np.array(s_filter.choose_s_window())[:, None])[0] / best
