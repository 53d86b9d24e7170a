"""The spectrum after a pick, against that of the noise before P."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QTransform

from seisviewer.dsp.runs import true_runs
from seisviewer.dsp.spectra import smoothed, spectrum
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import OneLine, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.panels.methods.components import COMPONENTS, component_rows, rows_text
from seisviewer.gui.views.panels.methods.data_window import DataWindow
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.scales import log_ticks
from seisviewer.gui.views.panels.methods.station_panel import AnalysisPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.model.times import Span
from seisviewer.picking.method import PickConstraints, Preset
from seisviewer.pipeline.wording import significant

_WINDOW_S = {Preset.LOCAL: 2.56, Preset.REGIONAL: 10.24, Preset.TELESEISMIC: 80.0}
# Three times the noise in amplitude.
_CLEAR_DB = 9.5
_DEEPEST_DB = 120


@dataclass(frozen=True, slots=True)
class SpectrumParameters:
    window_s: float = parameter(2.56, "Window", "The signal's stops short at the next pick", unit="s", low=0.01)
    component: str = parameter(COMPONENTS[0], "Component", "The power of several is summed", choices=COMPONENTS)
    octaves: float = parameter(0.3, "Smoothing", "The width averaged over; 0 for none", unit="octaves", high=3)


@dataclass(frozen=True, slots=True, eq=False)
class Spectra:
    """In decibels. There is no noise if the record starts too near P."""

    frequencies_hz: Floats
    signal: Floats
    noise: Floats | None
    windows: dict[str, Span]
    channels: str

    @property
    def clear_bands(self) -> list[slice]:
        """Where the signal stands well above the noise, the widest in octaves first."""
        if self.noise is None:
            return []
        hz, runs = self.frequencies_hz, true_runs(self.signal - self.noise >= _CLEAR_DB).tolist()
        return sorted((slice(*run) for run in runs), key=lambda band: hz[band.start] / hz[band.stop - 1])

    @property
    def verdict(self) -> str:
        """It names the two widest bands."""
        bands = sorted(self.frequencies_hz[band][[0, -1]].tolist() for band in self.clear_bands[:2])
        if not bands:
            return "No noise is recorded before P" if self.noise is None else "Nowhere 3× the noise"
        texts = ("–".join(dict.fromkeys(significant(hz, 2) for hz in band)) for band in bands)
        return f"Over 3× the noise at {', '.join(texts)} Hz"


def _spectra(motion: Motion, parameters: SpectrumParameters, given: PickConstraints) -> Spectra:
    """The signal starts `given.s_window` and stays within it. The noise ends just before `given.p_time`."""
    if given.s_window is None or given.p_time is None:
        raise SeisViewerError("a spectrum needs a pick to start from. Press P with the pointer on the onset")
    rows, onset = component_rows(motion, parameters.component), given.s_window.start
    signal = motion.cut(Span(onset, onset).padded(0, parameters.window_s).within(given.s_window))
    length_s = signal.span.duration_s
    noise = motion.cut(Span(given.p_time, given.p_time).padded(1.1 * length_s, -0.1 * length_s))
    if not signal.valid.all():
        raise SeisViewerError("there is a gap just after the pick")

    def levels(part: Motion) -> tuple[Floats, Floats]:
        frequencies, power = spectrum(part.samples[rows], part.rate, signal.length)
        total = smoothed(frequencies, power.sum(axis=0), parameters.octaves)
        return frequencies, 10 * np.log10(np.maximum(total, total.max() * 10 ** (-_DEEPEST_DB / 10) or 1e-300))

    frequencies, signal_db = levels(signal)
    has_noise = noise.valid.all() and noise.length > max(signal.length // 2, 8)
    windows = {"signal": signal.span} | ({"noise": noise.span} if has_noise else {})
    return Spectra(frequencies, signal_db, levels(noise)[1] if has_noise else None, windows, rows_text(motion, rows))


_ANALYSIS = Analysis("spectrum", "Spectrum", lambda _, preset: SpectrumParameters(_WINDOW_S[preset]), _spectra)


class SpectrumPanel(AnalysisPanel):
    shades_always = False

    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        super().__init__(state, runner, "Spectrum", "Filter for where signal tops noise.", _ANALYSIS)
        self.spectra: Spectra | None = None
        self._phase = ""
        self.figures = OneLine()
        self.figures.setFont(small_font())
        self.figures.setContentsMargins(6, 0, 0, 2)
        self.plot = Plot(state.view, "Spectrum", "Frequency, Hz", "Power, dB of counts²/Hz")
        # The panel is too narrow for the hint and the controls to share a line.
        self.controls.removeWidget(self.settings)
        self.body.addWidget(self.settings, 0, Qt.AlignmentFlag.AlignRight)
        self.body.addWidget(self.figures)
        self.body.addWidget(self.plot, 1)

    def given(self, data_window: DataWindow) -> PickConstraints:
        session = self.state.session
        at_station = (p for p in (session.committed.picks if session.committed else ()) if not p.rejected)
        picks = sorted((p for p in at_station if p.station_id == data_window.station_id), key=lambda p: p.time)
        if (pick := session.committed_pick(session.pick_id) or next(iter(picks), None)) is None:
            return PickConstraints()
        end = next((later.time for later in picks if later.time > pick.time and later.wave != pick.wave), None)
        self._phase = pick.phase
        return PickConstraints(
            min(p.time for p in (pick, *picks)), s_window=Span(pick.time, end or data_window.span.end)
        )

    def present(self, outcome: Outcome) -> None:
        spectra: Spectra = outcome.value
        self.spectra = spectra
        x = np.log10(spectra.frequencies_hz)
        levels = np.append(spectra.signal, [] if spectra.noise is None else spectra.noise)
        self.plot.getAxis("bottom").setTicks([log_ticks(x[0], x[-1], 8)])
        self.plot.fit((float(x[0]), float(x[-1])), padded_range(levels.tolist(), 0.12), anew=True)
        self.plot.show_points((), partial(self._paint, spectra, self._phase))
        self.plot.show_message("")
        self.figures.setText(spectra.verdict)
        self.shade(spectra.windows)

    def clear(self, message: str) -> None:
        self.spectra = None
        self.figures.setText("")
        self.plot.show_message(message)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (spectra := self.spectra) is None:
            return {}
        noise = [] if spectra.noise is None else spectra.noise.tolist()
        return {
            "frequency_hz": spectra.frequencies_hz.tolist(),
            "signal_db": spectra.signal.tolist(),
            "noise_db": noise,
        }

    def _paint(self, spectra: Spectra, phase: str, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        theme, x = self.state.view.theme, np.log10(spectra.frequencies_hz)
        colour, line_px = theme.phase_colour(phase), painter.fontMetrics().height()
        for band in spectra.clear_bands:
            assert spectra.noise is not None
            outline = polygon(np.r_[x[band], x[band][::-1]], np.r_[spectra.signal[band], spectra.noise[band][::-1]])
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint(colour, 0.13))
            painter.drawPolygon(to_pixels.map(outline))
        named = ((f"{phase} on {spectra.channels}", spectra.signal, colour), ("noise", spectra.noise, theme.faint))
        right = area.right()
        for name, levels, hue in reversed(named):
            if levels is not None:
                painter.setPen(pen(hue, 0))
                painter.drawPolyline(to_pixels.map(polygon(x, levels)))
                right -= painter.fontMetrics().horizontalAdvance(name) + 8
                painter.setPen(QColor(hue))
                painter.drawText(QPointF(right, area.top() + line_px - 3), name)
