"""Moves a rough time to the nearest onset."""

import math
from dataclasses import replace

from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, seconds
from seisviewer.picking.auto.candidates import Candidate, candidates_in
from seisviewer.picking.auto.likelihood import DEFAULTS, likelihood_of
from seisviewer.picking.auto.timing import pick_at
from seisviewer.picking.onset import is_shear
from seisviewer.picking.presets import choose_preset

# Frames: 1 s for a local event at 100 Hz.
_REACH = 25
_LEAST_STRENGTH = 0.08
# Samples at the lowest rate that the model looks at on either side.
_CONTEXT = 3000
# The analyst has named the phase, so an onset that the model takes for the other one still counts.
_OTHER_PHASE_WORTH = 0.3


def refine_pick(motion: Motion, time: int, phase: str) -> Pick | None:
    """A pick of `phase`, which may be any name, on the nearest clear onset; None if there is none close by."""
    parameters = DEFAULTS[choose_preset(motion)]
    context_s = _CONTEXT / parameters.lowest_rate
    likelihood = likelihood_of(motion.cut(Span(time, time).padded(context_s, context_s)), parameters)
    if likelihood is None:
        return None
    wave = "S" if is_shear(phase) else "P"

    def frames_away(onset: Candidate) -> float:
        return abs(seconds(onset.time - time)) / onset.frame_s

    def worth(onset: Candidate) -> float:
        named = 1.0 if onset.phase == wave else _OTHER_PHASE_WORTH
        return named * onset.strength * math.exp(-3 * frames_away(onset) / _REACH)

    near = [onset for onset in candidates_in(likelihood, _LEAST_STRENGTH) if frames_away(onset) <= _REACH]
    if not near:
        return None
    return replace(pick_at(likelihood, replace(max(near, key=worth), phase=wave), vouched_for=True), phase=phase)
