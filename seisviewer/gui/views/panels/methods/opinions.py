"""What a method says of the pick on screen, and whether it agrees."""

from dataclasses import dataclass, replace

from seisviewer.gui.state.session import Session
from seisviewer.gui.views.panels.methods.task import Outcome, Task
from seisviewer.model.codes import StationId
from seisviewer.model.evidence import Rule
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, clock_time, seconds
from seisviewer.picking.onset import with_evidence
from seisviewer.picking.registry import settings_of
from seisviewer.picking.second_opinion import agreement_tolerance_s, own_onset
from seisviewer.pipeline.wording import signed

PHASES = ("P", "S")
AGREES, DIFFERS = "✓", "✗"
_ADOPTED = "adopted by the analyst from the method's search of a window"


def pick_in_hand(session: Session, station: StationId | None, wave: str) -> Pick | None:
    """The selected pick if it is of this station and wave, or else the station's first that is not rejected."""
    picks = [pick for pick in session.picks_at(station) if pick.wave == wave] if station else []
    selected = (pick for pick in picks if pick.id == session.pick_id)
    return next(selected, None) or next((pick for pick in picks if not pick.rejected), None)


@dataclass(frozen=True, slots=True)
class Opinion:
    """What `task` gives: either a `time` or the `reason` for none. `searched` is the window in which it looked."""

    task: Task
    phase: str
    time: int | None
    reason: str = ""
    searched: Span | None = None
    tolerance_s: float = 0.0

    def apart_s(self, session: Session) -> float | None:
        current = pick_in_hand(session, self.task.data_window.station_id, self.phase)
        return seconds(self.time - current.time) if self.time is not None and current else None

    def agrees(self, session: Session) -> bool | None:
        """None if there is nothing to compare."""
        apart_s = self.apart_s(session)
        return None if apart_s is None else abs(apart_s) <= self.tolerance_s

    def verdict(self, session: Session) -> str:
        """Such as `+0.02 ✓`; with no pick to compare, the minute and second."""
        if self.time is None:
            return "none"
        if (apart_s := self.apart_s(session)) is None:
            return clock_time(self.time, 1)[3:]
        return f"{signed(apart_s, 2 if abs(apart_s) < 100 else 0)} {AGREES if self.agrees(session) else DIFFERS}"

    def sentence(self, session: Session) -> str:
        who = self.task.analysis.name + (f", searching {self.searched.duration_s:.3g} s," if self.searched else "")
        if self.time is None:
            return f"{who} finds no {self.phase}: {self.reason}."
        found = f"{who} puts {self.phase} at {clock_time(self.time, 3)}"
        if (apart_s := self.apart_s(session)) is None:
            return f"{found}."
        verdict = "It agrees, being within" if self.agrees(session) else "It disagrees, being beyond"
        return f"{found}, {signed(apart_s)} s from the pick. {verdict} {self.tolerance_s:.2g} s."

    def as_pick(self) -> Pick | None:
        """With its quality and evidence. It runs the method again, which makes no pick of its own P when given one."""
        task = replace(self.task, given=replace(self.task.given, p_time=None)) if self.phase == "P" else self.task
        outcome = task.run()
        if outcome.problem:
            return None
        picker = settings_of(task.analysis.name, outcome.parameters, task.variant, outcome.preset)
        pick = next((pick for pick in outcome.result.picks if (pick.wave, pick.time) == (self.phase, self.time)), None)
        return pick and with_evidence(pick, reason=_ADOPTED, rule=Rule.STATION, picker=picker)


def opinion_of(outcome: Outcome, phase: str) -> Opinion:
    """Of a run of a picker."""
    task = outcome.task
    if outcome.problem:
        return Opinion(task, phase, None, outcome.problem)
    given = task.constraints(outcome.record_preset)
    asked = given.p_search if phase == "P" else given.s_search
    searched = asked or outcome.result.searched.get(phase)
    onset = own_onset(outcome.result, task.data_window.motion, phase)
    if isinstance(onset, str):
        return Opinion(task, phase, None, onset, searched)
    # A plug-in may pay no heed to the window.
    searched = searched if asked is None or asked.holds(onset) else None
    return Opinion(task, phase, onset, "", searched, agreement_tolerance_s(phase, outcome.preset, asked))
