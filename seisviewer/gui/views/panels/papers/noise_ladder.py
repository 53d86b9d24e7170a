"""The noise ladder: one method's P on the selected record, as white noise is added."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QComboBox, QSpinBox

from seisviewer.formats.tables import Cell
from seisviewer.gui.state.strips.pyramid import build_pyramid
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.controls import MethodControls, compact, small_choice
from seisviewer.gui.views.panels.methods.data_window import why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis
from seisviewer.gui.views.panels.papers.figure_panel import NEEDS_P, FigurePanel, Order, picked_time
from seisviewer.gui.views.panels.papers.stack import StackLane, StackPlot, TimeMark, drawable
from seisviewer.model.progress import Progress
from seisviewer.model.record import Segment
from seisviewer.model.times import Span, iso_time, seconds
from seisviewer.picking.fractal.method import METHOD as FRACTAL
from seisviewer.picking.fractal.roughness import INTERVAL
from seisviewer.picking.method import Preset
from seisviewer.picking.registry import methods
from seisviewer.pipeline.wording import signed
from seisviewer.review.figures.noise_ladder import RATIOS, Ladder, Rung, noise_ladder

_TRACE = "Trace"


@dataclass(frozen=True, slots=True, eq=False)
class _Run:
    ladder: Ladder
    method: str
    record_preset: Preset


def _window(ladder: Ladder, rung: Rung) -> Span | None:
    """The γ interval, or any other part of the cut to which the method narrowed its search."""
    window = rung.result.windows.get(INTERVAL) or rung.result.searched.get("P")
    return None if window == ladder.motion.span else window


class NoiseLadderPanel(FigurePanel[_Run]):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        super().__init__(state, "Noise ladder", "Liao, fig. 3")
        self._runner = runner
        self._analyses = [Analysis.of(method) for method in methods().values()]
        self.stack = StackPlot(state.view, "Noise ladder")
        self.add_plot(self.stack)
        names = [analysis.name for analysis in self._analyses]
        self.method = small_choice("Method", "The picker to try", names, lambda index: self.schedule())
        self.method.setCurrentText(FRACTAL.name)
        tip = "The noisy trace, or one of the method's curves"
        self.shown = small_choice("Shown", tip, [_TRACE], lambda index: self.schedule())
        self.shown.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.seed = compact(QSpinBox(), "Seed", "The same seed gives the same noise")
        self.seed.setPrefix("Seed ")
        self.settings = MethodControls(runner, Analysis.of(FRACTAL))
        for control in (self.method, self.shown, self.seed, self.settings):
            self.add_control(control)
        self.watch(runner.settings_changed, self.seed.valueChanged)

    def order(self) -> Order[_Run] | str:
        session, analysis, seed = self.state.session, self._analyses[self.method.currentIndex()], self.seed.value()
        self.settings.show_settings(analysis, self.figure.record_preset if self.figure else None)
        if (data := self._runner.data_window(session.station)) is None:
            return why_no_data(session)
        if (p_time := picked_time(session, "P")) is None:
            return NEEDS_P
        task = self._runner.task(data, analysis)

        def work(progress: Progress) -> _Run:
            parameters, preset = task.parameters(data.preset), task.preset or data.preset
            ladder = noise_ladder(data.motion, p_time, analysis.name, parameters, preset, seed, progress)
            return _Run(ladder, analysis.name, data.preset)

        return Order((task, seed), p_time, work)

    def present(self, figure: _Run) -> None:
        ladder, wanted = figure.ladder, self.shown.currentText()
        names = [_TRACE, *dict.fromkeys(name for rung in ladder.rungs for name in rung.result.curves)]
        if names != [self.shown.itemText(index) for index in range(self.shown.count())]:
            self.shown.clear()
            self.shown.addItems(names)
            self.shown.setCurrentText(wanted)
        self.stack.set_labels("s after your P", "S/N")
        self.stack.show_lanes([self._lane(ladder, rung) for rung in ladder.rungs], ladder.p_time, ladder.motion.span)
        own, scale = ladder.rungs[0].snr, ladder.scale
        out_of_reach = ", ".join(f"{ratio:g}" for ratio in RATIOS if ratio >= own)
        sentences = (
            f"{figure.method} gets the {ladder.motion.span.duration_s:.0f} s drawn, and no pick.",
            "Its P is solid, yours dotted.",
            any(_window(ladder, rung) for rung in ladder.rungs) and "Shaded is the window that it chose for P.",
            f"S/N is the RMS of {ladder.motion.channel_of(0).channel} above {scale.low_hz:g} Hz, "
            f"in the {scale.signal_s:g} s after your P over that before.",
            "Each row has its own scale.",
            out_of_reach and f"The record is already too noisy for {out_of_reach}.",
        )
        self.caption.setText(" ".join(sentence for sentence in sentences if sentence))

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if self.figure is None:
            return {}
        ladder = self.figure.ladder
        picks = [rung.result.pick("P") for rung in ladder.rungs]
        return {
            "snr": [rung.snr for rung in ladder.rungs],
            "added_noise_sd": [rung.noise_sd for rung in ladder.rungs],
            "method": [self.figure.method] * len(picks),
            "p_time": [iso_time(pick.time) if pick else "" for pick in picks],
            "from_your_p_s": [seconds(pick.time - ladder.p_time) if pick else None for pick in picks],
        }

    def _lane(self, ladder: Ladder, rung: Rung) -> StackLane:
        theme, pick, traces = self.stack.theme, rung.result.pick("P"), []
        if self.shown.currentIndex() == 0:
            traces = [(drawable(ladder.motion, rung.trace), QColor(theme.trace))]
        elif curve := rung.result.curves.get(self.shown.currentText()):
            traces = [(build_pyramid(Segment(curve.start, 1 / curve.step_s, curve.values)), QColor(theme.accent))]
        no_pick = ": ".join(filter(None, ("no P", rung.result.skipped.get("P"))))
        return StackLane(
            f"{rung.snr:g}" if rung.noise_sd else f"own, {rung.snr:.{0 if rung.snr >= 100 else 1}f}",
            traces,
            marks=[TimeMark(ladder.p_time, theme.text, dotted=True), *([TimeMark(pick.time, theme.p)] if pick else [])],
            window=_window(ladder, rung),
            note=f"P {signed(seconds(pick.time - ladder.p_time))} s" if pick else no_pick,
        )
