"""What a lecturer hands out: events to pick, with their waveforms and instructions."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.times import Span
from seisviewer.teaching.material import Material


class StationTask(NamedTuple):
    """`waves` is `P`, `S` or `PS`. `window` brackets them loosely, since the record may hold other earthquakes."""

    station: StationId
    waves: str
    window: Span


@dataclass(frozen=True, slots=True)
class Brief:
    """What a student is told of one event. `band` is the filter to start with."""

    key: str
    name: str
    band: tuple[float, ...]
    stations: tuple[StationTask, ...]

    def question(self, station: StationId, wave: str) -> str:
        """Names one pick that is asked for, among all of an exercise's."""
        return f"{self.key} {station} {wave}"


@dataclass(frozen=True, slots=True, eq=False)
class AssignedEvent:
    brief: Brief
    material: Material


@dataclass(frozen=True, slots=True, eq=False)
class Assignment:
    """The content of an exercise file.

    `id` stays the same when it is made again from the same events under the same title, so that corrected answers
    mark the earlier hand-ins. With `feedback`, students are shown the answers once they submit.
    """

    id: str
    title: str
    instructions: str
    feedback: bool
    made_at: int
    events: tuple[AssignedEvent, ...]

    @property
    def has_answers(self) -> bool:
        return all(event.material.reference.picks for event in self.events)

    @property
    def questions(self) -> tuple[str, ...]:
        briefs = (event.brief for event in self.events)
        return tuple(one.question(task.station, wave) for one in briefs for task in one.stations for wave in task.waves)

    def for_students(self) -> "Assignment":
        """Without feedback, nothing of the answers is in it."""
        if self.feedback:
            return self
        blank = (
            replace(one, material=replace(one.material, reference=Event(one.brief.name, id=one.brief.key)))
            for one in self.events
        )
        return replace(self, events=tuple(blank))
