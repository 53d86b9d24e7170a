"""The `auto` method."""

from dataclasses import dataclass

from seisviewer.model.motion import Motion
from seisviewer.model.parameters import parameter
from seisviewer.model.times import nanoseconds
from seisviewer.picking.auto.candidates import candidate_onsets
from seisviewer.picking.method import Given, Method, Result
from seisviewer.picking.onset import describe_onset


@dataclass(frozen=True, slots=True)
class AutoParameters:
    threshold: float = parameter(0.3, "Least likelihood", "Weaker onsets are not picked.", high=1.0)


def _run(motion: Motion, parameters: AutoParameters, given: Given) -> Result:
    found = [onset for onset in candidate_onsets(motion) if onset.strength >= parameters.threshold]
    p = max((onset for onset in found if onset.phase == "P"), key=lambda onset: onset.strength, default=None)
    p_time = given.p_time or (p.time if p else None)
    if p_time is None:
        return Result(skipped=dict.fromkeys("PS", "no onset stands out of the noise"))
    later = (onset for onset in found if onset.phase == "S" and onset.time > p_time + nanoseconds(0.3))
    s = max(later, key=lambda onset: onset.strength, default=None)
    times = {"P": p_time} | ({"S": s.time} if s else {})
    picks = tuple(describe_onset(motion, motion.index_of(time), phase, "auto") for phase, time in times.items())
    return Result(picks, skipped={} if s else {"S": "no onset after P"})


AUTO = Method("auto", "Automatic", lambda variant, preset: AutoParameters(), _run)
