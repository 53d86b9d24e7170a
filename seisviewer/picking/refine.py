"""Moves a rough time to the nearest onset."""

import math
from dataclasses import replace

from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, seconds
from seisviewer.picking.auto.candidates import candidates_in
from seisviewer.picking.auto.probability import DEFAULTS, Probabilities, probabilities_of
from seisviewer.picking.auto.timing import pick_at
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.onset import is_shear
from seisviewer.picking.presets import choose_preset

# Frames: 1 s for a local event at 100 Hz.
_REACH = 25
# Frames: a candidate shifts by less than this with how the record is cut.
_SAME_CANDIDATE = 2
# The analyst has seen something here, so a faint onset will do.
_MIN_SCORE = 0.08
# At the end of the reach, a score counts for e⁻³, a twentieth.
_FALL_OFF = 3
# Samples at the lowest rate that the model looks at on either side.
_CONTEXT = 3000
# The analyst has named the phase, so an onset that the model takes for the other one still counts.
_OTHER_PHASE_WEIGHT = 0.3


def _probabilities_around(motion: Motion, time: int) -> Probabilities | None:
    parameters = DEFAULTS[choose_preset(motion)]
    context_s = _CONTEXT / parameters.lowest_rate
    return probabilities_of(motion.cut(Span(time, time).padded(context_s, context_s)), parameters)


def pick_on_candidate(motion: Motion, time: int, wave: str) -> Pick | None:
    """The pick on the candidate at `time`, however strong its neighbours are. None if there is none."""
    if (probabilities := _probabilities_around(motion, time)) is None:
        return None
    here = (
        onset
        for onset in candidates_in(probabilities)
        if onset.phase == wave and abs(seconds(onset.time - time)) <= _SAME_CANDIDATE * onset.resolution_s
    )
    onset = max(here, key=lambda onset: onset.score, default=None)
    return pick_at(probabilities, onset, is_corroborated=True) if onset else None


def refine_pick(motion: Motion, time: int, phase: str) -> Pick | None:
    """A pick of `phase`, which may be any name, on the nearest clear onset; None if there is none close by."""
    if (probabilities := _probabilities_around(motion, time)) is None:
        return None
    wave = "S" if is_shear(phase) else "P"

    def frames_away(onset: Candidate) -> float:
        return abs(seconds(onset.time - time)) / onset.resolution_s

    def score(onset: Candidate) -> float:
        named = 1.0 if onset.phase == wave else _OTHER_PHASE_WEIGHT
        return named * onset.score * math.exp(-_FALL_OFF * frames_away(onset) / _REACH)

    near = [onset for onset in candidates_in(probabilities, _MIN_SCORE) if frames_away(onset) <= _REACH]
    if not near:
        return None
    return replace(pick_at(probabilities, replace(max(near, key=score), phase=wave), is_corroborated=True), phase=phase)
