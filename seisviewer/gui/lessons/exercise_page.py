"""A lecturer's exercise as the student sees it: who is working, what to pick, and handing in."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from seisviewer.formats.classwork_header import HAND_IN_SUFFIX
from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import button, label, literal
from seisviewer.gui.lessons.blind_run import STUDENT
from seisviewer.gui.lessons.classroom import PREPARING, Classroom
from seisviewer.gui.lessons.exercise_run import ExerciseRun
from seisviewer.gui.lessons.marks_view import HOW_TO_PICK, MarksView
from seisviewer.gui.lessons.parts import Page, Prose, drop_down, heading, leave_button, row
from seisviewer.gui.views.common.choosers import ask, choose_output
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.teaching.classwork.assignment import Assignment, Brief
from seisviewer.teaching.classwork.exercise_file import read_exercise
from seisviewer.teaching.classwork.hand_in import EventAttempt, WorkInProgress
from seisviewer.teaching.classwork.making import summary_of
from seisviewer.teaching.material import first_arrivals
from seisviewer.teaching.scoring import total_score

_LONGEST_NAME = 80
_STATIONS_NAMED = 12
_RULES = {
    True: "Each event is submitted once, and you then see the answers.",
    False: "You can change your picks until you hand them in. No answers are shown.",
}
_AIDS = "Auto-pick, Refine and the methods' panels are recorded as help."


class StudentDialog(FormDialog):
    """Work is kept under the student's name, so that a computer can be shared."""

    def __init__(self, parent: QWidget, classroom: Classroom, exercise: Assignment, path: Path) -> None:
        super().__init__(parent, classroom.state.view, "Exercise", "Start")
        self._classroom, self._exercise, self._path = classroom, exercise, path
        self.form.addRow(heading(exercise.title))
        self.form.addRow(label(f"{summary_of(exercise)} to make. {_RULES[exercise.feedback]} {_AIDS}", wrap=True))
        known = classroom.state.preferences.get(STUDENT, "")
        self.name = self.add_text("Your name", "As your lecturer knows you", known)
        self.name.setMaxLength(_LONGEST_NAME)
        self.earlier = label(faint=True, wrap=True)
        self.body.addWidget(self.earlier)
        self.name.textChanged.connect(self._describe_earlier_work)
        self._describe_earlier_work()
        self.setMinimumWidth(460)
        self.name.selectAll()

    def submit(self) -> None:
        if not (student := self.name.text().strip()):
            raise SeisViewerError("Type your name first: it goes on what you hand in.")
        self._classroom.state.preferences.set(STUDENT, student)
        self._classroom.start(ExerciseRun(self._classroom, self._exercise, self._path, student))
        self.accept()

    def _describe_earlier_work(self) -> None:
        picks = WorkInProgress(self._exercise, self.name.text()).hand_in.pick_count
        self.earlier.setText(f"You go on from the {counted(picks, 'pick')} made under this name." if picks else " ")


def open_exercise(
    window: QWidget, classroom: Classroom, path: Path, declined: Callable[[], None], *, asks_name: bool
) -> None:
    def start(exercise: Assignment) -> None:
        if not asks_name:
            classroom.start(ExerciseRun(classroom, exercise, path, ""))
            return
        dialog = StudentDialog(window, classroom, exercise, path)
        dialog.rejected.connect(declined)
        dialog.open()

    classroom.state.jobs.run(PREPARING, lambda _: read_exercise(path).for_students(), start, label="Opening")


class ExercisePage(Page):
    def __init__(self, run: ExerciseRun) -> None:
        super().__init__()
        self.run, exercise = run, run.exercise
        self.events = drop_down("Event", "Your picks on each are kept", [""] * len(exercise.events), run.go_to)
        self.events.setVisible(len(exercise.events) > 1)
        self.instructions, self.text, self.verdict = Prose(), Prose(), Prose()
        self.marks, self.kept = MarksView(run), label(faint=True, wrap=True)
        self.to_do, self.aids = label(wrap=True), label(faint=True, wrap=True)
        self.fault = Prose()
        self.submit = button("Submit", "See the answers and your score. An event is submitted once.", self._submit)
        self.submit.setVisible(exercise.feedback)
        self.next = button("Next", "The next event", lambda: run.go_to(run.index + 1))
        self.next.setVisible(len(exercise.events) > 1)
        self.hand_in = button("Hand in…", "Write your picks to one file, to give to your lecturer", self._hand_in)
        self.leave = leave_button(run.classroom)
        head = heading(exercise.title), label(run.work.hand_in.student, faint=True, wrap=True), self.events
        for widget in (*head, self.instructions, self.text, self.verdict, self.marks):
            self.column.addWidget(widget)
        self.column.addStretch(1)
        for widget in (self.to_do, self.aids, self.fault, self.kept):
            self.foot.addWidget(widget)
        buttons = (self.leave, self.hand_in, self.next, self.submit)
        for each in buttons:
            each.setMinimumWidth(40)
        self.foot.addLayout(row(*buttons))

    def refresh(self) -> None:
        run, theme, count = self.run, self.run.state.view.theme, len(self.run.exercise.events)
        for number, (event, attempt) in enumerate(zip(run.exercise.events, run.attempts, strict=True)):
            self.events.setItemText(number, f"Event {number + 1} of {count}: {_progress(event.brief, attempt)}")
        self.events.setCurrentIndex(run.index)
        self.instructions.show_message("" if run.submitted else run.exercise.instructions, theme.accent)
        self.text.show_message("" if run.submitted else f"{_task(run.current.brief)}\n\n{HOW_TO_PICK}")
        self.verdict.show_message(self._verdict(), theme.faint)
        self.marks.refresh()
        left = _unpicked(run.current.brief, run.attempts[run.index])
        self.to_do.setText(f"Still to pick: {_listed(left)}." if left else "All are picked.")
        self.to_do.setVisible(not run.submitted)
        self.aids.setText(f"Recorded as assisted: {', '.join(sorted(run.aids))}.")
        self.aids.setVisible(bool(run.aids))
        unsaved = f"**Your picks are not being kept.** Hand in before you leave. {run.save_fault}"
        self.fault.show_message(unsaved if run.save_fault else "", theme.alert)
        self._show_kept()
        self.submit.setEnabled(bool(first_arrivals(run.picks)) and not run.submitted)
        self.next.setEnabled(run.index + 1 < count)
        self.hand_in.setEnabled(bool(run.work.hand_in.pick_count))

    def _show_kept(self) -> None:
        run, last = self.run, self.run.last_hand_in
        if last:
            path, is_current = last
            advice = "Give that file to your lecturer." if is_current else "Your work has changed since: hand in again."
            self.kept.setText(f"Written to “{path.name}”. {advice}")
        else:
            self.kept.setText("Not handed in yet." + " Your picks are kept on this computer." * (not run.save_fault))
        self.kept.setToolTip(literal(str(last[0]) if last else ""))

    def _verdict(self) -> str:
        run = self.run
        if not run.marks:
            return ""
        is_done = all(attempt.submitted for attempt in run.attempts)
        outlook = "Every event is submitted. Now hand in." if is_done and not (run.last_hand_in or (0, 0))[1] else ""
        return f"**Score {total_score(run.marks)} of 100.** {outlook}"

    def _submit(self) -> None:
        left = _unpicked(self.run.current.brief, self.run.attempts[self.run.index])
        question = f"You have not picked {_listed(left)}. A missing pick scores 0, and an event is submitted only once."
        if not left or ask(self, question, "Submit"):
            self.run.submit()

    def _hand_in(self) -> None:
        run, kinds = self.run, {"Hand-in": (HAND_IN_SUFFIX,)}
        name = f"{run.exercise.title} - {run.work.hand_in.student}{HAND_IN_SUFFIX}"
        if path := choose_output(self, "Hand in", name, kinds):
            try:
                run.hand_in(path)
            except FileError as error:
                run.state.notices.error(error)


def _task(brief: Brief) -> str:
    waves = {task.waves for task in brief.stations}
    what = " and ".join(sorted(set("".join(waves))))
    some = " Some stations need only one of the two." if len(waves) > 1 else ""
    return f"**Pick {what}** of the earthquake that is shaded. Click a row to see that station's components.{some}"


def _unpicked(brief: Brief, attempt: EventAttempt) -> list[str]:
    """Such as `AGE P+S`."""
    picked = first_arrivals(attempt.picks)
    left = ((task, [wave for wave in task.waves if (task.station, wave) not in picked]) for task in brief.stations)
    return [f"{task.station.station}\N{NO-BREAK SPACE}{'+'.join(waves)}" for task, waves in left if waves]


def _listed(stations: list[str]) -> str:
    more = f" and {counted(len(stations) - _STATIONS_NAMED, 'more station')}" if stations[_STATIONS_NAMED:] else ""
    return ", ".join(stations[:_STATIONS_NAMED]) + more


def _progress(brief: Brief, attempt: EventAttempt) -> str:
    picked = first_arrivals(attempt.picks)
    asked = [(task.station, wave) in picked for task in brief.stations for wave in task.waves]
    return "submitted" if attempt.submitted else f"{sum(asked)} of {len(asked)} picked"
