"""Asking the lecturer what goes into an exercise."""

from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QPlainTextEdit, QSpinBox, QWidget

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.classwork_header import EXERCISE_SUFFIX
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.notices import Notice, Severity
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.gui.views.dialogs.event_scopes import event_scopes, scope_box
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Progress
from seisviewer.teaching.classwork.assignment import Assignment
from seisviewer.teaching.classwork.exercise_file import answers_path
from seisviewer.teaching.classwork.making import ExerciseOrder, NothingToAssign, make_exercise, summary_of

_WHAT = "The file holds the waveforms and stations. Your accepted P and S picks of quality 0–3 are the answers."
_ANSWERS = {
    True: "They are in the file, where a determined student can read them: use this for practice.",
    False: "They stay on this computer, for marking: use this for marks that count.",
}


class ExerciseDialog(FormDialog):
    def __init__(self, parent: QWidget, state: WindowState) -> None:
        super().__init__(parent, state.view, "Make an exercise", "Write…")
        self._state, self._scopes = state, event_scopes(state.session, state.selection.ids)
        self.title = self.add_text("Title", "Students see it. Left empty, it is the file's name.")
        self.scope = scope_box(self._scopes, "Which events the students pick")
        self.nearest = described(QSpinBox(), "Stations", "Keep only the first stations to record each event")
        self.nearest.setRange(0, 999)
        self.nearest.setPrefix("The nearest ")
        self.nearest.setSpecialValueText("All that have an accepted pick")
        self.instructions = described(QPlainTextEdit(), "Instructions", "Shown beside the traces")
        self.instructions.setPlaceholderText("What to look for, and when to hand in")
        self.instructions.setTabChangesFocus(True)
        shown = "Show students the answers once they submit"
        self.feedback, self.about = described(QCheckBox(shown), shown), label(faint=True, wrap=True)
        for name, field in (("Events", self.scope), ("Stations", self.nearest), ("Instructions", self.instructions)):
            self.form.addRow(label(name), field)
        self.form.addRow(label(""), self.feedback)
        self.body.addWidget(self.about)
        self.feedback.toggled.connect(lambda on: self.about.setText(f"{_WHAT} {_ANSWERS[on]}"))
        self.feedback.setChecked(True)
        self.resize(540, 340)

    def submit(self) -> None:
        name = (self.title.text().strip() or "exercise") + EXERCISE_SUFFIX
        if path := choose_output(self, "Write the exercise", name, {"Exercise": (EXERCISE_SUFFIX,)}):
            self.write(path)

    def write(self, path: Path) -> None:
        """The dialog stays until the file is written, so that a refusal does not lose the instructions."""
        session, choice = self._state.session, self._scopes[self.scope.currentData()].choice
        refuse_inputs(path, session.protected_files)
        text, nearest = self.instructions.toPlainText(), self.nearest.value() or None
        order = ExerciseOrder(path, self.title.text(), text, self.feedback.isChecked(), nearest)
        read, setup, waveforms = session.review.frozen(choice), session.setup, session.waveforms
        notices = self._state.notices
        is_open = [True]
        self.finished.connect(lambda _: is_open.clear())

        def work(progress: Progress) -> tuple[Assignment, list[str]]:
            try:
                return make_exercise(order, read(progress), setup, lambda _: waveforms, progress)
            except NothingToAssign as error:
                raise SeisViewerError(f"No exercise was made: this choice of events {error}.") from error

        def done(result: tuple[Assignment, list[str]]) -> None:
            made, notes = result
            kept = () if made.feedback else (f"the answers are kept in {answers_path(made.id)}",)
            told = "; ".join([f"Wrote {path.name}: {summary_of(made)}", *notes, *kept])
            notices.post(Notice("exercise", f"{told}.", Severity.INFO))
            if is_open:
                self.accept()

        def failed(error: SeisViewerError) -> None:
            (self.complain if is_open else notices.error)(error)

        self._state.jobs.run("exercise", work, done, failed=failed, label=f"Writing {path.name}", essential=True)
