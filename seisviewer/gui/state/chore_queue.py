"""Spreads small chores over turns of the event loop, so that input and painting get in between them."""

from collections.abc import Callable

from PyQt6 import sip
from PyQt6.QtCore import QObject, QTimer


class ChoreQueue(QObject):
    def __init__(self) -> None:
        super().__init__()
        self._chores: dict[QObject, Callable[[], object]] = {}
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._take_one)

    @property
    def idle(self) -> bool:
        return not self._chores

    def queue(self, owner: QObject, chore: Callable[[], object]) -> None:
        """An owner has one place in the queue, however often it asks."""
        self._chores[owner] = chore
        if not self._timer.isActive():
            self._timer.start(1)

    def _take_one(self) -> None:
        owner = next(iter(self._chores))
        chore = self._chores.pop(owner)
        try:
            if not sip.isdeleted(owner):
                chore()
        finally:
            if self._chores:
                self._timer.start(1)
