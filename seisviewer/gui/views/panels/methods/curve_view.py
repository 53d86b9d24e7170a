"""A chart on the station view's time axis."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import tint
from seisviewer.gui.commands.services import Services
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.views.descriptions import signed
from seisviewer.gui.views.panels.methods.chart import Chart, colour_of
from seisviewer.gui.views.panels.methods.row_drawing import RowPainter
from seisviewer.gui.views.panels.methods.scales import number_text, paint_name
from seisviewer.gui.views.panels.methods.station_time_view import StationTimeView
from seisviewer.gui.views.traces.axis import Axis
from seisviewer.gui.views.traces.drags import Gesture
from seisviewer.model.times import Span, clock_time, seconds

_POINTER_PX = 5
# A caption before it is placed: text, colour, time, and where it would start.
_Entry = tuple[str, str, int, float]


@dataclass(frozen=True, slots=True)
class Caption:
    """Words about something at `time`, which may be off screen."""

    box: QRectF
    text: str
    colour: str
    time: int


class _GoTo(Gesture):
    hover_cursor = drag_cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, window: TimeWindow, time: int) -> None:
        self._window, self._time = window, time
        self.tip = f"At {clock_time(time, 3)}. Click to go there."

    def click(self) -> None:
        self._window.place(self._time)


class CurveView(StationTimeView):
    """From the top: the summary, a strip for the windows, the rows, and a strip for the method's own picks."""

    def __init__(self, services: Services, name: str) -> None:
        super().__init__(services, name)
        self.chart = Chart()

    def show_chart(self, chart: Chart) -> None:
        self.chart, self.summary, self.message = chart, chart.summary, "" if chart.rows else chart.summary
        self.invalidate()

    @property
    def windows(self) -> dict[str, Span]:
        return dict(self.chart.windows)

    @property
    def rows_area(self) -> QRectF:
        top = 2 * self.line_px
        return QRectF(self.axis.left, top, self.axis.width, self.plot_bottom - self.line_px - top)

    def rows(self) -> list[RowPainter]:
        area, rows = self.rows_area, self.chart.rows
        shares = list(accumulate((row.weight for row in rows), initial=0.0))
        edges = [round(area.top() + area.height() * share / (shares[-1] or 1)) for share in shares]
        return [
            RowPainter(row, QRectF(area.left(), top, area.width(), bottom - top), self.services.view.theme)
            for row, (top, bottom) in zip(rows, pairwise(edges), strict=True)
        ]

    def captions(self) -> list[Caption]:
        """Of the windows, in the top strip, and of the method's picks, in the bottom one."""
        session, theme, span = self.services.session, self.services.view.theme, self.time_window.span
        windows = [self._window_entry(name, window) for name, window in self.windows.items()]
        picks = []
        for phase, time in self.chart.picks.items():
            current = session.assessment.first_time(session.station, phase) if session.station else None
            apart = f" {signed(seconds(time - current))} s" if current is not None and span.holds(time) else ""
            left = self._clear_of_markers(phase + apart, self.axis.x_of(time) + 8)
            picks.append((phase + apart, theme.phase_colour(phase), time, left))
        return self._laid_out(windows, self.line_px) + self._laid_out(picks, self.rows_area.bottom())

    def gesture_at(self, position: QPointF) -> Gesture:
        for caption in self.captions():
            if caption.box.contains(position) and not self.time_window.span.holds(caption.time):
                return _GoTo(self.time_window, caption.time)
        return super().gesture_at(position)

    def tip_at(self, position: QPointF) -> str:
        if tip := super().tip_at(position):
            return tip
        if self.chart.rows and position.y() >= self.rows_area.bottom():
            return f"Where {self.chart.method} itself picks, and how far that is from the current pick"
        return next((row.row.tip for row in self.rows() if row.area.top() <= position.y() < row.area.bottom()), "")

    def paint_content(self, painter: QPainter, axis: Axis, *, vector: bool) -> None:
        self.paint_heading(painter)
        if self.chart.span is None:
            return
        theme, area = self.services.view.theme, self.rows_area
        for outside in (Span(axis.span.start, self.chart.span.start), Span(self.chart.span.end, axis.span.end)):
            painter.fillRect(self.box_of(outside, area.top(), area.bottom()), tint(theme.faint, 0.07))
        for row in self.rows():
            row.paint(painter, axis.span)
        painter.setPen(QColor(theme.faint))
        paint_name(painter, QRectF(8, area.bottom(), axis.left - 10, self.line_px), f"{self.chart.method} picks")

    def paint_overlay(self, painter: QPainter, axis: Axis) -> None:
        theme, area = self.services.view.theme, self.rows_area
        for window in self.windows.values():
            painter.fillRect(self.box_of(window, self.line_px, area.top()), tint(theme.accent, 0.22))
            painter.fillRect(self.box_of(window, area.top(), area.bottom()), tint(theme.accent, 0.07))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for phase, time in self.chart.picks.items():
            tip = QPointF(round(axis.x_of(time)) + 0.5, area.bottom() + 1)
            painter.fillRect(QRectF(tip.x() - 0.5, area.top(), 1, area.height()), tint(theme.phase_colour(phase), 0.4))
            painter.setBrush(QColor(theme.phase_colour(phase)))
            painter.drawPolygon(tip, *(tip + _POINTER_PX * QPointF(side, 2.2) for side in (-1, 1)))
        painter.restore()
        for caption in self.captions():
            painter.setPen(QColor(caption.colour))
            painter.drawText(caption.box, Qt.AlignmentFlag.AlignVCenter, caption.text)
        self._paint_values(painter, axis)

    def box_of(self, span: Span, top: float, bottom: float) -> QRectF:
        """As much of it as is on screen."""
        left, right = (min(max(self.axis.x_of(time), self.axis.left), self.axis.right) for time in span)
        return QRectF(left, top, max(right - left, 0), bottom - top)

    def _window_entry(self, name: str, window: Span) -> _Entry:
        """Within its bar if it fits there, and else after it; in either case clear of the markers' labels."""
        axis, text, bar = self.axis, f"{name} {window.duration_s:.3g} s", self.box_of(window, 0, 1)
        label_px = 3 * self.line_px
        left = self._clear_of_markers(text, bar.left() + 5, label_px)
        if left + self.fontMetrics().horizontalAdvance(text) + 5 > bar.right():
            left = self._clear_of_markers(text, bar.right() + 5, label_px)
        nearest = max(window.start, min(axis.span.start, window.end - 1))
        return text, self.services.view.theme.accent, nearest, left

    def _clear_of_markers(self, text: str, left: float, label_px: int = 0) -> float:
        """The first place from `left` on where no marker, nor the label before one, crosses the text."""
        width = self.fontMetrics().horizontalAdvance(text) + 3
        for lane in self.lanes():
            for x in (self.axis.x_of(pick.time) for pick in self.services.session.picks_at(lane.station)):
                left = x + 5 if left < x + 5 and x - label_px < left + width else left
        return left

    def _laid_out(self, entries: list[_Entry], top: float) -> list[Caption]:
        """Left to right without overlap. What is off screen is named at the edge, with how far off it is."""
        axis, captions, free_from = self.axis, [], float(self.axis.left)
        for text, colour, time, wanted_left in sorted(entries, key=lambda entry: entry[2]):
            if time < axis.span.start:
                text = f"◂ {text}, {number_text(seconds(axis.span.start - time))} s earlier"
            elif time >= axis.span.end:
                text = f"{text}, {number_text(seconds(time - axis.span.end))} s later ▸"
            width = self.fontMetrics().horizontalAdvance(text) + 2
            left = max(wanted_left, free_from + 4)
            captions.append(Caption(QRectF(left, top, width, self.line_px), text, colour, time))
            free_from = left + width + 6
        free_to = float(axis.right)
        for caption in reversed(captions):
            caption.box.moveRight(min(caption.box.right(), free_to))
            free_to = caption.box.left() - 10
        return captions

    def _paint_values(self, painter: QPainter, axis: Axis) -> None:
        """What each curve reads at the crosshair."""
        view, metrics = self.services.view, self.fontMetrics()
        pointer = view.pointer
        if view.dragging or not pointer or pointer.station != self.services.session.station:
            return
        for row in self.rows() if axis.span.holds(pointer.time) else ():
            for number, line in enumerate(row.row.lines):
                if math.isfinite(value := line.value_at(pointer.time)) and row.area.height() >= metrics.ascent():
                    text = f"{value:.2f}".replace("-", "−") if abs(value) < 10 else number_text(value)
                    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.ascent())
                    x = axis.x_of(pointer.time)
                    left = x + 3 if x + 3 + box.width() < axis.right else x - 3 - box.width()
                    box.moveTo(left, row.area.top() + 1 + number * metrics.height())
                    painter.fillRect(box, tint(view.theme.paper, 0.85))
                    painter.setPen(QColor(colour_of(line.hue, view.theme)))
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
