"""From a candidate onset to a pick: the sample, by AIC, and how far to trust it."""

import math
from dataclasses import replace

import numpy as np

from seisviewer.dsp.aic import aic_curve
from seisviewer.model.evidence import Refinement
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span
from seisviewer.picking.auto.probability import Probabilities
from seisviewer.picking.candidate import LOCAL_RESOLUTION_S, Candidate, band_of
from seisviewer.picking.envelope import BACKGROUND, SEQUEL, envelope_around
from seisviewer.picking.odds import regraded, signs_on_trace, tolerance_of
from seisviewer.picking.onset import (
    DOUBTFUL_QUALITY,
    OnsetShape,
    describe_onset,
    filtered_around,
    phase_rows,
    with_evidence,
)

NAME = "auto"
# In frames: the AIC window before and after the candidate, and the spread of the prior that keeps the pick near it.
# The last figure tempers AIC, whose samples are not independent; an S in the P coda is seldom a clean change.
_AIC = {"P": (12, 7, 1.25, 1.5), "S": (12, 3, 1.5, 6.0)}
# The error that a score implies is a + b·(1 − score)² frames. Its geometric mean with AIC's spread holds about
# two in three of the analysts' picks.
_ERROR_FRAMES = {"P": (0.4, 8.0), "S": (0.7, 18.0)}
# The most uncertainty for qualities 0 to 3, in the record's finest frames; faster records are judged as at 100 Hz.
_QUALITY_FRAMES = (1.0, 2.2, 4.5, 8.0)
# Traffic and machines have onsets too, so one that nothing corroborates must be plain to earn a good quality.
_PLAIN_SCORE, _PLAIN_SNR, _CORROBORATED_SCORE = 0.6, 3.5, 0.3
# Frames: nearer than this, the other phase's probability is that of the same onset.
_NEAREST_PARTNER = 3


def _refinement(motion: Motion, onset: Candidate) -> Refinement | None:
    before, after, spread, temper = (frames * onset.resolution_s * motion.rate for frames in _AIC[onset.phase])
    index = motion.index_of(onset.time)
    samples, at = filtered_around(motion, index, round(before), band_of(motion, onset))
    curve = aic_curve(samples[phase_rows(motion, onset.phase), : at + round(after)])
    if not np.isfinite(curve).any():
        return None
    first, best = index - at, int(np.argmin(curve / temper + ((np.arange(len(curve)) - at) / spread) ** 2 / 2))
    window = Span(motion.time_of(first), motion.time_of(first + len(curve)))
    return Refinement(onset.time, motion.time_of(first + best), window)


def pick_at(probabilities: Probabilities, onset: Candidate, is_corroborated: bool, *, refine: bool = True) -> Pick:
    """`is_corroborated` says that another phase or station shows an earthquake here."""
    motion = probabilities.motion
    unit_s = max(probabilities.scales[0].step / motion.rate, min(onset.resolution_s, LOCAL_RESOLUTION_S))
    quality_reason = ""

    def grade(shape: OnsetShape) -> tuple[float, int]:
        nonlocal quality_reason
        floor, growth = _ERROR_FRAMES[onset.phase]
        uncertainty_s = math.sqrt((floor + growth * (1 - onset.score) ** 2) * onset.resolution_s * shape.spread_s)
        quality = sum(uncertainty_s > limit * unit_s for limit in _QUALITY_FRAMES)
        is_plain = onset.phase == "P" and onset.score >= _PLAIN_SCORE and shape.rise >= _PLAIN_SNR
        if is_plain or (is_corroborated and onset.score >= _CORROBORATED_SCORE) or quality >= DOUBTFUL_QUALITY:
            quality_reason = f"uncertainty {uncertainty_s:.2g} s, from the score and AIC's spread"
            return uncertainty_s, quality
        quality_reason = "the score is low" if is_corroborated else "no clear partner or other station corroborates it"
        return uncertainty_s, DOUBTFUL_QUALITY

    refinement = _refinement(motion, onset) if refine else None
    index = motion.index_of(refinement.after if refinement else onset.time)
    pick = describe_onset(motion, index, onset.phase, NAME, band=band_of(motion, onset), grade=grade)
    envelope = envelope_around(motion, pick, unit_s)
    if envelope and pick.quality is not None:
        signs = signs_on_trace(pick, envelope, tolerance_of(envelope), _partner_s(probabilities, pick, unit_s))
        if (quality := regraded(pick.quality, signs)) != pick.quality:
            shape = "clean" if quality < pick.quality else "unclear"
            pick, quality_reason = replace(pick, quality=quality), f"{quality_reason}; the envelope is {shape}"
    return with_evidence(
        pick, refinement=refinement, quality=pick.quality, quality_reason=quality_reason, envelope=envelope
    )


def _partner_s(probabilities: Probabilities, pick: Pick, step_s: float) -> float | None:
    """How much later the other phase is, if the model sees it within the envelope's windows."""
    finest, motion, is_p = probabilities.scales[0], probabilities.motion, pick.wave == "P"
    offsets_s = step_s * (
        np.arange(_NEAREST_PARTNER, SEQUEL[1]) if is_p else -np.arange(_NEAREST_PARTNER, -BACKGROUND[0])
    )
    frames = (motion.index_of(pick.time) + offsets_s * motion.rate - finest.first) / finest.step
    other = probabilities.curves[int(is_p)].take(frames.round().astype(np.intp), mode="clip")
    return float(offsets_s[other.argmax()]) if other.max() >= _CORROBORATED_SCORE else None
