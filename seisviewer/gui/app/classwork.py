"""Leads exercises and hand-ins to the classroom, however they are opened. Its pages are imported on first use."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.review.imports.reading import Request
from seisviewer.teaching.classwork.sorting import is_classwork, lone_exercise


def open_classwork(window: QWidget, classroom: Classroom, declined: Callable[[], None], request: Request) -> bool:
    """Whether it is classwork. `declined` is called if a student does not start the exercise that they opened."""
    if request.review or not is_classwork(request.paths):
        return False
    if path := lone_exercise(request.paths):
        from seisviewer.gui.lessons.exercise_page import open_exercise

        # A snapshot has nobody to ask for a name.
        open_exercise(window, classroom, path, declined, asks_name=not request.scratch)
    else:
        show_class_results(window, classroom, *request.paths)
    return True


def show_class_results(window: QWidget, classroom: Classroom, *paths: Path) -> None:
    from seisviewer.gui.lessons.class_run import open_class_results
    from seisviewer.gui.lessons.class_spread import add_class_spread

    add_class_spread(window, classroom)
    open_class_results(classroom, paths)
