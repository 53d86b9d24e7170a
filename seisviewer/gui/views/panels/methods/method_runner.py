"""The settings that the method panels share, and their runs: made in the background, and cached."""

from collections import OrderedDict
from collections.abc import Sequence
from enum import IntEnum

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.commands.services import Services
from seisviewer.gui.views.panels.methods.data_window import DataWindow, data_window_of
from seisviewer.gui.views.panels.methods.task import Analysis, Edits, Outcome, Task
from seisviewer.model.codes import StationId
from seisviewer.picking.method import Given, Preset, Variant

NOTHING_GIVEN = Given()
# Summed over the cached runs, each of which keeps about ten numbers a sample.
_MOST_SAMPLES = 600_000
_MOST_RUNS = 100


class Urgency(IntEnum):
    """A run starts only when none more urgent is going, since threads share one interpreter."""

    CURVES = 0
    TABLE = 1
    AHEAD = 2


class MethodRunner(QObject):
    settings_changed = Signal()
    arrived = Signal(object)

    def __init__(self, services: Services) -> None:
        super().__init__()
        QObject.setParent(self, services.view)
        self._session, self._view, self._jobs = services.session, services.view, services.jobs
        self.preset: Preset | None = None
        self.outcomes: OrderedDict[Task, Outcome] = OrderedDict()
        self._variants: dict[str, Variant] = {}
        self._edits: dict[tuple[str, Variant], Edits] = {}
        self._orders: dict[tuple[int, Urgency], Sequence[Task]] = {}
        self._running: dict[Urgency, Task] = {}
        self._session.switched.connect(self._forget)

    @classmethod
    def of(cls, services: Services) -> "MethodRunner":
        """The window's one runner."""
        return services.view.findChild(cls) or cls(services)

    def variant(self, name: str) -> Variant:
        return self._variants.get(name, Variant.TUNED)

    def edits(self, name: str, variant: Variant) -> Edits:
        return self._edits.get((name, variant), frozenset())

    def choose_variant(self, name: str, variant: Variant) -> None:
        self._variants[name] = variant
        self.settings_changed.emit()

    def choose_preset(self, preset: Preset | None) -> None:
        """For every method, since the distance class is the record's. None lets each record choose."""
        self.preset = preset
        self.settings_changed.emit()

    def edit(self, name: str, edits: Edits) -> None:
        self._edits[name, self.variant(name)] = edits
        self.settings_changed.emit()

    def data_window(self, station: StationId | None) -> DataWindow | None:
        """One that is in use already if there is such, so that its samples are read once."""
        wanted = data_window_of(self._session, station, self._view.detail.span)
        ordered = (task for tasks in self._orders.values() for task in tasks)
        return next((task.data_window for task in (*ordered, *self.outcomes) if task.data_window == wanted), wanted)

    def task(
        self, data_window: DataWindow, analysis: Analysis, given: Given = NOTHING_GIVEN, variant: Variant | None = None
    ) -> Task:
        variant = variant or self.variant(analysis.name)
        return Task(data_window, analysis, variant, self.preset, self.edits(analysis.name, variant), given)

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

    def _forget(self) -> None:
        self.outcomes.clear()
        self._orders.clear()

    def _start(self) -> None:
        for urgency in Urgency:
            if urgency is Urgency.AHEAD and self._view.dragging:
                return
            wanted = (task for (_, level), tasks in self._orders.items() if level is urgency for task in tasks)
            waiting = (task for task in wanted if task not in self.outcomes and task not in self._running.values())
            if urgency not in self._running and (task := next(waiting, None)):
                self._run(task, urgency)
            if urgency in self._running:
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
