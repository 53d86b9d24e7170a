"""How far each row of the record section is shifted to line up a phase."""

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.display import Align
from seisviewer.gui.state.predictions import Predictions
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model.codes import StationId


class Alignment(QObject):
    """`zero` is the time on the section's axis that reads 0 s; None while the axis shows UTC."""

    changed = Signal()

    def __init__(self, session: Session, view: ViewState, predictions: Predictions) -> None:
        super().__init__()
        self._session, self._view, self._predictions = session, view, predictions
        self.zero: int | None = None
        self._times: dict[StationId, int] = {}
        self._aligned_on: tuple[Align, str | None] | None = None
        for cause in (session.changed, view.display_changed, predictions.changed):
            cause.connect(self._refresh)

    def shift(self, station: StationId) -> int:
        """A row with neither a pick nor a prediction stays where it is."""
        return self._times[station] - self.zero if self.zero is not None and station in self._times else 0

    def _refresh(self) -> None:
        session, align = self._session, self._view.display.align
        assessment = session.assessment
        times: dict[StationId, int] = {}
        zero = None
        if align in (Align.P, Align.S):
            for station in session.rows:
                if time := assessment.first_time(station, align) or self._predictions.first(station, align):
                    times[station] = time
            # Zero is held through edits, or moving the earliest pick would shift every row.
            same = self._aligned_on == (align, session.event_id) and self.zero is not None
            zero = self.zero if same else min(times.values(), default=None)
        elif align is Align.ORIGIN:
            zero = assessment.origin.time if assessment.origin else assessment.wadati.origin_time
        newly_aligned = bool(times) and (self._aligned_on != (align, session.event_id) or self.zero is None)
        self._aligned_on = (align, session.event_id)
        if (zero, times) != (self.zero, self._times):
            self.zero, self._times = zero, times
            self.changed.emit()
        if newly_aligned and zero is not None:
            self._view.section.place(zero, 0.3)
