"""One P and one S likelihood curve for a record, blended from those of each sampling rate."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.glitches import without_glitches
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.picking.auto.scales import Scale, scales_of
from seisviewer.picking.method import Preset

# A rate's say is set by what it finds within this many of its frames, which is about the longest S−P it can pair.
_SAY_REACH = 600
_SAY_POWER = 2


@dataclass(frozen=True, slots=True)
class AutoParameters:
    threshold: float = parameter(
        0.25, "Least likelihood", "A weaker onset is picked only with a partner phase.", low=0.05, high=1.0
    )
    lowest_rate: float = parameter(
        20.0, "Lowest rate", "The record is halved in rate down to this. Lower for long S−P.", unit="Hz", low=0.01
    )
    highest_rate: float = parameter(
        1e5, "Highest rate", "Faster versions of the record are not looked at.", unit="Hz", low=0.1
    )


DEFAULTS = {
    Preset.LOCAL: AutoParameters(),
    Preset.REGIONAL: AutoParameters(lowest_rate=4.5, highest_rate=130.0),
    Preset.TELESEISMIC: AutoParameters(lowest_rate=0.6, highest_rate=26.0),
}


@dataclass(frozen=True, slots=True, eq=False)
class Likelihood:
    """`curves` has a row for P and one for S, on the frames of the finest scale. `motion` is free of glitches."""

    motion: Motion
    scales: list[Scale]
    curves: Floats


def likelihood_of(motion: Motion, parameters: AutoParameters) -> Likelihood | None:
    """None if the record is too short."""
    motion = without_glitches(motion)
    scales = scales_of(motion, parameters.lowest_rate, parameters.highest_rate)
    return Likelihood(motion, scales, _blend(scales)) if scales else None


def _blend(scales: list[Scale]) -> Floats:
    """A mean in which the rates that see both a P and an S nearby count most."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    centres = scales[0].centres
    total = np.zeros((3, len(centres)))
    for scale in scales:
        p, s = maximum_filter1d(scale.likelihood, 2 * _SAY_REACH + 1)
        say = uniform_filter1d((0.1 + p + s) ** _SAY_POWER, _SAY_REACH // 4)
        own = scale.centres
        total += [np.interp(centres, own, row) for row in (*(scale.likelihood * say), say)]
    return total[:2] / total[2]
