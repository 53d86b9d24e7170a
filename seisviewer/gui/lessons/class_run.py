"""The lecturer's view of a class's work: its marks, and its picks on the traces."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.report import ReportLine
from seisviewer.gui.lessons.blind_run import close_up
from seisviewer.gui.lessons.classroom import PREPARING, Activity, Classroom
from seisviewer.gui.lessons.looks import display_for, section_share
from seisviewer.model import slots
from seisviewer.model.codes import StationId
from seisviewer.model.errors import FileError
from seisviewer.model.progress import Progress
from seisviewer.model.times import Span, enclosing
from seisviewer.teaching.classwork.collecting import Collection, collect
from seisviewer.teaching.classwork.marking import ArrivalMarks, ClassMarks, StudentMarks, mark_class
from seisviewer.teaching.classwork.tables import write_marked_picks, write_marks
from seisviewer.teaching.scene import Look
from seisviewer.teaching.scoring import Mark

# Farther picks would shrink the rest of the spread to a line, and are counted at the edge instead.
_FRAMED_TOLERANCES = 15


class ClassRun(Activity):
    """`places` are every exercise's events, as its marks and the event's index; one is on show."""

    def __init__(self, classroom: Classroom, collection: Collection, classes: list[ClassMarks]) -> None:
        super().__init__(classroom)
        self.classes, self._inputs = classes, collection.files
        self.faults: list[ReportLine] = [line for line in collection.report if line.warning or not line.read]
        self.places = [(marked, index) for marked in classes for index in range(len(marked.exercise.events))]
        self.place = 0
        self.student: StudentMarks | None = None
        self.arrivals: list[ArrivalMarks] = []
        self.state.session.changed.connect(self.changed)

    @property
    def marked(self) -> ClassMarks:
        return self.places[self.place][0]

    @property
    def selected_arrival(self) -> ArrivalMarks | None:
        pick = self.state.session.selected_pick
        return next((one for one in self.arrivals if pick and slots.slot(one.reference) == slots.slot(pick)), None)

    @property
    def answers_were_edited(self) -> bool:
        return bool(self.state.session.review.undo_label)

    def arrivals_at(self, station: StationId) -> list[ArrivalMarks]:
        return [arrival for arrival in self.arrivals if arrival.reference.station_id == station]

    def begin(self) -> None:
        self.go_to(0)

    def go_to(self, place: int) -> None:
        session, view, self.place = self.state.session, self.state.view, place
        marked, index = self.places[place]
        event = marked.exercise.events[index]
        material, (low_hz, high_hz) = event.material, event.brief.band
        self.student = self.student if self.student in marked.students else None
        self.arrivals = marked.arrivals(index)
        # The answers' own error bands would be mistaken for the class's spread.
        answers = tuple(replace(pick, uncertainty_s=None) for pick in material.reference.picks)
        self.classroom.show(replace(material.reference, picks=answers), material.setup, material.waveforms)
        self.classroom.arranged.emit((), section_share(len(session.rows)))
        view.adjust(**vars(display_for(Look(filter=(low_hz, high_hz)))))
        view.section.show(material.arrivals_span)
        self.classroom.mark_traces({}, [_any_mark(arrival) for arrival in self.arrivals])
        self.look_at(self.arrivals[0])
        self.changed.emit()

    def choose_student(self, student: StudentMarks) -> None:
        """Choosing the same one again goes back to the whole class."""
        self.student = None if student is self.student else student
        if self.student and (arrival := self.selected_arrival):
            self.look_at(arrival)
        self.changed.emit()

    def look_at(self, arrival: ArrivalMarks) -> None:
        session = self.state.session
        if pick := session.committed_pick(arrival.reference.id):
            session.select_pick(pick, follow=False)
        near = (
            mark
            for student, mark in arrival.marks.items()
            if student is self.student or abs(mark.error_s or 0) <= _FRAMED_TOLERANCES * mark.tolerance_s
        )
        spans: list[Span] = [close_up(mark) for mark in (replace(_any_mark(arrival), pick=None), *near)]
        self.state.view.detail.show(enclosing(spans) or spans[0])

    def export(self, path: Path, *, each_pick: bool) -> None:
        refuse_inputs(path, [*self._inputs, *self.state.session.protected_files])
        (write_marked_picks if each_pick else write_marks)(path, self.classes)


def _any_mark(arrival: ArrivalMarks) -> Mark:
    """All have the same reference and tolerance."""
    return next(iter(arrival.marks.values()))


def open_class_results(classroom: Classroom, paths: Sequence[Path]) -> None:
    def work(progress: Progress) -> tuple[Collection, list[ClassMarks]]:
        collection = collect(paths, progress)
        if classes := mark_class(collection, progress):
            return collection, classes
        fault = next((line for line in collection.report if not line.read), None)
        raise FileError(fault.path, fault.text) if fault else FileError(paths[0], "holds no hand-ins")

    classroom.state.jobs.run(
        PREPARING, work, lambda found: classroom.start(ClassRun(classroom, *found)), label="Marking the hand-ins"
    )
