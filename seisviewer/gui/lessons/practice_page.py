"""An exercise, and its marks."""

from statistics import fmean

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLineEdit, QWidget

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import button, described, label, literal
from seisviewer.gui.lessons.blind_run import STUDENT
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.marks_view import HOW_TO_PICK, MarksView
from seisviewer.gui.lessons.parts import Page, Prose, drop_down, heading, leave_button, outline, row
from seisviewer.gui.lessons.practice_run import PracticeRun
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.model.errors import FileError
from seisviewer.teaching.exercises import LEVELS, PASS_SCORE
from seisviewer.teaching.scoring import total_score

EXPORT_TIP = "Every exercise since the window opened, as CSV"


def export_results(parent: QWidget, classroom: Classroom) -> None:
    if path := choose_output(parent, "Export practice results", "practice results.csv", {"CSV": (".csv",)}):
        try:
            refuse_inputs(path, classroom.state.session.protected_files)
            classroom.results.write(path)
        except FileError as error:
            classroom.state.notices.error(error)
        else:
            classroom.state.notices.hint(f"Wrote {counted(len(classroom.results.rows), 'mark')} to {path.name}.")


class PracticePage(Page):
    def __init__(self, run: PracticeRun) -> None:
        super().__init__()
        self.run, state = run, run.state
        self.title, self.text, self.verdict, self.marks = heading(), Prose(), Prose(), MarksView(run)
        self.aids, self.tally = (label(faint=True, wrap=True) for _ in range(2))
        titles = [f"Level {number}: {level.title}" for number, level in enumerate(LEVELS, 1)]
        self.level = drop_down("Level", "Start an exercise at this level", titles, run.choose_level)
        self.name = described(QLineEdit(run.student), "Your name", "It goes into the results")
        self.name.setPlaceholderText("Your name, for the results")
        self.name.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.name.textEdited.connect(lambda text: state.preferences.set(STUDENT, text.strip()))
        self.name.returnPressed.connect(self.name.clearFocus)
        self.submit = button("Submit", "See the reference and your score. An exercise is marked once.", run.submit)
        self.next = button("Next", "Another exercise", run.go_on)
        self.export = button("Export…", EXPORT_TIP, lambda: export_results(self, run.classroom))
        self.leave = leave_button(run.classroom)
        for widget in (self.title, self.name, self.level, self.text, self.verdict, self.marks, self.aids):
            self.column.addWidget(widget)
        self.column.addStretch(1)
        self.foot.addWidget(self.tally)
        buttons = (self.leave, self.export, self.next, self.submit)
        for each in buttons:
            each.setMinimumWidth(40)
        self.foot.addLayout(row(*buttons))
        state.view.pointer_moved.connect(self._release_keys)

    def refresh(self) -> None:
        run, marks, results = self.run, self.run.marks, self.run.classroom.results
        self.title.setText(f"Exercise {run.number}" + (f" of {len(run.prepared)}" if run.prepared else ""))
        outline(self.name, run.state.view.theme)
        self.level.setVisible(not run.prepared)
        self.level.setCurrentIndex(run.level)
        self.text.show_message("" if marks else f"{self._brief()}\n\n{HOW_TO_PICK}")
        self.verdict.show_message(self._verdict(), run.state.view.theme.faint)
        self.marks.refresh()
        self.aids.setText(f"Recorded as assisted: {', '.join(sorted(run.aids))}." if run.aids else "")
        self.submit.setEnabled(bool(run.picks) and not marks)
        self.next.setEnabled(run.has_next)
        self.next.setText("Next" if marks else "Skip")
        self.next.setAccessibleName(self.next.text())
        self.export.setEnabled(bool(results.rows))
        scores = results.scores
        self.tally.setText(
            f"{counted(len(scores), 'exercise')} marked, mean score {fmean(scores):.0f}." if scores else ""
        )
        self.tally.setToolTip(literal(f"Kept in {results.path}"))

    def _release_keys(self) -> None:
        """Otherwise P and S would be typed into the name."""
        self.name.clearFocus()

    def _brief(self) -> str:
        material = self.run.exercise.material
        if not self.run.prepared:
            return f"{LEVELS[self.run.level].about} **Pick P and S**, then submit."
        waves = " and ".join(sorted({pick.wave for pick in material.reference.picks}))
        codes = sorted(station.station for station in material.stations)
        where = "every station" if len(codes) == len(self.run.state.session.rows) else ", ".join(codes)
        return f"**Pick {waves}** at {where}, then submit. Only the arrivals that your teacher picked are marked."

    def _verdict(self) -> str:
        run = self.run
        if not run.marks:
            return ""
        if run.moves_up:
            outlook = "Next goes up a level."
        elif run.prepared or run.level + 1 == len(LEVELS):
            outlook = "" if run.has_next else "That was the last exercise."
        else:
            outlook = f"{PASS_SCORE} or more, unassisted, takes you up a level."
        return f"**Score {total_score(run.marks)} of 100.** {outlook}"
