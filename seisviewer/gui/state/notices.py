"""Messages for the user, from any part of the window."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal


class Severity(Enum):
    INFO = auto()
    WARNING = auto()
    ERROR = auto()


@dataclass(frozen=True)
class Notice:
    """Stays above the traces until it is closed, or replaced by another on its `topic`.

    It may offer a `button` that runs `action`, or name a `command` of the action table.
    """

    topic: str
    text: str
    severity: Severity = Severity.WARNING
    button: str = ""
    action: Callable[[], object] | None = None
    command: str = ""


class Notices(QObject):
    hinted = Signal(str)
    posted = Signal(object)
    withdrawn = Signal(str)

    def hint(self, text: str) -> None:
        """A passing remark in the status bar."""
        self.hinted.emit(text)

    def post(self, notice: Notice) -> None:
        self.posted.emit(notice)

    def error(self, error: Exception) -> None:
        self.post(Notice("error", str(error), Severity.ERROR))

    def withdraw(self, *topics: str) -> None:
        for topic in topics:
            self.withdrawn.emit(topic)
