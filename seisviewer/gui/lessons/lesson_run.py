"""A lesson in progress."""

from dataclasses import dataclass, replace
from functools import partial

from seisviewer.gui.lessons.classroom import MARKING, PREPARING, Activity, Classroom
from seisviewer.gui.lessons.looks import display_for, look_of, section_share
from seisviewer.model.event import Event
from seisviewer.teaching.aids import Aid
from seisviewer.teaching.lesson import Lesson, ReadyStep, prepare
from seisviewer.teaching.scoring import Mark
from seisviewer.teaching.tasks import Attempt, DisplayTask, Verdict

FINISHED = "finished lessons"


@dataclass
class Work:
    """What the student has done at one step. It is there again on coming back.

    `answered` is set once the task is passed or its answer shown, and unlike `passed` does not outlast Reset.
    """

    event: Event
    answer: str = ""
    verdict: Verdict | None = None
    passed: bool = False
    answered: bool = False
    solution: str = ""
    revealed: tuple[Mark, ...] = ()


class LessonRun(Activity):
    """Every step starts from its own scene, so that its text holds whatever was done or skipped before."""

    def __init__(self, classroom: Classroom, lesson: Lesson, steps: list[ReadyStep]) -> None:
        super().__init__(classroom)
        self.lesson, self.steps = lesson, steps
        self.works = [Work(step.event) for step in steps]
        self.index = 0

    @property
    def ready(self) -> ReadyStep:
        return self.steps[self.index]

    @property
    def work(self) -> Work:
        return self.works[self.index]

    @property
    def tally(self) -> tuple[int, int]:
        """Tasks passed, and tasks set."""
        return sum(work.passed for work in self.works), sum(ready.step.task is not None for ready in self.steps)

    @property
    def undone(self) -> list[int]:
        """The numbers of the steps whose task is not passed."""
        steps = enumerate(zip(self.steps, self.works, strict=True), 1)
        return [number for number, (ready, work) in steps if ready.step.task and not work.passed]

    def begin(self) -> None:
        self._show_step()

    def go_to(self, index: int) -> None:
        self.state.jobs.cancel(MARKING)
        self.work.event = self._event()
        self.index = index
        self._show_step()

    def restart_step(self) -> None:
        self.state.jobs.cancel(MARKING)
        self.works[self.index] = Work(self.ready.event, passed=self.work.passed)
        self._show_step()

    def check(self) -> None:
        if task := self.ready.step.task:
            attempt = Attempt(self.ready.material, self._event(), look_of(self.state.view.display), self.work.answer)
            self.state.jobs.run(MARKING, lambda _: task.check(attempt), self._take)

    def show_solution(self) -> None:
        """The task does not count as passed until it is then done."""
        task, work = self.ready.step.task, self.work
        if task and work.verdict:
            work.solution, work.revealed = task.solution(self.ready.material), work.verdict.marks
            self.classroom.mark_traces(self.ready.shading, work.revealed)
            self._give_aids_back()
            if isinstance(task, DisplayTask):
                view = self.state.view
                view.adjust(**vars(display_for(replace(look_of(view.display), **dict(task.wanted)))))
            self.changed.emit()

    def _event(self) -> Event:
        review, event = self.state.session.review, self.ready.event
        return review.event(event.id) if event.id in review.summaries else replace(event, picks=(), origins=())

    def _take(self, verdict: Verdict) -> None:
        work = self.work
        work.verdict, work.solution = verdict, ""
        work.passed |= verdict.passed
        if verdict.passed:
            self._give_aids_back()
        if not self.undone:
            self.state.preferences.set(FINISHED, self.state.preferences.table(FINISHED) | {self.lesson.name: True})
        self.changed.emit()

    def _give_aids_back(self) -> None:
        step, view = self.ready.step, self.state.view
        predictions_waited = Aid.MARKS in view.display.withheld and step.scene.look.predicted
        self.work.answered = True
        view.adjust(withheld=frozenset(), predicted=view.display.predicted or predictions_waited)

    def _show_step(self) -> None:
        ready, session, view = self.ready, self.state.session, self.state.view
        withheld = frozenset() if self.work.answered else ready.step.withheld
        self.classroom.show(self.work.event, ready.material.setup, ready.material.waveforms)
        self.state.predictions.expect_surface_waves(ready.material.surface_waves)
        self.classroom.arranged.emit(ready.step.scene.panels, section_share(len(session.rows)))
        view.adjust(**vars(display_for(ready.step.scene.look, withheld)))
        session.select_station(ready.station, follow=False)
        view.section.show(ready.zoom if len(session.rows) < 2 else ready.material.arrivals_span)
        view.detail.show(ready.zoom)
        self.classroom.mark_traces(ready.shading, self.work.revealed)
        self.classroom.player.suit_the_view()
        self.changed.emit()


def open_lesson(classroom: Classroom, lesson: Lesson) -> None:
    """Its data is made or read in the background."""
    classroom.state.jobs.run(
        PREPARING,
        partial(prepare, lesson),
        lambda steps: classroom.start(LessonRun(classroom, lesson, steps)),
        label="Preparing the lesson",
    )
