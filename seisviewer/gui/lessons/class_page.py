"""A class's marks, by student and by arrival."""

from pathlib import Path

from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import button, label, literal
from seisviewer.gui.lessons.class_run import ClassRun
from seisviewer.gui.lessons.marks_view import fit_rows
from seisviewer.gui.lessons.parts import Page, drop_down, heading, leave_button, row
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.model import slots
from seisviewer.model.errors import FileError
from seisviewer.pipeline.wording import signed
from seisviewer.teaching.classwork.marking import ArrivalMarks, StudentMarks

# Of both tables together, which then fit a small screen.
_ROWS, _LEAST_ROWS = 22, 11
_FAULTS_NAMED = 3
_KEY = "Each dot on the traces is a student's pick, and the solid line is the answer. Click a student or an arrival."


def _error(error_s: float | None) -> str:
    return "" if error_s is None else signed(error_s)


def _median_column(wave: str) -> Column[StudentMarks]:
    tip = f"The median error of the student's {wave} picks; positive is late"

    def value(one: StudentMarks) -> float | None:
        return one.median_error_s(wave)

    return Column(f"{wave}, s", tip, "+0.00", lambda one: _error(value(one)), value, numeric=True)


_STUDENT_COLUMNS: list[Column[StudentMarks]] = [
    Column(
        "Student",
        "* marks help that was used, or a remark on the hand-in",
        "W" * 9,
        lambda one: f"{'* ' if one.aids or one.remarks else ''}{one.student}",
        lambda one: one.student.casefold(),
    ),
    Column(
        "Score", "Out of 100, over all events", "100", lambda one: str(one.score), lambda one: one.score, numeric=True
    ),
    _median_column("P"),
    _median_column("S"),
    Column("Missed", "Picks not made", "00", lambda one: str(one.missed), lambda one: one.missed, numeric=True),
]
_ARRIVAL_COLUMNS: list[Column[ArrivalMarks]] = [
    Column("Arrival", "The station and phase", "WWWWW P", lambda one: _named(one)),
    Column(
        "On time",
        "Students within the tolerance",
        "00 of 00",
        lambda one: f"{one.on_time} of {len(one.marks)}",
        lambda one: one.on_time,
        numeric=True,
    ),
    Column(
        "Median, s",
        "The class's median error; positive is late. If most agree on another time, check the answer.",
        "+0.00",
        lambda one: _error(one.median_error_s),
        lambda one: one.median_error_s,
        numeric=True,
    ),
    Column(
        "Spread, s",
        "The median distance of the picks from the class's median",
        "0.00",
        lambda one: "" if one.spread_s is None else f"{one.spread_s:.2f}",
        lambda one: one.spread_s,
        numeric=True,
    ),
]


def _named(arrival: ArrivalMarks) -> str:
    return f"{arrival.reference.channel.station} {arrival.reference.wave}"


class ClassPage(Page):
    def __init__(self, run: ClassRun) -> None:
        super().__init__()
        self.run, self.title = run, heading()
        several = len(run.classes) > 1
        names = [
            f"{marked.exercise.title + ', e' if several else 'E'}vent {n + 1}: {marked.exercise.events[n].brief.name}"
            for marked, n in run.places
        ]
        self.events = drop_down("Event", "The event on the traces", names, run.go_to)
        self.events.setMinimumWidth(60)
        self.students = TableView("Students", _STUDENT_COLUMNS, id, tip=_about)
        self.students.chosen.connect(run.choose_student)
        self.arrivals = TableView("Arrivals", _ARRIVAL_COLUMNS, lambda one: slots.slot(one.reference))
        self.arrivals.chosen.connect(run.look_at)
        self.faults, self.details, self.edited = (label(wrap=True) for _ in range(3))
        self.edited.setText(
            "⚠ Edits here are not kept, and change no marks. Correct the review and make the exercise again."
        )
        self._show_faults()
        for widget in (self.title, self.faults, self.students, self.events, self.arrivals):
            self.column.addWidget(widget)
        self.column.addStretch(1)
        self.export = button("Marks…", "Export one row a student, as CSV", lambda: self._export(each_pick=False))
        tip = "Export one row a student and pick, as CSV"
        self.export_picks = button("Each pick…", tip, lambda: self._export(each_pick=True))
        self.leave = leave_button(run.classroom)
        for text in (self.faults, self.details, self.edited):
            text.setMinimumWidth(60)
        self.foot.addWidget(self.edited)
        self.foot.addWidget(self.details)
        self.foot.addLayout(row(self.leave, None, self.export_picks, self.export))
        run.state.session.selection_changed.connect(self._show_selected)

    def refresh(self) -> None:
        run = self.run
        self.title.setText(f"{run.marked.exercise.title}: {counted(len(run.marked.students), 'hand-in')}")
        self.events.setCurrentIndex(run.place)
        students, arrivals = run.marked.students, run.arrivals
        for table, rows, others in ((self.students, students, arrivals), (self.arrivals, arrivals, students)):
            table.show_rows(rows)
            fit_rows(table, max(_ROWS - len(others), _LEAST_ROWS))
        self.edited.setVisible(run.answers_were_edited)
        self._show_selected()

    def _show_faults(self) -> None:
        faults = self.run.faults
        lines = [f"⚠ {'' if one.read else 'Not marked: '}{Path(one.path).name}: {one.text}" for one in faults]
        more = [f"and {len(lines) - _FAULTS_NAMED:,} more; point here to see them"] if lines[_FAULTS_NAMED:] else []
        self.faults.setText("\n".join([*lines[:_FAULTS_NAMED], *more]))
        self.faults.setToolTip(literal("\n".join(map(str, faults))))
        self.faults.setVisible(bool(faults))

    def _show_selected(self) -> None:
        student, arrival = self.run.student, self.run.selected_arrival
        self.students.show_selected(id(student))
        self.arrivals.show_selected(arrival and slots.slot(arrival.reference))
        lines = [_about(student)] if student else [_KEY]
        if student and arrival and (mark := arrival.marks.get(student)):
            lines.append(f"{_named(arrival)} is {mark.outcome}. {mark.hint if mark.pick else ''}")
        self.details.setText("\n".join(lines))

    def _export(self, *, each_pick: bool) -> None:
        name = f"{self.run.marked.exercise.title} {'picks' if each_pick else 'marks'}.csv"
        if path := choose_output(self, "Export the marks", name, {"CSV": (".csv",)}):
            try:
                self.run.export(path, each_pick=each_pick)
            except FileError as error:
                self.run.state.notices.error(error)
            else:
                self.run.state.notices.hint(f"Wrote {path.name}.")


def _about(one: StudentMarks) -> str:
    scores = one.event_scores
    parts = [
        f"scores {', '.join(map(str, scores))} by event" if scores[1:] else f"score {scores[0]}",
        counted(one.wrong_first_motions, "wrong first motion") if one.wrong_first_motions else "",
        f"assisted by {', '.join(one.aids)}" if one.aids else "",
        *one.remarks,
    ]
    return f"{one.student}: {'; '.join(filter(None, parts))}."
