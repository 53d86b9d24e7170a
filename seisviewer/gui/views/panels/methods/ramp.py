"""Colour scales, and their keys."""

from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QLinearGradient, QPainter

from seisviewer.gui.base.theme import Theme, pen


@lru_cache(maxsize=8)
def ramp(*stops: str) -> list[QColor]:
    """256 colours that pass evenly through these."""
    parts = np.array([QColor(stop).getRgb()[:3] for stop in stops], dtype=np.float64).T
    shades = [np.interp(np.linspace(0, len(stops) - 1, 256), np.arange(len(stops)), part) for part in parts]
    return [QColor(round(red), round(green), round(blue)) for red, green, blue in zip(*shades, strict=True)]


def paint_ramp(painter: QPainter, box: QRectF, colours: list[QColor], theme: Theme) -> None:
    """Left to right, or in a tall box, upwards."""
    gradient = QLinearGradient(box.bottomLeft(), box.topLeft() if box.height() > box.width() else box.bottomRight())
    for index in range(0, 256, 17):
        gradient.setColorAt(index / 255, colours[index])
    painter.fillRect(box, gradient)
    painter.setPen(pen(theme.border))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
