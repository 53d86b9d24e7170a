"""From a candidate onset to a pick: the sample, by AIC, and how far to trust it."""

import math

import numpy as np

from seisviewer.dsp.aic import aic_curve
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.auto.candidates import Candidate
from seisviewer.picking.auto.evidence import FRAME
from seisviewer.picking.auto.likelihood import Likelihood
from seisviewer.picking.onset import Band, OnsetShape, describe_onset, filtered_around, phase_rows

NAME = "auto"
# In frames: the AIC window before and after the candidate, and the spread of the prior that keeps the pick near it.
# The last figure tempers AIC, whose samples are not independent; an S in the P coda is seldom a clean change.
_AIC = {"P": (12, 7, 1.25, 1.5), "S": (12, 3, 1.5, 6.0)}
# The error that a strength implies is a + b·(1 − strength)² frames. Its geometric mean with AIC's spread holds about
# two in three of the analysts' picks.
_ERROR_FRAMES = {"P": (0.4, 8.0), "S": (0.7, 18.0)}
# The most uncertainty for qualities 0 to 3, in the record's finest frames; faster records are judged as at 100 Hz.
_QUALITY_FRAMES = (1.0, 2.2, 4.5, 8.0)
_LOCAL_FRAME_S = 0.04
# Traffic and machines have onsets too, so one that nothing vouches for must be plain to earn a good quality.
_PLAIN_STRENGTH, _PLAIN_RISE, _VOUCHED_STRENGTH = 0.6, 3.5, 0.3
DOUBTFUL_QUALITY = 3


def band_of(motion: Motion, onset: Candidate) -> Band:
    rate = FRAME / onset.frame_s
    return 0.02 * rate, 0.4 * rate if rate < 0.75 * motion.rate else None


def onset_sample(motion: Motion, onset: Candidate) -> int:
    before, after, spread, temper = (frames * onset.frame_s * motion.rate for frames in _AIC[onset.phase])
    index = motion.index_of(onset.time)
    samples, at = filtered_around(motion, index, round(before), band_of(motion, onset))
    curve = aic_curve(samples[phase_rows(motion, onset.phase), : at + round(after)])
    if not np.isfinite(curve).any():
        return index
    return index - at + int(np.argmin(curve / temper + ((np.arange(len(curve)) - at) / spread) ** 2 / 2))


def pick_at(likelihood: Likelihood, onset: Candidate, *, vouched_for: bool, index: int | None = None) -> Pick:
    """`vouched_for` says that another phase or station shows an earthquake here. `index` fixes the sample."""
    motion = likelihood.motion
    unit_s = max(likelihood.scales[0].step / motion.rate, min(onset.frame_s, _LOCAL_FRAME_S))

    def grade(shape: OnsetShape) -> tuple[float, int]:
        least, growth = _ERROR_FRAMES[onset.phase]
        uncertainty_s = math.sqrt((least + growth * (1 - onset.strength) ** 2) * onset.frame_s * shape.spread_s)
        quality = sum(uncertainty_s > most * unit_s for most in _QUALITY_FRAMES)
        plain = onset.phase == "P" and onset.strength >= _PLAIN_STRENGTH and shape.rise >= _PLAIN_RISE
        sure = plain or (vouched_for and onset.strength >= _VOUCHED_STRENGTH)
        return uncertainty_s, quality if sure else max(quality, DOUBTFUL_QUALITY)

    index = onset_sample(motion, onset) if index is None else index
    return describe_onset(motion, index, onset.phase, NAME, band=band_of(motion, onset), grade=grade)
