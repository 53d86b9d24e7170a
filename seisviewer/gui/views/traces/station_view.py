"""The selected station's three components."""

import math

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.commands.services import Services
from seisviewer.gui.views.descriptions import amplitude_text, joined, station_summary
from seisviewer.gui.views.traces.axis import Axis
from seisviewer.gui.views.traces.drags import Gesture
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.time_canvas import GUTTER_PX
from seisviewer.gui.views.traces.time_view import TimeView
from seisviewer.gui.views.traces.trace_plot import Trace, paint_traces
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Amplitude
from seisviewer.model.pick import Status

_DIAMOND_PX = 5


class AmplitudeDrag(Gesture):
    tip = "Wood–Anderson amplitude for ML. Drag it to another swing."

    def __init__(self, view: "StationView", amplitude: Amplitude) -> None:
        self._view, self._amplitude = view, amplitude

    def move(self, position: QPointF, axis: Axis) -> None:
        self._view.show_amplitude_at(self._amplitude, axis.time_at(min(max(position.x(), axis.left), axis.right)))

    def finish(self) -> None:
        if self._view.dragged_amplitude:
            self._view.services.locating.move_amplitude(*self._view.dragged_amplitude)
        self.abort()

    def abort(self) -> None:
        self._view.show_amplitude_at(self._amplitude, None)


class StationView(TimeView):
    def __init__(self, services: Services) -> None:
        super().__init__(services, services.view.detail, "Selected station")
        self.dragged_amplitude: tuple[Amplitude, int] | None = None
        # Asks for the unfiltered traces under a name of its own, so as not to cancel the filtered ones.
        self._behind = object()
        self.setMinimumHeight(130)
        for redraws in (services.strips.arrived, services.view.display_changed, services.view.shading_changed):
            redraws.connect(self.invalidate)

    def lanes(self) -> list[Lane]:
        station = self.services.session.station
        return [Lane(station, self._header_height, self.plot_bottom)] if station else []

    def channel_at(self, position: QPointF) -> ChannelId | None:
        return next((channel for _, channel, area in self._components() if area.contains(position)), None)

    def background_clicked(self, lane: Lane) -> None:
        self.services.session.select_station(lane.station, follow=False)

    def gesture_at(self, position: QPointF) -> Gesture:
        for amplitude, centre in self.amplitude_marks():
            if (centre - position).manhattanLength() <= 2 * _DIAMOND_PX:
                return AmplitudeDrag(self, amplitude)
        return super().gesture_at(position)

    def show_amplitude_at(self, amplitude: Amplitude, time: int | None) -> None:
        self.dragged_amplitude = None if time is None else (amplitude, time)
        self.update()

    def paint_content(self, painter: QPainter, axis: Axis, *, vector: bool) -> None:
        services, theme, station = self.services, self.services.view.theme, self.services.session.station
        if station is None:
            self.paint_message(painter, self.rect(), "Select a station to see its components.")
            return
        gain = services.view.display.gain
        summary = joined(gain != 1 and f"gain ×{gain:.3g}", station_summary(services.session, station))
        self._paint_header(painter, str(station), summary)
        components = self._components()
        if not components:
            self.paint_message(painter, self.rect(), f"{station} has picks, but no waveform at this time.")
        for _, area in self._shaded(axis):
            painter.fillRect(area, tint(theme.accent, 0.09))
        wanted = [(station, row, axis.span) for row, _, _ in components]
        strips = services.recipes.strips(self, wanted, axis.pixel / self.devicePixelRatioF())
        traces = []
        for (_, _, area), strip in zip(components, strips, strict=True):
            painter.fillRect(0, round(area.top()), axis.right, 1, QColor(theme.grid))
            if strip:
                traces.append(Trace(strip, axis.span, area, QColor(theme.trace)))
                self.paint_message(painter, area, strip.problem)
        display = services.view.display
        if display.surface_filter:
            originals = services.recipes.strips(self._behind, wanted, axis.pixel, without_surface_filter=True)
            behind = [
                Trace(strip, axis.span, area, tint(theme.faint, 0.4))
                for (_, _, area), strip in zip(components, originals, strict=True)
                if strip
            ]
            traces = behind + traces
        # Only on one scale does the filtered trace compare with the original behind it.
        common_scale = display.common_scale or display.surface_filter is not None
        swings = paint_traces(painter, traces, gain=display.gain, common_scale=common_scale, vector=vector)
        for trace, swing in {t.area.top(): (t, s) for t, s in zip(traces, swings, strict=True)}.values():
            self._paint_label(painter, trace, swing)

    def paint_overlay(self, painter: QPainter, axis: Axis) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for amplitude, centre in self.amplitude_marks():
            colour = tint(self.services.view.theme.other, 0.35 if amplitude.status is Status.REJECTED else 1)
            painter.setPen(pen(colour))
            painter.setBrush(colour if amplitude.status is Status.ACCEPTED else QColor(self.services.view.theme.paper))
            painter.drawLine(centre, centre - QPointF(0, 22))
            painter.drawPolygon(*(centre + _DIAMOND_PX * QPointF(*to) for to in ((0, -1), (1, 0), (0, 1), (-1, 0))))
            self._paint_note(painter, centre + QPointF(9, 4), f"{amplitude.millimetres:.3g} mm")
        painter.setPen(QColor(self.services.view.theme.accent))
        for index, (label, area) in enumerate(self._shaded(axis)):
            self._paint_note(painter, area.bottomLeft() + QPointF(4, -18 - index * self.fontMetrics().height()), label)
        painter.restore()

    @property
    def _header_height(self) -> int:
        return self.fontMetrics().height() + 8

    def _components(self) -> list[tuple[int, ChannelId, QRectF]]:
        station, axis, top = self.services.session.station, self.axis, self._header_height
        sensor = self.services.session.sensor(station) if station else ()
        present = [(row, channel) for row, channel in enumerate(sensor) if channel]
        height = (self.plot_bottom - top) // max(len(present), 1)
        return [
            (row, channel, QRectF(axis.left, top + index * height, axis.width, height))
            for index, (row, channel) in enumerate(present)
        ]

    def amplitude_marks(self) -> list[tuple[Amplitude, QPointF]]:
        event, station, marks = self.services.session.shown, self.services.session.station, []
        own = [each for each in event.amplitudes if each.channel[:2] == station] if event else []
        for row, channel, area in self._components():
            for amplitude in own:
                if amplitude.channel == channel or amplitude.channel.direction == "ZNE"[row]:
                    dragged = self.dragged_amplitude
                    time = dragged[1] if dragged and dragged[0].id == amplitude.id else amplitude.time
                    marks.append((amplitude, QPointF(self.axis.x_of(time), area.bottom() - 9)))
        return marks

    def _paint_header(self, painter: QPainter, name: str, summary: str) -> None:
        theme, box = self.services.view.theme, QRect(8, 0, self.width() - 16, self._header_height)
        painter.fillRect(0, 0, self.width(), self._header_height, QColor(theme.chrome))
        bold = QFont(self.font())
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(QColor(theme.text))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, name)
        box.setLeft(max(GUTTER_PX, 20 + painter.fontMetrics().horizontalAdvance(name)))
        painter.setFont(self.font())
        painter.setPen(QColor(theme.faint))
        fitted = self.fontMetrics().elidedText(summary, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, fitted)

    def _shaded(self, axis: Axis) -> list[tuple[str, QRectF]]:
        top, areas = self._header_height, []
        for label, span in self.services.view.shading.items():
            left, right = (min(max(axis.x_of(time), axis.left), axis.right) for time in span)
            if right > left:
                areas.append((label, QRectF(left, top, right - left, self.plot_bottom - top)))
        return areas

    def _paint_note(self, painter: QPainter, baseline: QPointF, text: str) -> None:
        """Readable over a trace."""
        box = QRectF(painter.fontMetrics().boundingRect(text)).translated(baseline)
        painter.fillRect(box, tint(self.services.view.theme.paper, 0.8))
        painter.drawText(baseline, text)

    def _paint_label(self, painter: QPainter, trace: Trace, swing: float) -> None:
        theme, line = self.services.view.theme, self.fontMetrics().height()
        middle = trace.area.center().y()
        painter.setPen(QColor(theme.text))
        name = self.fontMetrics().elidedText(trace.strip.label, Qt.TextElideMode.ElideRight, GUTTER_PX - 8)
        painter.drawText(QPointF(8, middle - 2), name)
        if not math.isnan(swing):
            painter.setPen(QColor(theme.faint))
            painter.drawText(QPointF(8, middle + line - 3), amplitude_text(swing, trace.strip.unit))
