"""Every onset in a record of any length."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.aic import aic_onset
from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Motion
from seisviewer.picking.onset import phase_rows


@dataclass(frozen=True, slots=True)
class Candidate:
    """`strength` runs from 0 to 1."""

    phase: str
    time: int
    strength: float


def candidate_onsets(motion: Motion) -> list[Candidate]:
    """In time order."""
    from scipy.signal import find_peaks

    scale = min(motion.rate / 100, 1.0)
    bands = [band_filter(motion.samples, motion.rate, low * scale, 3 * low * scale) for low in (1.5, 3, 6, 12)]
    broad = band_filter(motion.samples, motion.rate, 2 * scale, None)
    short, long = motion.count(0.4 / scale), motion.count(2 / scale)
    found = []
    for phase in "PS" if motion.length > 2 * long else "":
        rows, rise = phase_rows(motion, phase), np.zeros(motion.length)
        at = np.arange(long, motion.length - short)
        for band in bands:
            total = np.cumsum((band[rows] ** 2).sum(axis=0))
            total += np.arange(motion.length) * (total[-1] * 1e-14 + 1e-300)
            rise[at] += np.log((total[at + short] - total[at]) / (total[at] - total[at - long]) * long / short) / 4
        for peak in find_peaks(rise, height=1.0, distance=short)[0]:
            index = aic_onset(broad[rows], peak - 2 * short, peak + short)
            if index is not None and motion.valid[max(index - long, 0) : index + short].all():
                found.append(Candidate(phase, motion.time_of(index), float(np.tanh(rise[peak] / 4))))
    return sorted(found, key=lambda candidate: candidate.time)
