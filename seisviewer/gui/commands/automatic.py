"""Runs of the pickers. They work in the background, and never touch what the analyst has judged."""

from statistics import median

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.report import counted
from seisviewer.gui.commands.events import EventCommands
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.model import edits, slots
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress
from seisviewer.model.record import read_record
from seisviewer.model.times import Span, seconds
from seisviewer.picking.picker import Picker
from seisviewer.picking.refine import refine_pick
from seisviewer.pipeline.event import Processed, has_been_processed, process_event
from seisviewer.pipeline.new_event import doubt_about, fitting_picks
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review

_JOB, _ADDING, _NO_NEW_EVENT = "auto-pick", "add event", "no new event"
# Of S across a regional network.
_LONGEST_TRAVEL_S = 150.0
_AROUND_A_PICK_S = 60.0


class AutoPicking:
    """With `on_arrival`, an event that is first shown is picked if it never was, or located if it has no origin."""

    def __init__(
        self,
        session: Session,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
        picks: PickCommands,
        events: EventCommands,
        locating: Locating,
    ) -> None:
        self._session, self._jobs, self._notices, self._preferences = session, jobs, notices, preferences
        self._picks, self._events, self._locating = picks, events, locating
        self.picker = Picker()
        self.on_arrival = True
        self._tried: set[str] = set()
        session.opened.connect(self._start_over)
        session.switched.connect(self._complete)

    def pick(self) -> None:
        """The current event; in continuous data with none, the part in sight."""
        if self._session.committed is None:
            self.add_event()
        if event := self._session.committed:
            self._start(event, [], continuing=False)

    def add_event(self) -> None:
        """Pick what the record section shows, and add it if it is an event that the review lacks."""
        session, picker, blank = self._session, self.picker, self._events.in_sight()
        if not (self.on_arrival and blank.span and self._is_recorded(blank.span)):
            self._events.add(blank)
            return
        waveforms, setup, others = session.waveforms, session.setup, events_around(session.review, blank.span)

        def work(progress: Progress) -> Processed:
            return process_event(blank, waveforms, setup, picker, others=others, progress=progress)

        def add(run: Processed) -> None:
            self._notices.withdraw(_NO_NEW_EVENT)
            self._tried.add(blank.id)
            self._events.add(run.event)
            fit = f", of which {len(fitting_picks(run.event))} fit its origin" if run.event.origin else ""
            self._notices.hint(f"Added an event with {counted(len(run.event.picks), 'pick')}{fit}.")

        def take(run: Processed) -> None:
            if not (doubt := doubt_about(run, others, setup)):
                add(run)
                return
            if doubt.other and doubt.other.id in session.review.summaries and doubt.other.id != session.event_id:
                session.show_event(doubt.other.id)
            text = f"No event was added. {doubt.reason}"
            self._notices.post(Notice(_NO_NEW_EVENT, text, Severity.INFO, "Add one anyway", lambda: add(run)))

        self._notices.withdraw(_NO_NEW_EVENT)
        self._jobs.run(_ADDING, work, take, label="Looking for an event")

    def pick_all(self) -> None:
        """Every event that has waveforms and no picks."""
        bare = [s.id for s in self._session.review.in_time_order() if not s.picks and self._is_recorded(s.span)]
        if bare:
            self._start(self._session.review.event(bare[0]), bare[1:], continuing=False)
        else:
            self._notices.hint("Every event with waveforms has picks already.")

    def refine(self) -> None:
        session, pick = self._session, self._session.selected_pick
        channels = [channel for channel in session.sensor(pick.station_id) if channel] if pick else []
        if pick is None or not channels:
            self._notices.hint("Select a pick that has a waveform first.")
            return
        waveforms, station = session.waveforms, session.setup.stations.find(pick.station_id, pick.time)

        def search(_: Progress) -> Pick | None:
            span = Span(pick.time, pick.time).padded(_AROUND_A_PICK_S, _AROUND_A_PICK_S)
            motion = ground_motion(read_record(waveforms, channels, span), station)
            return refine_pick(motion, pick.time, pick.wave or ("S" if pick.phase.endswith("S") else "P"))

        def take(onset: Pick | None) -> None:
            if onset is None:
                self._notices.hint("There is no onset near this pick.")
            elif session.committed_pick(pick.id) == pick:
                self._picks.store("Refine", edits.refined(pick, onset, self._preferences.analyst), follow=True)

        self._jobs.run("refine", search, take)

    def _start_over(self) -> None:
        self._jobs.cancel(_JOB, _ADDING, "refine")
        self._notices.withdraw(_NO_NEW_EVENT)
        self._tried.clear()

    def _is_recorded(self, span: Span | None) -> bool:
        return span is not None and self._session.coverage.around(span) is not None

    def _complete(self) -> None:
        event = self._session.committed
        if event is None or event.id in self._tried or not self.on_arrival:
            return
        if not has_been_processed(event) and self._is_recorded(event.span):
            self._start(event, [], continuing=False)
        elif event.picks and not event.origins and self._session.assessment.places:
            self._tried.add(event.id)
            self._locating.locate_quietly(event)

    def _start(self, event: Event, queue: list[str], *, continuing: bool) -> None:
        session, picker = self._session, self.picker
        span, waveforms, setup = event.span or session.span, session.waveforms, session.setup
        if span is None or not self._is_recorded(span):
            self._notices.hint("This event has no waveforms to pick.")
            return

        # A recording that was cut for one event is picked as the command line would, whatever was opened before it.
        others = events_around(session.review, span) if has_been_processed(event) else []

        def work(progress: Progress) -> Processed:
            return process_event(event, waveforms, setup, picker, span=span, others=others, progress=progress)

        def take(run: Processed) -> None:
            self._take(run, event, setup, continuing=continuing)
            waiting = [id_ for id_ in queue if id_ in session.review.summaries]
            if waiting:
                self._start(session.review.event(waiting[0]), waiting[1:], continuing=True)

        label = f"Picking {event.name}" + (f" ({len(queue)} to go)" if queue else "")
        self._jobs.run(_JOB, work, take, label=label)

    def _take(self, run: Processed, before: Event, setup: Setup, *, continuing: bool) -> None:
        session, after = self._session, run.event
        assert run.found
        if after.id not in session.review.summaries:
            return
        self._tried.add(after.id)
        now = session.review.event(after.id)
        if now != before or session.setup is not setup:
            after = run.applied_to(now, session.setup)
        times = {slots.slot(pick): pick.time for pick in run.found.picks}
        in_sight = after.id == session.event_id
        if in_sight:
            session.findings.unmeasured, session.findings.automatic_times = dict(run.measurement.unmeasured), times
        session.commit("Auto-pick", [after], continuing=continuing)
        if in_sight:
            session.sort_rows()
            self._notices.hint(_outcome(after, times))


def events_around(review: Review, span: Span) -> list[Event]:
    """Those whose waves may lie in `span`."""
    return [review.event(summary.id) for summary in review.during(span.padded(_LONGEST_TRAVEL_S, 0))]


def _outcome(event: Event, times: dict[tuple[StationId, str], int]) -> str:
    if not times:
        return "No onset was found. The station view says why, for each station."
    kept = [pick for pick in event.picks if not edits.is_replaceable(pick) and not pick.rejected]
    apart = [abs(seconds(pick.time - times[slots.slot(pick)])) for pick in kept if slots.slot(pick) in times]
    if apart:
        return f"Kept {counted(len(apart), 'pick')}, a median {median(apart):.3f} s from the picker's dotted times."
    return f"Found {counted(len(times), 'pick')}. Tab selects the first; Enter accepts and goes on."
