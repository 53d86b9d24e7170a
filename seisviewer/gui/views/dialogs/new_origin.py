"""The imported origin beside a poorer new one, before that takes its place."""

from collections.abc import Callable

from PyQt6.QtWidgets import QDialogButtonBox, QGridLayout, QWidget

from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.event import Event
from seisviewer.model.station import Stations
from seisviewer.model.times import clock_time
from seisviewer.pipeline.reliability import StationUse, apart_km, kilometres, shortcomings
from seisviewer.pipeline.wording import depth_text, place_text

_ROWS = ("", "Time", "Epicentre", "Horizontal error", "Depth", "Stations", "RMS", "Gap")
_NOT_GIVEN = "not given"


class NewOriginDialog(FormDialog):
    """Enter and Esc both keep the imported origin, so that a habit of pressing on replaces nothing."""

    def __init__(
        self, parent: QWidget, view: ViewState, before: Event, after: Event, stations: Stations, use: Callable[[], None]
    ) -> None:
        super().__init__(parent, view, "Replace the imported origin?", "Use the new origin")
        self._use = use
        old, new = before.origins[0], after.origins[0]
        away = f", {kilometres(apart_km(old, *new.epicentre))} away" if new.epicentre else ""
        reasons = (f"•  {reason[0].upper()}{reason[1:]}." for reason in shortcomings(before, after))
        self.body.addWidget(label("\n".join(["The new origin may be poorer than the imported one:", *reasons])))
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        grid.setContentsMargins(0, 8, 0, 8)
        columns = (_ROWS, ("Imported", *_cells(before, stations)), (f"New{away}", *_cells(after, stations)))
        for column, texts in enumerate(columns):
            for row, text in enumerate(texts):
                cell = label(text, faint=column == 0 or text == _NOT_GIVEN)
                font = cell.font()
                font.setBold(row == 0)
                cell.setFont(font)
                grid.addWidget(cell, row, column)
        self.body.addLayout(grid)
        self.body.addWidget(label("Either way the imported origin stays in the event.", faint=True))
        if keep := self.buttons.button(QDialogButtonBox.StandardButton.Cancel):
            described(keep, "Keep the imported origin").setText("Keep the imported origin")
            keep.setDefault(True)
            keep.setFocus()

    def submit(self) -> None:
        self._use()
        self.accept()


def _cells(event: Event, stations: Stations) -> list[str]:
    origin = event.origins[0]
    cells = (
        clock_time(origin.time),
        origin.epicentre and place_text(*origin.epicentre, 3),
        origin.ellipse and f"± {kilometres(origin.ellipse.major_km)}",
        depth_text(origin),
        str(StationUse.of(event, origin, stations)),
        None if origin.rms_s is None else f"{origin.rms_s:.2f} s",
        None if origin.gap_deg is None else f"{origin.gap_deg:.0f}°",
    )
    return [cell or _NOT_GIVEN for cell in cells]
