"""The selected station's three components."""

import math
from collections.abc import Iterator

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.figure_mode import in_figure, pixel_ratio
from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import elided
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.descriptions import amplitude_text, station_summary
from seisviewer.gui.views.pick_descriptions import station_warning
from seisviewer.gui.views.traces.amplitudes import AmplitudeMarks
from seisviewer.gui.views.traces.layers import paint_message
from seisviewer.gui.views.traces.magnitude_marks import MagnitudeMarks
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.predicted import PredictedArrivals, TraceRow
from seisviewer.gui.views.traces.tags import Lettering, Precedence, Tag, Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import GUTTER_PX, Depth, Gutter, PlotLayer
from seisviewer.gui.views.traces.time_view import TimeView
from seisviewer.gui.views.traces.trace_plot import Trace, paint_traces
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Amplitude
from seisviewer.pipeline.wording import joined, significant

_LEAST_TEXT_PX = 60


class StationView(TimeView):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, state.view.detail, "Selected station")
        self.setMinimumHeight(130)
        _Shading(self)
        self.traces = _ComponentTraces(self)
        self._labels = _ComponentLabels(self)
        _Heading(self)
        PredictedArrivals(self, self._trace_rows, explains=True)
        self.magnitude_marks = MagnitudeMarks(self)
        self._amplitudes = AmplitudeMarks(self, self.components)
        for changes_data in (state.strips.arrived, state.view.display_changed):
            changes_data.connect(self.invalidate)
        state.view.shading_changed.connect(self.update)

    @property
    def heading_px(self) -> int:
        return int(self.fontMetrics().height() + 8)

    def lanes(self) -> list[Lane]:
        station = self.state.session.station
        return [Lane(station, self.heading_px, self.plot_bottom)] if station else []

    def empty_text(self) -> str:
        if (station := self.state.session.station) is None:
            return "Select a station to see its components."
        return "" if any(self.state.session.sensor(station)) else f"{station} has picks, but no waveform at this time."

    def components(self) -> list[tuple[int, ChannelId, QRectF]]:
        """The row in the sensor, the channel and the area of each."""
        station, axis, top = self.state.session.station, self.axis, self.heading_px
        sensor = self.state.session.sensor(station) if station else ()
        present = [(row, channel) for row, channel in enumerate(sensor) if channel]
        height = (self.plot_bottom - top) // max(len(present), 1)
        return [
            (row, channel, QRectF(axis.left, top + index * height, axis.width, height))
            for index, (row, channel) in enumerate(present)
        ]

    def _trace_rows(self, lane: Lane) -> list[TraceRow]:
        return [
            TraceRow(round(area.top()), round(area.bottom()), self.state.traces.component(lane.station, row))
            for row, _, area in self.components()
        ]

    def shaded(self) -> list[tuple[str, QRectF]]:
        """The labelled intervals that are in sight."""
        shading = self.state.view.shading.items() if self.state.session.station else ()
        areas = ((label, self.axis.box_of(span, self.heading_px, self.plot_bottom)) for label, span in shading)
        return [(label, area) for label, area in areas if area.width()]

    def amplitude_marks(self) -> list[tuple[Amplitude, QPointF]]:
        return self._amplitudes.marks()

    def channel_at(self, position: QPointF) -> ChannelId | None:
        return next((channel for _, channel, area in self.components() if area.contains(position)), None)

    def tip_at(self, position: QPointF) -> str:
        """The heading may have no room for all its text."""
        if position.y() < self.heading_px:
            return "\n".join(filter(None, self.heading_texts()))
        return super().tip_at(position)

    def heading_texts(self) -> tuple[str, str]:
        """Any warning, and the summary."""
        session, gain = self.state.session, self.state.view.display.gain
        summary = session.station and station_summary(session, session.station)
        warning = "" if in_figure() else station_warning(session)
        return warning, joined(gain != 1 and f"gain ×{significant(gain, 3)}", summary)

    def background_clicked(self, lane: Lane) -> None:
        self.state.session.select_station(lane.station, follow=False)

    def range_changed(self) -> None:
        super().range_changed()
        self._labels.invalidate()


class _ComponentTraces(PlotLayer[StationView]):
    """`swings` has each trace as last drawn, with its largest swing in sight."""

    depth, cached, follows_edits = Depth.DATA, True, False

    def __init__(self, view: StationView) -> None:
        super().__init__(view)
        self.swings: list[tuple[Trace, float]] = []

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        view, source, display, theme = self.view, self.state.traces, self.state.view.display, self.view.theme
        station, components = self.state.session.station, view.components()
        wanted = [(station, row, axis.span) for row, _, _ in components if station]
        strips = source.strips(view, wanted, axis.pixel / pixel_ratio(painter))
        traces, behind = [], []
        for (_, _, area), strip in zip(components, strips, strict=True):
            painter.fillRect(axis.left, round(area.top()), axis.width, 1, QColor(theme.grid))
            if strip:
                traces.append(Trace(strip, axis.span, area, QColor(theme.trace)))
                paint_message(painter, area, strip.problem, theme)
        if display.surface_filter:
            # Asked for under another name, so as not to cancel the filtered ones.
            originals = source.strips(self, wanted, axis.pixel, without_surface_filter=True)
            behind = [
                Trace(strip, axis.span, area, tint(theme.faint, 0.4))
                for (_, _, area), strip in zip(components, originals, strict=True)
                if strip
            ]
        # Only on one scale does the filtered trace compare with the original behind it.
        common_scale = display.common_scale or display.surface_filter is not None
        drawn = behind + traces
        swings = paint_traces(painter, drawn, gain=display.gain, common_scale=common_scale)
        self.swings = list({pair[0].area.top(): pair for pair in zip(drawn, swings, strict=True)}.values())


class _ComponentLabels(Gutter[StationView]):
    follows_edits = False

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        theme, metrics = self.view.theme, painter.fontMetrics()
        for _, _, area in self.view.components():
            painter.fillRect(0, round(area.top()), GUTTER_PX, 1, QColor(theme.grid))
        for trace, swing in self.view.traces.swings:
            middle = trace.area.center().y()
            painter.setPen(QColor(theme.text))
            name = elided(metrics, trace.strip.label, GUTTER_PX - 8)
            painter.drawText(QPointF(8, middle - 2), name)
            if not math.isnan(swing):
                painter.setPen(QColor(theme.faint))
                painter.drawText(QPointF(8, middle + metrics.height() - 3), amplitude_text(swing, trace.strip.unit))


class _Heading(PlotLayer[StationView]):
    cached, in_box = True, False

    def __init__(self, view: StationView) -> None:
        super().__init__(view)
        self._warning = ""
        for changes in (self.state.session.shown_changed, self.state.session.selection_changed):
            changes.connect(self._follow_warning)

    def _follow_warning(self) -> None:
        if (warning := station_warning(self.state.session)) != self._warning:
            self._warning = warning
            self.invalidate()

    def area(self) -> QRectF:
        return QRectF(0, 0, self.view.width(), self.view.heading_px)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        session, theme = self.state.session, self.view.theme
        if session.station is None:
            return
        painter.fillRect(self.area(), QColor(theme.chrome))
        name, box, bold = str(session.station), self.area().toRect().adjusted(8, 0, -8, 0), painter.font()
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(QColor(theme.text))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, name)
        box.setLeft(max(GUTTER_PX, 20 + painter.fontMetrics().horizontalAdvance(name)))
        painter.setFont(self.view.font())
        for text, colour in zip(self.view.heading_texts(), (theme.alert, theme.faint), strict=True):
            if text and box.width() > _LEAST_TEXT_PX:
                painter.setPen(QColor(colour))
                fitted = elided(painter.fontMetrics(), text, box.width())
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, fitted)
                box.setLeft(box.left() + painter.fontMetrics().horizontalAdvance(f"{fitted}    "))


class _Shading(Tagged, PlotLayer[StationView]):
    depth, precedence = Depth.DATA, Precedence.SHADING

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        for _, area in self.view.shaded():
            painter.fillRect(area, tint(self.view.theme.accent, 0.09))

    def tags(self, lane: Lane, axis: TimeScale, lettering: Lettering) -> Iterator[Iterator[Tag]]:
        return (self._ways(label, area, axis, lettering) for label, area in self.view.shaded())

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        near = (label for label, area in self.view.shaded() if area.adjusted(-2, 0, 2, 0).contains(position))
        return "\n".join(f"Shaded: {label}" for label in near)

    def _ways(self, label: str, area: QRectF, axis: TimeScale, lettering: Lettering) -> Iterator[Tag]:
        """From the start of the interval, in the lowest free line above the predicted arrivals."""
        width, height, colour = lettering.width(label), lettering.height, tint(self.view.theme.accent, 1)
        left = min(round(area.left()) + 2, axis.right - width)
        for top in range(round(area.bottom()) - 2 * height - 4, round(area.top()), -height):
            yield Tag(QRect(left, top, width, height), label, colour, (area.center().x(), top))
