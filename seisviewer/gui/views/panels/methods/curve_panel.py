"""Panels that draw a method's curves."""

from collections.abc import Callable, Iterable, Mapping

from seisviewer.formats.tables import Cell
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods import charts
from seisviewer.gui.views.panels.methods.captions import Captions
from seisviewer.gui.views.panels.methods.chart import Chart
from seisviewer.gui.views.panels.methods.controls import SearchControls, small_choice
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.data_window import DataWindow
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.search_strip import SearchStrip
from seisviewer.gui.views.panels.methods.station_panel import AnalysisPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome, Task
from seisviewer.picking.kim import ALLEN, BAER_KRADOLFER, ENVELOPE
from seisviewer.picking.registry import find_method
from seisviewer.picking.wavelet import METHOD as WAVELET


class CurvePanel(AnalysisPanel):
    """A picker's curves, and its opinion of the station's picks."""

    def __init__(
        self,
        state: WindowState,
        runner: MethodRunner,
        name: str,
        hint: str,
        analysis: Analysis,
        chart_of: Callable[[Outcome], Chart],
        view: CurveView | None = None,
    ) -> None:
        super().__init__(state, runner, name, hint, analysis)
        self._chart_of = chart_of
        self.view = view or CurveView(state, f"{name} curves")
        self.strip = SearchStrip(self.view)
        self.captions = Captions(self.view)
        self.search = SearchControls(runner, self.view, self.menu)
        self.controls.insertWidget(1, self.search)
        self.body.addWidget(self.view, 1)
        self.view.chart_shown.connect(self._shade_windows)

    def task(self, data_window: DataWindow) -> Task:
        return self.runner.opinion_task(data_window, self.analysis)

    def present(self, outcome: Outcome) -> None:
        self.view.show_chart(self._chart_of(outcome))

    def clear(self, message: str) -> None:
        self.view.show_chart(Chart(summary=message))

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        return self.view.chart.columns()

    def _shade_windows(self) -> None:
        self.shade(self.view.windows | {f"{phase} search": window for phase, window in self.view.searches.items()})


class RectilinearityPanel(CurvePanel):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "P moves the ground along a line, so Cf rises. S moves it across the ray, so CT rises."
        super().__init__(state, runner, "Rectilinearity", hint, Analysis.of(WAVELET), charts.rectilinearity_chart)


class CharacteristicPanel(CurvePanel):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        self._functions = [Analysis.of(method) for method in (BAER_KRADOLFER, ALLEN, ENVELOPE)]
        hint = "A function leaps where the trace grows: on the vertical for P, across the ray for S."
        super().__init__(
            state, runner, "Characteristic functions", hint, self._functions[0], charts.characteristic_chart
        )
        titles = [function.title for function in self._functions]
        self.function = small_choice("Function", "The characteristic function to show", titles, self._choose)
        self.controls.insertWidget(1, self.function)

    def _choose(self, index: int) -> None:
        self.runner.choose_variant(self._functions[index].name, self.runner.variant(self.analysis.name))
        self.analysis = self._functions[index]


def picker_panel(state: WindowState, runner: MethodRunner, name: str, title: str, hint: str) -> CurvePanel:
    """Whatever curves the picker of this name gives."""
    return CurvePanel(state, runner, title, hint, Analysis.of(find_method(name)), charts.generic_chart)
