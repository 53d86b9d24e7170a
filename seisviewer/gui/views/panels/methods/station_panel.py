"""The bases of the panels that compute something from the selected station's record."""

from collections.abc import Sequence

from PyQt6.QtCore import QEvent
from PyQt6.QtGui import QEnterEvent, QHideEvent

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.controls import MethodControls
from seisviewer.gui.views.panels.methods.data_window import DataWindow, why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome, Task
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.times import Span
from seisviewer.picking.method import PickConstraints

WORKING = "Working…"


class StationPanel(Panel):
    """Out of sight, it orders no work and shades nothing.

    Without `shades_always` it shades only while the pointer is on it, which keeps the traces clear.
    """

    shades_always = True

    def __init__(self, state: WindowState, name: str, hint: str) -> None:
        super().__init__(state, name, hint)
        self._windows: dict[str, Span] = {}
        self.watch(state.session.changed, state.session.selection_changed)

    def shade(self, spans: dict[str, Span]) -> None:
        """These intervals on the station's traces, in place of the panel's earlier ones."""
        self._windows = spans
        self._show_shading(self.shades_always or self.underMouse())

    def enterEvent(self, event: QEnterEvent | None) -> None:
        self._show_shading(True)

    def leaveEvent(self, event: QEvent | None) -> None:
        self._show_shading(self.shades_always)

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.shade({})
        self.schedule()

    def _show_shading(self, shown: bool) -> None:
        self.state.view.shade(self, self._windows if shown else {})


class BackgroundPanel(StationPanel):
    """One whose results the method runner computes in the background."""

    # It orders them at once rather than in its turn, so that the work goes on while the traces are being redrawn.
    is_urgent = True

    def __init__(self, state: WindowState, runner: MethodRunner, name: str, hint: str) -> None:
        super().__init__(state, name, hint)
        self.runner = runner
        self.data_window: DataWindow | None = None
        self.awaited: Sequence[Task] = ()
        self.watch(self.runner.settings_changed, state.predictions.changed)
        if self.is_urgent:
            state.session.selection_changed.connect(self.refresh_now)
            state.session.changed.connect(self.refresh_now)
        self.runner.arrived.connect(self._arrived)
        state.view.detail.changed.connect(self._view_moved)

    def hideEvent(self, event: QHideEvent | None) -> None:
        super().hideEvent(event)
        self.runner.withdraw(self)

    def _arrived(self, task: Task) -> None:
        if task in self.awaited:
            self.schedule()

    def _view_moved(self) -> None:
        if self.data_window and not self.data_window.whole:
            self.schedule()


class AnalysisPanel(BackgroundPanel):
    """One that shows a single analysis, and has its controls. A subclass gives `present` and `clear`."""

    def __init__(self, state: WindowState, runner: MethodRunner, name: str, hint: str, analysis: Analysis) -> None:
        super().__init__(state, runner, name, hint)
        self.analysis = analysis
        self._shown: Outcome | None = None
        self.settings = MethodControls(self.runner, analysis)
        self.add_control(self.settings)

    def given(self, data_window: DataWindow) -> PickConstraints:
        return PickConstraints()

    def task(self, data_window: DataWindow) -> Task:
        return self.runner.task(data_window, self.analysis, self.given(data_window))

    def present(self, outcome: Outcome) -> None:
        """Never one that failed."""
        raise NotImplementedError

    def clear(self, message: str) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        data_window = self.data_window = self.runner.data_window(self.state.session.station)
        self.awaited = [self.task(data_window)] if data_window else []
        outcome = next(iter(self.runner.ask(self, self.awaited)), None)
        if data_window is None:
            self._show_nothing(why_no_data(self.state.session))
        elif outcome is None:
            if not (self._shown and self._shown.task.data_window.resembles(data_window)):
                self._show_nothing(WORKING)
        elif outcome.problem:
            self._show_nothing(f"{data_window.station_id}: {outcome.problem}.")
        elif outcome is not self._shown:
            self._shown = outcome
            self.present(outcome)
        self.settings.show_settings(self.analysis, outcome.record_preset if outcome else None)

    def hideEvent(self, event: QHideEvent | None) -> None:
        super().hideEvent(event)
        self._show_nothing(WORKING)

    def _show_nothing(self, message: str) -> None:
        self._shown = None
        self.shade({})
        self.clear(message)
