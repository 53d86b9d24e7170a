"""Every onset in a record of any length."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Motion
from seisviewer.picking.auto.evidence import FRAME
from seisviewer.picking.auto.likelihood import Likelihood
from seisviewer.picking.auto.scales import Scale

FAINTEST = 0.02
# Frames of unbroken record that an onset needs before and after it.
_CLEAR_BEFORE, _CLEAR_AFTER = 6, 2
_AMPLITUDE_FRAMES = 25
_TIMING_SCALES = 3


@dataclass(frozen=True, slots=True)
class Candidate:
    """`strength` runs from 0 to 1. `frame_s` is the time step of the finest scale that sees the onset well."""

    phase: str
    time: int
    strength: float
    frame_s: float = 0.04
    amplitude: float = 1.0


def candidates_in(likelihood: Likelihood, least: float = FAINTEST) -> list[Candidate]:
    """The peaks of the likelihood curves, in time order."""
    from scipy.ndimage import maximum_filter1d
    from scipy.signal import find_peaks

    motion, scales = likelihood.motion, likelihood.scales
    centres = scales[0].centres
    energy = band_filter(motion.samples, 1.0, 0.06 / scales[0].step, None) ** 2
    found = []
    for row, (phase, curve) in enumerate(zip("PS", likelihood.curves, strict=True)):
        peaks, shape = find_peaks(curve, height=least, prominence=least / 2, distance=4, wlen=401)
        peaks = peaks[shape["prominences"] > 0.15 * curve[peaks]]
        heights = np.array(
            [np.interp(centres[peaks], scale.centres, maximum_filter1d(scale.likelihood[row], 3)) for scale in scales]
        )
        for peak, finest in zip(peaks, np.argmax(heights >= 0.4 * heights.max(axis=0), axis=0), strict=True):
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
    """The scales count alike here, as their say in the blend depends on how much record there is around."""
    finest = scales[0]
    frame = round((near - finest.first) / finest.step)
    centres = finest.first + finest.step * np.arange(frame - 5, frame + 6, dtype=np.float64)
    curve = np.sum([scale.likelihood_at(row, centres) for scale in scales], axis=0)
    top = 3 + int(np.argmax(curve[3:-3]))
    around = slice(top - 3, top + 4)
    return round(np.average(centres[around], weights=np.clip(curve[around] / curve[top] - 0.7, 0, 0.3)))
