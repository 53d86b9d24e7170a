"""Moves a rough time to the nearest onset."""

from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import SECOND
from seisviewer.picking.auto.candidates import candidate_onsets
from seisviewer.picking.onset import describe_onset


def refine_pick(motion: Motion, time: int, phase: str) -> Pick | None:
    """A pick of `phase` on the onset nearest `time`; None if there is none close by."""
    near = [onset.time for onset in candidate_onsets(motion) if abs(onset.time - time) < SECOND]
    if not near:
        return None
    return describe_onset(motion, motion.index_of(min(near, key=lambda onset: abs(onset - time))), phase, "auto")
