"""A student at work on a lecturer's exercise."""

from dataclasses import replace
from pathlib import Path

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.gui.lessons.blind_run import BlindRun
from seisviewer.gui.lessons.classroom import MARKING, Classroom
from seisviewer.gui.state.notices import Notice, Severity
from seisviewer.model.codec import digest
from seisviewer.model.errors import FileError
from seisviewer.model.times import enclosing
from seisviewer.teaching.classwork.assignment import AssignedEvent, Assignment
from seisviewer.teaching.classwork.hand_in import EventAttempt, WorkInProgress, write_hand_in
from seisviewer.teaching.scoring import mark_picks

# For each piece of work, the name and digest of the last hand-in that was written of it.
_HANDED_IN = "hand-ins"
_TOPIC = "classwork"
# Of the time that the stations' windows take, shown at either side of them.
_MARGIN = 0.2


class ExerciseRun(BlindRun):
    """It goes on from where this student stopped, if they have worked on it on this computer."""

    def __init__(self, classroom: Classroom, exercise: Assignment, path: Path, student: str) -> None:
        super().__init__(classroom)
        self.exercise, self.path, self.work = exercise, path, WorkInProgress(exercise, student)
        self.index = 0
        self.save_fault: FileError | None = None

    @property
    def current(self) -> AssignedEvent:
        return self.exercise.events[self.index]

    @property
    def attempts(self) -> list[EventAttempt]:
        return [self.work.hand_in.attempt(event.brief.key) for event in self.exercise.events]

    @property
    def submitted(self) -> bool:
        return self.attempts[self.index].submitted

    @property
    def last_hand_in(self) -> tuple[Path, bool] | None:
        """The file, and whether it holds the work as it now is."""
        match self.state.preferences.table(_HANDED_IN).get(self.work.hand_in.id):
            case [str(name), written]:
                return Path(name), written == digest(self.work.hand_in.attempts)
        return None

    def begin(self) -> None:
        self.go_to(next((number for number, one in enumerate(self.attempts) if not one.submitted), 0))
        if fault := self.work.fault:
            text = f"Your earlier picks cannot be read, so you start afresh. That file is kept. {fault}"
            self.state.notices.post(Notice(_TOPIC, text, Severity.ERROR))

    def end(self) -> None:
        self.stop_watching()
        self.state.notices.withdraw(_TOPIC)

    def go_to(self, index: int) -> None:
        self.state.jobs.cancel(MARKING)
        self.index = index
        brief, material, attempt = self.current.brief, self.current.material, self.attempts[index]
        self.picks, self.aids = attempt.picks, set(attempt.aids)
        low_hz, high_hz = brief.band
        title = f"Event {index + 1} of {len(self.exercise.events)}"
        self.show_blind(title, material, (low_hz, high_hz), (task.station for task in brief.stations))
        windows = {task.station: {"this earthquake": task.window} for task in brief.stations}
        self.classroom.mark_traces({}, by_station=windows)
        span = enclosing([task.window for task in brief.stations]) or material.span
        for view in (self.state.view.section, self.state.view.detail):
            view.show(span.padded(_MARGIN * span.duration_s, _MARGIN * span.duration_s).within(material.span))
        if attempt.submitted:
            self._show_answers()
        self.changed.emit()

    def work_changed(self) -> None:
        self._keep(submitted=False)

    def submit(self) -> None:
        """Stored before the answers show."""
        self._keep(submitted=True)
        self._show_answers()
        self.changed.emit()

    def hand_in(self, path: Path) -> None:
        refuse_inputs(path, [self.path, *self.state.session.protected_files])
        hand_in, preferences = self.work.hand_in, self.state.preferences
        write_hand_in(path, hand_in)
        preferences.set(_HANDED_IN, preferences.table(_HANDED_IN) | {hand_in.id: [str(path), digest(hand_in.attempts)]})
        self.changed.emit()

    def _keep(self, *, submitted: bool) -> None:
        picks = tuple(replace(pick, evidence=None, author="") for pick in self.picks)
        attempt = EventAttempt(self.current.brief.key, picks, tuple(sorted(self.aids)), submitted, self.filtering)
        try:
            self.work.keep(attempt)
            self.save_fault = None
        except FileError as error:
            self.save_fault = error
        if self.submitted and not submitted:
            # Another window has submitted this event meanwhile.
            self.stop_watching()
            self.state.notices.post(Notice(_TOPIC, "This event was submitted in another window; those picks count."))

    def _show_answers(self) -> None:
        self.stop_watching()
        material, attempt = self.current.material, self.attempts[self.index]
        if material.reference.picks:
            self.state.jobs.run(
                MARKING,
                lambda progress: mark_picks(attempt.picks, material, filtering=attempt.filtering, progress=progress),
                lambda marks: self.reveal(marks, material),
                label="Marking",
            )
