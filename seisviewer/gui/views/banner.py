"""Notices above the traces. They never block the window."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import OneLine, button, described
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.view_state import ViewState

# Older notices are cut to one line each, so that the traces keep their room.
_NEWEST_IN_FULL = 2


class _Line(QWidget):
    def __init__(self, view: ViewState, notices: Notices, notice: Notice, command: QAction | None) -> None:
        super().__init__()
        self.notice, self._view = notice, view
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 3, 4, 3)
        text = self.text = OneLine(notice.text)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        text.setMinimumWidth(100)
        layout.addWidget(text, 1)
        if command:
            layout.addWidget(button(command.iconText(), command.statusTip(), command.trigger))
        elif notice.action:
            layout.addWidget(button(notice.button, notice.button, notice.action))
        close = described(QToolButton(), "Close", "Close this message")
        close.setText("✕")
        close.setAutoRaise(True)
        close.clicked.connect(lambda: notices.withdraw(notice.topic))
        layout.addWidget(close)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        theme = self._view.theme
        colour = {Severity.INFO: theme.accent, Severity.WARNING: theme.warning}.get(self.notice.severity, theme.alert)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(colour, 0.13))
            painter.fillRect(0, 0, 3, self.height(), QColor(colour))


class Banner(QWidget):
    def __init__(self, view: ViewState, notices: Notices, command_named: Callable[[str], QAction | None]) -> None:
        super().__init__()
        self._view, self._notices, self._command_named = view, notices, command_named
        self._lines: dict[str, _Line] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)
        notices.posted.connect(self._post)
        notices.withdrawn.connect(self._withdraw)

    @property
    def notices(self) -> list[Notice]:
        return [line.notice for line in self._lines.values()]

    def _post(self, notice: Notice) -> None:
        if notice not in self.notices:
            self._withdraw(notice.topic)
            self._lines[notice.topic] = _Line(self._view, self._notices, notice, self._command_named(notice.command))
            self._layout.addWidget(self._lines[notice.topic])
            self._wrap_newest()

    def _withdraw(self, topic: str) -> None:
        if line := self._lines.pop(topic, None):
            line.hide()
            line.deleteLater()
            self._wrap_newest()

    def _wrap_newest(self) -> None:
        for age, line in enumerate(reversed(self._lines.values())):
            line.text.setWordWrap(age < _NEWEST_IN_FULL)
