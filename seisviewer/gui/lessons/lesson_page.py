"""A lesson's step: its text, its task and the feedback."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QButtonGroup, QHBoxLayout, QLineEdit, QProgressBar, QRadioButton, QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import OneLine, button, described, label
from seisviewer.gui.lessons.contents import ContentsDialog
from seisviewer.gui.lessons.ending import Ending
from seisviewer.gui.lessons.lesson_run import LessonRun
from seisviewer.gui.lessons.parts import Page, PlayBar, Prose, heading, leave_button, outline, row
from seisviewer.teaching.tasks import ChoiceTask, NumberTask

_BAR_STYLE = "QProgressBar {{ border: 0; background: {0.grid} }} QProgressBar::chunk {{ background: {0.accent} }}"


class _Option(QWidget):
    """A radio button's own text cannot wrap."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.radio = described(QRadioButton(), text, "Choose this answer")
        self.radio.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.radio, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(Prose(text), 1)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.radio.click()


class LessonPage(Page):
    def __init__(self, run: LessonRun) -> None:
        super().__init__()
        self.run = run
        self._built_for: object = None
        self.place, self.title, self.text, self.prompt = OneLine(faint=True), heading(), Prose(), Prose()
        self.progress = described(QProgressBar(), "Progress", "How far through the lesson you are")
        self.progress.setRange(0, len(run.steps))
        self.progress.setTextVisible(False)
        self.progress.setFixedHeight(5)
        self.play_bar = PlayBar(run.classroom.player)
        self.options: list[_Option] = []
        self._group, self._option_column = QButtonGroup(self), QVBoxLayout()
        self._option_column.setSpacing(5)
        self.number, self.unit = described(QLineEdit(), "Your answer", "A number"), label()
        self.number.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.number.setMaxLength(30)
        self.number.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        self.number.textEdited.connect(self._answer)
        self.number.returnPressed.connect(self._check)
        self.check = button("Check", "See whether that is right", self._check)
        self.solve = button("Show me", "Give the answer away", run.show_solution)
        self.feedback = Prose()
        self.feedback.setAccessibleName("Feedback")
        for widget in (self.place, self.progress, self.title, self.text, self.play_bar, self.prompt):
            self.column.addWidget(widget)
        self.column.addLayout(self._option_column)
        self.column.addLayout(row(self.number, self.unit, self.check, self.solve, None))
        self.column.addWidget(self.feedback)
        self.column.addStretch(1)

        self.back = button("Back", "The step before", lambda: run.go_to(run.index - 1))
        self.next = button("Next", "The next step; after the last, the list of lessons", self._go_on)
        self.reset = button("Reset", "Set this step's picks and view as they were at first", run.restart_step)
        self.leave = leave_button(run.classroom)
        buttons = (self.leave, self.reset, self.back, self.next)
        for each in buttons:
            each.setMinimumWidth(40)
        self.ending = Ending(run)
        self.foot.addWidget(self.ending)
        self.foot.addLayout(row(*buttons))

    def refresh(self) -> None:
        run, step, last = self.run, self.run.ready.step, self.run.index + 1 == len(self.run.steps)
        if self._built_for is not run.work:
            self._built_for = run.work
            self._build_step()
        passed, asked = run.tally
        tasks = f"  ·  {passed} of {asked} tasks done" if asked else ""
        self.place.setText(f"Step {run.index + 1} of {len(run.steps)}{tasks}")
        self.progress.setValue(run.index + 1)
        self.progress.setStyleSheet(_BAR_STYLE.format(run.state.view.theme))
        self.back.setEnabled(run.index > 0)
        self.next.setText("Finish" if last else "Skip" if step.task and not run.work.passed else "Next")
        self.next.setAccessibleName(self.next.text())
        self.ending.setVisible(last and (run.work.answered or not step.task))
        if not self.ending.isHidden():
            self.ending.refresh()
        for box in (self.number, *(option.radio for option in self.options)):
            outline(box, run.state.view.theme)
        self._show_feedback()

    def _build_step(self) -> None:
        step, answer = self.run.ready.step, self.run.work.answer
        self.title.setText(step.title)
        self.text.show_message(step.text)
        self.play_bar.setVisible(step.play)
        self.prompt.show_message(step.prompt and f"**Task.** {step.prompt}")
        for option in self.options:
            option.hide()
            option.deleteLater()
        self.options = []
        for choice in step.task.choices if isinstance(step.task, ChoiceTask) else ():
            option = _Option(choice.text)
            self._group.addButton(option.radio)
            option.radio.setChecked(choice.text == answer)
            option.radio.clicked.connect(lambda _, text=choice.text: self._answer(text))
            self._option_column.addWidget(option)
            self.options.append(option)
        for widget in (self.number, self.unit):
            widget.setVisible(isinstance(step.task, NumberTask))
        self.number.setText(answer)
        self.unit.setText(step.task.unit if isinstance(step.task, NumberTask) else "")
        self.check.setVisible(step.task is not None)
        self.scroller.ensureVisible(0, 0)

    def _show_feedback(self) -> None:
        work, step, theme = self.run.work, self.run.ready.step, self.run.state.view.theme
        verdict = work.verdict
        self.solve.setVisible(verdict is not None and not verdict.passed)
        if verdict is None:
            self.feedback.show_message("")
            return
        if work.solution:
            self.feedback.show_message(f"{work.solution} {step.explanation}", theme.faint)
        elif verdict.passed:
            self.feedback.show_message(f"**✓ Right.** {verdict.text} {step.explanation}", theme.accent)
        else:
            self.feedback.show_message(f"**Not yet.** {verdict.text} {step.hint}", theme.warning)
        # Once the page has its new height.
        QTimer.singleShot(30, self._scroll_to_feedback)

    def _scroll_to_feedback(self) -> None:
        if self.feedback.isVisible():
            self.scroller.ensureVisible(0, self.feedback.geometry().bottom(), 0, 6)

    def _answer(self, text: str) -> None:
        self.run.work.answer = text

    def _check(self) -> None:
        # The field would keep the keys from the traces.
        self.number.clearFocus()
        self.run.check()

    def _go_on(self) -> None:
        self.number.clearFocus()
        if self.run.index + 1 < len(self.run.steps):
            self.run.go_to(self.run.index + 1)
        elif (window := self.window()) is not None:
            ContentsDialog(window, self.run.classroom).open()
