"""The open review as the window sees it: the current event, its rows, the selection, and signals for each."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.live_location import LiveLocation
from seisviewer.gui.state.shown_sensors import ShownSensors
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model import slots
from seisviewer.model.codes import Components, StationId
from seisviewer.model.event import OWN_METHOD, Event, EventState
from seisviewer.model.pick import Pick
from seisviewer.model.record import Waveforms, WaveformsInMemory
from seisviewer.model.times import Span, enclosing
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment
from seisviewer.review.coverage import Coverage
from seisviewer.review.ordering import sorted_stations
from seisviewer.review.review import Review, UndoStep
from seisviewer.teaching.aids import Aid

_NEIGHBOUR_LEAD_S = 40.0
_WADATI_SLOPE = "Wadati Vp/Vs"


@dataclass
class Findings:
    """What the last runs on the current event found beside picks. It is not part of the review."""

    unmeasured: dict[StationId, str] = field(default_factory=dict)
    automatic_times: dict[tuple[StationId, str], int] = field(default_factory=dict)
    distant_ready: bool = False


class Session(QObject):
    """`committed` is the current event as stored. `shown` is the same, except during a drag.

    `changed` follows every stored change and every switch of event; `shown_changed` follows those and each
    step of a drag, and `solution_changed` leaves out the steps that bring no new residuals. `others_changed` is about
    every event but the current one, so that a plain edit costs the same however many there are. `rows_changed` is
    rare, so that stations do not jump about while they are being reviewed.
    """

    opened = Signal()
    saved = Signal()
    catalogue_changed = Signal(object)
    others_changed = Signal()
    setup_changed = Signal()
    switched = Signal()
    changed = Signal()
    shown_changed = Signal()
    solution_changed = Signal()
    rows_changed = Signal()
    selection_changed = Signal()
    follow_requested = Signal()

    def __init__(self, view: ViewState, jobs: Jobs) -> None:
        super().__init__()
        self._view = view
        self.review = Review()
        self.waveforms: Waveforms = WaveformsInMemory()
        self.coverage = Coverage()
        # The analyst's own review, while a lesson's is on show.
        self.home: tuple[Review, Waveforms] | None = None
        self.committed: Event | None = None
        self.shown: Event | None = None
        self.assessment = Assessment(None, self.setup)
        self.findings = Findings()
        self.rows: list[StationId] = []
        # So many of the rows, from the first, have waveforms. The rest have only picks.
        self.recorded_rows = 0
        self.station: StationId | None = None
        self.pick_id: str | None = None
        self._station_chosen = False
        self._picks_on_show: dict[StationId, list[Pick]] = {}
        self._sensors = ShownSensors(jobs, self.reassess)
        self._display = view.display
        self.live_location = LiveLocation(jobs)
        self.live_location.overdue.connect(self._show_live_location)
        view.display_changed.connect(self._display_changed)

    @property
    def setup(self) -> Setup:
        return self.review.setup

    @property
    def event_id(self) -> str | None:
        return self.committed.id if self.committed else None

    @property
    def visiting(self) -> bool:
        return self.home is not None

    @property
    def protected_files(self) -> list[str]:
        """Those that an export must not overwrite."""
        reviews = (self.review, *(self.home[:1] if self.home else ()))
        return [file for review in reviews for file in (*review.files, *review.inputs)]

    @property
    def is_empty(self) -> bool:
        return not (self.review.summaries or self.review.files or self.coverage.span)

    @property
    def span(self) -> Span | None:
        """The current event's time, or with no event, all the data's."""
        event = self.committed
        if event is None or event.time is None:
            return self.coverage.span
        if event.span:
            return event.span
        times = [event.time, *(pick.time for pick in event.picks)]
        return Span(min(times), max(times)).padded(10, 30)

    @property
    def recording(self) -> Span | None:
        """How far the views can be panned."""
        span = self.span
        return span and enclosing([span, self.coverage.around(span) or span])

    def open(self, review: Review, waveforms: Waveforms) -> Review:
        """Show `review`, and hand back the one that was open, for the caller to close or return to."""
        previous, self.review = self.review, review
        self.set_waveforms(waveforms, keep_event=False)
        if not self.visiting:
            self._view.adjust(fixed_vp_vs=self._stored_vp_vs())
        self.setup_changed.emit()
        self.saved.emit()
        return previous

    def set_waveforms(self, waveforms: Waveforms, *, keep_event: bool = True) -> None:
        self.waveforms, self.coverage = waveforms, Coverage(waveforms.extents)
        self.opened.emit()
        events = self.review.in_time_order()
        unfinished = (s.id for s in events if s.state is EventState.UNREVIEWED and s.reviewed < max(s.picks, 1))
        first = next(unfinished, events[0].id if events else None)
        self.show_event((self.event_id if keep_event else None) or first)

    def show_event(self, event_id: str | None) -> None:
        self.committed = self._up_to_date(event_id) if event_id else None
        self.pick_id, self._station_chosen, self.findings = None, False, Findings()
        self._reset_sensors()
        self.live_location.stop()
        self._view.abort_requested.emit()
        self._set_rows()
        self.switched.emit()
        self.others_changed.emit()
        self._announce(rows=True)
        self.selection_changed.emit()

    def commit(
        self,
        label: str,
        events: Iterable[Event] = (),
        *,
        removed: Iterable[str] = (),
        setup: Setup | None = None,
        continuing: bool = False,
    ) -> None:
        """One undo step, stored at once."""
        self.announce(self.review.change(label, events, removed=removed, setup=setup, continuing=continuing))

    def commit_picks(self, label: str, event: Event) -> None:
        """As `commit`, with the location and magnitude following whatever of the picks they depend on."""
        before = self.review.event(event.id).picks if event.id in self.review.summaries else ()
        moved = _readings(before) != _readings(event.picks)
        self.commit(label, [solution.relocated(event, self.setup) if moved else event])

    def keep(self, name: str, value: object) -> None:
        """Store how a panel is set. That is no edit, so undo passes it by."""
        self.review.keep({name: value})
        self.saved.emit()

    def undo(self) -> None:
        self._revisit(self.review.undo())

    def redo(self) -> None:
        self._revisit(self.review.redo())

    def preview(self, event: Event | None) -> None:
        """Show `event` without storing it, and relocate it in the background. None ends the preview."""
        if event is None:
            self.live_location.stop()
            self._show(self.committed)
            return
        self._show(self.live_location.applied_to(event), mid_drag=self.shown is not self.committed)
        self.live_location.await_rest()
        if solution.follows_picks(event) and self.assessment.places:
            self.live_location.request(event, self.setup)

    def reassess(self) -> None:
        """After a change to `findings`."""
        self._announce(rows=False)

    def sort_rows(self) -> None:
        self._set_rows()
        self._announce(rows=True)
        self.selection_changed.emit()
        if not self._station_chosen:
            self.follow_requested.emit()

    def select_station(self, station: StationId, *, follow: bool = True) -> None:
        self._select(station, None, follow)

    def select_pick(self, pick: Pick, *, follow: bool = True) -> None:
        if pick in self.picks_at(station := pick.station_id) and pick not in self.picks_on_show(station):
            self.choose_sensor(
                station, next((s for s in self.sensors(station) if pick.channel in s), self.sensor(station))
            )
        self._select(pick.station_id, pick.id, follow)

    @property
    def selected_pick(self) -> Pick | None:
        return _find(self.shown, self.pick_id)

    def committed_pick(self, pick_id: str | None) -> Pick | None:
        return _find(self.committed, pick_id)

    def picks_at(self, station: StationId) -> list[Pick]:
        return self.assessment.picks_by_station.get(station, [])

    def picks_on_show(self, station: StationId) -> list[Pick]:
        """Of a geophone string, only those of the level on show."""
        if station not in self._picks_on_show:
            self._picks_on_show[station] = self._sensors.at_level_shown(station, self.span, self.picks_at(station))
        return self._picks_on_show[station]

    def ghost(self, pick: Pick) -> int | None:
        """Where the picker put it, or would have."""
        first_arrival = self.findings.automatic_times.get(slots.slot(pick))
        return pick.auto_time or (None if first_arrival and slots.lies_behind(pick, first_arrival) else first_arrival)

    def reasons_at(self, station: StationId) -> list[str]:
        """Why the picker gave this station no P or no S."""
        present = {pick.wave for pick in self.picks_at(station)}
        missing = (each for each in self.committed.missing_picks if each.station == station) if self.committed else ()
        return [f"no {each.phase}: {each.evidence.reason}" for each in missing if each.phase not in present]

    def neighbours(self, span: Span, most: int) -> list[Event]:
        """The other events whose waves may lie in `span`, unless there are more than `most`."""
        near = self.review.during(span.padded(_NEIGHBOUR_LEAD_S, 0))
        if len(near) > most:
            return []
        return [self.review.event(s.id) for s in near if s.id != self.event_id and s.state is not EventState.FALSE]

    def sensors(self, station: StationId) -> list[Components]:
        return self._sensors.every(station, self.span)

    def sensor(self, station: StationId) -> Components:
        """The one on show: that which the analyst chose, or which has the picks, or else the best."""
        return self._sensors.shown(station, self.span, self.picks_at(station))

    def choose_sensor(self, station: StationId, sensor: Components) -> None:
        self._sensors.choose(station, sensor, self.picks_at(station))
        self._announce(rows=False)

    def _reset_sensors(self) -> None:
        self._sensors.reset(self.waveforms, self.coverage, self.setup.stations, self.span)

    def _select(self, station: StationId, pick_id: str | None, follow: bool) -> None:
        self._station_chosen = True
        if (station, pick_id) != (self.station, self.pick_id):
            self.station, self.pick_id = station, pick_id
            self.selection_changed.emit()
        if follow:
            self.follow_requested.emit()

    def _up_to_date(self, event_id: str) -> Event:
        """The event on show never has an origin from an earlier set-up."""
        if self.review.is_outdated(self.review.summaries[event_id]):
            self.review.take_solutions([solution.relocated(self.review.event(event_id), self.setup)])
            self.saved.emit()
            self.catalogue_changed.emit([event_id])
        return self.review.event(event_id)

    def announce(self, step: UndoStep | None) -> None:
        """Show a step that the review has taken."""
        if step is None:
            return
        self.saved.emit()
        self.catalogue_changed.emit(list(step.after))
        if step.after.keys() - {self.event_id}:
            self.others_changed.emit()
        new_setup = step.setup_after is not step.setup_before
        if new_setup:
            self.findings.distant_ready = False
            self._reset_sensors()
            self.setup_changed.emit()
        if self.event_id and self.event_id not in self.review.summaries:
            gone = self.committed.time if self.committed else None
            nearest = min(self.review.summaries.values(), key=lambda s: abs((s.time or 0) - (gone or 0)), default=None)
            self.show_event(nearest.id if nearest else None)
        elif self.event_id in step.after or new_setup:
            self.live_location.stop()
            self.committed = self._up_to_date(self.event_id) if self.event_id else None
            if self.committed and {pick.station_id for pick in self.committed.picks}.difference(self.rows):
                self.sort_rows()
            else:
                self._announce(rows=False)
            if self.pick_id and not self.selected_pick:
                self.pick_id = None
                self.selection_changed.emit()

    def _revisit(self, step: UndoStep | None) -> None:
        """Show what an undo or redo changed."""
        self._view.abort_requested.emit()
        self.announce(step)
        if step and len(step.after) == 1:
            ((event_id, after),) = step.after.items()
            before = step.before[event_id]
            if after and event_id != self.event_id:
                self.show_event(event_id)
            if after and before and len(changed := set(after.picks) - set(before.picks)) == 1:
                pick = changed.pop()
                self.select_pick(pick, follow=pick.id != self.pick_id or not self._view.detail.span.holds(pick.time))

    def _show_live_location(self) -> None:
        if self.shown:
            self._show(self.live_location.applied_to(self.shown))

    def _show(self, event: Event | None, *, mid_drag: bool = False) -> None:
        if event is not self.shown:
            previous = self.assessment
            self._assess(event, self.rows)
            if mid_drag:
                self.assessment.keep_warnings_of(previous)
            self.shown_changed.emit()
            # Residuals against an imported origin follow every step; ours come with the next location.
            origin = self.assessment.origin
            if not mid_drag or origin is not previous.origin or (origin and origin.method != OWN_METHOD):
                self.solution_changed.emit()

    def _assess(self, event: Event | None, stations: list[StationId]) -> None:
        fixed_vp_vs, ready = self._view.display.fixed_vp_vs, self.findings.distant_ready
        self.shown, self._picks_on_show = event, {}
        self.assessment = Assessment(event, self.setup, stations, fixed_vp_vs=fixed_vp_vs, distant_ready=ready)
        if Aid.WARNINGS in self._view.display.withheld:
            self.assessment.withhold_warnings()

    def _announce(self, *, rows: bool) -> None:
        self._assess(self.committed, self.rows)
        if rows:
            self.rows_changed.emit()
        self.changed.emit()
        self.shown_changed.emit()
        self.solution_changed.emit()

    def _set_rows(self) -> None:
        recorded = set(self.coverage.stations(self.span) if self.span else ())
        stations = recorded.union(pick.station_id for pick in (self.committed.picks if self.committed else ()))
        self._assess(self.committed, list(stations))
        ordered = sorted_stations(stations, self._view.display.sort, self.assessment)
        self.rows = sorted(ordered, key=lambda station: station not in recorded)
        self.recorded_rows = len(recorded)
        if not self._station_chosen or self.station not in self.rows:
            self.station = self.rows[0] if self.rows else None

    def _display_changed(self) -> None:
        before, self._display = self._display, self._view.display
        if self._display.sort != before.sort:
            self.sort_rows()
        elif (self._display.fixed_vp_vs, self._display.withheld) != (before.fixed_vp_vs, before.withheld):
            self.reassess()
            if self._display.fixed_vp_vs != self._stored_vp_vs() and not self.visiting:
                self.keep(_WADATI_SLOPE, self._display.fixed_vp_vs)

    def _stored_vp_vs(self) -> float | None:
        return self.review.setting(_WADATI_SLOPE, float | None, None)


def _find(event: Event | None, pick_id: str | None) -> Pick | None:
    return next((pick for pick in event.picks if pick.id == pick_id), None) if event and pick_id else None


def _readings(picks: Iterable[Pick]) -> set[tuple[object, ...]]:
    """What a location depends on."""
    return {
        (
            p.id,
            p.channel,
            p.phase,
            p.corrected_time,
            p.uncertainty_s,
            p.quality,
            p.weight,
            p.rejected,
            p.unused,
            p.s_minus_p_only,
        )
        for p in picks
        if not p.rejected or p.s_minus_p_only
    }
