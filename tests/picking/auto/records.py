"""Records with known onsets, or none. They share no code with those that the model was fitted on."""

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Motion
from seisviewer.model.times import parse_iso_time

START = parse_iso_time("2024-05-01T12:00:00Z")
CHANNELS = tuple(ChannelId("XX", "TEST", "", f"HH{direction}") for direction in "ZNE")
NOISES = ("white", "microseism", "spikes", "steps", "gaps", "gaps filled with zeros")


def motion_of(samples, rate=100.0):
    return Motion(CHANNELS, START, rate, samples, np.ones(samples.shape[1], dtype=bool))


def wavelet_motion(rate=100.0, duration_s=60.0, p_s=20.0, s_s=25.0, hz=8.0, size=30.0, seed=0):
    """Damped sines in white noise: P steep and upward for a positive `size`, and S across it, if `s_s` is given."""
    time = np.arange(round(rate * duration_s)) / rate
    samples = np.random.default_rng(seed).standard_normal((3, len(time)))
    for onset_s, frequency, direction in ((p_s, hz, (0.9, 0.35, 0.26)), (s_s, 0.6 * hz, (0.2, -1.3, 1.8))):
        if onset_s is not None:
            cycles = np.maximum(time - onset_s, 0) * frequency
            samples += size * np.outer(direction, np.sin(2 * np.pi * cycles) * np.exp(-cycles / 3))
    return motion_of(samples, rate)


def with_gap(motion, first, last):
    samples, valid = motion.samples.copy(), motion.valid.copy()
    samples[:, first:last] = np.linspace(samples[:, first - 1], samples[:, last], last - first).T
    valid[first:last] = False
    return Motion(motion.channels, motion.start, motion.rate, samples, valid)


def noise_motion(kind, seed):
    """A minute of one of `NOISES`."""
    random = np.random.default_rng(seed)
    samples = random.standard_normal((3, 6000))
    if kind != "white":
        swell = band_filter(random.standard_normal((3, 12000)), 100.0, 0.1, 0.3, order=4)[:, 6000:]
        samples += swell / swell.std() * random.uniform(3, 100)
    first = int(random.integers(300, 4500))
    last = first + int(random.integers(30, 1000))
    if kind == "spikes":
        for at in random.integers(0, 6000, 4):
            samples[random.random(3) < 0.7, at : at + random.integers(1, 3)] += 10 ** random.uniform(1, 4)
    elif kind == "steps":
        samples[random.random(3) < 0.7, first:] += 10 ** random.uniform(1, 3)
    elif kind == "gaps filled with zeros":
        samples += random.uniform(-500, 500, (3, 1))
        samples[:, first:last] = 0
    return with_gap(motion_of(samples), first, last) if kind == "gaps" else motion_of(samples)
