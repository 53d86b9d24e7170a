"""The former and the new Love and Rayleigh filter: their traces side by side, and their angles and weights."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QTransform

from seisviewer.dsp.surface_waves import FORMER, NEW, SurfaceWaveFilter, weight_factors
from seisviewer.formats.report import counted
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.strips.pyramid import Pyramid
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.panels.methods.controls import small_choice
from seisviewer.gui.views.panels.methods.data_window import why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.papers.drawing import paint_line
from seisviewer.gui.views.panels.papers.figure_panel import FigurePanel, Order, picked_time
from seisviewer.gui.views.panels.papers.stack import StackLane, StackPlot, drawable
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.progress import Progress
from seisviewer.model.times import SECOND, clock_time, iso_time
from seisviewer.pipeline.wording import azimuth_text
from seisviewer.review.figures.surface_waves import (
    ANGLE_EDGES_DEG,
    AngleCounts,
    FilterComparison,
    compare_filters,
    count_angles,
    rotated,
)

Found = TypeVar("Found")
# Shortest and longest, from local to teleseismic distances.
_PERIODS_S = ((0.5, 5.0), (2.0, 20.0), (5.0, 60.0), (15.0, 120.0))
# The filtered traces set the scale, since they are what is compared. The record behind them may be clipped.
_HEADROOM = 1.2
_ANGLE_LABELS = ("β, degrees from R to T", "ψ, degrees from vertical", "α, degrees of phase, R − Z")
_IN_COLUMNS = {FORMER: "former", NEW: "new"}
_ANGLE_NAMES = ("beta", "psi", "alpha")


@dataclass(frozen=True, slots=True, eq=False)
class _Analysed(Generic[Found]):
    found: Found
    settings: SurfaceWaveFilter
    description: str


class _SurfaceWavePanel(FigurePanel[_Analysed[Found]]):
    """It analyses the station's record, and shows the part that the station view does."""

    def __init__(self, state: WindowState, runner: MethodRunner, name: str, hint: str) -> None:
        super().__init__(state, name, hint)
        self._runner = runner
        texts = ["Periods as set", *(f"{shortest:g}–{longest:g} s" for shortest, longest in _PERIODS_S)]
        tip = "As set is what View › Filter › Love and Rayleigh filter has while it is on, and otherwise its defaults"
        self.periods = small_choice("Periods", tip, texts, lambda index: self.schedule())
        self.add_control(self.periods)
        self.watch(state.view.detail.changed, state.view.display_changed)

    def analyse(self, zrt: Motion, settings: SurfaceWaveFilter) -> Found:
        raise NotImplementedError

    def order(self) -> Order[_Analysed[Found]] | str:
        session = self.state.session
        if (data := self._runner.data_window(session.station)) is None:
            return why_no_data(session)
        settings = self.state.view.display.surface_filter or SurfaceWaveFilter()
        if chosen := self.periods.currentIndex():
            shortest_s, longest_s = _PERIODS_S[chosen - 1]
            settings = replace(settings, shortest_period_s=shortest_s, longest_period_s=longest_s)
        bearing, p_time = session.assessment.bearings.get(data.station_id), picked_time(session, "P")
        back_azimuth = round(bearing.back_azimuth_deg) if bearing else None

        def work(progress: Progress) -> _Analysed[Found]:
            zrt = rotated(data.motion, back_azimuth, p_time)
            source = "P polarization" if zrt.by_p else "the origin"
            description = (
                f"{data.station_id}, periods {settings.shortest_period_s:g}–{settings.longest_period_s:g} s, "
                f"rotated by {azimuth_text(zrt.back_azimuth_deg)} from {source}."
            )
            return _Analysed(self.analyse(zrt.motion, settings), settings, description)

        return Order(data.channels, (data, settings, back_azimuth, p_time), work)


@dataclass(frozen=True, slots=True, eq=False)
class _Traces:
    """`pyramids` has Z, R and T of the original, then of the former filter, then of the new."""

    comparison: FilterComparison
    pyramids: list[list[Pyramid]]


class FilterComparisonPanel(_SurfaceWavePanel[_Traces]):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "Both are meant to keep Rayleigh waves on Z and R, and Love waves on T."
        super().__init__(state, runner, "Former and new filter", hint)
        self.stacks = [StackPlot(state.view, name) for name in ("Former (Simons)", "New (Kutlu and Sayıl)")]
        for stack in self.stacks:
            stack.setMouseEnabled(False, False)
            self.add_plot(described(stack, stack.accessibleName(), "It shows the time that the station view does."))

    def analyse(self, zrt: Motion, settings: SurfaceWaveFilter) -> _Traces:
        found = compare_filters(zrt, settings)
        motions = found.original, found.former, found.new
        return _Traces(found, [[drawable(motion, row) for row in motion.samples] for motion in motions])

    def present(self, figure: _Analysed[_Traces]) -> None:
        theme, span, comparison = self.state.view.theme, self.state.view.detail.span, figure.found.comparison
        originals, *filtered = figure.found.pyramids
        peak = max(float(np.abs(each.cut(span).samples).max(initial=0)) for each in (comparison.former, comparison.new))
        swing, zero = _HEADROOM * peak / self.state.view.display.gain, span.start // SECOND * SECOND
        for stack, motion, pyramids in zip(self.stacks, (comparison.former, comparison.new), filtered, strict=True):
            kept = comparison.energy_kept(motion, span)
            lanes = [
                StackLane(
                    name,
                    ((originals[row], tint(theme.faint, 0.35)), (pyramids[row], QColor(theme.trace))),
                    (-swing, swing),
                    note=f"{kept[row]:.0%} kept",
                )
                for row, name in enumerate("ZRT")
            ]
            stack.set_labels(f"s after {clock_time(zero, 0)}", stack.accessibleName())
            stack.show_lanes(lanes, zero, span)
        self.caption.setText(
            f"{figure.description} Behind each is the record with only their closing low-pass, all on one scale. "
            "“Kept” is the share of its energy in the station view's time."
        )

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if self.figure is None:
            return {}
        found = self.figure.found.comparison
        named = {"original": found.original, _IN_COLUMNS[FORMER]: found.former, _IN_COLUMNS[NEW]: found.new}
        cuts = {name: motion.cut(self.state.view.detail.span) for name, motion in named.items()}
        columns: dict[str, Iterable[Cell]] = {
            "time": map(iso_time, map(cuts["new"].time_of, range(cuts["new"].length)))
        }
        for name, cut in cuts.items():
            rows = zip("ZRT", np.where(cut.valid, cut.samples, np.nan).tolist(), strict=True)
            columns |= {f"{component} {name}": values for component, values in rows}
        return columns


def _weight_curves(angle: int, degrees: Floats, settings: SurfaceWaveFilter) -> dict[tuple[str, str], Floats]:
    """By wave and filter, the factor that one of β, ψ and α gives. α has no part in the weight of Love waves."""
    radians, curves = np.radians(degrees), {}
    for weights in (FORMER, NEW):
        factors = weight_factors(radians, radians, radians, replace(settings, weights=weights))
        for wave in ("rayleigh", "love"):
            if (values := getattr(factors, f"{wave}_{_ANGLE_NAMES[angle]}", None)) is not None:
                curves[wave, weights] = values
    return curves


class AnglesPanel(_SurfaceWavePanel[AngleCounts]):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "A wave's weight is the product of its curves at the three angles."
        super().__init__(state, runner, "Angles and weights", hint)
        for number, text in enumerate(_ANGLE_LABELS):
            plot = Plot(state.view, text, text, "" if number else "Weight; relative energy")
            edges = ANGLE_EDGES_DEG[number]
            ticks = np.linspace(edges[0], edges[-1], 7 if edges[0] == 0 else 5)
            plot.getAxis("bottom").setTicks([[(tick, f"{tick:g}".replace("-", "−")) for tick in ticks]])
            plot.fit((edges[0] - np.ptp(edges) / 30, edges[-1] + np.ptp(edges) / 15), (0, 1.03))
            self.add_plot(plot)

    def analyse(self, zrt: Motion, settings: SurfaceWaveFilter) -> AngleCounts:
        return count_angles(zrt, settings)

    def present(self, figure: _Analysed[AngleCounts]) -> None:
        shares, windows = figure.found.shares(self.state.view.detail.span)
        for angle, plot in enumerate(self.plots):
            plot.show_points((), partial(self._paint, angle, shares[angle], figure.settings))
        self.caption.setText(
            f"{figure.description} Bars: the energy at each angle, in the {counted(windows, 'filter window')} that "
            "the station view touches. Curves: the weight of Rayleigh (green) and Love (purple) waves, new solid "
            "and former dashed. Where only a solid one shows, the two are the same."
        )

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if self.figure is None:
            return {}
        columns: dict[str, Iterable[Cell]] = {}
        shares = self.figure.found.shares(self.state.view.detail.span)[0]
        for angle, (name, edges) in enumerate(zip(_ANGLE_NAMES, ANGLE_EDGES_DEG, strict=True)):
            middles = (edges[:-1] + edges[1:]) / 2
            columns |= {f"{name}_deg": middles.tolist(), f"{name}_energy_share": shares[angle].tolist()}
            curves = _weight_curves(angle, middles, self.figure.settings)
            columns |= {
                f"{name}_{wave}_{_IN_COLUMNS[weights]}": values.tolist() for (wave, weights), values in curves.items()
            }
        return columns

    def _paint(
        self,
        angle: int,
        shares: Floats,
        settings: SurfaceWaveFilter,
        painter: QPainter,
        to_pixels: QTransform,
        area: QRectF,
    ) -> None:
        theme, edges = self.state.view.theme, ANGLE_EDGES_DEG[angle]
        painter.setPen(Qt.PenStyle.NoPen)
        for left, height in zip(edges, shares / (shares.max() or 1), strict=False):
            bar = to_pixels.mapRect(QRectF(left, 0, edges[1] - edges[0], height))
            painter.fillRect(bar.adjusted(0.5, 0, -0.5, 0), tint(theme.faint, 0.3))
        degrees = np.linspace(edges[0], edges[-1], 181)
        for (wave, weights), values in _weight_curves(angle, degrees, settings).items():
            colour = theme.other if wave == "love" else theme.accent
            paint_line(painter, to_pixels, degrees, values, colour, dashed=weights == FORMER)
