"""Moving the selection and the view. Nothing here changes the review."""

from seisviewer.formats.report import counted
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import EventState
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import Span, clock_time
from seisviewer.review.ordering import review_order


class Navigation:
    def __init__(self, session: Session, view: ViewState, notices: Notices) -> None:
        self._session, self._view, self._notices = session, view, notices

    def step_pick(self, step: int) -> None:
        picks = self._picks_from_here()
        if picks:
            self._session.select_pick(picks[step % len(picks) if self._session.pick_id or step < 0 else 0])

    def next_unreviewed(self) -> None:
        # With the doubtful first, the order shifts as picks are mended, so the worst one left comes next.
        picks = self._order() if self._view.display.doubtful_first else self._picks_from_here()
        if waiting := next((pick for pick in picks if pick.status is Status.AUTOMATIC), None):
            self._session.select_pick(waiting)
        elif missed := self._session.assessment.missed:
            self._session.select_station(min((one.station for one in missed), key=self._row_of))
            onsets = counted(len(missed), "clear onset")
            self._notices.hint(
                f"Every pick is reviewed. Not picked: {onsets} ◎. B takes this one; C confirms the event."
            )
        elif picks:
            self._notices.hint("Every pick of this event is reviewed. C confirms it and goes to the next.")

    def step_station(self, step: int) -> None:
        session = self._session
        if session.station in session.rows:
            row = min(max(session.rows.index(session.station) + step, 0), len(session.rows) - 1)
            session.select_station(session.rows[row])

    def step_page(self, step: int) -> None:
        self._view.scroll_to(self._view.first_row + step * self._view.rows_in_sight)
        self.step_station(step * self._view.rows_in_sight)

    def step_event(self, step: int) -> None:
        ids = [summary.id for summary in self._session.review.in_time_order()]
        here = ids.index(self._session.event_id) if self._session.event_id in ids else -1
        if 0 <= here + step < len(ids):
            self._session.show_event(ids[here + step])
        else:
            self._notices.hint(
                f"This is the {'last' if step > 0 else 'first'} event." if ids else "There are no events."
            )

    def next_unreviewed_event(self) -> None:
        events = self._session.review.in_time_order()
        here = next((index for index, summary in enumerate(events) if summary.id == self._session.event_id), -1)
        onward = events[here + 1 :] + events[: max(here, 0)]
        if waiting := next((summary for summary in onward if summary.state is EventState.UNREVIEWED), None):
            self._session.show_event(waiting.id)
        else:
            self._notices.hint("No other event is waiting for review. Ctrl+E exports.")

    def go_to_time(self, time: int) -> None:
        """Show the traces then, with the event that they belong to. Where there are none, the nearest event."""
        session, moment = self._session, Span(time, time + 1)
        timed = [summary for summary in session.review.in_time_order() if summary.time is not None]
        recording = session.coverage.around(moment)
        if recording:
            holding = [s for s in timed if s.span and s.span.holds(time)]
            timed = holding or [s for s in timed if recording.holds(s.time or 0)]
        nearest = min(timed, key=lambda summary: abs((summary.time or 0) - time), default=None)
        if not (recording or nearest):
            raise SeisViewerError("There are no waveforms at that time, and no events.")
        if (event_id := nearest.id if nearest else None) != session.event_id:
            session.show_event(event_id)
        if recording:
            for window in (self._view.section, self._view.detail):
                window.place(time)
        else:
            self._notices.hint(f"There are no waveforms at {clock_time(time, 0, date=True)}. This event is nearest.")

    def next_sensor(self) -> None:
        session, station = self._session, self._session.station
        sensors = session.sensors(station) if station else []
        if station and len(sensors) > 1:
            session.choose_sensor(station, sensors[(sensors.index(session.sensor(station)) + 1) % len(sensors)])
        else:
            self._notices.hint("This station has no other sensor.")

    def pan(self, steps: int) -> None:
        """A step is a tenth of the view."""
        for window in (self._view.section, self._view.detail):
            window.pan(steps * window.length // 10)

    def zoom(self, factor: float) -> None:
        """The station view about the selected pick, or else the record section."""
        pick = self._session.selected_pick
        if pick:
            self._view.detail.zoom(factor, pick.time)
        else:
            self._view.section.zoom(factor)

    def escape(self) -> None:
        """Abort a drag, or else let go of the selected pick."""
        if self._view.dragging:
            self._view.abort_requested.emit()
        elif self._session.station:
            self._session.select_station(self._session.station, follow=False)

    def _row_of(self, station: StationId) -> int:
        rows = self._session.rows
        return rows.index(station) if station in rows else len(rows)

    def _order(self) -> list[Pick]:
        session = self._session
        return review_order(session.rows, session.assessment, doubtful_first=self._view.display.doubtful_first)

    def _picks_from_here(self) -> list[Pick]:
        """The review order, turned round to start at the selected pick, or at the selected station."""
        session, picks = self._session, self._order()
        if session.pick_id:
            starts = (index for index, pick in enumerate(picks) if pick.id == session.pick_id)
        elif self._view.display.doubtful_first or session.station not in session.rows:
            return picks
        else:
            below = set(session.rows[session.rows.index(session.station) :])
            starts = (index for index, pick in enumerate(picks) if pick.station_id in below)
        here = next(starts, 0)
        return picks[here:] + picks[:here]
