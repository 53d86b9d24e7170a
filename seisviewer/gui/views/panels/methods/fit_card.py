"""A small log–log plot of the fit behind one value of a curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.dsp.line_fit import LineFit
from seisviewer.gui.base.theme import Theme, pen
from seisviewer.gui.views.common.plot import padded_range
from seisviewer.gui.views.panels.methods.chart import Hue, colour_of
from seisviewer.gui.views.panels.methods.scales import number_text, paint_name, paint_ticks, round_ticks
from seisviewer.model.times import Span


@dataclass(frozen=True, slots=True)
class Fit:
    line: LineFit
    caption: str
    hue: Hue


@dataclass(frozen=True, slots=True)
class FitCard:
    """`window` holds the samples that were fitted."""

    window: Span
    fits: Sequence[Fit]
    x_label: str
    y_label: str


def paint_card(painter: QPainter, box: QRectF, card: FitCard, theme: Theme) -> None:
    line_px = painter.fontMetrics().height()
    painter.save()
    painter.setPen(pen(theme.border))
    painter.setBrush(QColor(theme.paper))
    painter.drawRect(box)
    left = box.left() + 6
    for fit in card.fits:
        painter.setPen(QColor(colour_of(fit.hue, theme)))
        paint_name(painter, QRectF(left, box.top() + 2, box.right() - left, line_px), fit.caption)
        left += painter.fontMetrics().horizontalAdvance(fit.caption) + 10
    plot = box.adjusted(
        line_px + 10 + painter.fontMetrics().horizontalAdvance("−00.0"), line_px + 6, -8, -2 * line_px - 2
    )
    painter.setPen(QColor(theme.faint))
    x_box = QRectF(box.left(), box.bottom() - line_px - 2, box.width() - 8, line_px)
    painter.drawText(x_box, Qt.AlignmentFlag.AlignRight, card.x_label)
    painter.save()
    painter.translate(box.left() + 2, box.bottom())
    painter.rotate(-90)
    painter.drawText(QRectF(0, 0, box.height() - line_px, line_px), Qt.AlignmentFlag.AlignCenter, card.y_label)
    painter.restore()
    if plot.height() > line_px:
        _paint_fits(painter, plot, card.fits, theme)
    painter.restore()


def _paint_fits(painter: QPainter, plot: QRectF, fits: Sequence[Fit], theme: Theme) -> None:
    heights = np.concatenate([fit.line.y for fit in fits])
    if not np.isfinite(heights).any():
        painter.drawText(plot, Qt.AlignmentFlag.AlignCenter, "flat here")
        return
    x_low, x_high = padded_range([x for fit in fits for x in fit.line.x], 0.08)
    y_low, y_high = padded_range(heights[np.isfinite(heights)].tolist(), 0.1)

    def place(x: float, y: float) -> QPointF:
        across, up = (x - x_low) / (x_high - x_low), (y - y_low) / (y_high - y_low)
        return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())

    line_px = painter.fontMetrics().height()
    y_ticks = round_ticks(y_low, y_high, max(int(plot.height() / line_px / 1.4), 2))
    paint_ticks(painter, plot, [(place(0, y).y(), number_text(y)) for y in y_ticks], theme)
    for x in round_ticks(x_low, x_high, 8, 1):
        label = QRectF(place(x, 0).x() - 15, plot.bottom() + 1, 30, line_px)
        painter.drawText(label, Qt.AlignmentFlag.AlignCenter, number_text(x))
    painter.setPen(pen(theme.border))
    painter.drawPolyline(plot.topLeft(), plot.bottomLeft(), plot.bottomRight())
    painter.setClipRect(plot)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for fit in fits:
        line, colour = fit.line, colour_of(fit.hue, theme)
        painter.setPen(pen(colour, 1))
        painter.setBrush(QColor(colour))
        if np.isfinite(line.slope):
            painter.drawLine(QLineF(*(place(x, line.intercept + line.slope * x) for x in (x_low, x_high))))
        for x, y in zip(line.x, line.y, strict=True):
            if np.isfinite(y):
                painter.drawEllipse(place(x, y), 2.2, 2.2)
