"""The T_c filter, with P- and S-windows that the user can move and resize."""

from dataclasses import replace

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods import charts
from seisviewer.gui.views.panels.methods.chart import Chart
from seisviewer.gui.views.panels.methods.controls import small_button
from seisviewer.gui.views.panels.methods.curve_panel import AfterPPanel
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.data_window import DataWindow
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth
from seisviewer.model.times import Span, nanoseconds
from seisviewer.picking.fractal.method import METHOD as FRACTAL
from seisviewer.picking.fractal.s_filter import FEWEST_SAMPLES, P_WINDOW, S_WINDOW
from seisviewer.picking.method import PickConstraints

_REACH_PX = 5


class _WindowDrag(Drag):
    """Moves the start, the end or both."""

    def __init__(self, view: "TcView", name: str, grabbed: int, *, start: bool, end: bool) -> None:
        self._view, self._name, self._grabbed, self._start, self._end = view, name, grabbed, start, end
        self._before, self._moved_before = view.windows[name], view.moved
        self.tip = f"Drag to {'move' if start and end else 'resize'} the {name}. No pick changes."
        if start and end:
            self.hover_cursor, self.drag_cursor = Qt.CursorShape.OpenHandCursor, Qt.CursorShape.ClosedHandCursor

    def move(self, position: QPointF, axis: TimeScale) -> None:
        (start, end), room, least = self._before, self._view.room_for(self._name), self._view.shortest
        shift = axis.time_at(position.x()) - self._grabbed
        shift = max(shift, room.start - start if self._start else start + least - end)
        shift = min(shift, room.end - end if self._end else end - least - start)
        self._view.show_moved(
            {**self._moved_before, self._name: Span(start + shift * self._start, end + shift * self._end)}
        )

    def finish(self) -> None:
        self._view.window_dropped.emit(self._name, self._view.windows[self._name])

    def abort(self) -> None:
        self._view.show_moved(self._moved_before)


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

    def show_chart(self, chart: Chart) -> None:
        self.moved = {}
        super().show_chart(chart)

    def show_moved(self, moved: dict[str, Span]) -> None:
        self.moved = moved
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
        return [round(axis.x_of(edge)) for window in self.view.windows.values() for edge in window]

    def window_at(self, position: QPointF, *, whole: bool) -> Drag | None:
        """With `whole`, a window is also caught between its edges."""
        x, time = position.x(), self.view.axis.time_at(position.x())
        for name, window in self.view.windows.items():
            left, right = (self.view.axis.x_of(edge) for edge in window)
            inward = min(_REACH_PX, (right - left) / 4)
            start, end = -_REACH_PX <= x - left <= inward, -_REACH_PX <= right - x <= inward
            if start or end:
                return _WindowDrag(self.view, name, time, start=start, end=not start)
            if whole and left < x < right:
                return _WindowDrag(self.view, name, time, start=True, end=True)
        return None


class _WindowBars(_WindowEdges):
    """In the top strip a window comes before a marker."""

    depth = Depth.TOP

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for x in self.edges(axis):
            painter.fillRect(x - 1, self.view.line_px, 3, self.view.line_px, QColor(self.view.theme.accent))

    def drag_at(self, position: QPointF) -> Drag | None:
        in_strip = self.view.line_px <= position.y() < self.view.rows_area.top()
        return self.window_at(position, whole=True) if in_strip else None


class TcPanel(AfterPPanel):
    """Windows set by hand are an experiment: they change no pick, and last until the station changes."""

    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        hint = "S is as linear as P and across it, so the product peaks. Drag a window by its bar or its edges."
        self._tc_view = TcView(state)
        super().__init__(state, runner, "T_c", hint, Analysis.of(FRACTAL), charts.tc_chart, self._tc_view)
        self._by_hand, self._set_for, self._current_p = PickConstraints(), self.data_window, PickConstraints().p_time
        self.release = small_button("Reset windows", "Let the genetic algorithm choose them again", self._release)
        self.controls.insertWidget(1, self.release)
        self._tc_view.window_dropped.connect(self._set_window)

    def given(self, data_window: DataWindow) -> PickConstraints:
        current_p = super().given(data_window).p_time
        if not (self._set_for and self._set_for.resembles(data_window)):
            self._by_hand = PickConstraints()
        elif current_p != self._current_p:
            self._by_hand = replace(self._by_hand, p_time=None)
        self._current_p = current_p
        self._tc_view.shortest = nanoseconds(FEWEST_SAMPLES / data_window.rate)
        p_time, s_window = self._by_hand.p_time or current_p, self._by_hand.s_window
        if p_time and s_window and s_window.start < p_time + nanoseconds(1 / data_window.rate):
            self._by_hand = replace(self._by_hand, s_window=None)
        return replace(self._by_hand, p_time=p_time)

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
