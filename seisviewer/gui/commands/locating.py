"""Locating the current event, and measuring its magnitude."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.session import Session
from seisviewer.location.locator import CannotLocate
from seisviewer.model.codes import StationId
from seisviewer.model.event import Amplitude, Event
from seisviewer.model.pick import Status
from seisviewer.model.progress import Progress
from seisviewer.model.record import read_record
from seisviewer.model.times import Span
from seisviewer.pipeline import solution
from seisviewer.pipeline.event import Measurement, measure
from seisviewer.pipeline.magnitudes import with_magnitudes
from seisviewer.pipeline.reliability import shortcomings
from seisviewer.source.local_magnitude import MARGIN_S, amplitude_at

# Shows the event before and after a poorer origin takes an imported one's place, and calls back if that is wanted.
Confirm = Callable[[Event, Event, Callable[[], None]], None]


class Locating:
    def __init__(self, session: Session, jobs: Jobs, notices: Notices) -> None:
        self._session, self._jobs, self._notices = session, jobs, notices
        session.opened.connect(lambda: jobs.cancel("locate", "magnitude", "amplitude"))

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
        self.measure("Locate")

    def locate_quietly(self, event: Event) -> None:
        """In the background, and with no complaint if it cannot be done."""
        session, setup = self._session, self._session.setup

        def take(located: Event) -> None:
            if located.origin and session.committed == event and session.setup is setup:
                session.commit("Locate", [located])
                session.sort_rows()
                self.measure("Locate")

        self._jobs.run("locate", lambda _: solution.relocated(event, setup), take)

    def measure(self, label: str = "Measure ML") -> None:
        """Under the `label` of the step before, it joins that step."""
        session, event = self._session, self._session.committed
        if event is None:
            return
        waveforms, setup = session.waveforms, session.setup

        def take(measured: Measurement) -> None:
            if session.setup is not setup:
                return
            if event.id == session.event_id:
                session.findings.unmeasured = dict(measured.unmeasured)
                session.reassess()
            if event.id in session.review.summaries:
                sized = measured.applied_to(session.review.event(event.id), setup)
                session.commit(label, [sized], continuing=True)

        self._jobs.run("magnitude", lambda _: measure(event, waveforms, setup), take, label="Measuring ML")

    def move_amplitude(self, amplitude: Amplitude, time: int) -> None:
        waveforms, stations, event_id = self._session.waveforms, self._session.setup.stations, self._session.event_id

        def read(_: Progress) -> Amplitude:
            record = read_record(waveforms, [amplitude.channel], Span(time, time).padded(2 * MARGIN_S, 2 * MARGIN_S))
            return amplitude_at(record, stations, amplitude, time)

        self._jobs.run("amplitude", read, lambda moved: self._change_amplitudes("Move amplitude", event_id, [moved]))

    def toggle_station_magnitude(self, station: StationId) -> None:
        if event := self._session.committed:
            own = [amplitude for amplitude in event.amplitudes if amplitude.channel.station_id == station]
            status = Status.ACCEPTED if all(each.status is Status.REJECTED for each in own) else Status.REJECTED
            self._change_amplitudes(f"Use or drop ML of {station}", event.id, [replace(a, status=status) for a in own])

    def _change_amplitudes(self, label: str, event_id: str | None, changed: Iterable[Amplitude]) -> None:
        session = self._session
        if event_id is None or event_id not in session.review.summaries:
            return
        event, by_id = session.review.event(event_id), {amplitude.id: amplitude for amplitude in changed}
        event = replace(event, amplitudes=tuple(by_id.get(each.id, each) for each in event.amplitudes))
        session.commit(label, [with_magnitudes(event, session.setup)])
