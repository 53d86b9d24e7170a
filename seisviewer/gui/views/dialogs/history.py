"""The review's steps, with who took each and when."""

from PyQt6.QtWidgets import QWidget

from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.times import clock_time
from seisviewer.review.history import Entry

_COLUMNS: list[Column[Entry]] = [
    Column("Time, UTC", "When it was done", "0000-00-00 00:00:00", lambda step: clock_time(step.time, 0, date=True)),
    Column("Who", "The analyst's name in the preferences, or else their login", "0" * 12, lambda step: step.author),
    Column("Step", "What Undo takes back", "0" * 40, lambda step: step.label + (" (undone)" if step.undone else "")),
]


class HistoryDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, session: Session) -> None:
        super().__init__(parent, view, "History")
        self.table = TableView("Steps", _COLUMNS, lambda step: step.number, is_faint=lambda step: step.undone)
        self.table.empty_text = "Nothing has been changed yet."
        self.table.show_rows(session.review.history[::-1])
        self.body.addWidget(self.table)
        self.resize(640, 420)
