"""The Learn menu."""

from collections.abc import Iterator
from functools import partial

from PyQt6.QtWidgets import QWidget

from seisviewer.formats.classwork_header import EXERCISE_SUFFIX
from seisviewer.gui.app.classwork import show_class_results
from seisviewer.gui.commands.action import Action
from seisviewer.gui.lessons import contents
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.lesson_run import LessonRun
from seisviewer.gui.lessons.practice_page import EXPORT_TIP, export_results
from seisviewer.gui.lessons.practice_run import open_practice
from seisviewer.gui.lessons.sandbox_run import open_sandbox
from seisviewer.gui.views.common.choosers import choose_folder, choose_input
from seisviewer.teaching.lesson import prepare
from seisviewer.teaching.library import lesson_named


def teaching_actions(window: QWidget, classroom: Classroom) -> Iterator[Action]:
    yield Action(
        "lessons",
        "Learn",
        "Lessons…",
        "Learn to pick: guided lessons, practice and a sandbox",
        lambda: contents.ContentsDialog(window, classroom).open(),
    )
    yield Action("practice", "Learn", "Practice", contents.PRACTICE_TIP, partial(open_practice, classroom))
    on_a_review = partial(contents.practise_on_a_review, window, classroom)
    yield Action("practice-review", "Learn", "Practice on a review…", contents.REVIEW_TIP, on_a_review)
    yield Action("sandbox", "Learn", "Sandbox", contents.SANDBOX_TIP, partial(open_sandbox, classroom))
    yield Action(
        "export-results",
        "Learn",
        "Export practice results…",
        EXPORT_TIP,
        partial(export_results, window, classroom),
        enabled=lambda: classroom.results.rows,
    )
    session = classroom.state.session
    yield Action(
        "open-exercise",
        "Learn",
        "Open an exercise…",
        "Do an exercise that a lecturer has handed out",
        partial(_choose_exercise, window, classroom),
        starts_group=True,
    )
    yield Action(
        "make-exercise",
        "Learn",
        "Make an exercise…",
        "Put reviewed events into one file, for students to pick",
        partial(_make_exercise, window, classroom),
        enabled=lambda: session.review.summaries and not session.visiting,
    )
    yield Action(
        "class-results",
        "Learn",
        "Class results…",
        "Mark a folder of hand-ins, and see the class's picks on the traces",
        partial(_choose_hand_ins, window, classroom),
    )
    yield Action(
        "leave-teaching",
        "Learn",
        "Leave",
        "Back to your own work, as you left it",
        classroom.leave,
        enabled=lambda: session.visiting,
        starts_group=True,
    )


def _choose_exercise(window: QWidget, classroom: Classroom) -> None:
    if path := choose_input(window, "Open an exercise", {"Exercises": (EXERCISE_SUFFIX,)}):
        classroom.open(path)


def _make_exercise(window: QWidget, classroom: Classroom) -> None:
    from seisviewer.gui.lessons.exercise_dialog import ExerciseDialog  # not needed to start the window

    ExerciseDialog(window, classroom.state).open()


def _choose_hand_ins(window: QWidget, classroom: Classroom) -> None:
    if folder := choose_folder(window, "The folder of hand-ins"):
        show_class_results(window, classroom, folder)


def start_lesson(classroom: Classroom, name: str) -> None:
    """For `--lesson NAME`. It is prepared at once, so that a fault in it ends the command."""
    lesson = lesson_named(name, classroom.panel_ids)
    classroom.start(LessonRun(classroom, lesson, prepare(lesson)))
