"""The γ and fractal-dimension panels, each with the fit for the window under the pointer."""

import math
from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget

from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods import charts
from seisviewer.gui.views.panels.methods.chart import MAIN, SECOND_HUE, Chart
from seisviewer.gui.views.panels.methods.curve_panel import CurvePanel
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.fit_card import Fit, FitCard, paint_card
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import PlotLayer
from seisviewer.picking.fractal.method import METHOD as FRACTAL
from seisviewer.picking.fractal.method import p_only
from seisviewer.picking.fractal.roughness import Roughness
from seisviewer.pipeline.wording import decimal_text

CardMaker = Callable[[Roughness, int], FitCard | None]
_CARD_DIGITS, _TALLEST_CARD_PX = 38, 190
_P_ONLY = Analysis(FRACTAL.name, "Fractal P picker", FRACTAL.defaults, p_only)


def _figure(value: float) -> str:
    return decimal_text(value, 2) if math.isfinite(value) else "none"


def _gamma_card(roughness: Roughness, time: int) -> FitCard | None:
    if (fits := roughness.gamma_fits(time)) is None:
        return None
    plain, corrected = fits
    shown = [Fit(plain, f"γ {_figure(plain.slope)}", SECOND_HUE)]
    if math.isfinite(corrected.slope):
        shown.append(Fit(corrected, f"corrected {_figure(corrected.slope)}", MAIN))
    return FitCard(roughness.gamma_window(time), shown, "wavelet scale, fine to coarse", "log₂ variance")


def _hurst_card(roughness: Roughness, time: int) -> FitCard | None:
    if (fit := roughness.hurst_fit(time)) is None:
        return None
    caption = f"H {_figure(fit.slope)},  D = 2 − H = {_figure(2 - fit.slope)}"
    return FitCard(roughness.dimension_window(time), [Fit(fit, caption, MAIN)], "log₂ τ, samples", "log₂ R/S")


class FitView(CurveView):
    """The card shows the fit where the pointer last was, or else at the pick in hand."""

    def __init__(self, state: WindowState, name: str, card_of: CardMaker) -> None:
        super().__init__(state, name)
        self._card_of = card_of
        self._roughness: Roughness | None = None
        self._pointed_at: int | None = None
        self._made: tuple[int, FitCard | None] | None = None
        self.shows_card = True
        _FitBracket(self)
        state.view.pointer_moved.connect(self._follow_pointer)
        state.session.selection_changed.connect(self._return_to_pick)

    def fit_from(self, roughness: Roughness | None) -> None:
        self._roughness, self._made = roughness, None

    @property
    def fit_time(self) -> int:
        session, span = self.state.session, self.time_window.span
        p_time = session.assessment.first_time(session.station, "P") if session.station else None
        times = (
            self._pointed_at,
            session.selected_pick and session.selected_pick.time,
            p_time,
            *self.chart.picks.values(),
        )
        return next((time for time in times if time and span.holds(time)), self.time_window.centre)

    @property
    def card(self) -> FitCard | None:
        if not (self._roughness and self.chart.rows and self.shows_card):
            return None
        time = self.fit_time
        if self._made is None or self._made[0] != time:
            self._made = time, self._card_of(self._roughness, time)
        return self._made[1]

    def _follow_pointer(self) -> None:
        pointer = self.state.view.pointer
        if pointer and pointer.station == self.state.session.station:
            self._pointed_at = pointer.time

    def _return_to_pick(self) -> None:
        self._pointed_at = None


class _FitBracket(PlotLayer[FitView]):
    """Marks the samples that were fitted."""

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if card := self.view.card:
            bottom, colour = self.view.rows()[0].area.bottom() - 3, QColor(self.view.theme.text)
            painter.fillRect(axis.box_of(card.window, bottom - 1, bottom), colour)
            for edge in card.window:
                painter.fillRect(QRectF(round(axis.x_of(edge)), bottom - 6, 1, 6), colour)


class FitBand(QWidget):
    """Under the curve, so as to hide none of it. The card lies under the window that it fits."""

    def __init__(self, view: FitView) -> None:
        super().__init__()
        self._view, state = view, view.state
        described(self, "Fit", "The fit behind one value of the curve: under the pointer, or else at the pick")
        self.setFont(view.font())
        self.setMaximumHeight(_TALLEST_CARD_PX)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for changes in (state.view.pointer_moved, state.session.selection_changed, view.time_window.changed):
            changes.connect(self.update)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        view, axis = self._view, self._view.axis
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(view.theme.paper))
            if (card := view.card) is None:
                return
            painter.setPen(QColor(view.theme.faint))
            words = QRectF(8, 0, axis.left - 16, self.height())
            painter.drawText(words, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, "Fit for the bracket")
            width = min(self.fontMetrics().horizontalAdvance("0" * _CARD_DIGITS), axis.width)
            left = axis.box_of(card.window, 0, 1).center().x() - width / 2
            box = QRectF(round(min(max(left, axis.left), axis.right - width)), 1, width, self.height() - 4)
            paint_card(painter, box, card, view.theme)


class _FitPanel(CurvePanel):
    def __init__(
        self,
        state: WindowState,
        runner: MethodRunner,
        name: str,
        hint: str,
        chart_of: Callable[[Outcome], Chart],
        card_of: CardMaker,
    ) -> None:
        self._fit_view = FitView(state, f"{name} curves", card_of)
        super().__init__(state, runner, name, hint, _P_ONLY, chart_of, self._fit_view)
        self.band = FitBand(self._fit_view)
        self.body.setStretchFactor(self.view, 5)
        self.body.addWidget(self.band, 3)
        self.view.chart_shown.connect(self.band.update)
        show = QAction("Show the fit", self)
        show.setCheckable(True)
        show.setChecked(True)
        show.toggled.connect(self._show_card)
        self.menu.addAction(show)

    def present(self, outcome: Outcome) -> None:
        result, roughness = outcome.value
        self._fit_view.fit_from(roughness)
        super().present(replace(outcome, value=result))

    def clear(self, message: str) -> None:
        self._fit_view.fit_from(None)
        super().clear(message)

    def _show_card(self, shown: bool) -> None:
        self._fit_view.shows_card = shown
        self._fit_view.update()
        self.band.setVisible(shown)


def gamma_panel(state: WindowState, runner: MethodRunner) -> CurvePanel:
    hint = "γ is the spectrum's slope, which an onset changes. Point to see a fit; click ▲ to adopt its time."
    return _FitPanel(state, runner, "γ", hint, charts.gamma_chart, _gamma_card)


def dimension_panel(state: WindowState, runner: MethodRunner) -> CurvePanel:
    hint = "D is the trace's roughness, which an onset changes. Point to see a fit; click ▲ to adopt its time."
    return _FitPanel(state, runner, "Fractal dimension", hint, charts.dimension_chart, _hurst_card)
