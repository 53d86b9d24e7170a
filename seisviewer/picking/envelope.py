"""The amplitude before and after a pick, which shows whether the arrival began earlier or is still to come."""

import math

import numpy as np

from seisviewer.model.evidence import Envelope
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.onset import filtered_around, is_shear, phase_rows

# Windows in steps from the pick. A step is 0.04 s for a local event.
BACKGROUND, _LEAD_IN = (-50, -24), (-15, -1)
NEAR_BACKGROUND, _BUILD_UP = (-25, -12), (-7, -1)
_BEFORE, _ONSET, SEQUEL = (-10, 0), (0, 8), (10, 31)
# In cycles a step: above the microseism of a local record, and the low band, which is 1–5 Hz there.
_LOW_CORNER, _LOW_BAND = 0.08, (0.04, 0.2)
# After digital silence a ratio has no bound.
_LARGEST_RATIO = 1000.0


def envelope_around(motion: Motion, pick: Pick, step_s: float) -> Envelope | None:
    """None where a gap or the record's end leaves too little to measure."""
    step_s = max(step_s, 1 / motion.rate)
    step, index = step_s * motion.rate, motion.index_of(pick.time)
    # Half of each outer window is enough.
    first, last = (index + round(step * sum(window) / 2) for window in (BACKGROUND, SEQUEL))
    reach = math.ceil(-BACKGROUND[0] * step)
    around = motion.valid[max(index - reach, 0) : index + round(SEQUEL[1] * step)]
    if first < 0 or last > motion.length or not around.all():
        return None
    samples, at = filtered_around(motion, index, reach, (_LOW_CORNER / step_s, None))
    low, _ = filtered_around(motion, index, reach, (_LOW_BAND[0] / step_s, _LOW_BAND[1] / step_s))
    rows = phase_rows(motion, pick.phase)
    power, low_power = (np.einsum("rs,rs->s", each, each).tolist() for each in (samples[rows], low[rows]))

    def level(window: tuple[int, int], of: list[float] = power, count: int = len(rows)) -> float:
        part = of[max(at + round(window[0] * step), 0) : max(at + round(window[1] * step), 0)]
        return math.sqrt(sum(part) / len(part) / count) if part else 0.0

    onset = level(_ONSET)
    return Envelope(
        round(step_s, 6),
        lead_in=_ratio(level(_LEAD_IN), level(BACKGROUND)),
        build_up=_ratio(level(_BUILD_UP), level(NEAR_BACKGROUND)),
        rise=_ratio(onset, level(_BEFORE)),
        growth=_ratio(level(SEQUEL), onset),
        low_growth=_ratio(level(SEQUEL, low_power), level(_ONSET, low_power)),
        horizontal=_ratio(onset, level(_ONSET, (samples[0] ** 2).tolist(), 1))
        if is_shear(pick.phase) and motion.three_component
        else None,
    )


def _ratio(level: float, reference: float) -> float:
    return round(min(level / reference, _LARGEST_RATIO), 2) if reference else _LARGEST_RATIO if level else 1.0
