"""Asks for a time to go to."""

from collections.abc import Callable

from PyQt6.QtWidgets import QWidget

from seisviewer.formats.typed_times import typed_time
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.times import clock_time


class GoToTimeDialog(FormDialog):
    """A time of day alone is on the day of `near`."""

    def __init__(self, parent: QWidget, view: ViewState, near: int, go: Callable[[int], None]) -> None:
        super().__init__(parent, view, "Go to time", "Go")
        self._near, self._go = near, go
        tip = "Such as 2019-07-04 17:02:55, a date alone, or a time of this day"
        self.time = self.add_text("Time, UTC", tip, clock_time(near, 0, date=True))
        self.time.setFocus()
        self.time.selectAll()

    def submit(self) -> None:
        self._go(typed_time(self.time.text(), self._near).start)
        self.accept()
