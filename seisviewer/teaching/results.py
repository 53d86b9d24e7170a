"""A sitting's practice results, kept on disk as they come."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from pathlib import Path

from seisviewer.formats.picks.picks_csv import POLARITIES
from seisviewer.formats.report import FileReport
from seisviewer.formats.tables import Cell, Row, Table, write_table
from seisviewer.formats.text import read_text
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import iso_time
from seisviewer.model.user_folder import user_folder
from seisviewer.teaching.exercises import Exercise
from seisviewer.teaching.scoring import Mark, total_score

MARK_COLUMNS = (
    *("network", "station", "phase", "time", "reference_time", "error_s", "tolerance_s", "polarity"),
    *("reference_polarity", "score", "hint"),
)
COLUMNS = ("student", "marked_at", "source", "exercise", "attempt", "submitted", "assisted", *MARK_COLUMNS)


class Results:
    """`scores` has one total for each exercise that was submitted."""

    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []
        self.scores: list[int] = []
        self.path = user_folder("practice", f"{datetime.now():%Y-%m-%d %H.%M.%S} {os.urandom(2).hex()}.csv")
        self._attempts: Counter[tuple[str, str]] = Counter()

    def add(
        self, student: str, exercise: Exercise, marks: Sequence[Mark], aids: Collection[str], *, submitted: bool = True
    ) -> None:
        """Raises if the file cannot be written; the results are still held, for `write`."""
        key, now = (exercise.source, exercise.name), f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        self._attempts[key] += 1
        head: list[Cell] = [student, now, *key, self._attempts[key], "yes" if submitted else "no"]
        self.rows += ([*head, "; ".join(sorted(aids)), *mark_cells(mark)] for mark in marks)
        if submitted:
            self.scores.append(total_score(marks))
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise FileError(self.path.parent, cause_of(error)) from error
        self.write(self.path)

    def write(self, path: Path) -> None:
        write_table(path, COLUMNS, self.rows)


def read_first_attempts(path: Path) -> dict[str, tuple[list[Pick], tuple[str, ...]]]:
    """Each student's picks and aids in a table that `Results` wrote. Later attempts knew the answers."""
    students: dict[str, tuple[list[Pick], tuple[str, ...]]] = {}

    def take(row: Row) -> None:
        if row.number("attempt") == 1 and (time := row.optional_time("time")) is not None:
            channel = ChannelId(row.text("network"), row.text("station"))
            polarity = row.choice("polarity", POLARITIES)
            picks, aids = students.get(row.text("student"), ([], ()))
            picks.append(Pick(channel, row.text("phase"), time, polarity=polarity, status=Status.ACCEPTED))
            students[row.text("student")] = picks, tuple(sorted({*aids, *row.text("assisted").split("; ")} - {""}))

    report = FileReport(path)
    Table(read_text(path), dict.fromkeys(COLUMNS, ()), ("attempt", "station", "phase", "time"), report).convert(take)
    # A row that was skipped would count as a missed pick, so any fault refuses the file.
    report.close(anything_read=False)
    if not students:
        raise FileError(path, "holds no picks")
    return students


def mark_cells(mark: Mark) -> list[Cell]:
    reference, pick = mark.reference, mark.pick
    return [
        *reference.station_id,
        reference.wave,
        iso_time(pick.time) if pick else None,
        iso_time(reference.time),
        None if mark.error_s is None else round(mark.error_s, 4),
        mark.tolerance_s,
        str(pick.polarity) if pick else None,
        str(reference.polarity),
        mark.score,
        mark.hint,
    ]
