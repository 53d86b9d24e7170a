"""From a candidate onset to a pick: the sample, by AIC, and how far to trust it."""

from dataclasses import replace

import numpy as np

from seisviewer.dsp.aic import aic_curve
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.auto.candidates import Candidate
from seisviewer.picking.auto.evidence import FRAME
from seisviewer.picking.onset import Band, describe_onset, filtered_around, phase_rows

NAME = "auto"
# In frames: the AIC window before and after the candidate, and the spread of the prior that keeps the pick near it.
# The last figure tempers AIC, whose samples are not independent; an S in the P coda is seldom a clean change.
_AIC = {"P": (12, 7, 1.25, 1.5), "S": (12, 3, 1.5, 6.0)}
# The least strength for qualities 0 to 3.
_STRENGTHS = {"P": (0.75, 0.5, 0.33, 0.15), "S": (0.75, 0.55, 0.33, 0.15)}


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


def pick_at(motion: Motion, onset: Candidate, index: int | None = None) -> Pick:
    """`index` fixes the sample."""
    index = onset_sample(motion, onset) if index is None else index
    pick = describe_onset(motion, index, onset.phase, NAME, band=band_of(motion, onset))
    quality = sum(onset.strength < least for least in _STRENGTHS[onset.phase])
    return replace(pick, quality=quality)
