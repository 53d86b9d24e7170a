"""The stored evidence for a pick, or for its absence, in words."""

from dataclasses import dataclass

from seisviewer.gui.state.session import Session
from seisviewer.gui.views.panels.methods.opinions import pick_in_hand
from seisviewer.model.codes import StationId
from seisviewer.model.evidence import Evidence, PickerSettings
from seisviewer.model.pick import MANUAL, Pick
from seisviewer.model.times import seconds
from seisviewer.pipeline.wording import joined, signed


@dataclass(frozen=True, slots=True)
class Explanation:
    """Of one phase at one station. There may be a `pick` without `evidence`, and evidence for why there is none."""

    station: StationId
    phase: str
    pick: Pick | None
    evidence: Evidence | None

    @property
    def picker(self) -> PickerSettings | None:
        return self.evidence.picker if self.evidence else None

    @property
    def chosen_time(self) -> int | None:
        """Where the picker put it."""
        return (self.pick.auto_time or self.pick.time) if self.pick else None

    @property
    def moved_s(self) -> float:
        return seconds(self.pick.time - self.pick.auto_time) if self.pick and self.pick.auto_time else 0.0

    @property
    def heading(self) -> str:
        what = f"{self.pick.phase} at {self.station}" if self.pick else f"No {self.phase} at {self.station}"
        return joined(what, self.picker.method if self.picker else self.pick and self.pick.method)

    def was_made_by(self, method: str, variant: str) -> bool:
        """An empty `variant` stands for any."""
        return self.picker is not None and self.picker.method == method and variant in ("", self.picker.variant)

    @property
    def text(self) -> str:
        moved = f"Moved {signed(self.moved_s, 2 if abs(self.moved_s) >= 0.01 else 3)} s since" if self.moved_s else ""
        if self.evidence is None:
            return f"{self._why_no_evidence()} {moved}{'.' * bool(moved)}".rstrip()
        reason = self._reason(self.evidence)
        return f"{moved}; this is for the picker's time. {reason}" if moved else reason

    def _why_no_evidence(self) -> str:
        if self.pick is None:
            return f"There is no {self.phase} here, and no picker has recorded why."
        if self.pick.method == MANUAL:
            return "No evidence: this pick was made by hand."
        if self.pick.auto_time is None:
            return "No evidence: this pick was imported."
        return "No evidence: this automatic pick was imported, or made by a release that kept none."

    def _reason(self, evidence: Evidence) -> str:
        reason = evidence.reason or "the picker gave no reason"
        facts = []
        if (chosen := self.chosen_time) is not None:
            if evidence.predicted_time is not None:
                later = chosen - evidence.predicted_time
                facts.append(f"{_offset(later)} than predicted" if round(seconds(later), 2) else "just as predicted")
            if evidence.rivals and evidence.score is not None and evidence.rivals[0].score > evidence.score:
                facts.append(f"a stronger candidate is {_offset(evidence.rivals[0].time - chosen)}")
        return f"{reason[0].upper()}{reason[1:]}{': ' * bool(facts)}{'; '.join(facts)}."


def _offset(later: int) -> str:
    return f"{abs(seconds(later)):.2f} s {'later' if later >= 0 else 'earlier'}"


def explanation_of(session: Session, station: StationId, phase: str) -> Explanation:
    """Of the pick in hand; with none, of a rejected one, or of why the picker gave none."""
    same = (pick for pick in session.picks_at(station) if phase in (pick.wave, pick.phase))
    if pick := pick_in_hand(session, station, phase) or next(same, None):
        return Explanation(station, phase, pick, pick.evidence)
    missing = session.committed.missing_picks if session.committed else ()
    evidence = next((each.evidence for each in missing if (each.station, each.phase) == (station, phase)), None)
    return Explanation(station, phase, None, evidence)
