"""Choosing the picks that belong to another event."""

from PyQt6.QtWidgets import QWidget

from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import label
from seisviewer.gui.commands.regrouping import Regrouping
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.location.locator import arrivals_for
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.times import clock_time
from seisviewer.pipeline import regrouping
from seisviewer.pipeline.new_event import fits
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.wording import epicentre_text, joined, signed

_JOB = "split"


class SplitDialog(FormDialog):
    def __init__(
        self, parent: QWidget, view: ViewState, jobs: Jobs, commands: Regrouping, event: Event, setup: Setup
    ) -> None:
        super().__init__(parent, view, "Split the event", "Split")
        self._jobs, self._commands, self._event, self._setup = jobs, commands, event, setup
        self.moved: set[str] = set()
        self._residuals: list[dict[str, float | None]] = [{}, {}]

        def residual(side: int, title: str) -> Column[Pick]:
            def text(pick: Pick) -> str:
                return "" if (value := self._residuals[side].get(pick.id)) is None else signed(value)

            def faded(pick: Pick) -> str | None:
                return None if (pick.id in self.moved) == side else view.theme.faint

            return Column(title, "The residual against that event's origin", "+00.00", text, colour=faded, numeric=True)

        columns: list[Column[Pick]] = [
            Column("Station", "The station", "XX.ABCDE", lambda pick: str(pick.station_id)),
            Column("Phase", "The phase", "PmP", lambda pick: pick.phase),
            Column("Time", "UTC", "00:00:00.00", lambda pick: clock_time(pick.time)),
            Column(
                "Goes to",
                "Click a row to change it",
                "the new event",
                lambda pick: "the new event" if pick.id in self.moved else "this event",
                colour=lambda pick: view.theme.accent if pick.id in self.moved else None,
            ),
            residual(0, "Residual here, s"),
            residual(1, "in the new, s"),
        ]
        self.table = TableView("Picks", columns, lambda pick: pick.id, is_faint=lambda pick: pick.rejected)
        self.table.show_rows(sorted(event.picks, key=lambda pick: pick.time))
        self.table.chosen.connect(self._toggle)
        self._advice, self.outcome = label("Looking for a second event among the picks…", wrap=True), label(wrap=True)
        for widget in (self._advice, self.table, self.outcome):
            self.body.addWidget(widget, int(widget is self.table))
        self.resize(680, 560)
        self.finished.connect(lambda: jobs.cancel(_JOB))
        jobs.run(_JOB, lambda _: regrouping.second_event_among(event, setup), self._suggest)

    def submit(self) -> None:
        if not 0 < len(self.moved) < len(self._event.picks):
            raise SeisViewerError("Click the picks that belong to another event, and leave some to this one.")
        self._commands.split(self.moved)
        self.accept()

    def _suggest(self, pick_ids: set[str]) -> None:
        found = f"{counted(len(pick_ids), 'pick')} fit a second event." if pick_ids else "No second event was found."
        self._advice.setText(f"{found} Click a pick to send it to the other event.")
        self.moved = pick_ids
        self._relocate()

    def _toggle(self, pick: Pick) -> None:
        self._advice.setText("Click a pick to send it to the other event.")
        self.moved ^= {pick.id}
        self._relocate()

    def _relocate(self) -> None:
        event, moved, setup = self._event, frozenset(self.moved), self._setup

        def show(halves: tuple[Event, Event]) -> None:
            self._residuals = [
                {a.pick_id: a.residual_s for a in arrivals_for(half.origin, event.picks, setup.stations, setup.model)}
                if half.origin
                else {}
                for half in halves
            ]
            this, new = map(_outcome, halves, self._residuals)
            self.outcome.setText(f"This event: {this}\nThe new event: {new}")
            self.table.show_rows(self.table.rows)

        self.table.show_rows(self.table.rows)
        self._jobs.run(_JOB, lambda _: regrouping.split(event, moved, "", setup), show)


def _outcome(event: Event, residuals: dict[str, float | None]) -> str:
    """By the residuals on show, since an imported origin may have none of its own."""
    if (origin := event.origin) is None or origin.epicentre is None:
        return f"{counted(len(event.picks), 'pick')}, not located"
    fitting = sum(not pick.rejected and fits(pick, residuals.get(pick.id), origin) for pick in event.picks)
    fit = f"{fitting} of {counted(len(event.picks), 'pick')} fit"
    return joined(fit, clock_time(origin.time), epicentre_text(origin))
