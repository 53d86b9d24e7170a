"""Draws one row of a chart, and its name in the gutter."""

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter

from seisviewer.gui.base.figure_mode import pixel_ratio
from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.panels.methods.chart import ChartRow, colour_of
from seisviewer.gui.views.panels.methods.scales import number_text, paint_name, round_ticks
from seisviewer.gui.views.traces.drawing import draw_columns, draw_line
from seisviewer.model.times import Span


class RowPainter:
    def __init__(self, row: ChartRow, area: QRectF, theme: Theme, line_px: int) -> None:
        self.row, self.area, self._theme, self._line_px = row, area, theme, line_px
        margin = min(area.height() / 10, 8)
        self.plot = area.adjusted(0, margin + 1, 0, -1 if row.filled else -1 - margin)

    def y_of(self, value: float) -> float:
        """Of a value that is scaled already."""
        low, high = self.row.limits
        return self.plot.top() + (high - value) / (high - low) * self.plot.height()

    def paint(self, painter: QPainter, span: Span) -> None:
        theme, area = self._theme, self.area
        ticks = self.ticks()
        for value, _ in ticks if len(ticks) > 2 else ():
            painter.fillRect(QRectF(area.left(), round(self.y_of(value)), area.width(), 1), QColor(theme.grid))
        painter.fillRect(QRectF(area.left(), area.bottom() - 1, area.width(), 1), QColor(theme.border))
        self._paint_lines(painter, span)
        if self.row.threshold is not None:
            y = round(self.y_of(float(self.row.scaled(np.array(self.row.threshold)))))
            painter.setPen(pen(theme.faint, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))

    def ticks(self) -> list[tuple[float, str]]:
        """Scaled values and their labels. A low row that rises from zero has just its greatest round value."""
        row = self.row
        if not row.lines:
            return []
        room = int((self.plot.height() + 1) / (1.5 * self._line_px)) + 1
        values = round_ticks(*row.limits, min(room, 7) if room > 2 else 5, 1 if row.logarithmic else 0)
        if room <= 2:
            values = values[-1:] if row.filled else values[:: max(len(values) - 1, 1)]
        return [(value, number_text(10**value if row.logarithmic else value)) for value in values]

    def names_right(self, metrics: QFontMetrics) -> float:
        """Where the gutter's room for names ends, and the ticks' labels begin."""
        return self.area.left() - 8 - max((metrics.horizontalAdvance(text) for _, text in self.ticks()), default=0)

    def paint_names(self, painter: QPainter) -> None:
        row, metrics = self.row, painter.fontMetrics()
        painter.fillRect(QRectF(0, self.area.bottom() - 1, self.area.left(), 1), QColor(self._theme.border))
        right = self.names_right(metrics)
        names = [(row.title, self._theme.text)]
        if len(row.lines) > 1:
            names += [(line.name, colour_of(line.hue, self._theme)) for line in row.lines]
        elif metrics.horizontalAdvance(row.title) > right - 8 and self.area.height() >= 2 * metrics.height():
            names = [(part, self._theme.text) for part in row.title.rsplit(" ", 1)]
        top = self.area.center().y() - len(names) * metrics.height() / 2
        for number, (name, colour) in enumerate(names):
            painter.setPen(QColor(colour))
            paint_name(painter, QRectF(8, top + number * metrics.height(), right - 8, metrics.height()), name)

    def _paint_lines(self, painter: QPainter, span: Span) -> None:
        area, (low, high) = self.area, self.row.limits
        width = max(round(area.width() * pixel_ratio(painter)), 2)
        # A value's share of the area's height is `at_zero + slope * value`.
        slope = (self.y_of(high) - self.y_of(low)) / (high - low) / area.height()
        at_zero = (self.y_of(0) - area.top()) / area.height()
        for line, pyramid in zip(self.row.lines, self.row.pyramids, strict=True):
            colour = colour_of(line.hue, self._theme)
            columns = np.full((2, width), np.nan, dtype=np.float32)
            pyramid.fill(span, columns[0], columns[1])
            bottoms, tops = np.float32(at_zero) + np.float32(slope) * columns
            if self.row.filled:
                draw_columns(painter, area, tops, tops * 0 + 1, tint(colour, 0.17))
            if span.duration_s * pyramid.rate < width / 2 and (points := pyramid.samples_in(span)):
                x, y = points[0] / span.duration_s, at_zero + slope * points[1]
                draw_line(painter, area, x, y, QColor(colour), dots=not self.row.filled)
            else:
                draw_columns(painter, area, tops, bottoms, QColor(colour))
