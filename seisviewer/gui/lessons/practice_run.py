"""Practice: the student picks blind, and is then marked against the reference."""

import secrets
from collections.abc import Sequence
from pathlib import Path

from seisviewer.gui.lessons.blind_run import STUDENT, BlindRun
from seisviewer.gui.lessons.classroom import MARKING, PREPARING, Classroom
from seisviewer.gui.state.notices import Notice, Severity
from seisviewer.model.errors import FileError
from seisviewer.teaching.exercises import (
    LEVELS,
    PASS_SCORE,
    Exercise,
    first_band,
    generated_exercise,
    teachers_exercises,
)
from seisviewer.teaching.scoring import Mark, mark_picks, total_score


class PracticeRun(BlindRun):
    """It works through `prepared`, a teacher's exercises, or without any, through generated ones from `level` up."""

    def __init__(
        self, classroom: Classroom, first: Exercise, level: int = 0, prepared: Sequence[Exercise] = ()
    ) -> None:
        super().__init__(classroom)
        self.exercise, self.level, self.prepared = first, level, prepared
        self.number = 1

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
        material, self.aids, self.picks = self.exercise.material, set(), ()
        self.show_blind(f"Exercise {self.number}", material, first_band(material), material.stations)
        self.changed.emit()

    def end(self) -> None:
        """Picks that were never submitted are kept too, marked as such."""
        self.state.jobs.cancel(MARKING)
        if self.picks and not self.marks:
            exercise = self.exercise
            self._record(mark_picks(self.picks, exercise.material, leniency=exercise.leniency), submitted=False)
        self.stop_watching()
        self.picks = ()

    def submit(self) -> None:
        picks, exercise, filtering = self.picks, self.exercise, self.filtering
        self.state.jobs.run(
            MARKING,
            lambda progress: mark_picks(
                picks, exercise.material, leniency=exercise.leniency, filtering=filtering, progress=progress
            ),
            self._take_marks,
            label="Marking",
        )

    def go_on(self) -> None:
        if self.prepared:
            self._take(self.prepared[self.number], self.level)
        else:
            self.choose_level(self.level + self.moves_up)

    def choose_level(self, level: int) -> None:
        self.state.jobs.run(PREPARING, lambda _: _generated(level), lambda made: self._take(made, level))

    def _take(self, exercise: Exercise, level: int) -> None:
        self.end()
        self.exercise, self.level, self.number = exercise, level, self.number + 1
        self.begin()

    def _take_marks(self, marks: list[Mark]) -> None:
        self._record(marks, submitted=True)
        self.reveal(marks, self.exercise.material)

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
