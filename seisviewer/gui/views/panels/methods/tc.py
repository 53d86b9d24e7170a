"""The T_c filter, with P- and S-windows that the user can move and resize."""

from dataclasses import replace
from functools import partial

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods import charts
from seisviewer.gui.views.panels.methods.chart import Chart
from seisviewer.gui.views.panels.methods.controls import small_button
from seisviewer.gui.views.panels.methods.curve_panel import CurvePanel
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.data_window import DataWindow
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis, Task
from seisviewer.gui.views.panels.methods.window_drag import WindowDrag, grip_on
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.tags import Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth
from seisviewer.model.times import Span, nanoseconds
from seisviewer.picking.fractal.method import METHOD as FRACTAL
from seisviewer.picking.fractal.s_filter import FEWEST_SAMPLES, P_WINDOW, S_WINDOW
from seisviewer.picking.method import PickConstraints


class TcView(CurveView):
    """`moved` holds the windows that the user has dragged since the curves were computed."""

    window_dropped = Signal(str, object)

    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "T_c curves")
        self.moved: dict[str, Span] = {}
        self.shortest = 0
        _WindowEdges(self)
        _WindowBars(self)

    @property
    def windows(self) -> dict[str, Span]:
        return {name: self.moved.get(name, window) for name, window in self.chart.windows.items()}

    @property
    def adjustable(self) -> dict[str, Span]:
        return {name: window for name, window in self.windows.items() if name in (P_WINDOW, S_WINDOW)}

    def show_chart(self, chart: Chart) -> None:
        self.moved = {}
        super().show_chart(chart)

    def show_moved(self, name: str, window: Span) -> None:
        self.moved[name] = window
        self.update()

    def room_for(self, name: str) -> Span:
        record = self.chart.span or self.time_window.span
        p_window = self.windows.get(P_WINDOW, record)
        return Span(p_window.start + self.shortest, record.end) if name == S_WINDOW else record


class _WindowEdges(DraggableLayer[TcView]):
    """Among the curves a marker comes first, and only a window's edges are caught."""

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        area = self.view.rows_area
        for x in self.edges(axis):
            painter.fillRect(QRectF(x, area.top(), 1, area.height()), tint(self.view.theme.accent, 0.45))

    def drag_at(self, position: QPointF) -> Drag | None:
        return self.window_at(position, whole=False) if self.view.lane_at(position) else None

    def edges(self, axis: TimeScale) -> list[int]:
        return [round(axis.x_of(edge)) for window in self.view.adjustable.values() for edge in window]

    def window_at(self, position: QPointF, *, whole: bool) -> Drag | None:
        """With `whole`, a window is also caught between its edges."""
        view = self.view
        for name, window in view.adjustable.items():
            if (grip := grip_on(window, position.x(), view.axis)) and (whole or not grip.whole):
                show, drop = partial(view.show_moved, name), partial(view.window_dropped.emit, name)
                return WindowDrag(name, grip, view.room_for(name), view.shortest, show, drop)
        return None


class _WindowBars(Tagged, _WindowEdges):
    """In the top strip a window comes before a marker."""

    depth = Depth.TOP

    def lines(self, lane: Lane, axis: TimeScale) -> list[int]:
        return self.edges(axis)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for x in self.edges(axis):
            painter.fillRect(x - 1, self.view.line_px, 3, self.view.line_px, QColor(self.view.theme.accent))

    def drag_at(self, position: QPointF) -> Drag | None:
        in_strip = self.view.line_px <= position.y() < self.view.rows_area.top()
        return self.window_at(position, whole=True) if in_strip else None


class TcPanel(CurvePanel):
    """Windows set by hand are an experiment: they change no pick, and last until the station changes."""

    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "Motion as linear as P's, and across it, raises the product. Drag a window by its bar or its edges."
        self._tc_view = TcView(state)
        super().__init__(state, runner, "T_c", hint, Analysis.of(FRACTAL), charts.tc_chart, self._tc_view)
        self._by_hand, self._set_for, self._current_p = PickConstraints(), self.data_window, PickConstraints().p_time
        self.release = small_button(
            "Reset windows", "Let the method choose the P-window and the S-window again", self._release
        )
        self.controls.insertWidget(1, self.release)
        self._tc_view.window_dropped.connect(self._set_window)

    def task(self, data_window: DataWindow) -> Task:
        task = super().task(data_window)
        current_p = task.given.p_time
        if not (self._set_for and self._set_for.resembles(data_window)):
            self._by_hand = PickConstraints()
        elif current_p != self._current_p:
            self._by_hand = replace(self._by_hand, p_time=None)
        self._current_p = current_p
        self._tc_view.shortest = nanoseconds(FEWEST_SAMPLES / data_window.rate)
        p_time, s_window = self._by_hand.p_time or current_p, self._by_hand.s_window
        if p_time and s_window and s_window.start < p_time + nanoseconds(1 / data_window.rate):
            self._by_hand = replace(self._by_hand, s_window=None)
        p_window_s, s_window = self._by_hand.p_window_s, self._by_hand.s_window
        return replace(task, given=replace(task.given, p_time=p_time, p_window_s=p_window_s, s_window=s_window))

    def refresh(self) -> None:
        super().refresh()
        self.release.setVisible(self._by_hand != PickConstraints())

    def _set_window(self, name: str, window: Span) -> None:
        if name == S_WINDOW:
            self._by_hand = replace(self._by_hand, s_window=window)
        else:
            self._by_hand = replace(self._by_hand, p_time=window.start, p_window_s=window.duration_s)
        self._set_for = self.data_window
        self.schedule()

    def _release(self) -> None:
        self._by_hand = PickConstraints()
        self.schedule()
