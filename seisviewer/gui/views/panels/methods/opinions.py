"""What a method says of the pick on screen, and whether it agrees."""

from dataclasses import dataclass, replace

from seisviewer.gui.state.session import Session
from seisviewer.gui.views.descriptions import signed
from seisviewer.gui.views.panels.methods.task import Outcome
from seisviewer.model.codes import StationId
from seisviewer.model.evidence import PickerSettings, Rule
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, clock_time, seconds
from seisviewer.picking.onset import with_evidence
from seisviewer.picking.registry import settings_of
from seisviewer.picking.second_opinion import agreement_tolerance_s, own_reading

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
    """Either a `pick` or the `reason` for none. `searched` is the window in which the method looked."""

    picker: PickerSettings
    station: StationId
    phase: str
    pick: Pick | None
    reason: str = ""
    searched: Span | None = None
    tolerance_s: float = 0.0

    def apart_s(self, session: Session) -> float | None:
        current = pick_in_hand(session, self.station, self.phase)
        return seconds(self.pick.time - current.time) if self.pick and current else None

    def agrees(self, session: Session) -> bool | None:
        """None if there is nothing to compare."""
        apart_s = self.apart_s(session)
        return None if apart_s is None else abs(apart_s) <= self.tolerance_s

    def verdict(self, session: Session) -> str:
        """Such as `+0.02 ✓`; with no pick to compare, the minute and second."""
        if self.pick is None:
            return "none"
        if (apart_s := self.apart_s(session)) is None:
            return clock_time(self.pick.time, 1)[3:]
        return f"{signed(apart_s, 2 if abs(apart_s) < 100 else 0)} {AGREES if self.agrees(session) else DIFFERS}"

    def sentence(self, session: Session) -> str:
        where = f", searching {self.searched.duration_s:.3g} s," if self.searched else ""
        if self.pick is None:
            return f"{self.picker.method}{where} finds no {self.phase}: {self.reason}."
        found = f"{self.picker.method}{where} puts {self.phase} at {clock_time(self.pick.time, 3)}"
        if (apart_s := self.apart_s(session)) is None:
            return f"{found}."
        verdict = "It agrees, being within" if self.agrees(session) else "It disagrees, being beyond"
        return f"{found}, {signed(apart_s)} s from the pick. {verdict} {self.tolerance_s:.2g} s."

    def for_adoption(self) -> Pick | None:
        return self.pick and with_evidence(self.pick, reason=_ADOPTED, rule=Rule.STATION, picker=self.picker)


def opinion_of(outcome: Outcome, phase: str) -> Opinion:
    """Of a run of a picker."""
    task, name = outcome.task, outcome.task.analysis.name
    if outcome.problem:
        return Opinion(PickerSettings(name, "", "", ""), task.data_window.station_id, phase, None, outcome.problem)
    given = task.constraints(outcome.record_preset)
    asked = given.p_search if phase == "P" else given.s_search
    preset = task.preset or outcome.record_preset
    picker = settings_of(name, outcome.parameters, task.variant, preset)
    opinion = Opinion(picker, task.data_window.station_id, phase, None, "", asked or outcome.value.searched.get(phase))
    reading = own_reading(name, outcome.value, task.data_window.motion, phase)
    if isinstance(reading, str):
        return replace(opinion, reason=reading)
    # A plug-in may pay no heed to the window.
    searched = opinion.searched if given.allows(phase, reading.time) else None
    return replace(opinion, pick=reading, searched=searched, tolerance_s=agreement_tolerance_s(phase, preset, asked))
