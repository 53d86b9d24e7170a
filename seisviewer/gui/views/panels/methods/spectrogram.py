"""The spectrogram, on the station view's time axis."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QImage, QPainter

from seisviewer.dsp.spectra import Spectrogram, spectrogram
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import Theme, tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.components import COMPONENTS, component_rows, rows_text
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.ramp import paint_ramp, ramp
from seisviewer.gui.views.panels.methods.scales import log_ticks, number_text, paint_name
from seisviewer.gui.views.panels.methods.station_panel import AnalysisPanel
from seisviewer.gui.views.panels.methods.station_time_view import StationTimeView
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome
from seisviewer.gui.views.panels.methods.value_axis import ValueAxis
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, Gutter, PlotLayer
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.model.times import iso_time, nanoseconds, seconds
from seisviewer.picking.method import PickConstraints, Preset
from seisviewer.pipeline.wording import decimal_text, joined

_WINDOW_S = {Preset.LOCAL: 0.64, Preset.REGIONAL: 2.56, Preset.TELESEISMIC: 25.6}
_BANDS, _MOST_WINDOWS = 96, 4000
_NOISE_QUANTILE = 0.15
_RANGE_DB = 55.0


@dataclass(frozen=True, slots=True)
class SpectrogramParameters:
    window_s: float = parameter(0.64, "Window", "Longer is finer in frequency, coarser in time", unit="s", low=0.01)
    component: str = parameter(COMPONENTS[0], "Component", "The power of several is summed", choices=COMPONENTS)
    over_noise: bool = parameter(True, "Relative to the noise", "Divide each frequency by its level in quiet times")


@dataclass(frozen=True, slots=True, eq=False)
class Picture:
    """`power_db` has a column for each time and a row for each of `frequencies_hz`, which rise by equal ratios."""

    start: int
    step_s: float
    frequencies_hz: Floats
    power_db: Floats
    range_db: tuple[float, float]
    summary: str


def _picture(motion: Motion, parameters: SpectrogramParameters, given: PickConstraints) -> Picture:
    rows = component_rows(motion, parameters.component)
    window_s = min(parameters.window_s, motion.span.duration_s / 4)
    parts = [spectrogram(motion.samples[row], motion.rate, window_s, max_windows=_MOST_WINDOWS) for row in rows]
    times_s = parts[0].times_s
    frequencies, power = _in_bands(parts)
    gaps = np.cumsum(np.append(0, ~motion.valid))
    first, last = (np.clip(np.round((times_s + side * times_s[0]) * motion.rate), 0, motion.length) for side in (-1, 1))
    whole = gaps[first.astype(int)] == gaps[last.astype(int)]
    power_db = 10 * np.log10(power)
    known = power_db[:, whole] if whole.any() else power_db
    noise = np.quantile(known, _NOISE_QUANTILE, axis=1, keepdims=True) if parameters.over_noise else 0.0
    top = float(np.ceil((known - noise).max() / 5) * 5)
    range_db = (max(top - _RANGE_DB, 0.0), max(top, 20.0)) if parameters.over_noise else (top - _RANGE_DB, top)
    unit = "dB over the noise" if parameters.over_noise else "dB of counts²/Hz"
    summary = joined(rows_text(motion, rows), f"{2 * times_s[0]:.3g} s windows, centred", unit)
    step_s = float(times_s[1] - times_s[0]) if len(times_s) > 1 else window_s
    shown = np.where(whole, power_db - noise, np.nan)
    return Picture(motion.start + nanoseconds(times_s[0]), step_s, frequencies, shown, range_db, summary)


def _in_bands(parts: list[Spectrogram]) -> tuple[Floats, Floats]:
    """The summed power, averaged over bands of equal ratio."""
    linear = parts[0].frequencies_hz
    power = np.sum([10 ** (part.power_db / 10) for part in parts], axis=0)
    centres = np.geomspace(linear[1], linear[-1], _BANDS)
    reach = np.maximum(centres * (centres[1] / centres[0] - 1), linear[1])
    weights = np.maximum(1 - np.abs(linear - centres[:, None]) / reach[:, None], 0)
    return centres, (weights / weights.sum(axis=1, keepdims=True)) @ power.T


_ANALYSIS = Analysis("spectrogram", "Spectrogram", lambda _, preset: SpectrogramParameters(_WINDOW_S[preset]), _picture)


class SpectrogramView(StationTimeView):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Spectrogram")
        self.picture: Picture | None = None
        self.image = QImage()
        self._frequency_axis = ValueAxis(self)
        for layer in (_Power, _ColourKey, _MarkerBacking):
            layer(self)

    def show_picture(self, picture: Picture | None, message: str = "") -> None:
        self.picture, self.message, self.summary = picture, message, picture.summary if picture else ""
        if picture:
            low, high = picture.range_db
            shades = np.nan_to_num((picture.power_db[::-1] - low) / (high - low) * 255).clip(0, 255)
            pixels = np.ascontiguousarray(shades, dtype=np.uint8)
            height, width = pixels.shape
            self.image = QImage(pixels.tobytes(), width, height, width, QImage.Format.Format_Indexed8).copy()
        self.invalidate()

    @property
    def area(self) -> QRectF:
        top = 2 * self.line_px
        return QRectF(self.axis.left, top, self.axis.width, self.plot_bottom - top)

    def tip_at(self, position: QPointF) -> str:
        tip, picture, area = super().tip_at(position), self.picture, self.area
        if tip or not picture or not area.contains(position):
            return tip
        band = min(int((area.bottom() - position.y()) / area.height() * _BANDS), _BANDS - 1)
        column = round(seconds(self.axis.time_at(position.x()) - picture.start) / picture.step_s)
        level = picture.power_db[band, column] if 0 <= column < picture.power_db.shape[1] else np.nan
        return joined(f"{picture.frequencies_hz[band]:.3g} Hz", np.isfinite(level) and f"{decimal_text(level, 0)} dB")

    def invalidate(self) -> None:
        super().invalidate()
        if self.picture:
            low, high = np.log10(self.picture.frequencies_hz[[0, -1]]).tolist()
            ticks = log_ticks(low, high, int(self.area.height() / self.line_px))
            self._frequency_axis.show_scale(self.area, self.area, (low, high), ticks)
        else:
            self._frequency_axis.hide()


def _colours(theme: Theme) -> list[QColor]:
    return ramp(theme.paper, theme.selection, theme.accent, theme.text)


class _Power(PlotLayer[SpectrogramView]):
    """Only the columns in sight are drawn: zoomed in to samples, the whole image is wider than Qt can scale."""

    depth, cached, follows_edits = Depth.DATA, True, False

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if (picture := self.view.picture) is None:
            return
        step, image, area = nanoseconds(picture.step_s), self.view.image, self.view.area
        first = max((axis.span.start - picture.start) // step - 1, 0)
        last = min((axis.span.end - picture.start) // step + 2, image.width())
        if first >= last:
            return
        part = image.copy(first, 0, last - first, _BANDS)
        part.setColorTable([colour.rgb() for colour in _colours(self.view.theme)])
        left, right = (axis.x_of(picture.start + column * step - step // 2) for column in (first, last))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(left, area.top(), right - left, area.height()), part)


class _ColourKey(Gutter[SpectrogramView]):
    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if (picture := self.view.picture) is None:
            return
        theme, area, line_px = self.view.theme, self.view.area, self.view.line_px
        painter.setPen(QColor(theme.text))
        paint_name(painter, QRectF(8, line_px, axis.left - 10, line_px), "Frequency, Hz")
        key = QRectF(8, area.top() + 0.25 * area.height(), 9, 0.6 * area.height())
        paint_ramp(painter, key, _colours(theme), theme)
        painter.setPen(QColor(theme.faint))
        for level, top in zip(picture.range_db, (key.bottom() - line_px + 4, key.top() - 4), strict=True):
            paint_name(painter, QRectF(key.right() + 4, top, 60, line_px), f"{number_text(level)} dB")


class _MarkerBacking(PlotLayer[SpectrogramView]):
    """A clear line behind each marker, which would be lost on the colours."""

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        area = self.view.area
        for lane in self.view.lanes():
            for pick in self.state.session.picks_at(lane.station):
                behind = QRectF(round(axis.x_of(pick.time)) - 2, area.top(), 4, area.height())
                painter.fillRect(behind, tint(self.view.theme.paper, 0.85))


class SpectrogramPanel(AnalysisPanel):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "An onset is a vertical edge. The band in which it stands out most is the one to filter for."
        super().__init__(state, runner, "Spectrogram", hint, _ANALYSIS)
        self.view = SpectrogramView(state)
        self.body.addWidget(self.view, 1)

    def present(self, outcome: Outcome) -> None:
        self.view.show_picture(outcome.value)

    def clear(self, message: str) -> None:
        self.view.show_picture(None, message)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (picture := self.view.picture) is None:
            return {}
        times = (picture.start + nanoseconds(n * picture.step_s) for n in range(picture.power_db.shape[1]))
        bands = zip(picture.frequencies_hz, picture.power_db.round(2), strict=True)
        return {"time": map(iso_time, times), **{f"dB at {hz:.4g} Hz": levels.tolist() for hz, levels in bands}}
