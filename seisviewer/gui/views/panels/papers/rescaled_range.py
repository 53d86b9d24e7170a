"""R/S of the noise and of the signal, on one log–log plot."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter, QTransform

from seisviewer.formats.tables import Cell
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.common.points import Point, Shape
from seisviewer.gui.views.panels.methods.controls import small_choice
from seisviewer.gui.views.panels.methods.data_window import why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.scales import log_ticks
from seisviewer.gui.views.panels.papers.drawing import paint_key, paint_line
from seisviewer.gui.views.panels.papers.figure_panel import NEEDS_P, FigurePanel, Order, picked_time
from seisviewer.pipeline.wording import decimal_text
from seisviewer.review.figures.noise_and_signal import NoiseAndSignal, RescaledRangeFit, noise_and_signal

_SAMPLES, _USUAL_SAMPLES = (64, 128, 256, 512, 1024, 4096), 256
_LOG10_2 = float(np.log10(2))


class RescaledRangePanel(FigurePanel[NoiseAndSignal]):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        super().__init__(state, "Rescaled range", "The slope is H; D is 2 − H.")
        self._runner = runner
        self.plot = Plot(state.view, "Rescaled range", "Lag τ, s", "R/S")
        self.add_plot(self.plot)
        tip = "Samples in each window. Both are shortened if S or the record's start is nearer."
        texts = [str(count) for count in _SAMPLES]
        self.length = small_choice("Window length", tip, texts, lambda index: self.schedule())
        self.length.setCurrentText(str(_USUAL_SAMPLES))
        self.add_control(self.length)
        self.watch(state.view.display_changed)

    def order(self) -> Order[NoiseAndSignal] | str:
        session, samples = self.state.session, int(self.length.currentText())
        if (data := self._runner.data_window(session.station)) is None:
            return why_no_data(session)
        if (p_time := picked_time(session, "P")) is None:
            return NEEDS_P
        s_time, band = picked_time(session, "S"), self._band
        return Order(
            (data, band),
            (p_time, s_time, samples),
            lambda _: noise_and_signal(data.motion, p_time, s_time, samples, band),
        )

    def present(self, figure: NoiseAndSignal) -> None:
        points = [
            Point(
                _LOG10_2 * x - np.log10(figure.rate), _LOG10_2 * y, colour, colour if name == "signal" else None, shape
            )
            for (name, part, colour), shape in zip(self._parts(figure), (Shape.CIRCLE, Shape.SQUARE), strict=True)
            for x, y in zip(part.fit.x, part.fit.y, strict=True)
            if np.isfinite(y)
        ]
        x, (low, high) = padded_range([p.x for p in points]), padded_range([p.y for p in points])
        # Room for the key.
        y = low, high + 0.2 * (high - low)
        for side, ends in (("bottom", x), ("left", y)):
            self.plot.getAxis(side).setTicks([log_ticks(*ends, 6)])
        self.plot.fit(x, y, anew=True)
        self.plot.show_points(points, partial(self._paint, figure))
        band = self.state.view.display.active_band
        self.caption.setText(
            f"{figure.signal.window.duration_s:.3g} s of {figure.channel.channel} before P and after it; "
            f"filter: {band._replace(zero_phase=False) if band else 'none'}."
        )
        self.shade({name: part.window for name, part, _ in self._parts(figure)})

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (figure := self.figure) is None:
            return {}
        columns: dict[str, Iterable[Cell]] = {"lag_s": (2**figure.signal.fit.x / figure.rate).tolist()}
        for name, part, _ in self._parts(figure):
            columns |= {
                f"{name}_rs": (2**part.fit.y).tolist(),
                f"{name}_h": [part.hurst],
                f"{name}_d": [part.dimension],
            }
        return columns

    @property
    def _band(self) -> tuple[float | None, float | None]:
        band = self.state.view.display.active_band
        return (band.low_hz, band.high_hz) if band else (None, None)

    def _parts(self, figure: NoiseAndSignal) -> list[tuple[str, RescaledRangeFit, str]]:
        return [("signal", figure.signal, self.plot.theme.p), ("noise", figure.noise, self.plot.theme.faint)]

    def _paint(self, figure: NoiseAndSignal, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        key = []
        for name, part, colour in self._parts(figure):
            x = _LOG10_2 * part.fit.x - np.log10(figure.rate)
            paint_line(painter, to_pixels, x, _LOG10_2 * part.fit.fitted, colour, dashed=name == "noise")
            key.append((f"{name}: H {decimal_text(part.hurst, 2)}, D {part.dimension:.2f}", colour))
        paint_key(painter, area, key)
