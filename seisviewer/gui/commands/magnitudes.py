"""Measuring the current event's magnitudes, and the analyst's changes to them."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.session import Session
from seisviewer.model.codes import StationId
from seisviewer.model.event import CODA_DURATION, Amplitude, Event, GenericAmplitude, SpectralFit
from seisviewer.model.ids import content_id
from seisviewer.model.progress import Progress
from seisviewer.model.record import read_record
from seisviewer.model.times import Span
from seisviewer.pipeline import magnitudes
from seisviewer.pipeline.event import Measurement, measure
from seisviewer.source.duration_magnitude import station_codas
from seisviewer.source.local_magnitude import MARGIN_S, amplitude_at
from seisviewer.source.paths import NoReading, first_picks

if TYPE_CHECKING:
    from seisviewer.pipeline.mw_and_md import Reader, Readings

_JOBS = _MEASURE, _ADJUST, _CHECK, _FOLLOW = "magnitude", "amplitude", "check readings", "measure again"
_MEASURE_ALL = "Measure magnitudes"


def _timing(event: Event) -> object:
    """All that says where the waves are sought."""
    return event.origin, first_picks(event.picks)


class Magnitudes:
    def __init__(self, session: Session, jobs: Jobs, notices: Notices) -> None:
        self._session, self._jobs, self._notices = session, jobs, notices
        self._seen: Event | None = None
        session.opened.connect(lambda: jobs.cancel(*_JOBS))
        session.changed.connect(self._follow_picks)

    def measure_all(self) -> None:
        session, event = self._session, self._session.committed
        if not (event and event.origin and event.origin.epicentre):
            self._notices.hint("Magnitudes need a located event.")
        elif session.span and session.coverage.stations(session.span):
            self.measure(_MEASURE_ALL, all_kinds=True)
        else:
            session.commit(_MEASURE_ALL, [magnitudes.with_magnitudes(event, session.setup)])
            self._notices.hint("This event has no waveforms, so only the readings that it already holds are used.")

    def measure(self, label: str, *, all_kinds: bool = False) -> None:
        """ML, and Mw and Md if they are asked for or were measured before.

        Under the `label` of the step before, it joins that step.
        """
        if event := self._session.committed:
            shown = "Measuring magnitudes" if all_kinds else "Measuring ML"
            self._measure(_MEASURE, event, lambda now: label, all_kinds=all_kinds, shown=shown)

    def _measure(
        self, job: str, event: Event, step_for: Callable[[Event], str], *, all_kinds: bool = False, shown: str = ""
    ) -> None:
        """`step_for` names the step from the event as it is by then, or gives no name if the result is not wanted."""
        session = self._session
        waveforms, setup = session.waveforms, session.setup
        reader = self._reader_near(event) if all_kinds or magnitudes.has_mw_or_md_readings(event) else None

        def work(progress: Progress) -> tuple[Measurement, "Readings | None"]:
            measured = measure(event, waveforms, setup)
            return measured, reader(measured.applied_to(event, setup)).read_all(progress) if reader else None

        def take(results: tuple[Measurement, "Readings | None"]) -> None:
            (measured, readings), now = results, session.review.find(event.id)
            if session.setup is not setup or now is None or not (label := step_for(now)):
                return
            if event.id == session.event_id:
                session.findings.unmeasured = dict(measured.unmeasured)
                session.reassess()
            now = measured.applied_to(now, setup)
            session.commit(label, [readings.applied_to(now, setup) if readings else now], continuing=True)

        self._jobs.run(job, work, take, label=shown)

    def _follow_picks(self) -> None:
        """Where an edit has left readings behind, they are made again, as part of its step."""
        session = self._session
        before, event, self._seen = self._seen, session.committed, session.committed
        if not (before and event and before.id == event.id) or before is event or session.review.redo_label:
            return
        if magnitudes.has_lost_a_station_of_ml(before, event):
            self._measure_again(event)
        elif magnitudes.has_mw_or_md_readings(event) and _timing(before) != _timing(event):
            setup = session.setup
            self._jobs.run(
                _CHECK,
                lambda _: magnitudes.has_outdated_readings(event, setup),
                lambda is_outdated: self._measure_again(event) if is_outdated else None,
            )

    def _measure_again(self, event: Event) -> None:
        def last_step(now: Event) -> str:
            review = self._session.review
            return "" if review.redo_label or _timing(now) != _timing(event) else review.undo_label

        self._measure(_FOLLOW, event, last_step)

    def _reader_near(self, event: Event) -> Callable[[Event], "Reader"]:
        """Takes what it needs from the session now, so that the result can be called on a job's thread."""
        from seisviewer.pipeline.mw_and_md import Reader, may_interfere, neighbourhood

        session, time = self._session, event.time or 0
        waveforms, setup, near = session.waveforms, session.setup, session.review.during(neighbourhood(time))
        others = [session.review.event(each.id) for each in near if may_interfere(time, each.time or 0, each.magnitude)]
        return lambda measured: Reader(measured, waveforms, setup, others)

    def prefer(self, choice: str) -> None:
        """`choice` is as `choice_of` gives it. The same again goes back to the usual order."""
        if event := self._session.committed:
            choice = "" if choice == event.chosen_magnitude else choice
            self._session.commit("Choose the preferred magnitude", [magnitudes.choosing(event, choice)])

    def toggle_station(self, kind: str, station: StationId) -> None:
        if event := self._session.committed:
            toggled = magnitudes.toggling_station(event, kind, station, self._session.setup)
            self._session.commit(f"Use or drop {kind} of {station}", [toggled])

    def move_amplitude(self, amplitude: Amplitude, time: int) -> None:
        session = self._session
        waveforms, stations, event_id = session.waveforms, session.setup.stations, session.event_id

        def read(_: Progress) -> Amplitude:
            record = read_record(waveforms, [amplitude.channel], Span(time, time).padded(2 * MARGIN_S, 2 * MARGIN_S))
            return amplitude_at(record, stations, amplitude, time)

        def take(moved: Amplitude) -> None:
            if event := session.review.find(event_id or ""):
                amplitudes = tuple(moved if each.id == moved.id else each for each in event.amplitudes)
                sized = magnitudes.with_magnitudes(replace(event, amplitudes=amplitudes), session.setup)
                session.commit("Move amplitude", [sized])

        self._jobs.run(_ADJUST, read, take)

    def set_window(self, station: StationId, window: Span) -> None:
        self._refit(f"Set the S window of {station}", lambda reader: reader.adjusted_fit(station, window=window))

    def set_band(self, station: StationId, band: tuple[float, float]) -> None:
        self._refit(f"Set the fitted band of {station}", lambda reader: reader.adjusted_fit(station, band=band))

    def reset_fit(self, station: StationId) -> None:
        self._refit(f"Reset the S window and band of {station}", lambda reader: reader.fit(station))

    def _refit(self, label: str, fit: Callable[["Reader"], SpectralFit]) -> None:
        session, event = self._session, self._session.committed
        if event is None:
            return
        reader = self._reader_near(event)

        def take(fitted: SpectralFit) -> None:
            if now := session.review.find(event.id):
                old = magnitudes.fit_at(now, fitted.channel.station_id)
                fitted = replace(fitted, rejected=bool(old and old.rejected))
                session.commit(label, [magnitudes.with_fit(now, fitted, session.setup)])

        def refuse(error: Exception) -> None:
            self._notices.hint(f"No fit, so nothing has changed: {error}.")

        self._jobs.run(_ADJUST, lambda _: fit(reader(event)), take, failed=refuse)

    def end_coda(self, station: StationId, time: int) -> None:
        session, event = self._session, self._session.committed
        if event is None:
            return
        p = next((pick for pick in session.picks_at(station) if pick.wave == "P" and not pick.rejected), None)
        coda = station_codas(event.generic_amplitudes).get(station)
        if coda is None and p:
            coda = GenericAmplitude(p.channel, CODA_DURATION, 0.0, "s", id=content_id(event.id, "coda", station))
        try:
            if coda is None:
                raise NoReading("A coda is timed from P, so pick that first.")
            session.commit(f"End the coda of {station}", [magnitudes.with_coda_end(event, coda, time, session.setup)])
        except NoReading as error:
            self._notices.hint(str(error))
