"""The dock that holds the page of whatever is going on, or else the list of lessons."""

from seisviewer.gui.lessons.class_page import ClassPage
from seisviewer.gui.lessons.class_run import ClassRun
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.contents import ContentsPage
from seisviewer.gui.lessons.exercise_page import ExercisePage
from seisviewer.gui.lessons.exercise_run import ExerciseRun
from seisviewer.gui.lessons.lesson_page import LessonPage
from seisviewer.gui.lessons.lesson_run import LessonRun
from seisviewer.gui.lessons.parts import Page
from seisviewer.gui.lessons.practice_page import PracticePage
from seisviewer.gui.lessons.practice_run import PracticeRun
from seisviewer.gui.lessons.sandbox_page import SandboxPage
from seisviewer.gui.lessons.sandbox_run import SandboxRun
from seisviewer.gui.views.panels.panel import Panel


class LearnPanel(Panel):
    def __init__(self, classroom: Classroom) -> None:
        super().__init__(classroom.state, "Learn")
        self._classroom = classroom
        self.page = Page()
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 34))
        self._classroom.activity_changed.connect(self._turn_page)
        self._turn_page()

    def refresh(self) -> None:
        self.page.refresh()

    def _turn_page(self) -> None:
        self.page.hide()
        self.page.deleteLater()
        match activity := self._classroom.activity:
            case LessonRun():
                self.page = LessonPage(activity)
            case PracticeRun():
                self.page = PracticePage(activity)
            case ExerciseRun():
                self.page = ExercisePage(activity)
            case ClassRun():
                self.page = ClassPage(activity)
            case SandboxRun():
                self.page = SandboxPage(activity)
            case _:
                self.page = ContentsPage(self._classroom)
        if activity:
            self.watch(activity.changed)
        self.body.addWidget(self.page, 1)
        self.page.refresh()
