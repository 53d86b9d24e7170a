"""Which sample an onset is at, how surely, and which way the ground first moved: the timing network's verdict."""

from typing import NamedTuple

import numpy as np

from seisviewer.model.motion import Floats
from seisviewer.picking.auto import unet
from seisviewer.picking.auto.close_up import BEFORE, REACH, VERTICAL_ROWS, close_up
from seisviewer.picking.auto.features import FRAME
from seisviewer.picking.auto.probability import Probabilities
from seisviewer.picking.candidate import Candidate, Expected

_OFFSETS = np.arange(-REACH, REACH + 1)
# The two networks see the same onset and were fitted on the same picks, so neither counts in full.
_TIMING_POWER, _CURVE_POWER = 0.65, 0.85
# In the close-up's samples: the pick stays about this near its candidate, so that it does not jump to a rival.
_TETHERED = np.exp(-0.5 * (_OFFSETS / 20.0) ** 2)
# The width of the bell that weighs a stretch of belief.
_STRETCH = 5.0
_NEARNESS = np.exp(-0.5 * (np.subtract.outer(_OFFSETS, _OFFSETS) / _STRETCH) ** 2)
# A prediction errs with Student's long tails, so it decides between like onsets and cannot overrule a plain one.
_FREEDOM = 4
# An onset that the waveform times more closely than this is left to it.
_PLAIN_SPREAD = 3.0
# One look is enough with this share of its belief in one stretch, and these log odds on the first motion.
_SETTLED_SHARE, _SETTLED_LOG_ODDS = 0.5, 2.0
_ONE_SIGMA, _TINY = 0.68, 1e-6


class OnsetTime(NamedTuple):
    """In the record's samples. Two thirds of the belief lie within `spread` of `sample`, and all in the window."""

    sample: int
    spread: float
    up_probability: float
    window_start: int
    window_end: int
    is_guided: bool


def onset_time(probabilities: Probabilities, onset: Candidate, expected: Expected | None = None) -> OnsetTime:
    motion = probabilities.motion
    centre, factor = motion.index_of(onset.time), max(round(onset.resolution_s * motion.rate / FRAME), 1)
    indices = centre + factor * _OFFSETS
    when, up = _close_looks(motion.samples, centre, factor, onset.phase)
    scales = [scale for scale in probabilities.scales if scale.step >= FRAME * factor][:2] or probabilities.scales[-1:]
    curve = sum(scale.probability_at("PS".index(onset.phase), indices.astype(np.float64)) for scale in scales)
    seen = np.exp(_TIMING_POWER * (when - when.max())) * (curve + _TINY) ** _CURVE_POWER * _TETHERED
    seen *= (indices >= 0) & (indices < motion.length) & motion.valid.take(indices, mode="clip")
    seen[REACH] += _TINY**4
    belief, best = seen, _likeliest(seen)
    if expected and _spread(seen, best) > _PLAIN_SPREAD:
        misfit = (indices - motion.index_of(expected.time)) / (expected.spread_s * motion.rate)
        belief = seen * (1 + misfit**2 / _FREEDOM) ** (-(_FREEDOM + 1) / 2)
        best = _likeliest(belief)
    # The uncertainty is the waveform's alone: a location must not take back its own prediction as a sharp pick.
    spread = _spread(seen, best)
    up_probability = belief @ (1 + np.tanh(up / 2)) / 2 / belief.sum()
    first, sample, last = indices[[0, best, -1]].tolist()
    return OnsetTime(sample, spread * factor, float(up_probability), first, last, belief is not seen)


def _close_looks(samples: Floats, centre: int, factor: int, phase: str) -> tuple[Floats, Floats]:
    """At each offset: the log of the belief in an onset there, and the log odds that it is upward.

    Unless one look settles both, they are its mean with one at half the rate and with the vertical turned over.
    """
    when, up = _look(samples, centre, factor, phase, 1)
    best = int(when.argmax())
    belief = np.exp(when - when[best])
    if _NEARNESS[best] @ belief > _SETTLED_SHARE * belief.sum() and (phase == "S" or abs(up[best]) > _SETTLED_LOG_ODDS):
        return when, up
    slower = (np.interp(_OFFSETS, 2 * _OFFSETS, row) for row in _look(samples, centre, 2 * factor, phase, -1))
    return (when + next(slower)) / 2, (up + next(slower)) / 2


def _look(samples: Floats, centre: int, factor: int, phase: str, turn: int) -> tuple[Floats, Floats]:
    rows = close_up(samples, centre, factor, phase)
    # The network sees a vertical and its reverse as the same record, so they get opposite first motions.
    sign = turn if rows[0].max() >= -rows[0].min() else -turn
    rows[:VERTICAL_ROWS] *= sign
    seen = unet.logits(rows, unet.fitted_weights("timing"))[:, BEFORE - REACH : BEFORE + REACH + 1].astype(np.float64)
    return seen[0], sign * seen[1]


def _likeliest(belief: Floats) -> int:
    """The median of the stretch that holds most belief."""
    total = np.cumsum(belief * np.sqrt(_NEARNESS[np.argmax(_NEARNESS @ belief)]))
    return int(np.searchsorted(total, total[-1] / 2))


def _spread(belief: Floats, about: int) -> float:
    within = np.cumsum(np.bincount(np.abs(_OFFSETS - _OFFSETS[about]), belief))
    return float(np.interp(_ONE_SIGMA * within[-1], within, np.arange(len(within)) + 0.5))
