"""The selected station's S-wave displacement spectrum, with its noise and the source model that gives Mw."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QHideEvent, QPainter, QPolygonF, QTransform

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import OneLine, button, small_font
from seisviewer.gui.commands.magnitudes import Magnitudes
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.panels.methods.scales import log_ticks
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.event import SpectralFit
from seisviewer.model.motion import Floats
from seisviewer.model.progress import Progress
from seisviewer.model.times import Span
from seisviewer.pipeline.magnitude_wording import station_rows
from seisviewer.pipeline.magnitudes import fit_at
from seisviewer.pipeline.mw_and_md import Reader
from seisviewer.pipeline.wording import decimal_text, joined
from seisviewer.source.brune import brune_spectrum
from seisviewer.source.moment_magnitude import corner_text
from seisviewer.source.network_magnitude import MW
from seisviewer.source.paths import NoReading
from seisviewer.source.s_spectrum import SSpectrum

_JOB = "S spectrum"
# Noise that lies further below the signal than this, in log₁₀, is left under the axis.
_DEEPEST_NOISE = 3.0


class SSpectrumPanel(Panel):
    def __init__(self, state: WindowState, magnitudes: Magnitudes) -> None:
        super().__init__(state, "S spectrum", "Drag the band's edges here, and the window's on the traces.")
        self._magnitudes = magnitudes
        self.spectrum: SSpectrum | None = None
        self.fit: SpectralFit | None = None
        self._read_for: object = None
        self.reset = button("Reset", "Go back to the automatic window and band at this station", self._reset)
        self.reset.setFont(small_font())
        self.reset.setFixedHeight(self.fontMetrics().height() + 6)
        self.add_control(self.reset)
        self.figures = OneLine()
        self.figures.setContentsMargins(6, 0, 2, 0)
        self.body.addWidget(self.figures)
        self.plot = Plot(state.view, "S-wave displacement spectrum", "Frequency, Hz", "log₁₀ m·s")
        self.body.addWidget(self.plot, 1)
        self.edges = [pg.InfiniteLine(movable=True) for _ in range(2)]
        for edge in self.edges:
            edge.setZValue(20)
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
            edge.sigPositionChangeFinished.connect(self._band_dropped)
            self.plot.addItem(edge, ignoreBounds=True)
        self.watch(state.session.changed, state.session.selection_changed)

    def refresh(self) -> None:
        session = self.state.session
        event, station, waveforms, setup = session.committed, session.station, session.waveforms, session.setup
        if not (event and station and event.origin and event.origin.epicentre):
            self._read_for = None
            self.state.jobs.cancel(_JOB)
            self._show(None, None, "Needs a located event, and a station with a response.")
            return
        fit = fit_at(event, station)
        if (wanted := (event.id, station, fit, event.origin, waveforms, setup.id)) == self._read_for:
            self._draw()
            return
        self._read_for = wanted

        def read(_: Progress) -> tuple[Span | None, SSpectrum | None, str]:
            reader, window = Reader(event, waveforms, setup), None
            try:
                window = reader.window(station)
                return window, reader.spectrum(station), ""
            except NoReading as error:
                return window, None, f"No spectrum at {station}: {error}."

        def take(result: tuple[Span | None, SSpectrum | None, str]) -> None:
            if self.in_sight and (session.event_id, session.station) == (event.id, station):
                self.fit = fit
                self._show(*result)

        self.state.view.show_s_window(fit.window if fit else None)
        self.state.jobs.run(_JOB, read, take)

    def hideEvent(self, event: QHideEvent | None) -> None:
        self._read_for = None
        self.state.view.show_s_window(None)
        self.schedule()

    def _show(self, window: Span | None, spectrum: SSpectrum | None, message: str) -> None:
        self.spectrum = spectrum
        self.state.view.show_s_window(window)
        self.plot.show_message(message)
        if spectrum:
            x, signal = np.log10(spectrum.frequencies_hz), _log(spectrum.signal)
            noise = np.maximum(_log(spectrum.noise), signal - _DEEPEST_NOISE)
            self.plot.getAxis("bottom").setTicks([log_ticks(x[0], x[-1], 8)])
            self.plot.fit(padded_range(x.tolist(), 0.03), padded_range([*signal, *noise], 0.05), anew=True)
        self._draw()

    def _draw(self) -> None:
        spectrum, fit, theme = self.spectrum, self.fit, self.state.view.theme
        self.reset.setEnabled(bool(spectrum and fit and (fit.window_by_hand or fit.band_by_hand)))
        self.figures.setText(self._figures() if spectrum else "")
        for number, edge in enumerate(self.edges):
            edge.setVisible(spectrum is not None)
            if spectrum:
                band = (fit.low_hz, fit.high_hz) if fit else spectrum.frequencies_hz[[0, -1]]
                edge.setPen(theme.accent)
                edge.setHoverPen(theme.accent, width=3)
                edge.setValue(math.log10(band[number]))
        self.plot.show_points((), self._paint if spectrum else None)

    def _figures(self) -> str:
        session, fit = self.state.session, self.fit
        rows = station_rows(session.committed, MW, session.setup) if session.committed else []
        if (row := next((each for each in rows if each.station == session.station), None)) is None:
            return f"{session.station}: not fitted; Event › Measure magnitudes does that"
        by_hand = {"window": fit.window_by_hand, "band": fit.band_by_hand} if fit else {}
        return joined(
            row.station,
            row.value is not None and f"Mw {'> ' * row.is_lower_bound}{decimal_text(row.value, 2)}",
            row.note,
            fit and not fit.is_lower_bound and f"corner {corner_text(fit)} Hz",
            fit and f"t* {fit.t_star_s:.3f} s",
            any(by_hand.values()) and f"your {' and '.join(name for name, is_set in by_hand.items() if is_set)}",
        )

    def _curves(self) -> dict[str, Floats]:
        if (spectrum := self.spectrum) is None:
            return {}
        curves = {"noise": spectrum.noise, "S waves": spectrum.signal}
        if fit := self.fit:
            curves["Brune fit"] = brune_spectrum(spectrum.frequencies_hz, fit.plateau_m_s, fit.corner_hz, fit.t_star_s)
        return curves

    def _paint(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if (spectrum := self.spectrum) is None:
            return
        theme, x, fit = self.state.view.theme, np.log10(spectrum.frequencies_hz), self.fit
        low, high = sorted(to_pixels.map(QPointF(edge.value(), 0)).x() for edge in self.edges)
        if fit:
            painter.fillRect(QRectF(low, area.top(), high - low, area.height()), tint(theme.accent, 0.06))
        pens = {"noise": pen(theme.faint, 1, Qt.PenStyle.DotLine), "S waves": pen(theme.s, 1.5)}
        legend = QPointF(area.left() + 0.1 * area.width() + 24, area.bottom() - 3.5 * painter.fontMetrics().height())
        for name, curve in self._curves().items():
            painter.setPen(pens.get(name) or pen(theme.text, 1.5, Qt.PenStyle.DashLine))
            painter.drawPolyline(to_pixels.map(QPolygonF(list(map(QPointF, x, _log(curve))))))
            legend += QPointF(0, painter.fontMetrics().height())
            painter.drawLine(legend + QPointF(-24, -4), legend + QPointF(-4, -4))
            painter.drawText(legend, name)
        if fit and corner_text(fit)[0].isdigit():
            level = brune_spectrum(np.array([fit.corner_hz]), fit.plateau_m_s, fit.corner_hz, fit.t_star_s)
            corner = to_pixels.map(QPointF(math.log10(fit.corner_hz), _log(level)[0]))
            painter.setPen(pen(theme.text))
            painter.drawLine(corner - QPointF(0, 14), corner + QPointF(0, 6))
            painter.drawText(corner + QPointF(3, -8), "fc")

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if self.spectrum is None:
            return {}
        curves = {f"{name} (m·s)": curve.tolist() for name, curve in self._curves().items()}
        return {"frequency (Hz)": self.spectrum.frequencies_hz.tolist(), **curves}

    def _band_dropped(self) -> None:
        low, high = sorted(10 ** float(edge.value()) for edge in self.edges)
        if station := self.state.session.station:
            self._magnitudes.set_band(station, (low, high))
        self._draw()

    def _reset(self) -> None:
        if station := self.state.session.station:
            self._magnitudes.reset_fit(station)


def _log(amplitudes: Floats) -> Floats:
    """A record without noise has none to draw."""
    return np.log10(np.maximum(amplitudes, 1e-30))
