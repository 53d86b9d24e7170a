"""The record section: one row a station."""

import math
from itertools import pairwise

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QScrollBar

from seisviewer.formats.report import counted
from seisviewer.gui.base.figure_mode import in_figure, pixel_ratio
from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.display import Align
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.predicted import PredictedArrivals, TraceRow
from seisviewer.gui.views.traces.row_heights import FOOTER_PX, RowHeights
from seisviewer.gui.views.traces.time_axis import Zero
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import GUTTER_PX, MARGIN_PX, Depth, Gutter, PlotLayer
from seisviewer.gui.views.traces.time_view import TimeView
from seisviewer.gui.views.traces.trace_plot import Trace, paint_traces
from seisviewer.model.codes import ChannelId
from seisviewer.model.times import Span
from seisviewer.pipeline.wording import distance_text

_MOST_NEIGHBOURS = 12


class RecordSection(TimeView):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, state.view.section, "Record section")
        self._lanes: list[Lane] = []
        self.heights = RowHeights(0, 0, 0, 1)
        traces = _RowTraces(self)
        labels = _RowLabels(self)
        PredictedArrivals(self, self._trace_rows)
        shade = _DetailShade(self)
        self.footer = _Footer(self)
        self._scroll_bar = described(QScrollBar(Qt.Orientation.Vertical, self), "Stations", "Scroll the stations")
        self._scroll_bar.valueChanged.connect(state.view.scroll_to)
        session, view = state.session, state.view
        for rearranges in (session.rows_changed, view.scrolled, view.display_changed, state.alignment.changed):
            rearranges.connect(self._arrange_rows)
        session.selection_changed.connect(self._reveal_selection)
        for changes_traces in (state.strips.arrived, session.others_changed):
            changes_traces.connect(traces.invalidate)
        # The distances follow the origin, also in the middle of a drag.
        session.solution_changed.connect(labels.invalidate)
        view.detail.changed.connect(shade.invalidate)

    def lanes(self) -> list[Lane]:
        return self._lanes

    def zero(self) -> Zero | None:
        align, zero = self.state.view.display.align, self.state.alignment.zero
        return None if zero is None else Zero(zero, "origin time" if align is Align.ORIGIN else str(align))

    def empty_text(self) -> str:
        return "" if self._lanes else "No waveforms here. Open some with Ctrl+O, or drop them in."

    def channel_at(self, position: QPointF) -> ChannelId | None:
        lane, row = self.lane_at(position), self.state.view.display.section_row
        return self.state.session.sensor(lane.station)[row] if lane and row else None

    def background_clicked(self, lane: Lane) -> None:
        self.state.session.select_station(lane.station)

    def tip_at(self, position: QPointF) -> str:
        lane = self.lane_at(position)
        if lane and position.x() < GUTTER_PX:
            return "\n".join([str(lane.station), *self.state.session.reasons_at(lane.station)])
        return super().tip_at(position)

    def arrange(self) -> None:
        super().arrange()
        self._scroll_bar.setGeometry(self.width() - MARGIN_PX + 2, 0, MARGIN_PX - 2, self.plot_bottom)
        was_in_sight = any(lane.station == self.state.session.station for lane in self._lanes)
        self._arrange_rows()
        if was_in_sight and not in_figure():
            self._reveal_selection()

    def _trace_rows(self, lane: Lane) -> list[TraceRow]:
        component = self.state.traces.component(lane.station, self.state.view.display.section_row)
        return [TraceRow(lane.top, lane.bottom, component)]

    def _arrange_rows(self) -> None:
        view, rows, recorded = self.state.view, self.state.session.rows, self.state.session.recorded_rows
        self.heights = RowHeights(recorded, len(rows) - recorded, self.plot_bottom, view.display.rows_a_page)
        last_first = self.heights.first_to_show(len(rows) - 1)
        if view.first_row > last_first:
            view.scroll_to(last_first)
            return
        self._lanes = [
            Lane(station, top, bottom, self.state.alignment.shift(station))
            for station, (top, bottom) in zip(
                rows[view.first_row :], pairwise(self.heights.edges(view.first_row)), strict=False
            )
        ]
        view.rows_in_sight = max(len(self._lanes), 1)
        self.footer.fit()
        self._scroll_bar.setRange(0, last_first)
        self._scroll_bar.setPageStep(view.rows_in_sight)
        self._scroll_bar.setValue(view.first_row)
        self._scroll_bar.setVisible(last_first > 0 and not in_figure())
        self.invalidate()

    def _reveal_selection(self) -> None:
        session, view = self.state.session, self.state.view
        if session.station in session.rows:
            row = session.rows.index(session.station)
            view.scroll_to(min(max(view.first_row, self.heights.first_to_show(row)), row))


class _RowTraces(PlotLayer[RecordSection]):
    depth, cached, follows_edits = Depth.DATA, True, False

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        state, display, theme, lanes = self.state, self.state.view.display, self.view.theme, self.view.lanes()
        spans = [Span(axis.span.start + lane.shift, axis.span.end + lane.shift) for lane in lanes]
        wanted = [(lane.station, display.section_row, span) for lane, span in zip(lanes, spans, strict=True)]
        pixel = axis.pixel / pixel_ratio(painter)
        strips = state.traces.strips(self.view, wanted, pixel, any_component=True)
        traces = []
        for lane, span, strip in zip(lanes, spans, strips, strict=True):
            area = QRectF(axis.left, lane.top, axis.width, lane.height)
            if selected := lane.station == state.session.station and not in_figure():
                painter.fillRect(area, QColor(theme.selected_row))
            if strip and strip.problem:
                self._paint_remark(painter, area, strip.problem)
            elif strip:
                traces.append(Trace(strip, span, area, QColor(theme.text if selected else theme.trace)))
                if not state.session.sensor(lane.station)[display.section_row]:
                    top_line = QRectF(area.left(), area.top(), area.width(), painter.fontMetrics().height())
                    self._paint_remark(painter, top_line, f"{strip.label} instead")
        swings = paint_traces(painter, traces, gain=display.gain, common_scale=display.common_scale)
        for trace, swing in zip(traces, swings, strict=True):
            if math.isnan(swing) and trace.strip.serves(trace.span, math.inf):
                self._paint_remark(painter, trace.area, "no samples at this time")
        self._paint_neighbours(painter, axis)

    def _paint_remark(self, painter: QPainter, area: QRectF, text: str) -> None:
        """At the right, clear of most picks."""
        painter.setPen(QColor(self.view.theme.faint))
        fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideLeft, round(area.width()))
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, fitted)

    def _paint_neighbours(self, painter: QPainter, axis: TimeScale) -> None:
        """Other events' picks, as ticks, so that an onset in the coda is known to be taken."""
        lanes, theme = {lane.station: lane for lane in self.view.lanes()}, self.view.theme
        for event in self.state.session.neighbours(axis.span, _MOST_NEIGHBOURS):
            for pick in event.picks:
                lane = lanes.get(pick.station_id)
                if lane and not pick.rejected and axis.shows(x := axis.x_of(pick.time - lane.shift)):
                    colour = tint(theme.phase_colour(pick.phase), 0.6)
                    painter.fillRect(round(x), lane.top + 1, 2, lane.height // 3, colour)


class _RowLabels(Gutter[RecordSection]):
    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for lane in self.view.lanes():
            if lane.station == self.state.session.station and not in_figure():
                painter.fillRect(0, lane.top, GUTTER_PX, lane.height, QColor(self.view.theme.selected_row))
                painter.fillRect(0, lane.top, 3, lane.height, QColor(self.view.theme.accent))
            self._paint_label(painter, lane)

    def _paint_label(self, painter: QPainter, lane: Lane) -> None:
        theme, metrics = self.view.theme, painter.fontMetrics()
        box = QRect(8, lane.top, GUTTER_PX - 14, lane.height)
        bearing = self.state.session.assessment.bearings.get(lane.station)
        distance = distance_text(bearing.distance_km) if bearing else ""
        painter.setPen(QColor(theme.faint))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, distance)
        painter.setPen(QColor(theme.text))
        room = box.width() - metrics.horizontalAdvance(distance) - 3
        name = metrics.elidedText(str(lane.station), Qt.TextElideMode.ElideLeft, room)
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, name)


class _Footer(DraggableLayer[RecordSection]):
    """Tells of the stations without a waveform, when the traces leave no room for all their rows."""

    depth, in_box = Depth.TOP, False

    def area(self) -> QRectF:
        heights = self.view.heights
        return QRectF(0, heights.room_px, self.view.width(), FOOTER_PX * heights.has_footer)

    @property
    def text(self) -> str:
        if not (heights := self.view.heights).has_footer:
            return ""
        text = f"{counted(heights.bare, 'station')} with picks but no waveform"
        return text if in_figure() else f"{text}: {'▴ back to the traces' if self._is_there else '▾ show'}"

    @property
    def _is_there(self) -> bool:
        heights = self.view.heights
        last_first = heights.first_to_show(heights.recorded + heights.bare - 1)
        return self.state.view.first_row >= min(heights.recorded, last_first)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if text := self.text:
            painter.fillRect(self.area(), QColor(self.view.theme.chrome))
            painter.setPen(QColor(self.view.theme.text))
            painter.drawText(self.area().adjusted(8, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)

    def drag_at(self, position: QPointF) -> Drag | None:
        row = 0 if self._is_there else self.view.heights.recorded
        return _Scroll(self.state.view, row) if self.area().contains(position) else None


class _Scroll(Drag):
    hover_cursor = drag_cursor = Qt.CursorShape.PointingHandCursor
    tip = "Their picks count like any others. Tab, ↓ and the pick table reach them too."

    def __init__(self, view: ViewState, first_row: int) -> None:
        self._view, self._first_row = view, first_row

    def click(self) -> None:
        self._view.scroll_to(self._first_row)


class _DetailShade(PlotLayer[RecordSection]):
    """The part of the selected row that the station view shows."""

    in_figures = False

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for lane in self.view.lanes():
            if lane.station == self.state.session.station:
                shown = Span(*(time - lane.shift for time in self.state.view.detail.span))
                painter.fillRect(axis.box_of(shown, lane.top, lane.bottom), tint(self.view.theme.faint, 0.16))
