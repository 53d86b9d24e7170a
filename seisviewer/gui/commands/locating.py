"""Locating the current event."""

from collections.abc import Callable

from seisviewer.gui.commands.magnitudes import Magnitudes
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.session import Session
from seisviewer.location.locator import CannotLocate
from seisviewer.model.event import Event
from seisviewer.pipeline import solution
from seisviewer.pipeline.reliability import shortcomings

# Shows the event before and after a poorer origin takes an imported one's place, and calls back if that is wanted.
Confirm = Callable[[Event, Event, Callable[[], None]], None]


class Locating:
    def __init__(self, session: Session, jobs: Jobs, notices: Notices, magnitudes: Magnitudes) -> None:
        self._session, self._jobs, self._notices, self._magnitudes = session, jobs, notices, magnitudes
        session.opened.connect(lambda: jobs.cancel("locate"))

    def locate(self, confirm: Confirm | None = None) -> None:
        """Keeps the depth fixed if it was."""
        if event := self._session.committed:
            self.locate_at_depth(solution.fixed_depth_km(event), confirm)

    def locate_at_depth(self, depth_km: float | None, confirm: Confirm | None = None) -> None:
        session = self._session
        if (before := session.committed) is None:
            return
        try:
            after = solution.located(before, session.setup, depth_km)
        except CannotLocate as error:
            self._notices.hint(f"Cannot locate: {error}.")
            return
        if confirm and shortcomings(before, after):
            confirm(before, after, lambda: self.locate_at_depth(depth_km) if session.event_id == before.id else None)
            return
        session.commit("Locate", [after])
        session.sort_rows()
        self._magnitudes.measure("Locate", all_kinds=True)

    def locate_quietly(self, event: Event) -> None:
        """In the background, and with no complaint if it cannot be done."""
        session, setup = self._session, self._session.setup

        def take(located: Event) -> None:
            if located.origin and session.committed == event and session.setup is setup:
                session.commit("Locate", [located])
                session.sort_rows()
                self.measure("Locate")

        self._jobs.run("locate", lambda _: solution.relocated(event, setup), take)

    def measure(self, label: str) -> None:
        """After a step with this `label` has moved the origin."""
        self._magnitudes.measure(label)
