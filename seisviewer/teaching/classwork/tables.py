"""A class's marks as CSV."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from seisviewer.formats.tables import Cell, write_table
from seisviewer.teaching.classwork.marking import ClassMarks, StudentMarks
from seisviewer.teaching.results import MARK_COLUMNS, mark_cells

_STUDENT_COLUMNS = (
    *("student", "exercise", "score", "event_scores", "picks_asked", "on_time", "missed", "p_median_error_s"),
    *("s_median_error_s", "wrong_first_motions", "assisted", "remarks", "file"),
)
_PICK_COLUMNS = ("student", "exercise", "event", "assisted", *MARK_COLUMNS)


def write_marks(path: Path, classes: Sequence[ClassMarks]) -> None:
    """One row a student and exercise."""
    write_table(path, _STUDENT_COLUMNS, (_student_row(one, marked) for marked in classes for one in marked.students))


def write_marked_picks(path: Path, classes: Sequence[ClassMarks]) -> None:
    """One row a student and reference pick."""
    write_table(path, _PICK_COLUMNS, (row for marked in classes for row in _pick_rows(marked)))


def _student_row(one: StudentMarks, marked: ClassMarks) -> list[Cell]:
    medians = (one.median_error_s(wave) for wave in "PS")
    return [
        one.student,
        marked.exercise.title,
        one.score,
        "; ".join(map(str, one.event_scores)),
        len(one.marks),
        sum(mark.on_time for mark in one.marks),
        one.missed,
        *(None if error_s is None else round(error_s, 4) for error_s in medians),
        one.wrong_first_motions,
        "; ".join(one.aids),
        "; ".join(one.remarks),
        one.submission.file,
    ]


def _pick_rows(marked: ClassMarks) -> Iterator[list[Cell]]:
    for one in marked.students:
        for event, marks in zip(marked.exercise.events, one.by_event, strict=True):
            aids = "; ".join(one.submission.hand_in.attempt(event.brief.key).aids)
            yield from ([one.student, marked.exercise.title, event.brief.name, aids, *mark_cells(m)] for m in marks)
