"""What a lesson can ask of a student, and how each answer is checked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model import slots
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Polarity
from seisviewer.pipeline.wording import place_text
from seisviewer.teaching.hints import Filtering
from seisviewer.teaching.later_phases import how_to_pick, mark_later_phase, with_phase_named
from seisviewer.teaching.material import Material
from seisviewer.teaching.scene import Look, named_picks
from seisviewer.teaching.scoring import Mark, mark_picks


class Attempt(NamedTuple):
    """How things stand when the student asks for a check. `answer` is the text typed, or the choice made."""

    material: Material
    event: Event
    look: Look
    answer: str = ""


class Verdict(NamedTuple):
    """`marks` are those of the picks that were checked."""

    passed: bool
    text: str = ""
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, slots=True)
class PickTask:
    picks: tuple[str, ...]
    tolerance_s: float | None = None
    first_motion: bool = False

    def check(self, attempt: Attempt) -> Verdict:
        material, look = attempt.material, attempt.look
        references, filtering = named_picks(material, self.picks), Filtering(look.filter[1], look.zero_phase)
        picks, firsts = attempt.event.picks, [each for each in references if each not in material.later]
        marks = mark_picks(picks, material, firsts, tolerance_s=self.tolerance_s, filtering=filtering)
        marks = [with_phase_named(mark, material) for mark in marks]
        marks += [
            mark_later_phase(picks, material, each, self.tolerance_s) for each in references if each not in firsts
        ]
        faults = [fault for mark in marks if (fault := self._fault(mark, material))]
        # A pick that was given, for its first motion to be read, earns no praise for its time.
        timed = (mark for mark in marks if not (mark.pick and mark.pick.id == mark.reference.id and mark.error_s == 0))
        praise = (f"{_named(mark, material)} is {mark.outcome}." for mark in timed)
        return Verdict(not faults, faults[0] if faults else " ".join(praise), tuple(marks))

    def solution(self, material: Material) -> str:
        ways = [
            ("up" if pick.polarity is Polarity.UP else "down") + _at_station(pick, material)
            for pick in named_picks(material, self.picks)
            if pick.polarity
        ]
        motion = f" The first motion is {', '.join(ways)}." if self.first_motion and ways else ""
        return f"The reference is now shaded on the traces.{motion}"

    def _fault(self, mark: Mark, material: Material) -> str:
        name, key = _named(mark, material), mark.reference.wave
        if mark.pick is None and mark.reference in material.later:
            return f"{name} is not picked yet. {how_to_pick(mark.reference.phase)}"
        if mark.pick is None:
            return f"{name} is not picked yet. Point at its onset and press {key}."
        if not mark.on_time:
            return f"{name} is too {'late' if mark.pick.time > mark.reference.time else 'early'}. {mark.hint}"
        if self.first_motion and mark.reference.polarity and not mark.pick.polarity:
            return f"{name} has no first motion yet. Click its marker, then press U or D."
        if self.first_motion and mark.wrong_first_motion:
            return f"Look again{_at_station(mark.reference, material)}. {mark.hint}"
        return ""


def _named(mark: Mark, material: Material) -> str:
    reference = mark.reference
    phase = reference.phase if reference in material.later else reference.wave
    return phase + _at_station(reference, material)


def _at_station(pick: Pick, material: Material) -> str:
    return f" at {pick.channel.station}" if len(material.stations) > 1 else ""


class Choice(NamedTuple):
    text: str
    right: bool
    why: str


@dataclass(frozen=True, slots=True)
class ChoiceTask:
    choices: tuple[Choice, ...]

    def check(self, attempt: Attempt) -> Verdict:
        chosen = next((choice for choice in self.choices if choice.text == attempt.answer), None)
        return Verdict(chosen.right, chosen.why) if chosen else Verdict(False, "Choose an answer first.")

    def solution(self, material: Material) -> str:
        right = next(choice for choice in self.choices if choice.right)
        return f"The answer is “{right.text}”. {right.why}"


@dataclass(frozen=True, slots=True)
class NumberTask:
    """`slips` are likely wrong answers, each with its explanation."""

    answer: float
    tolerance: float
    unit: str = ""
    slips: tuple[tuple[float, str], ...] = ()

    def check(self, attempt: Attempt) -> Verdict:
        text = attempt.answer.strip().removesuffix(self.unit).replace(",", ".").replace("−", "-")
        try:
            value = float(text)
        except ValueError:
            return Verdict(False, "Type a number first.")
        if self._near(value, self.answer):
            return Verdict(True)
        slip = next((why for wrong, why in self.slips if self._near(value, wrong)), None)
        return Verdict(False, slip or f"That is too {'high' if value > self.answer else 'low'}.")

    def solution(self, material: Material) -> str:
        return f"The answer is {self.answer:g}{'' if self.unit in ('', '°') else ' '}{self.unit}."

    def _near(self, value: float, wanted: float) -> bool:
        apart = (value - wanted + 180) % 360 - 180 if self.unit == "°" else value - wanted
        return abs(apart) <= self.tolerance * (1 + 1e-9)


@dataclass(frozen=True, slots=True)
class DisplayTask:
    wanted: tuple[tuple[str, Any], ...]

    def check(self, attempt: Attempt) -> Verdict:
        unmet = [(name, value) for name, value in self.wanted if getattr(attempt.look, name) != value]
        return Verdict(not unmet, f"The display still needs {_settings_text(unmet)}." if unmet else "")

    def solution(self, material: Material) -> str:
        return f"The window now has {_settings_text(self.wanted)}, as the View menu sets it."


def _settings_text(settings: Iterable[tuple[str, object]]) -> str:
    def text(name: str, value: object) -> str:
        if name == "filter" and isinstance(value, tuple):
            low, high = value
            band = f"{low:g}–{high:g}" if low and high else f"above {low:g}" if low else f"below {high:g}"
            return f"the filter {band} Hz" if low or high else "the filter off"
        return f"{name.replace('_', ' ')} {('on' if value else 'off') if isinstance(value, bool) else value}"

    return " and ".join(text(*setting) for setting in settings)


@dataclass(frozen=True, slots=True)
class RejectTask:
    """These picks must be rejected, and no others."""

    picks: tuple[str, ...]

    def check(self, attempt: Attempt) -> Verdict:
        wanted = {slots.slot(pick) for pick in named_picks(attempt.material, self.picks)}
        rejected = {slots.slot(pick) for pick in attempt.event.picks if pick.rejected}
        if sound := sorted(rejected - wanted):
            station, wave = sound[0]
            return Verdict(False, f"{wave} at {station.station} is a sound pick. Select it and press X to restore it.")
        if wanted - rejected:
            return Verdict(False, "A wrong pick is not yet rejected. Click its marker, then press X.")
        return Verdict(True)

    def solution(self, material: Material) -> str:
        names = (f"{pick.wave} at {pick.channel.station}" for pick in named_picks(material, self.picks))
        return f"Reject {' and '.join(names)}."


@dataclass(frozen=True, slots=True)
class LocateTask:
    """The epicentre from the student's picks must be this near the reference one."""

    within_km: float

    def check(self, attempt: Attempt) -> Verdict:
        origin, true = attempt.event.origin, _epicentre(attempt.material)
        marks = tuple(mark_picks(attempt.event.picks, attempt.material))
        if origin is None or origin.epicentre is None:
            return Verdict(False, "Your picks give no location yet. It takes four, at three stations or more.", marks)
        if origin in attempt.material.reference.origins:
            return Verdict(False, "This location is not yet your own. Press L to locate from your picks.", marks)
        km = float(distance_azimuth(*origin.epicentre, *true)[0])
        return Verdict(km <= self.within_km, f"Your epicentre is {km:.1f} km from the true one.", marks)

    def solution(self, material: Material) -> str:
        place = place_text(*_epicentre(material), 3)
        return f"The true epicentre is at {place}. Each station's reference picks are now shaded when you select it."


def _epicentre(material: Material) -> tuple[float, float]:
    origin = material.reference.origin
    if origin is None or origin.epicentre is None:
        raise SeisViewerError("the data has no reference epicentre")
    return origin.epicentre


Task = PickTask | ChoiceTask | NumberTask | DisplayTask | RejectTask | LocateTask
