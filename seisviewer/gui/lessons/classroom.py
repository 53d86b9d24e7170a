"""Takes the window over for a lesson, practice or the sandbox, and gives it back as it was."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.commands.automatic import AutoPicking
from seisviewer.gui.commands.files import Files
from seisviewer.gui.lessons.player import Player
from seisviewer.gui.state.display import Display
from seisviewer.gui.state.window_state import WindowState
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.record import Waveforms
from seisviewer.model.times import Span
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review
from seisviewer.teaching.material import throwaway_review
from seisviewer.teaching.results import Results
from seisviewer.teaching.scoring import Mark

# Whatever is being prepared; a newer request supersedes an older.
PREPARING = "teaching"
MARKING = "teaching marks"


class Activity(QObject):
    """`changed` follows every change that its page shows."""

    changed = Signal()

    def __init__(self, classroom: "Classroom") -> None:
        super().__init__()
        QObject.setParent(self, classroom)
        self.classroom, self.state = classroom, classroom.state

    def begin(self) -> None:
        raise NotImplementedError

    def end(self) -> None:
        """The window is about to show something else, or already does."""


@dataclass(frozen=True, slots=True)
class _Before:
    review: Review
    display: Display
    on_arrival: bool
    event_id: str | None
    station: StationId | None
    section: Span
    detail: Span


class Classroom(QObject):
    """`arranged` asks for some panels and the record section's share; `held` that the picture stand still, or go on."""

    activity_changed = Signal()
    entered = Signal()
    left = Signal()
    arranged = Signal(object, float)
    held = Signal(bool)
    panels_changed = Signal()

    def __init__(self, state: WindowState, files: Files, automatic: AutoPicking) -> None:
        super().__init__()
        self.state, self._files, self._automatic = state, files, automatic
        self.activity: Activity | None = None
        self.player = Player(state.session, state.view)
        self.results = Results()
        self.panel_ids: list[str] = []
        self.open_panels: set[str] = set()
        self._before: _Before | None = None
        self._shaded: dict[str, Span] = {}
        self._shaded_by_station: Mapping[StationId, dict[str, Span]] = {}
        self._revealed: list[Mark] = []
        # The last signal of an opening, so the analyst's event is not auto-picked anew on the way back.
        state.session.saved.connect(self._notice_return)
        state.session.selection_changed.connect(self._shade_references)

    def start(self, activity: Activity) -> None:
        self._end_activity()
        session, view, automatic = self.state.session, self.state.view, self._automatic
        if self._before is None:
            place = session.event_id, session.station, view.section.span, view.detail.span
            self._before = _Before(session.review, view.display, automatic.on_arrival, *place)
            automatic.on_arrival = False
            self.entered.emit()
        self.activity = activity
        activity.begin()
        self.activity_changed.emit()

    def open(self, path: Path) -> None:
        self._files.open_paths([path])

    def leave(self) -> None:
        self._files.come_back()

    def note_open_panels(self, ids: set[str]) -> None:
        self.open_panels = ids
        self.panels_changed.emit()

    def show(self, event: Event, setup: Setup, waveforms: Waveforms) -> None:
        """In a throwaway review."""
        self.player.stop()
        self.mark_traces({})
        self._files.visit(throwaway_review(event, setup), waveforms)

    def mark_traces(
        self,
        shading: dict[str, Span],
        revealed: Iterable[Mark] = (),
        by_station: Mapping[StationId, dict[str, Span]] | None = None,
    ) -> None:
        """Labelled intervals, and those and the reference picks of the selected station, in place of earlier ones."""
        self._revealed = list(revealed)
        self._shaded, self._shaded_by_station = shading, by_station or {}
        self._shade_references()

    def _shade_references(self) -> None:
        station = self.state.session.station
        here = (mark for mark in self._revealed if mark.reference.station_id == station)
        own = self._shaded_by_station.get(station, {}) if station else {}
        references = {f"reference {mark.reference.phase}": mark.accepted_span for mark in here}
        self.state.view.shade(self, self._shaded | own | references)

    def _end_activity(self) -> None:
        self.state.jobs.cancel(PREPARING, MARKING)
        self.player.stop()
        self.mark_traces({})
        if activity := self.activity:
            self.activity = None
            activity.end()
            activity.deleteLater()

    def _notice_return(self) -> None:
        before, session, view = self._before, self.state.session, self.state.view
        if before is None or session.visiting:
            return
        self._before = None
        self._end_activity()
        view.adjust(**vars(before.display))
        if session.review is before.review:
            if before.event_id != session.event_id and before.event_id in session.review.summaries:
                session.show_event(before.event_id)
            if before.station and before.station in session.rows:
                session.select_station(before.station, follow=False)
            view.section.show(before.section)
            view.detail.show(before.detail)
        self._automatic.on_arrival = before.on_arrival
        self.left.emit()
        self.activity_changed.emit()
