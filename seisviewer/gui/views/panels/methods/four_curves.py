"""γ, D, rectilinearity and T_c stacked on one time axis. Each row's name opens that method's own panel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods import charts
from seisviewer.gui.views.panels.methods.chart import Chart, ChartRow, colour_of
from seisviewer.gui.views.panels.methods.controls import DistanceClassChoice, SearchControls, VariantSwitch
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.data_window import why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.opinions import Opinion
from seisviewer.gui.views.panels.methods.row_drawing import RowPainter
from seisviewer.gui.views.panels.methods.scales import paint_name
from seisviewer.gui.views.panels.methods.search_strip import SearchStrip
from seisviewer.gui.views.panels.methods.station_panel import WORKING, BackgroundPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.layers import paint_message
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import GUTTER_PX, PlotLayer
from seisviewer.picking.fractal.method import METHOD as FRACTAL
from seisviewer.picking.wavelet import METHOD as WAVELET

_ANALYSES = (Analysis.of(FRACTAL), Analysis.of(WAVELET))
# Room for a ▲ at the foot of a row.
_POINTER_PX = 12


class _Label(NamedTuple):
    box: QRectF
    text: str
    colour: str
    row: ChartRow


class _Expansion(Drag):
    hover_cursor = drag_cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, view: "FourCurvesView", row: ChartRow) -> None:
        self._view, self._row = view, row
        self.tip = "\n".join(
            [row.tip, *(each.sentence(view.state.session) for each in row.opinions), "Click for the detail."]
        )

    def click(self) -> None:
        self._view.detail_wanted.emit(self._row.detail_panel)


class FourCurvesView(CurveView):
    """It has no heading, since the station view's stands just above. `detail_wanted` has a panel's id."""

    detail_wanted = Signal(str)
    has_heading = False

    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "The four curves")
        self.setMinimumHeight(200)
        self.strip = SearchStrip(self)
        self.labels = _RowLabels(self)
        _MissingCurves(self)

    def opinion_areas(self) -> list[tuple[Opinion, QRectF]]:
        return [(each, row.area.adjusted(0, 0, 0, -_POINTER_PX)) for row in self.rows() for each in row.row.opinions]

    def paint_names(self, painter: QPainter, row: RowPainter) -> None:
        painter.fillRect(QRectF(0, row.area.bottom() - 1, GUTTER_PX, 1), QColor(self.theme.border))


class _RowLabels(DraggableLayer[FourCurvesView]):
    """In the gutter: each row's name, a key to its curves, and the onsets that they give."""

    in_box = False

    def area(self) -> QRectF:
        return QRectF(0, 0, GUTTER_PX, max(self.view.plot_bottom, 1))

    def labels(self) -> list[_Label]:
        return [label for row in self.view.rows() for label in self._labels_of(row)]

    def _labels_of(self, painted: RowPainter) -> Iterator[_Label]:
        row, theme, session, metrics = painted.row, self.view.theme, self.state.session, self.view.fontMetrics()
        right = painted.names_right(metrics)
        keys = [(line.name, colour_of(line.hue, theme)) for line in row.lines] if len(row.lines) > 1 else []
        lines = [[(row.title if in_figure() else f"{row.title} ▸", theme.text)]]
        fit_one_line = 8 + metrics.horizontalAdvance("  ".join(name for name, _ in keys)) < right
        key_lines = [keys] if keys and fit_one_line else [[key] for key in keys]
        if (1 + len(key_lines) + len(row.opinions)) * metrics.ascent() <= painted.area.height():
            lines += key_lines
        for each in row.opinions:
            colour = theme.phase_colour(each.phase) if each.agrees(session) else theme.faint
            lines.append([(f"{each.phase} {each.verdict(session)}", colour)])
        step = min(metrics.height(), painted.area.height() / len(lines))
        for number, line in enumerate(lines):
            left, top = 8, painted.area.center().y() + (number - len(lines) / 2) * step
            for text, colour in line:
                yield _Label(QRectF(left, top, right - left, step), text, colour, row)
                left += metrics.horizontalAdvance(f"{text}  ")

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for label in self.labels():
            painter.setPen(QColor(label.colour))
            paint_name(painter, label.box, label.text)

    def drag_at(self, position: QPointF) -> Drag | None:
        return next((_Expansion(self.view, label.row) for label in self.labels() if label.box.contains(position)), None)


class _MissingCurves(PlotLayer[FourCurvesView]):
    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for row in self.view.rows():
            if not row.row.lines:
                paint_message(painter, row.area, self._why(row.row), self.view.theme)

    @staticmethod
    def _why(row: ChartRow) -> str:
        """Where there is an onset all the same, the row's tip says what gave it."""
        if any(each.time is not None for each in row.opinions):
            return f"{row.tip}."
        return next((f"No curve: {each.reason}." for each in row.opinions), "No curve for this record.")


class FourCurvesPanel(BackgroundPanel):
    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "▲ is each method's own onset in the shaded window, after AIC if tuned. Click a name for its detail."
        super().__init__(state, runner, "All four", hint)
        self._shown: Sequence[Outcome] = ()
        self.view = FourCurvesView(state)
        self.view.detail_wanted.connect(self.detail_wanted)
        self.search = SearchControls(runner, self.view, self.menu)
        self.switch = VariantSwitch(runner)
        self.distance_class = DistanceClassChoice(runner)
        for control in (self.search, self.switch, self.distance_class):
            self.add_control(control)
        self.body.addWidget(self.view, 1)

    def refresh(self) -> None:
        data_window = self.data_window = self.runner.data_window(self.state.session.station)
        self.awaited = [self.runner.opinion_task(data_window, each) for each in _ANALYSES] if data_window else []
        outcomes = [outcome for outcome in self.runner.ask(self, self.awaited) if outcome]
        self.switch.show_settings([analysis.name for analysis in _ANALYSES])
        self.distance_class.show_settings(outcomes[0].record_preset if outcomes else None)
        if data_window is None:
            self._show((), why_no_data(self.state.session))
        elif len(outcomes) == len(_ANALYSES):
            if outcomes != self._shown:
                self._show(outcomes, "")
        elif not (self._shown and self._shown[0].task.data_window.resembles(data_window)):
            self._show((), WORKING)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        return self.view.chart.columns()

    def _show(self, outcomes: Sequence[Outcome], message: str) -> None:
        self._shown, chart = outcomes, Chart(summary=message)
        if problem := next((outcome.problem for outcome in outcomes if outcome.problem), ""):
            chart = Chart(summary=f"{self.state.session.station}: {problem}.")
        elif outcomes:
            rows = charts.overview_rows(*outcomes)
            opinions = tuple(chain.from_iterable(row.opinions for row in rows))
            chart = replace(chart, rows=rows, opinions=opinions, span=outcomes[0].task.data_window.motion.span)
        self.view.show_chart(chart)
