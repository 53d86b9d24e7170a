"""One P and one S probability curve for a record, blended from those of each sampling rate."""

from dataclasses import dataclass, replace

import numpy as np

from seisviewer.dsp.glitches import without_glitches
from seisviewer.dsp.moving import centred_max, centred_mean
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.picking.auto.balance import horizontal_gain, with_some_noise
from seisviewer.picking.auto.scales import Scale, scales_of
from seisviewer.picking.method import Preset

# A rate's weight is set by what it finds within this many of its frames, which is about the longest S−P it can pair.
_WEIGHT_REACH = 600
_WEIGHT_POWER = 2
# So that rates count alike where none sees anything.
_WEIGHT_FLOOR = 0.1


@dataclass(frozen=True, slots=True)
class AutoParameters:
    threshold: float = parameter(
        0.35, "Minimum probability", "A weaker onset is picked only with a partner phase.", low=0.05, high=1.0
    )
    lowest_rate: float = parameter(
        20.0, "Lowest rate", "The record is halved in rate down to this. Lower for long S−P.", unit="Hz", low=0.01
    )
    highest_rate: float = parameter(
        1e5, "Highest rate", "Faster versions of the record are not looked at.", unit="Hz", low=0.1
    )
    min_s_minus_p_s: float = parameter(
        0.0, "Minimum S−P", "An onset sooner than this after a clear P is not taken for S.", unit="s", low=0.0
    )


DEFAULTS = {
    Preset.LOCAL: AutoParameters(),
    Preset.REGIONAL: AutoParameters(lowest_rate=4.5, highest_rate=130.0),
    Preset.TELESEISMIC: AutoParameters(lowest_rate=0.6, highest_rate=26.0, min_s_minus_p_s=60.0),
}


@dataclass(frozen=True, slots=True, eq=False)
class Probabilities:
    """`curves` has a row for P and one for S, on the frames of the finest scale. `motion` is free of glitches."""

    motion: Motion
    scales: list[Scale]
    curves: Floats


def probabilities_of(motion: Motion, parameters: AutoParameters) -> Probabilities | None:
    """None if the record is too short."""
    motion = with_some_noise(without_glitches(motion))
    gain = horizontal_gain(motion.samples)
    even = motion if gain == 1 else replace(motion, samples=motion.samples * np.array([[1], [gain], [gain]]))
    scales = scales_of(even, parameters.lowest_rate, parameters.highest_rate)
    return Probabilities(motion, scales, _blend(scales)) if scales else None


def _blend(scales: list[Scale]) -> Floats:
    """A mean in which the rates that see both a P and an S nearby count most."""
    centres = scales[0].centres
    total = np.zeros((3, len(centres)))
    for scale in scales:
        p, s = centred_max(scale.probability, _WEIGHT_REACH)
        weight = centred_mean((_WEIGHT_FLOOR + p + s) ** _WEIGHT_POWER, _WEIGHT_REACH // 4)
        own = scale.centres
        for summed, row in zip(total, (*(scale.probability * weight), weight), strict=True):
            summed += row if scale is scales[0] else np.interp(centres, own, row)
    return total[:2] / total[2]
