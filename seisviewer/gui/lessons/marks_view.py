"""A student's marks for one event, and the hint for the selected pick."""

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import label
from seisviewer.gui.lessons.blind_run import BlindRun
from seisviewer.gui.lessons.parts import Prose
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.model import slots
from seisviewer.pipeline.wording import signed
from seisviewer.teaching.scoring import Mark

HOW_TO_PICK = (
    "Point at an onset and press `P` or `S`. The wheel zooms, `+` raises the gain, and a marker can be dragged. "
    "`U` or `D` gives the first motion of a selected P, if you can read it."
)
_KEY = (
    "Your pick is the solid line. The reference is dotted, or dashed where you made no pick, "
    "and the shaded band about it earns full marks. Click a row for its hint."
)
_MOST_ROWS = 10
_COLUMNS: list[Column[Mark]] = [
    Column("Station", "The station", "WWWWW", lambda mark: mark.reference.channel.station),
    Column("Phase", "The phase", "P", lambda mark: mark.reference.wave),
    Column(
        "Error, s",
        "Your time less the reference; positive is late",
        "not picked",
        lambda mark: mark.outcome if mark.error_s is None else signed(mark.error_s),
        lambda mark: mark.error_s,
        numeric=True,
    ),
    Column("Score", "Out of 100", "100", lambda mark: str(mark.score), lambda mark: mark.score, numeric=True),
]


def fit_rows(table: TableView, most: int) -> None:
    """As tall as its rows, up to so many."""
    table.setFixedHeight((min(len(table.rows), most) + 1) * (table.fontMetrics().height() + 4) + 8)


class MarksView(QWidget):
    """Hidden until there are marks."""

    def __init__(self, run: BlindRun) -> None:
        super().__init__()
        self._run, self.hint = run, Prose()
        self.table = TableView("Marks", _COLUMNS, lambda mark: slots.slot(mark.reference), tip=lambda mark: mark.hint)
        self.table.chosen.connect(run.look_at)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        for widget in (self.table, self.hint, label(_KEY, faint=True, wrap=True)):
            layout.addWidget(widget)
        run.state.session.selection_changed.connect(self._show_hint)

    def refresh(self) -> None:
        self.table.show_rows(self._run.marks)
        fit_rows(self.table, _MOST_ROWS)
        self.setVisible(bool(self._run.marks))
        self._show_hint()

    def _show_hint(self) -> None:
        selected, theme = self._run.state.session.selected_pick, self._run.state.view.theme
        slot = selected and slots.slot(selected)
        mark = next((mark for mark in self._run.marks if slots.slot(mark.reference) == slot), None)
        self.table.show_selected(slot)
        if mark is None:
            self.hint.show_message("")
        else:
            text = f"**{mark.reference.wave} is {mark.outcome}.** {mark.hint or 'Well picked.'}"
            self.hint.show_message(text, theme.warning if mark.hint else theme.accent)
