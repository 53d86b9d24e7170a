"""The review's events."""

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.event import EventState
from seisviewer.model.times import clock_time
from seisviewer.pipeline.wording import decimal_text, joined
from seisviewer.review.summary import Summary

_SIGNS = {EventState.UNREVIEWED: "", EventState.CONFIRMED: "✓", EventState.FALSE: "✕"}


def state_sign(summary: Summary) -> str:
    return _SIGNS[summary.state] or ("◐" if summary.reviewed else "")


def _tip(summary: Summary) -> str:
    progress = f"{summary.reviewed} of {summary.picks} picks reviewed"
    return f"{summary.name}\n{joined(summary.state, summary.kind, progress)}"


class EventList(Panel):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Events")
        session = state.session

        def solved(summary: Summary, value: float | None, decimals: int) -> str:
            """Dots, while the event waits to be relocated."""
            return (
                "" if value is None else "…" if session.review.is_outdated(summary) else decimal_text(value, decimals)
            )

        def magnitude(summary: Summary) -> str:
            return " ".join((*summary.magnitude_kinds[:1], solved(summary, summary.magnitude, 1)))

        columns: list[Column[Summary]] = [
            Column(
                "",
                "✓ confirmed, ✕ false, ◐ some picks reviewed",
                "✓",
                state_sign,
                colour=lambda s: state.view.theme.accent if s.state is not EventState.FALSE else None,
            ),
            Column(
                "Time, UTC",
                "Origin time, or else the first pick",
                "0000-00-00 00:00:00",
                lambda s: "" if s.time is None else clock_time(s.time - s.time % 10**9, 0, date=True),
                lambda s: s.time,
            ),
            Column("Sta.", "Stations with picks", "00", lambda s: str(s.stations), lambda s: s.stations, numeric=True),
            Column("RMS", "RMS residual, s", "0.00", lambda s: solved(s, s.rms_s, 2), lambda s: s.rms_s, numeric=True),
            Column("M", "The preferred magnitude", "Mw 0.0", magnitude, lambda s: s.magnitude, numeric=True),
        ]
        self.table = TableView(
            "Events", columns, lambda s: s.id, tip=_tip, is_faint=lambda s: s.state is EventState.FALSE
        )
        self.table.empty_text = "No events. Detect finds them in continuous data."
        self.table.chosen.connect(self._choose)
        self.body.addWidget(self.table)
        self._listed = False
        self.watch(session.switched)
        session.opened.connect(self._list_again)
        session.setup_changed.connect(self._list_again)
        session.catalogue_changed.connect(self._update)

    def refresh(self) -> None:
        if not self._listed:
            self._listed = True
            self.table.show_rows(self.state.session.review.in_time_order())
        self.table.show_selected(self.state.session.event_id)

    def _choose(self, summary: Summary) -> None:
        if summary.id != self.state.session.event_id:
            self.state.session.show_event(summary.id)

    def _list_again(self) -> None:
        self._listed = False
        self.schedule()

    def _update(self, ids: list[str]) -> None:
        """An edit touches one row, however long the list."""
        summaries = self.state.session.review.summaries
        if self._listed and len(ids) == 1 and ids[0] in summaries and len(summaries) == len(self.table.rows):
            self.table.show_row(summaries[ids[0]])
        else:
            self._list_again()
