"""A map's furniture: parallels and meridians, the scale bar, and the colours of residuals."""

import math
from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QPainter, QPolygonF, QTransform

from seisviewer.gui.base.theme import Theme, pen
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.location.geodesy import Projection

_DEGREE_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)
_FARTHEST_KM = 13_000


def residual_colour(residual_s: float, reach_s: float, theme: Theme) -> QColor:
    """From green for early, through the paper's colour, to purple for late: apart from the hues of P and S."""
    share = min(abs(residual_s) / reach_s, 1)
    paper, full = QColor(theme.paper).getRgb(), QColor(theme.other if residual_s > 0 else theme.accent).getRgb()
    return QColor(*(round((a or 0) + ((b or 0) - (a or 0)) * share) for a, b in zip(paper, full, strict=True)))


def paint_graticule(
    painter: QPainter, to_pixels: QTransform, area: QRectF, projection: Projection, theme: Theme
) -> None:
    window = to_pixels.inverted()[0].mapRect(area)
    metrics = painter.fontMetrics()
    for text, line, is_parallel in _graticule(projection, window.getCoords()):
        points = to_pixels.map(line)
        painter.setPen(pen(theme.grid))
        painter.drawPolyline(points)
        width = metrics.horizontalAdvance(text)
        ends = (points.first(), points.last())
        # Labelled along the top and the left, leaving the bottom to the scale bar and the key.
        if is_parallel:
            place = QPointF(area.left() + 3, _crossing(*ends, area.left()) - 2)
            fits = area.top() + 2 * metrics.height() < place.y() < area.bottom() - 2 * metrics.height()
        else:
            x = _crossing(ends[0].transposed(), ends[1].transposed(), area.top())
            place = QPointF(x + 2, area.top() + metrics.ascent())
            fits = area.left() < x < area.right() - width - 2
        # Near a pole, or over half the earth, lines curve too much for their ends to place a label.
        if fits and (points.at(points.size() // 2) - (ends[0] + ends[1]) / 2).manhattanLength() < 12:
            painter.setPen(QColor(theme.faint))
            painter.drawText(place, text)


def _crossing(first: QPointF, last: QPointF, x: float) -> float:
    run = last.x() - first.x()
    return first.y() + (last.y() - first.y()) * (x - first.x()) / run if run else math.inf


@lru_cache(maxsize=4)
def _graticule(projection: Projection, window: tuple[float, float, float, float]) -> list[tuple[str, QPolygonF, bool]]:
    left, bottom, right, top = np.clip(window, -_FARTHEST_KM, _FARTHEST_KM)
    east, north = np.meshgrid(np.linspace(left, right, 7), np.linspace(bottom, top, 7))
    latitudes, longitudes = projection.to_degrees(east, north)
    longitudes = (longitudes - projection.longitude + 180) % 360 - 180 + projection.longitude
    lines = []
    for is_parallel, across, along in ((True, latitudes, longitudes), (False, longitudes, latitudes)):
        step = next((step for step in _DEGREE_STEPS if step >= np.ptp(across) / 4), _DEGREE_STEPS[-1])
        run = np.linspace(along.min(), along.max(), 25)
        for multiple in range(math.ceil(across.min() / step), math.floor(across.max() / step) + 1):
            degrees = multiple * step
            line = projection.to_km(degrees, run) if is_parallel else projection.to_km(run, degrees)
            wrapped = degrees if is_parallel else (degrees + 180) % 360 - 180
            text = f"{round(abs(wrapped), 3):g}°{('NS' if is_parallel else 'EW')[wrapped < 0]}"
            lines.append((text, polygon(*line), is_parallel))
    return lines


def paint_scale_bar(painter: QPainter, to_pixels: QTransform, area: QRectF, theme: Theme) -> None:
    room_km = area.width() / 4 / abs(to_pixels.m11())
    power = 10.0 ** math.floor(math.log10(room_km))
    km = max(digit * power for digit in (1, 2, 5) if digit * power <= room_km)
    left, y = area.left() + 6, area.bottom() - 7
    painter.fillRect(QRectF(left, y, km * abs(to_pixels.m11()), 2), QColor(theme.text))
    painter.setPen(QColor(theme.text))
    painter.drawText(QPointF(left, y - 3), f"{km:g} km")


def paint_residual_key(painter: QPainter, area: QRectF, reach_s: float, theme: Theme) -> None:
    early, late = f"−{reach_s:g}", f"+{reach_s:g} s"
    metrics, y = painter.fontMetrics(), area.bottom() - 6
    right = area.right() - metrics.horizontalAdvance(late) - 6
    for step in range(7):
        colour = residual_colour((step - 3) / 3, 1, theme)
        painter.fillRect(QRectF(right - 42 + 6 * step, y - 7, 6, 7), colour)
    painter.setPen(QColor(theme.faint))
    painter.drawText(QPointF(right + 3, y), late)
    painter.drawText(QPointF(right - 45 - metrics.horizontalAdvance(early), y), early)
