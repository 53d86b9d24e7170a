"""Leads exercises and hand-ins to the classroom, however they are opened."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.app.services import Services
from seisviewer.gui.lessons.class_run import ClassRun, open_class_results
from seisviewer.gui.lessons.class_spread import ClassSpread
from seisviewer.gui.lessons.classroom import PREPARING
from seisviewer.gui.lessons.exercise_page import StudentDialog
from seisviewer.gui.views.traces.area import TraceArea
from seisviewer.review.imports.reading import Request
from seisviewer.teaching.classwork.assignment import Assignment
from seisviewer.teaching.classwork.exercise_file import read_exercise
from seisviewer.teaching.classwork.sorting import is_classwork, lone_exercise


class ClassworkOpener(QObject):
    """`declined` is called if a student does not start the exercise that they opened."""

    def __init__(self, window: QWidget, services: Services, traces: TraceArea, declined: Callable[[], None]) -> None:
        super().__init__()
        QObject.setParent(self, window)
        self._window, self._traces, self._declined, self._classroom = window, traces, declined, services.classroom
        self._has_spread = False
        services.files.opens_in_class = self._open
        self._classroom.activity_changed.connect(self._add_spread)

    def _open(self, request: Request) -> bool:
        if request.scratch or request.review or not is_classwork(request.paths):
            return False
        if path := lone_exercise(request.paths):
            self._classroom.state.jobs.run(
                PREPARING,
                lambda _: read_exercise(path).for_students(),
                lambda exercise: self._ask_name(exercise, path),
                label="Opening the exercise",
            )
        else:
            open_class_results(self._classroom, request.paths)
        return True

    def _ask_name(self, exercise: Assignment, path: Path) -> None:
        dialog = StudentDialog(self._window, self._classroom, exercise, path)
        dialog.rejected.connect(self._declined)
        dialog.open()

    def _add_spread(self) -> None:
        """On first use, so that ordinary work paints no layer for it."""
        if isinstance(self._classroom.activity, ClassRun) and not self._has_spread:
            self._has_spread = True
            for view in (self._traces.section, self._traces.station):
                ClassSpread(view, self._classroom)
