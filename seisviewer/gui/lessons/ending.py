"""Under a lesson's last step: what is left to do, and the way on."""

from functools import cached_property

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import button
from seisviewer.gui.lessons.lesson_run import LessonRun, open_lesson
from seisviewer.gui.lessons.parts import Prose
from seisviewer.gui.lessons.practice_run import open_practice
from seisviewer.teaching.lesson import Lesson
from seisviewer.teaching.library import find_lessons


class Ending(QWidget):
    def __init__(self, run: LessonRun) -> None:
        super().__init__()
        self._run = run
        self.words = Prose()
        self.onward = button("Go on", "Leave this lesson for what comes next", self._go_on)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.words)
        layout.addWidget(self.onward)

    def refresh(self) -> None:
        undone, following = self._run.undone, self._following
        left = f"Still to do: step{'s' * (len(undone) > 1)} {', '.join(map(str, undone))}."
        after = f"Next comes **{following.title}**." if following else "Now try picking on your own."
        self.words.show_message(f"{left if undone else '**Lesson done.**'} {after}")
        self.onward.setText("Start the next lesson" if following else "Start practice")
        self.onward.setAccessibleName(self.onward.text())

    @cached_property
    def _following(self) -> Lesson | None:
        """None after the last, and after one that is not in the list."""
        lessons = iter(find_lessons(self._run.classroom.panel_ids).lessons)
        return next((next(lessons, None) for each in lessons if each.path == self._run.lesson.path), None)

    def _go_on(self) -> None:
        if self._following:
            open_lesson(self._run.classroom, self._following)
        else:
            open_practice(self._run.classroom)
