"""A chart on the station view's time axis."""

import math
from itertools import accumulate, pairwise

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.chart import Chart, colour_of
from seisviewer.gui.views.panels.methods.opinions import Opinion
from seisviewer.gui.views.panels.methods.row_drawing import RowPainter
from seisviewer.gui.views.panels.methods.scales import number_text, paint_name
from seisviewer.gui.views.panels.methods.station_time_view import StationTimeView
from seisviewer.gui.views.panels.methods.value_axis import ValueAxis
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, Gutter, PlotLayer
from seisviewer.model.times import Span
from seisviewer.pipeline.wording import decimal_text
from seisviewer.teaching.aids import Aid


class CurveView(StationTimeView):
    """From the top: the summary, a strip for the method's windows, the rows, and a strip for the search windows.

    `searches` has those by phase, as they are drawn.
    """

    chart_shown = Signal()
    search_dropped = Signal(str, object)
    adoption_wanted = Signal(object)

    def __init__(self, state: WindowState, name: str) -> None:
        super().__init__(state, name)
        self.chart = self._whole_chart = Chart()
        self._withheld = state.view.display.withheld
        self.searches: dict[str, Span] = {}
        self._value_axes: list[ValueAxis] = []
        for layer in (_Curves, _CurveNames, _Windows, _Readout):
            layer(self)
        state.view.display_changed.connect(self._follow_withheld)

    def show_chart(self, chart: Chart) -> None:
        """Less whatever a lesson withholds."""
        self._whole_chart, self._withheld = chart, self.state.view.display.withheld
        chart = chart.without(self._withheld)
        self.chart, self.summary, self.message = chart, chart.summary, "" if chart.rows else chart.summary
        self.searches = {each.phase: each.searched for each in chart.opinions if each.searched}
        self.invalidate()
        self.chart_shown.emit()

    def _follow_withheld(self) -> None:
        if self.state.view.display.withheld != self._withheld:
            self.show_chart(self._whole_chart)

    @property
    def windows(self) -> dict[str, Span]:
        return dict(self.chart.windows)

    @property
    def rows_area(self) -> QRectF:
        top = self.heading_px + self.line_px
        return QRectF(self.axis.left, top, self.axis.width, self.plot_bottom - self.line_px - top)

    def rows(self) -> list[RowPainter]:
        area, rows, font_px = self.rows_area, self.chart.rows, self.fontMetrics().height()
        shares = list(accumulate((row.weight for row in rows), initial=0.0))
        edges = [round(area.top() + area.height() * share / (shares[-1] or 1)) for share in shares]
        return [
            RowPainter(row, QRectF(area.left(), top, area.width(), bottom - top), self.theme, font_px)
            for row, (top, bottom) in zip(rows, pairwise(edges), strict=True)
        ]

    def opinion_areas(self) -> list[tuple[Opinion, QRectF]]:
        """Each with the area of the curves that gave it."""
        return [(opinion, self.rows_area) for opinion in self.chart.opinions]

    def paint_names(self, painter: QPainter, row: RowPainter) -> None:
        row.paint_names(painter)

    def tip_at(self, position: QPointF) -> str:
        if tip := super().tip_at(position):
            return tip
        if self.searches and position.y() >= self.rows_area.bottom():
            return "The bars are the windows in which P and S are sought. Drag one to search elsewhere."
        # Over the curves a tip would cover the values that are being read.
        if position.x() >= self.axis.left:
            return ""
        return next((row.row.tip for row in self.rows() if row.area.top() <= position.y() < row.area.bottom()), "")

    def invalidate(self) -> None:
        super().invalidate()
        rows = self.rows()
        self._value_axes += (ValueAxis(self) for _ in rows[len(self._value_axes) :])
        for axis, row in zip(self._value_axes, rows, strict=False):
            axis.show_scale(row.area, row.plot, row.row.limits, row.ticks())
        for spare in self._value_axes[len(rows) :]:
            spare.hide()


class _Curves(PlotLayer[CurveView]):
    depth, cached, follows_edits = Depth.DATA, True, False

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if (analysed := self.view.chart.span) is None:
            return
        area = self.view.rows_area
        for outside in (Span(axis.span.start, analysed.start), Span(analysed.end, axis.span.end)):
            painter.fillRect(axis.box_of(outside, area.top(), area.bottom()), tint(self.view.theme.faint, 0.07))
        for row in self.view.rows():
            row.paint(painter, axis.span)


class _CurveNames(Gutter[CurveView]):
    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        view = self.view
        if view.chart.span is None:
            return
        for row in view.rows():
            view.paint_names(painter, row)
        painter.setPen(QColor(view.theme.faint))
        box = QRectF(8, view.rows_area.bottom(), axis.left - 10, view.line_px)
        paint_name(painter, box, "Search windows" if view.searches else "")
        if Aid.MARKS in self.state.view.display.withheld:
            paint_name(painter, box, "▲ after your answer")


class _Windows(PlotLayer[CurveView]):
    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        accent, area = self.view.theme.accent, self.view.rows_area
        for window in self.view.windows.values():
            painter.fillRect(axis.box_of(window, self.view.line_px, area.top()), tint(accent, 0.22))
            painter.fillRect(axis.box_of(window, area.top(), area.bottom()), tint(accent, 0.07))


class _Readout(PlotLayer[CurveView]):
    """What each curve reads at the crosshair."""

    depth, in_figures = Depth.OVER_MARKERS, False

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        view, metrics = self.state.view, self.view.fontMetrics()
        pointer = view.pointer
        if view.dragging or not pointer or pointer.station != self.state.session.station:
            return
        for row in self.view.rows() if axis.span.holds(pointer.time) else ():
            for number, line in enumerate(row.row.lines):
                if math.isfinite(value := line.value_at(pointer.time)) and row.area.height() >= metrics.ascent():
                    text = decimal_text(value, 2) if abs(value) < 10 else number_text(value)
                    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.ascent())
                    x = axis.x_of(pointer.time)
                    left = x + 3 if x + 3 + box.width() < axis.right else x - 3 - box.width()
                    box.moveTo(left, row.area.top() + 1 + number * metrics.height())
                    painter.fillRect(box, tint(view.theme.paper, 0.85))
                    painter.setPen(QColor(colour_of(line.hue, view.theme)))
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
