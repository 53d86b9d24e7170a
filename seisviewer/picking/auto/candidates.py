"""Every onset in a record of any length."""

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Motion
from seisviewer.picking.auto.features import FRAME
from seisviewer.picking.auto.probability import Probabilities
from seisviewer.picking.auto.scales import Scale
from seisviewer.picking.candidate import Candidate

# Even with the network behind it, a fainter peak is not taken.
FAINTEST = 0.02
# Frames of unbroken record that an onset needs before and after it.
_CLEAR_BEFORE, _CLEAR_AFTER = 6, 2
# Size is measured over a second of a local record, above a corner (in cycles a frame) that keeps the microseism out.
_AMPLITUDE_FRAMES, _AMPLITUDE_CORNER = 25, 0.06
# A peak that stands out by less than this share of its height is a ripple on another.
_MIN_PROMINENCE = 0.15
# An onset is timed at the finest scale that sees this share of its best height, with the next coarser ones.
_SEEN_SHARE, _TIMING_SCALES = 0.4, 3
# The middle of a peak is that of its part above this share of the top, since its flanks are lopsided.
_PEAK_TOP = 0.7


def candidates_in(probabilities: Probabilities, min_score: float = FAINTEST) -> list[Candidate]:
    """The peaks of the probability curves, in time order."""
    from scipy.ndimage import maximum_filter1d
    from scipy.signal import find_peaks

    motion, scales = probabilities.motion, probabilities.scales
    centres = scales[0].centres
    energy = band_filter(motion.samples, 1.0, _AMPLITUDE_CORNER / scales[0].step, None) ** 2
    found = []
    for row, (phase, curve) in enumerate(zip("PS", probabilities.curves, strict=True)):
        peaks, shape = find_peaks(curve, height=min_score, prominence=min_score / 2, distance=4, wlen=401)
        peaks = peaks[shape["prominences"] > _MIN_PROMINENCE * curve[peaks]]
        heights = np.array(
            [np.interp(centres[peaks], scale.centres, maximum_filter1d(scale.probability[row], 3)) for scale in scales]
        )
        for peak, finest in zip(peaks, np.argmax(heights >= _SEEN_SHARE * heights.max(axis=0), axis=0), strict=True):
            step = scales[finest].step
            index = _middle_of_peak(scales[finest : finest + _TIMING_SCALES], row, centres[peak])
            if is_unbroken(motion, index, step):
                amplitude = float(np.sqrt(energy[:, index : index + _AMPLITUDE_FRAMES * step].mean()))
                found.append(Candidate(phase, motion.time_of(index), float(curve[peak]), step / motion.rate, amplitude))
    return sorted(found, key=lambda candidate: candidate.time)


def is_unbroken(motion: Motion, index: int, step: int = FRAME) -> bool:
    """Whether `index` is clear of gaps and of the record's ends, for frames of `step` samples."""
    first, last = index - _CLEAR_BEFORE * step, index + _CLEAR_AFTER * step
    return first >= 0 and last <= motion.length and bool(motion.valid[first:last].all())


def _middle_of_peak(scales: list[Scale], row: int, near: float) -> int:
    """The scales count alike here, as their weight in the blend depends on how much record there is around."""
    finest = scales[0]
    frame = round((near - finest.first) / finest.step)
    centres = finest.first + finest.step * np.arange(frame - 5, frame + 6, dtype=np.float64)
    curve = np.sum([scale.probability_at(row, centres) for scale in scales], axis=0)
    top = 3 + int(np.argmax(curve[3:-3]))
    around = slice(top - 3, top + 4)
    return round(np.average(centres[around], weights=np.clip(curve[around] / curve[top] - _PEAK_TOP, 0, 1 - _PEAK_TOP)))
