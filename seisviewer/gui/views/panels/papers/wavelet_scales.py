"""The trace's wavelet scales, and the varimax curve. Both share the settings of the `wavelet` method."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter, QTransform

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.panels.methods.chart import MAIN, QUIET, Chart, ChartRow, Line
from seisviewer.gui.views.panels.methods.controls import MethodControls
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.data_window import why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.scales import log_ticks
from seisviewer.gui.views.panels.methods.station_panel import AnalysisPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome
from seisviewer.gui.views.panels.papers.drawing import paint_line
from seisviewer.gui.views.panels.papers.figure_panel import FigurePanel, Order
from seisviewer.model.motion import Motion
from seisviewer.model.progress import Progress
from seisviewer.model.times import clock_time
from seisviewer.picking.method import Curve, PickConstraints, Preset
from seisviewer.picking.wavelet import METHOD, WaveletParameters
from seisviewer.review.figures.wavelet_scales import VarimaxCurve, varimax_curve, wavelet_scales


def _scales_chart(motion: Motion, parameters: WaveletParameters, given: PickConstraints) -> Chart:
    rows = []
    for scale in wavelet_scales(motion, parameters):
        name = f"{scale.low_hz:.3g}–{scale.high_hz:.3g} Hz"
        curve = Curve(motion.start, 1 / motion.rate, np.where(motion.valid, scale.detail, np.nan))
        line = Line(name, curve, MAIN if scale.for_p else QUIET)
        rows.append(ChartRow(name, f"Scale {scale.number}, in the record's units", [line], filled=False))
    summary = f"{motion.channel_of(0).channel}, unfiltered, by {parameters.p_wavelet}. Green: the scales used for P."
    return Chart(rows, summary, span=motion.span)


class WaveletScalesPanel(AnalysisPanel):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        analysis = replace(Analysis.of(METHOD), title="Wavelet scales", run=_scales_chart)
        super().__init__(state, runner, analysis.title, "Each row is the trace rebuilt from one scale.", analysis)
        self.view = CurveView(state, analysis.title)
        self.body.addWidget(self.view, 1)

    def present(self, outcome: Outcome) -> None:
        self.view.show_chart(outcome.value)

    def clear(self, message: str) -> None:
        self.view.show_chart(Chart(summary=message))

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        return self.view.chart.columns()


class VarimaxPanel(FigurePanel[tuple[VarimaxCurve, Preset]]):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        super().__init__(state, "Varimax", "Higher means fewer spikes in Cf.")
        self._runner, self._analysis = runner, Analysis.of(METHOD)
        self.plot = Plot(state.view, "Varimax curve", "Window length, s", "Varimax norm")
        self.add_plot(self.plot)
        self.settings = MethodControls(runner, self._analysis)
        self.add_control(self.settings)
        self.watch(runner.settings_changed, state.view.detail.changed, state.predictions.changed)

    def order(self) -> Order[tuple[VarimaxCurve, Preset]] | str:
        self.settings.show_settings(self._analysis, self.figure[1] if self.figure else None)
        if (data := self._runner.data_window(self.state.session.station)) is None:
            return why_no_data(self.state.session)
        task = self._runner.opinion_task(data, self._analysis)

        def work(progress: Progress) -> tuple[VarimaxCurve, Preset]:
            parameters, given = task.parameters(data.preset), task.constraints(data.preset)
            return varimax_curve(data.motion, parameters, given, progress), data.preset

        return Order(task, None, work)

    def present(self, figure: tuple[VarimaxCurve, Preset]) -> None:
        curve, theme = figure[0], self.plot.theme
        x = padded_range(np.log10(curve.lengths_s).tolist(), 0.05)
        self.plot.getAxis("bottom").setTicks([log_ticks(*x, 7)])
        self.plot.fit(x, (0, 1.15 * float(curve.norms.max()) or 1))
        chosen = Point(
            float(np.log10(curve.chosen_s)),
            float(np.interp(curve.chosen_s, curve.lengths_s, curve.norms)),
            theme.p,
            theme.p,
        )
        self.plot.show_points([chosen], partial(self._paint, curve))
        self.caption.setText(
            f"wavelet tries a few lengths in the shaded range, and here takes {curve.chosen_s:.3g} s (dot). "
            f"The norm is of Cf over the {curve.judged.duration_s:.3g} s from {clock_time(curve.judged.start)}. "
            "The picker takes it from fewer values of Cf, so it may rank close lengths otherwise."
        )

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if self.figure is None:
            return {}
        curve = self.figure[0]
        return {
            "window_s": curve.lengths_s.tolist(),
            "varimax_norm": curve.norms.tolist(),
            "chosen": (curve.lengths_s == curve.chosen_s).astype(int).tolist(),
        }

    def _paint(self, curve: VarimaxCurve, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        theme, (left, right) = self.plot.theme, np.log10(curve.tried_s)
        tried = to_pixels.mapRect(QRectF(left, 0, right - left, 1))
        painter.fillRect(QRectF(tried.left(), area.top(), tried.width(), area.height()), tint(theme.accent, 0.1))
        paint_line(painter, to_pixels, np.log10(curve.lengths_s), curve.norms, theme.accent)
