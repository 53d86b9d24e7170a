"""An exercise, and its marks."""

from statistics import fmean

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLineEdit, QWidget

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import button, described, label, literal
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.parts import Page, Prose, drop_down, heading, leave_button, outline, row
from seisviewer.gui.lessons.practice_run import STUDENT, PracticeRun
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.model import slots
from seisviewer.model.errors import FileError
from seisviewer.pipeline.wording import signed
from seisviewer.teaching.exercises import LEVELS, PASS_SCORE
from seisviewer.teaching.scoring import Mark, total_score

EXPORT_TIP = "Every exercise since the window opened, as CSV"
_HOW = (
    "Point at an onset and press `P` or `S`. The wheel zooms, `+` raises the gain, and a marker can be dragged. "
    "`U` or `D` gives the first motion of a selected P, if you can read it."
)
_KEY = (
    "Your pick is the solid line. The reference is dotted, or dashed where you made no pick, "
    "and the shaded band about it earns full marks. Click a row for its hint."
)
_MOST_ROWS = 10
_COLUMNS: list[Column[Mark]] = [
    Column("Station", "The station", "WWWWW", lambda mark: mark.reference.channel.station),
    Column("Phase", "The phase", "P", lambda mark: mark.reference.wave),
    Column(
        "Error, s",
        "Your time less the reference; positive is late",
        "not picked",
        lambda mark: mark.outcome if mark.error_s is None else signed(mark.error_s),
        lambda mark: mark.error_s,
        numeric=True,
    ),
    Column("Score", "Out of 100", "100", lambda mark: str(mark.score), lambda mark: mark.score, numeric=True),
]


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
        self.title, self.text, self.verdict, self.hint = heading(), Prose(), Prose(), Prose()
        self.aids, self.key, self.tally = (label(faint=True, wrap=True) for _ in range(3))
        self.key.setText(_KEY)
        titles = [f"Level {number}: {level.title}" for number, level in enumerate(LEVELS, 1)]
        self.level = drop_down("Level", "Start an exercise at this level", titles, run.choose_level)
        self.name = described(QLineEdit(run.student), "Your name", "It goes into the results")
        self.name.setPlaceholderText("Your name, for the results")
        self.name.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.name.textEdited.connect(lambda text: state.preferences.set(STUDENT, text.strip()))
        self.name.returnPressed.connect(self.name.clearFocus)
        self.table = TableView("Marks", _COLUMNS, lambda mark: slots.slot(mark.reference), tip=lambda mark: mark.hint)
        self.table.chosen.connect(run.look_at)
        self.submit = button("Submit", "See the reference and your score. An exercise is marked once.", run.submit)
        self.next = button("Next", "Another exercise", run.go_on)
        self.export = button("Export…", EXPORT_TIP, lambda: export_results(self, run.classroom))
        self.leave = leave_button(run.classroom)
        for widget in (self.title, self.name, self.level, self.text, self.verdict, self.table, self.hint, self.key):
            self.column.addWidget(widget)
        self.column.addWidget(self.aids)
        self.column.addStretch(1)
        self.foot.addWidget(self.tally)
        buttons = (self.leave, self.export, self.next, self.submit)
        for each in buttons:
            each.setMinimumWidth(40)
        self.foot.addLayout(row(*buttons))
        state.session.selection_changed.connect(self._show_hint)
        state.view.pointer_moved.connect(self._release_keys)

    def refresh(self) -> None:
        run, marks, results = self.run, self.run.marks, self.run.classroom.results
        self.title.setText(f"Exercise {run.number}" + (f" of {len(run.prepared)}" if run.prepared else ""))
        outline(self.name, run.state.view.theme)
        self.level.setVisible(not run.prepared)
        self.level.setCurrentIndex(run.level)
        self.text.show_message("" if marks else f"{self._brief()}\n\n{_HOW}")
        self.verdict.show_message(self._verdict(), run.state.view.theme.faint)
        self.table.show_rows(marks)
        self.table.setFixedHeight((min(len(marks), _MOST_ROWS) + 1) * (self.table.fontMetrics().height() + 4) + 8)
        for widget in (self.table, self.key):
            widget.setVisible(bool(marks))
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
        self._show_hint()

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

    def _show_hint(self) -> None:
        selected, theme = self.run.state.session.selected_pick, self.run.state.view.theme
        slot = selected and slots.slot(selected)
        mark = next((mark for mark in self.run.marks if slots.slot(mark.reference) == slot), None)
        self.table.show_selected(slot)
        if mark is None:
            self.hint.show_message("")
        else:
            text = f"**{mark.reference.wave} is {mark.outcome}.** {mark.hint or 'Well picked.'}"
            self.hint.show_message(text, theme.warning if mark.hint else theme.accent)
