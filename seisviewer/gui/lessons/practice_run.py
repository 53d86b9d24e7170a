"""Practice: the student picks blind, and is then marked against the reference."""

import secrets
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from seisviewer.gui.lessons.classroom import MARKING, PREPARING, Activity, Classroom
from seisviewer.gui.lessons.looks import display_for, look_of, section_share
from seisviewer.gui.state.notices import Notice, Severity
from seisviewer.model import edits, slots
from seisviewer.model.errors import FileError
from seisviewer.model.pick import MANUAL, Pick, Status
from seisviewer.model.times import Span
from seisviewer.teaching.exercises import LEVELS, PASS_SCORE, Exercise, generated_exercise, teachers_exercises
from seisviewer.teaching.hints import Filtering
from seisviewer.teaching.scene import Look
from seisviewer.teaching.scoring import Mark, mark_picks, total_score

STUDENT = "student"
# Every other panel marks where a method would pick.
_UNAIDED_PANELS = {
    *("learn", "events", "picks", "wadati", "map", "residuals", "travel-times", "magnitude"),
    *("particle-motion", "spectrogram", "spectrum"),
}
_AIDING_EDITS = {"Auto-pick": "auto-pick", "Refine": "refine", "Adopt": "adopted pick", "Detect": "detection"}
_TOLERANCES_IN_SIGHT = 20


class PracticeRun(Activity):
    """It works through `prepared`, a teacher's exercises, or without any, through generated ones from `level` up."""

    def __init__(
        self, classroom: Classroom, first: Exercise, level: int = 0, prepared: Sequence[Exercise] = ()
    ) -> None:
        super().__init__(classroom)
        self.exercise, self.level, self.prepared = first, level, prepared
        self.number = 1
        self.marks: list[Mark] = []
        self.aids: set[str] = set()
        self.picks: tuple[Pick, ...] = ()
        self._event_id = ""
        self.state.session.changed.connect(self._watch)
        classroom.panels_changed.connect(self._watch)

    @property
    def student(self) -> str:
        return self.state.preferences.get(STUDENT, self.state.preferences.analyst)

    @property
    def has_next(self) -> bool:
        return not self.prepared or self.number < len(self.prepared)

    @property
    def moves_up(self) -> bool:
        passed = bool(self.marks) and total_score(self.marks) >= PASS_SCORE and not self.aids
        return passed and not self.prepared and self.level + 1 < len(LEVELS)

    def begin(self) -> None:
        session, view, material = self.state.session, self.state.view, self.exercise.material
        event, setup = self.exercise.blank(f"Exercise {self.number}")
        self._event_id, self.marks, self.aids, self.picks = "", [], set(), ()
        self.classroom.show(event, setup, material.waveforms)
        kept = tuple(id_ for id_ in self.classroom.panel_ids if id_ in self.classroom.open_panels & _UNAIDED_PANELS)
        self.classroom.arranged.emit(
            kept if self.number > 1 else ("particle-motion",), section_share(len(session.rows))
        )
        view.adjust(**vars(display_for(Look(filter=self.exercise.filter))))
        session.select_station(next(each for each in session.rows if each in material.stations), follow=False)
        view.section.show(material.span)
        view.detail.show(material.span)
        self._event_id = event.id
        self.changed.emit()

    def end(self) -> None:
        """Picks that were never submitted are kept too, marked as such."""
        self.state.jobs.cancel(MARKING)
        if self.picks and not self.marks:
            exercise = self.exercise
            self._record(mark_picks(self.picks, exercise.material, leniency=exercise.leniency), submitted=False)
        self._event_id, self.picks = "", ()

    def submit(self) -> None:
        picks, exercise, look = self.picks, self.exercise, look_of(self.state.view.display)
        filtering = Filtering(look.filter[1], look.zero_phase)
        self.state.jobs.run(
            MARKING,
            lambda progress: mark_picks(
                picks, exercise.material, leniency=exercise.leniency, filtering=filtering, progress=progress
            ),
            self._reveal,
            label="Marking",
        )

    def go_on(self) -> None:
        if self.prepared:
            self._take(self.prepared[self.number], self.level)
        else:
            self.choose_level(self.level + self.moves_up)

    def choose_level(self, level: int) -> None:
        self.state.jobs.run(PREPARING, lambda _: _generated(level), lambda made: self._take(made, level))

    def look_at(self, mark: Mark) -> None:
        """Both the pick and its reference, as closely as they allow."""
        session, times = self.state.session, [pick.time for pick in (mark.reference, mark.pick) if pick]
        if own := slots.existing(session.committed, *slots.slot(mark.reference)) if session.committed else None:
            session.select_pick(own, follow=False)
        margin_s = max(_TOLERANCES_IN_SIGHT * mark.tolerance_s / 2, abs(mark.error_s or 0) / 2)
        self.state.view.detail.show(Span(min(times), max(times)).padded(margin_s, 1.5 * margin_s))

    def _take(self, exercise: Exercise, level: int) -> None:
        self.end()
        self.exercise, self.level, self.number = exercise, level, self.number + 1
        self.begin()

    def _watch(self) -> None:
        """Help counts once it has been seen, even if it is undone."""
        session = self.state.session
        if self.marks or self._event_id not in session.review.summaries:
            return
        self.picks = session.review.event(self._event_id).picks
        self.aids |= {aid for label, aid in _AIDING_EDITS.items() if session.review.undo_label.startswith(label)}
        if not self.aids and any(pick.method != MANUAL for pick in self.picks):
            self.aids.add("automatic picks")
        self.aids |= {f"{id_} panel" for id_ in self.classroom.open_panels - _UNAIDED_PANELS}
        self.changed.emit()

    def _reveal(self, marks: list[Mark]) -> None:
        """A reference shows as the ghost of the student's pick, or as a dashed pick where there is none."""
        session = self.state.session
        self.marks = marks
        self._record(marks, submitted=True)
        if self._event_id in session.review.summaries:
            session.show_event(self._event_id)
            missed = (replace(mark.reference, status=Status.AUTOMATIC) for mark in marks if mark.pick is None)
            shown = (replace(pick, auto_time=None) for pick in (*self.picks, *missed))
            session.findings.automatic_times = {slots.slot(mark.reference): mark.reference.time for mark in marks}
            session.commit("Submit", [edits.with_picks(session.review.event(self._event_id), shown)])
            session.review.forget_history()
            session.reassess()
        self.classroom.mark_traces({}, marks)
        self.state.view.section.show(self.exercise.material.arrivals_span)
        self.look_at(min(marks, key=lambda mark: (not mark.hint, mark.pick is None, mark.score)))
        self.changed.emit()

    def _record(self, marks: list[Mark], *, submitted: bool) -> None:
        try:
            self.classroom.results.add(self.student, self.exercise, marks, self.aids, submitted=submitted)
        except FileError as error:
            text = f"Practice results are not being saved to {error}. Export them before you close the window."
            self.state.notices.post(Notice("results", text, Severity.ERROR))


def _generated(level: int) -> Exercise:
    return generated_exercise(LEVELS[level], secrets.randbelow(1_000_000))


def open_practice(classroom: Classroom, path: Path | None = None) -> None:
    """On a teacher's review, or else on generated earthquakes."""
    classroom.state.jobs.run(
        PREPARING,
        lambda progress: teachers_exercises(path, progress) if path else [_generated(0)],
        lambda made: classroom.start(PracticeRun(classroom, made[0], prepared=made if path else ())),
        label="Preparing practice",
    )
