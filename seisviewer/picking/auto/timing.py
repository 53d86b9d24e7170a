"""From a candidate onset to a pick: its sample, its first motion, and how far to trust it."""

from dataclasses import replace

import numpy as np

from seisviewer.model.evidence import Evidence, Refinement
from seisviewer.model.pick import Pick, Polarity
from seisviewer.model.times import Span
from seisviewer.picking.auto.onset_time import onset_time
from seisviewer.picking.auto.probability import Probabilities
from seisviewer.picking.candidate import LOCAL_RESOLUTION_S, Candidate, Expected, band_of
from seisviewer.picking.envelope import BACKGROUND, SEQUEL, envelope_around
from seisviewer.picking.odds import regraded, signs_on_trace, tolerance_of
from seisviewer.picking.onset import DOUBTFUL_QUALITY, onset_shape

NAME = "auto"
# The timing network is told that there is an onset. What a low score adds to its error is this·(1 − score)² frames.
_DOUBT_FRAMES = {"P": 2.0, "S": 3.0}
# The most uncertainty for qualities 0 to 3, in the record's finest frames; faster records are judged as at 100 Hz.
_QUALITY_FRAMES = (1.0, 2.2, 4.5, 8.0)
# Traffic and machines have onsets too, so one that nothing corroborates must be plain to earn a good quality.
_PLAIN_SCORE, _PLAIN_SNR, _CORROBORATED_SCORE = 0.6, 3.5, 0.3
# Frames: nearer than this, the other phase's probability is that of the same onset.
_NEAREST_PARTNER = 3
# A less likely first motion is not given.
_MIN_POLARITY_PROBABILITY = 0.78


def pick_at(
    probabilities: Probabilities,
    onset: Candidate,
    is_corroborated: bool,
    expected: Expected | None = None,
    *,
    refine: bool = True,
) -> Pick:
    """`is_corroborated` says that another phase or station shows an earthquake here."""
    motion = probabilities.motion
    timed = onset_time(probabilities, onset, expected if refine else Expected(onset.time, onset.resolution_s / 2))
    index = timed.sample if refine else motion.index_of(onset.time)
    shape, time = (
        onset_shape(motion, index, onset.phase, band_of(motion, onset), with_spread=False),
        motion.time_of(index),
    )
    doubt_s = _DOUBT_FRAMES[onset.phase] * (1 - onset.score) ** 2 * onset.resolution_s
    uncertainty_s = max(float(np.hypot(timed.spread / motion.rate, doubt_s)), 1 / motion.rate)
    up = round(timed.up_probability, 3) if onset.phase == "P" and motion.channels[0] else None
    pick = Pick(
        motion.channel_of(shape.row),
        onset.phase,
        time,
        round(uncertainty_s, 4),
        polarity=_polarity(up),
        onset=shape.onset,
        method=NAME,
        auto_time=time,
    )
    unit_s = max(probabilities.scales[0].step / motion.rate, min(onset.resolution_s, LOCAL_RESOLUTION_S))
    quality, reason = _quality(onset, uncertainty_s, unit_s, shape.rise, is_corroborated)
    if envelope := envelope_around(motion, pick, unit_s):
        signs = signs_on_trace(pick, envelope, tolerance_of(envelope), _partner_s(probabilities, pick, unit_s))
        if (better := regraded(quality, signs)) != quality:
            quality, reason = better, f"{reason}; the envelope is {'clean' if better < quality else 'unclear'}"
    window = Span(motion.time_of(timed.window_start), motion.time_of(timed.window_end))
    evidence = Evidence(
        refinement=Refinement(onset.time, time, window) if refine else None,
        snr=round(shape.rise, 1),
        quality=quality,
        quality_reason=reason,
        envelope=envelope,
        up_probability=up,
        timed_by=("the timing network" + (", with the predicted time" if timed.is_guided else "")) if refine else "",
    )
    return replace(pick, quality=quality, evidence=evidence)


def _polarity(up_probability: float | None) -> Polarity:
    if up_probability is None or max(up_probability, 1 - up_probability) < _MIN_POLARITY_PROBABILITY:
        return Polarity.UNKNOWN
    return Polarity.UP if up_probability > 0.5 else Polarity.DOWN


def _quality(
    onset: Candidate, uncertainty_s: float, unit_s: float, snr: float, is_corroborated: bool
) -> tuple[int, str]:
    quality = sum(uncertainty_s > limit * unit_s for limit in _QUALITY_FRAMES)
    is_plain = onset.phase == "P" and onset.score >= _PLAIN_SCORE and snr >= _PLAIN_SNR
    if is_plain or (is_corroborated and onset.score >= _CORROBORATED_SCORE) or quality >= DOUBTFUL_QUALITY:
        return quality, f"uncertainty {uncertainty_s:.2g} s, from the timing network and the score"
    reason = "the score is low" if is_corroborated else "no clear partner or other station corroborates it"
    return DOUBTFUL_QUALITY, reason


def _partner_s(probabilities: Probabilities, pick: Pick, step_s: float) -> float | None:
    """How much later the other phase is, if the model sees it within the envelope's windows."""
    finest, motion, is_p = probabilities.scales[0], probabilities.motion, pick.wave == "P"
    offsets_s = step_s * (
        np.arange(_NEAREST_PARTNER, SEQUEL[1]) if is_p else -np.arange(_NEAREST_PARTNER, -BACKGROUND[0])
    )
    frames = (motion.index_of(pick.time) + offsets_s * motion.rate - finest.first) / finest.step
    other = probabilities.curves[int(is_p)].take(frames.round().astype(np.intp), mode="clip")
    return float(offsets_s[other.argmax()]) if other.max() >= _CORROBORATED_SCORE else None
