"""Every onset in a record of any length."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Floats, Motion
from seisviewer.picking.auto.evidence import FRAME
from seisviewer.picking.auto.likelihood import AutoParameters, Likelihood, likelihood_of

FAINTEST = 0.02
_WORTH_LISTING = 0.1
# Frames of unbroken record that an onset needs before and after it.
_CLEAR_BEFORE, _CLEAR_AFTER = 6, 2
_AMPLITUDE_FRAMES = 25


@dataclass(frozen=True, slots=True)
class Candidate:
    """`strength` runs from 0 to 1. `frame_s` is the time step of the finest scale that sees the onset well."""

    phase: str
    time: int
    strength: float
    frame_s: float = 0.04
    amplitude: float = 1.0


def candidate_onsets(motion: Motion) -> list[Candidate]:
    """In time order, for local and regional events."""
    likelihood = likelihood_of(motion, AutoParameters())
    return candidates_in(likelihood, _WORTH_LISTING) if likelihood else []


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
            index = _middle_of_peak(curve, centres, peak, 3 * step // scales[0].step)
            if is_unbroken(motion, index, step):
                amplitude = float(np.sqrt(energy[:, index : index + _AMPLITUDE_FRAMES * step].mean()))
                found.append(Candidate(phase, motion.time_of(index), float(curve[peak]), step / motion.rate, amplitude))
    return sorted(found, key=lambda candidate: candidate.time)


def is_unbroken(motion: Motion, index: int, step: int = FRAME) -> bool:
    """Whether `index` is clear of gaps and of the record's ends, for frames of `step` samples."""
    first, last = index - _CLEAR_BEFORE * step, index + _CLEAR_AFTER * step
    return first >= 0 and last <= motion.length and bool(motion.valid[first:last].all())


def _middle_of_peak(curve: Floats, centres: Floats, peak: int, reach: int) -> int:
    near = slice(max(peak - reach, 0), peak + reach + 1)
    return round(np.average(centres[near], weights=np.clip(curve[near] / curve[peak] - 0.7, 0, 0.3)))
