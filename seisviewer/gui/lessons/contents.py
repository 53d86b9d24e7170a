"""The list of lessons, with the ways into practice and the sandbox."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QPushButton, QVBoxLayout, QWidget

from seisviewer.formats.review_header import SUFFIX
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import button, label
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.lesson_run import FINISHED, open_lesson
from seisviewer.gui.lessons.parts import Page, heading, row
from seisviewer.gui.lessons.practice_run import open_practice
from seisviewer.gui.lessons.sandbox_run import open_sandbox
from seisviewer.gui.views.common.choosers import choose_input
from seisviewer.model.user_folder import user_folder
from seisviewer.teaching.library import find_lessons

PRACTICE_TIP = "Pick generated earthquakes of rising difficulty, and be marked"
REVIEW_TIP = "Pick the events of a review that a teacher has prepared. The file is only read."
SANDBOX_TIP = "Change an earthquake with sliders, and watch its record follow"


def practise_on_a_review(parent: QWidget, classroom: Classroom) -> None:
    if path := choose_input(parent, "Practise on a review", {"Reviews": (SUFFIX,)}):
        open_practice(classroom, path)


class ContentsPage(Page):
    """With `wide`, each summary stands beside its button; otherwise it is only the tooltip."""

    chosen = Signal()

    def __init__(self, classroom: Classroom, *, wide: bool = False) -> None:
        super().__init__()
        self._wide = wide
        self.buttons: dict[str, QPushButton] = {}
        library, finished = find_lessons(classroom.panel_ids), classroom.state.preferences.table(FINISHED)
        self.column.setSpacing(5)
        self.column.addWidget(heading("Lessons"))
        for number, lesson in enumerate(library.lessons, 1):
            title = f"{number}. {lesson.title}{'  ✓' if lesson.name in finished else ''}"
            self._offer(lesson.name, title, lesson.summary, partial(open_lesson, classroom, lesson))
        self.faults = [label(f"⚠ Not loaded: {fault}", wrap=True) for fault in library.faults]
        for fault in self.faults:
            fault.setMinimumWidth(60)
            self.column.addWidget(fault)
        self.column.addSpacing(6)
        self.column.addWidget(heading("On your own"))
        self._offer("/practice", "Practice", PRACTICE_TIP, partial(open_practice, classroom))
        self._offer("/review", "Practice on a review…", REVIEW_TIP, partial(practise_on_a_review, self, classroom))
        self._offer("/sandbox", "Sandbox", SANDBOX_TIP, partial(open_sandbox, classroom))
        if wide:
            for offer in self.buttons.values():
                offer.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 34))
            self.foot.addWidget(label(f"Your own lessons go in {user_folder('lessons')}", faint=True, wrap=True))
        self.column.addStretch(1)

    def _offer(self, name: str, title: str, summary: str, start: Callable[[], object]) -> None:
        offer = self.buttons[name] = button(title, summary, start)
        offer.clicked.connect(self.chosen)
        offer.setStyleSheet("QPushButton { text-align: left; padding: 5px 8px }")
        offer.setMinimumWidth(60)
        about = label(summary, faint=True, wrap=True) if self._wide else None
        self.column.addLayout(row(offer, about, stretched=about) if about else row(offer))


class ContentsDialog(QDialog):
    def __init__(self, parent: QWidget, classroom: Classroom) -> None:
        super().__init__(parent)
        self.setWindowTitle("Learn")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.contents = ContentsPage(classroom, wide=True)
        self.contents.chosen.connect(self.accept)
        self.contents.foot.addLayout(row(None, button("Close", "Start nothing", self.reject)))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.contents)
        self.resize(self.fontMetrics().horizontalAdvance("0" * 106), self.fontMetrics().height() * 44)
