"""The settings that the method panels share, and their runs: made in the background, and cached."""

import json
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from typing import NamedTuple

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.data_window import DataWindow, data_window_of
from seisviewer.gui.views.panels.methods.opinions import PHASES, Opinion, pick_in_hand
from seisviewer.gui.views.panels.methods.task import Analysis, Edits, Outcome, Task
from seisviewer.model.codec import to_json
from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick, new_id
from seisviewer.model.times import Span
from seisviewer.picking.method import NO_CONSTRAINTS, PickConstraints, Preset, Variant
from seisviewer.picking.second_opinion import PAPER_METHODS, Anchor, Focus

# Summed over the cached runs, each of which keeps about ten numbers a sample.
_MOST_SAMPLES = 600_000
_MOST_RUNS = 100
_MOST_SAMPLES_AHEAD = 25_000
_SETTING = "method panels"


class _StoredEdit(NamedTuple):
    method: str
    variant: Variant
    preset: Preset
    parameter: str
    value_json: str


@dataclass(frozen=True, slots=True)
class _StoredSettings:
    """As the review keeps them. `published` names the methods that are shown as their papers have them."""

    preset: Preset | None = None
    published: tuple[str, ...] = ()
    edits: tuple[_StoredEdit, ...] = ()


class Urgency(IntEnum):
    """A run starts only when none more urgent is going, since threads share one interpreter.

    All but the curves also wait until the traces and the panels are drawn.
    """

    CURVES = 0
    TABLE = 1
    AHEAD = 2


class MethodRunner(QObject):
    """`dragged` holds the search windows that the analyst has set, by phase. They last until the station changes."""

    settings_changed = Signal()
    arrived = Signal(object)

    def __init__(self, state: WindowState, picks: PickCommands) -> None:
        super().__init__()
        self._state, self._picks = state, picks
        self._session, self._view, self._jobs = state.session, state.view, state.jobs
        self.dragged: dict[str, Span] = {}
        self._dragged_at: StationId | None = None
        self.preset: Preset | None = None
        self.outcomes: OrderedDict[Task, Outcome] = OrderedDict()
        self._variants: dict[str, Variant] = {}
        self._edits: dict[tuple[str, Variant], Edits] = {}
        self._orders: dict[tuple[int, Urgency], Sequence[Task]] = {}
        self._running: dict[Urgency, Task] = {}
        state.strips.arrived.connect(self._start)
        self._session.switched.connect(self._forget)
        self._session.opened.connect(self._recall_settings)
        self._session.selection_changed.connect(self._leave_station)

    def variant(self, name: str) -> Variant:
        return self._variants.get(name, Variant.TUNED)

    def edits(self, name: str, variant: Variant) -> Edits:
        return self._edits.get((name, variant), frozenset())

    def choose_variant(self, name: str, variant: Variant) -> None:
        self._variants[name] = variant
        self._store_settings()

    def choose_preset(self, preset: Preset | None) -> None:
        """For every method, since the distance class is the record's. None lets each record choose."""
        self.preset = preset
        self._store_settings()

    def edit(self, name: str, edits: Edits) -> None:
        self._edits[name, self.variant(name)] = edits
        self._store_settings()

    def search_within(self, phase: str, window: Span) -> None:
        self.dragged[phase], self._dragged_at = window, self._session.station
        self.settings_changed.emit()

    def reset_searches(self) -> None:
        self.dragged = {}
        self.settings_changed.emit()

    def adopt(self, opinion: Opinion) -> None:
        event_id = self._session.event_id

        def take(pick: Pick | None) -> None:
            if pick is None:
                self._state.notices.hint(f"{opinion.task.analysis.name} did not give that {opinion.phase} again.")
            elif self._session.event_id == event_id:
                self.adopt_pick(pick)

        if opinion.time is not None:
            self._jobs.run(f"adopting {opinion.phase}", lambda progress: opinion.as_pick(), take)

    def adopt_pick(self, offer: Pick) -> None:
        if self._session.committed is None:
            self._state.notices.hint("A pick needs an event: press N to add one for the part in sight.")
        else:
            self._picks.adopt(replace(offer, id=new_id()))

    def data_window(self, station: StationId | None) -> DataWindow | None:
        """One that is in use already if there is such, so that its samples are read once."""
        wanted = data_window_of(self._session, station, self._view.detail.span)
        ordered = (task for tasks in self._orders.values() for task in tasks)
        return next((task.data_window for task in (*ordered, *self.outcomes) if task.data_window == wanted), wanted)

    def next_data_window(self) -> DataWindow | None:
        """Review goes down the rows, so the next station is worked out while this one is being looked at."""
        rows, station = self._session.rows, self._session.station
        following = rows[rows.index(station) + 1 :] if station and station in rows else []
        data_window = self.data_window(following[0]) if following else None
        return data_window if data_window and data_window.whole and data_window.samples <= _MOST_SAMPLES_AHEAD else None

    def task(
        self,
        data_window: DataWindow,
        analysis: Analysis,
        given: PickConstraints = NO_CONSTRAINTS,
        variant: Variant | None = None,
    ) -> Task:
        variant = variant or self.variant(analysis.name)
        return Task(data_window, analysis, variant, self.preset, self.edits(analysis.name, variant), given)

    def opinion_task(self, data_window: DataWindow, analysis: Analysis, variant: Variant | None = None) -> Task:
        """A picker's search round the station's picks. The papers' methods look for S after its first P."""
        station, event = data_window.station_id, self._session.committed
        picks = (pick for pick in (event.picks if event else ()) if pick.station_id == station and not pick.rejected)
        p_times = (pick.time for pick in picks if pick.wave == "P" and data_window.span.holds(pick.time))
        dragged = self.dragged if station == self._dragged_at else {}
        p_time = min(p_times, default=None) if analysis.name in PAPER_METHODS else None
        given = PickConstraints(p_time, p_search=dragged.get("P"), s_search=dragged.get("S"))
        focus = Focus(*(self._anchor(data_window, phase) for phase in PHASES))
        return replace(self.task(data_window, analysis, given, variant), focus=focus)

    def ask(self, owner: object, tasks: Sequence[Task], urgency: Urgency = Urgency.CURVES) -> list[Outcome | None]:
        """What there is now. The rest is ordered, in place of the owner's earlier order, and `arrived` tells of it."""
        self._orders[id(owner), urgency] = tasks
        for task in tasks:
            if task in self.outcomes:
                self.outcomes.move_to_end(task)
        self._start()
        return [self.outcomes.get(task) for task in tasks]

    def withdraw(self, owner: object) -> None:
        for urgency in Urgency:
            self._orders.pop((id(owner), urgency), None)

    def forget_runs_of(self, name: str) -> None:
        """For a method that is no longer what it was, such as a model that was saved again."""
        for task in [task for task in self.outcomes if task.analysis.name == name]:
            del self.outcomes[task]

    def _anchor(self, data_window: DataWindow, phase: str) -> Anchor | None:
        """The pick as stored, so that nothing is computed during a drag."""
        shown = pick_in_hand(self._session, data_window.station_id, phase)
        pick = shown and self._session.committed_pick(shown.id)
        time = pick.time if pick else self._state.predictions.first(data_window.station_id, phase)
        return Anchor(time, pick is not None) if time is not None and data_window.span.holds(time) else None

    def _leave_station(self) -> None:
        if self.dragged and self._session.station != self._dragged_at:
            self.reset_searches()

    def _store_settings(self) -> None:
        edits = (
            _StoredEdit(method, variant, preset, name, to_json(value.value if isinstance(value, Enum) else value))
            for (method, variant), own in self._edits.items()
            for preset, name, value in own
        )
        published = tuple(name for name, variant in self._variants.items() if variant is Variant.PUBLISHED)
        self._session.keep(_SETTING, _StoredSettings(self.preset, published, tuple(sorted(edits))))
        self.settings_changed.emit()

    def _recall_settings(self) -> None:
        """A lesson's steps are reviews of their own, and share the settings."""
        stored = self._session.review.setting(_SETTING, _StoredSettings, None)
        if stored is None and self._session.visiting:
            return
        stored = stored or _StoredSettings()
        self.preset, self._variants, self._edits = stored.preset, dict.fromkeys(stored.published, Variant.PUBLISHED), {}
        for method, variant, preset, name, text in stored.edits:
            self._edits[method, variant] = self.edits(method, variant) | {(preset, name, json.loads(text))}
        self.settings_changed.emit()

    def _forget(self) -> None:
        self.outcomes.clear()
        self._orders.clear()
        self.reset_searches()

    def _start(self) -> None:
        for urgency in Urgency:
            if urgency is Urgency.AHEAD and self._view.dragging:
                return
            wanted = (task for (_, level), tasks in self._orders.items() if level is urgency for task in tasks)
            waiting = (task for task in wanted if task not in self.outcomes and task not in self._running.values())
            if urgency in self._running:
                return
            if task := next(waiting, None):
                if urgency is Urgency.CURVES or (self._state.strips.complete and self._state.chores.idle):
                    self._run(task, urgency)
                elif self._state.strips.complete:
                    self._state.chores.queue(self, self._start)
                return

    def _run(self, task: Task, urgency: Urgency) -> None:
        def keep(outcome: Outcome) -> None:
            del self._running[urgency]
            wanted = {task for tasks in self._orders.values() for task in tasks}
            if task in wanted:
                self.outcomes[task] = outcome
                self._trim(wanted)
            self._start()
            self.arrived.emit(task)

        self._running[urgency] = task
        self._jobs.run(f"method {urgency.name.lower()}", lambda progress: task.run(), keep)

    def _trim(self, wanted: set[Task]) -> None:
        samples = sum(task.data_window.samples for task in self.outcomes)
        for task in [task for task in self.outcomes if task not in wanted]:
            if samples > _MOST_SAMPLES or len(self.outcomes) > _MOST_RUNS:
                samples -= self.outcomes.pop(task).task.data_window.samples
