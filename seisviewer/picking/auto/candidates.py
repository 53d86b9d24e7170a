"""Every onset in a record of any length."""

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.peaks import peaks_of, prominences
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.times import Span
from seisviewer.picking.auto.features import FRAME
from seisviewer.picking.auto.probability import Probabilities
from seisviewer.picking.auto.scales import Scale
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.onset import rms

# Even with the network behind it, a fainter peak is not taken.
FAINTEST = 0.02
# Where the curve is restless, a faint peak must be this many times the height that it has stayed under so far.
_OVER_RESTLESS, _RESTLESS_QUANTILE = 3.0, 0.95
# Frames of unbroken record that an onset needs before and after it.
_CLEAR_BEFORE, _CLEAR_AFTER = 6, 2
# Size is measured over a second of a local record, above a corner (in cycles a frame) that keeps the microseism out.
_AMPLITUDE_FRAMES, _AMPLITUDE_CORNER = 25, 0.06
# A peak that stands out by less than this share of its height is a ripple on another.
_MIN_PROMINENCE = 0.15
# Frames: how far its base is sought, and how near a higher peak may be.
_PROMINENCE_REACH, _MIN_DISTANCE = 200, 4
# An onset is timed at the finest scale that sees this share of its best height, with the next coarser ones.
_SEEN_SHARE, _TIMING_SCALES = 0.4, 3
# The middle of a peak is that of its part above this share of the top, since its flanks are lopsided.
_PEAK_TOP = 0.7


def candidates_in(probabilities: Probabilities, min_score: float = FAINTEST) -> list[Candidate]:
    """The peaks of the probability curves, in time order."""
    motion, scales = probabilities.motion, probabilities.scales
    filtered = band_filter(motion.samples, 1.0, _AMPLITUDE_CORNER / scales[0].step, None)
    found = []
    for row, (phase, curve) in enumerate(zip("PS", probabilities.curves, strict=True)):
        peaks = peaks_of(curve, min_score, _MIN_DISTANCE)
        standing = prominences(curve, peaks, _PROMINENCE_REACH)
        peaks = peaks[(standing >= min_score / 2) & (standing > _MIN_PROMINENCE * curve[peaks])]
        centres = scales[0].first + scales[0].step * peaks.astype(np.float64)
        heights = np.array([scale.probability_at(row, centres, reach=1) for scale in scales])
        finest = np.argmax(heights >= _SEEN_SHARE * heights.max(axis=0), axis=0)
        middles = np.zeros(len(peaks))
        for number in set(finest.tolist()):
            own = finest == number
            middles[own] = _middles_of_peaks(scales[number : number + _TIMING_SCALES], row, centres[own])
        for score, number, middle in zip(curve[peaks].tolist(), finest.tolist(), middles.tolist(), strict=True):
            step, index = scales[number].step, round(middle)
            if is_unbroken(motion, index, step):
                amplitude = rms(filtered[:, index : index + _AMPLITUDE_FRAMES * step])
                found.append(Candidate(phase, motion.time_of(index), score, step / motion.rate, amplitude))
    return sorted(found, key=lambda candidate: candidate.time)


def faint_onset(probabilities: Probabilities, phase: str, window: Span) -> Candidate | None:
    """The highest peak in the window at any one rate: too faint to stand alone, but not where an arrival is due."""
    motion, row = probabilities.motion, "PS".index(phase)
    found = []
    for scale in probabilities.scales:
        first, last = (round((motion.index_of(time) - scale.first) / scale.step) for time in window)
        first = max(first - 1, 0)
        curve = scale.probability[row, first : max(last + 2, 0)].astype(np.float64)
        earlier = scale.probability[row, :first]
        usual = float(np.quantile(earlier, _RESTLESS_QUANTILE)) if len(earlier) else 0.0
        for peak in peaks_of(curve, max(FAINTEST, _OVER_RESTLESS * usual), _MIN_DISTANCE).tolist():
            index = round(scale.first + scale.step * (first + peak))
            if is_unbroken(motion, index, scale.step):
                score = float(curve[peak])
                found.append(Candidate(phase, motion.time_of(index), score, scale.step / motion.rate))
    return max(found, key=lambda onset: onset.score, default=None)


def is_unbroken(motion: Motion, index: int, step: int = FRAME) -> bool:
    """Whether `index` is clear of gaps and of the record's ends, for frames of `step` samples."""
    first, last = index - _CLEAR_BEFORE * step, index + _CLEAR_AFTER * step
    return first >= 0 and last <= motion.length and bool(motion.valid[first:last].all())


def _middles_of_peaks(scales: list[Scale], row: int, near: Floats) -> Floats:
    """The scales count alike here, as their weight in the blend depends on how much record there is around."""
    finest = scales[0]
    frames = np.round((near - finest.first) / finest.step)
    centres = finest.first + finest.step * (frames[:, None] + np.arange(-5, 6))
    curves = np.sum([scale.probability_at(row, centres) for scale in scales], axis=0)
    around = np.arange(len(near))[:, None], curves[:, 3:-3].argmax(axis=1)[:, None] + np.arange(7)
    weights = np.clip(curves[around] / curves[around][:, 3:4] - _PEAK_TOP, 0, 1 - _PEAK_TOP)
    return (centres[around] * weights).sum(axis=1) / weights.sum(axis=1)
