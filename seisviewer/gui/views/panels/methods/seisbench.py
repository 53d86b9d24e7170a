"""The curves of the SeisBench model that the analyst has chosen."""

from seisviewer.gui.commands.seisbench import SeisBenchChoice
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods import charts
from seisviewer.gui.views.panels.methods.curve_panel import CurvePanel
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis
from seisviewer.picking.method import Result, Variant
from seisviewer.picking.seisbench.method import SeisBenchParameters

# It is never run. The controls are laid out for its variants and parameters.
_NO_MODEL = Analysis(
    "seisbench",
    "SeisBench",
    lambda variant, _: SeisBenchParameters(offer_weak_peaks=variant is Variant.TUNED),
    lambda *_: Result(),
)


class SeisBenchPanel(CurvePanel):
    def __init__(self, state: WindowState, runner: MethodRunner, choice: SeisBenchChoice) -> None:
        super().__init__(state, runner, "SeisBench", "No model is chosen.", _NO_MODEL, charts.generic_chart)
        self._choice = choice
        self.watch(choice.changed)

    def refresh(self) -> None:
        method = self._choice.method
        self.settings.setVisible(method is not None)
        if method is None:
            self.clear("Choose a model with Pick › Auto-pick with › SeisBench model…")
            return
        if method.run != self.analysis.run:
            self.analysis = Analysis.of(method)
            self.hint.setText(f"The curves of {method.title}. ▲ marks where it picks now.")
            self.runner.forget_runs_of(method.name)
            self._show_nothing("")
        super().refresh()
