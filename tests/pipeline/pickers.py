"""Two plug-ins on one energy ratio: one that gives picks and a curve, and one that gives scored candidates."""

import numpy as np
from scipy.signal import find_peaks

from seisviewer.plugin import Candidate, Curve, Method, Result, describe_onset

WINDOW_S, MIN_RATIO = 0.25, 8.0


def _onsets(motion, rows):
    """The ratio of the energy after each sample to that before, and its peaks."""
    width = motion.count(WINDOW_S)
    total = np.cumsum((np.gradient(motion.samples[rows], axis=1) ** 2).sum(axis=0))
    ratio = np.zeros(motion.length)
    at = np.arange(4 * width, motion.length - width)
    ratio[at] = 4 * (total[at + width] - total[at]) / np.maximum(total[at] - total[at - 4 * width], 1e-30)
    return ratio, find_peaks(ratio, height=MIN_RATIO, distance=2 * width)[0]


def _is_shear(motion, index):
    energy = (np.gradient(motion.samples[:, index : index + motion.count(WINDOW_S)], axis=1) ** 2).sum(axis=1)
    return energy[1] + energy[2] > 3 * energy[0]


def _picks_only(motion, settings, given):
    """The sharpest P, and the S that follows it."""
    ratio, peaks = _onsets(motion, [0, 1, 2])
    curves = {"Ratio": Curve(motion.start, 1 / motion.rate, ratio)}
    p = max((peak for peak in peaks if not _is_shear(motion, peak)), key=ratio.__getitem__, default=None)
    if p is None:
        return Result(curves=curves, skipped={"P": "nothing rises"})
    picks = [describe_onset(motion, p, "P", "plain")]
    picks += [describe_onset(motion, peak, "S", "plain") for peak in peaks if peak > p and _is_shear(motion, peak)][:1]
    return Result(tuple(picks), curves)


def _scored(motion, settings, given):
    ratio, peaks = _onsets(motion, [0, 1, 2])
    candidates = []
    for peak in peaks:
        phase, size = "S" if _is_shear(motion, peak) else "P", np.ptp(motion.samples[:, peak : peak + motion.count(1)])
        candidates.append(Candidate(phase, motion.time_of(peak), 1 - 1 / ratio[peak], amplitude=size))
    return Result(candidates=candidates)


def _failing(motion, settings, given):
    if motion.channel_of(0).station == "S02":
        raise ValueError("no luck")
    return _scored(motion, settings, given)


def _percent(motion, settings, given):
    return Result(candidates=[Candidate("P", motion.time_of(500), 80)])


def _no_settings(variant, preset):
    return None


PLAIN = Method("plain", "Picks only", _no_settings, _picks_only)
SCORED = Method("scored", "Candidates", _no_settings, _scored, continuous=True)
FAILING = Method("failing", "Fails at one station", _no_settings, _failing, continuous=True)
PERCENT = Method("percent", "Scores out of range", _no_settings, _percent)
