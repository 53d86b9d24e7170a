"""What maps draw with: lines, beach balls, the scale bar, and the colours of residuals."""

import math
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF, QTransform

from seisviewer.gui.base.theme import LIGHT, Theme, pen
from seisviewer.gui.views.common.key import Sample
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.location.map_projection import FLAT_KM, Globe, MapProjection, page_axes
from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.motion import Floats

_LONGEST_BAR_PX = 60
_RESIDUAL_SHADES, _SHADE_PX = 7, 6
_BALL_STEP_DEG = 10


def in_pixels(to_pixels: QTransform, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return to_pixels.m11() * x + to_pixels.dx(), to_pixels.m22() * y + to_pixels.dy()


def paint_lines(painter: QPainter, to_pixels: QTransform, x: Floats, y: Floats, stroke: QPen) -> None:
    """Broken at NaN."""
    if x.size:
        painter.setPen(stroke)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(pg.arrayToQPath(*in_pixels(to_pixels, x, y), connect="finite"))


@lru_cache(maxsize=512)
def north_on_page(projection: MapProjection, latitude: float, longitude: float) -> float:
    """In degrees clockwise from up."""
    return math.degrees(math.atan2(*page_axes(projection, latitude, longitude)[:, 1]))


def paint_beach_ball(
    painter: QPainter,
    centre: QPointF,
    radius: float,
    plane: NodalPlane,
    colour: str,
    north_deg: float = 0,
) -> None:
    """The compressional quadrants have the `colour`. `north_deg` is clockwise from up."""
    to_pixels = QTransform().translate(centre.x(), centre.y()).rotate(north_deg).scale(radius, -radius)
    painter.setPen(Qt.PenStyle.NoPen)
    # On a dark ground too, or the ball would read as its opposite.
    painter.setBrush(QColor(LIGHT.paper))
    painter.drawEllipse(centre, radius, radius)
    painter.setBrush(QColor(colour))
    for quadrant in _quadrants(plane):
        painter.drawPolygon(to_pixels.map(quadrant))
    painter.setPen(pen(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(centre, radius, radius)


@lru_cache(maxsize=512)
def _quadrants(plane: NodalPlane) -> list[QPolygonF]:
    from seisviewer.source.mechanism.focal_sphere import beach_ball

    return [polygon(*outline.T) for outline in beach_ball(plane, _BALL_STEP_DEG).compressional]


def scale_bar(plot: Plot, projection: MapProjection) -> list[Sample]:
    """None where one length would not hold all over the map."""
    box = plot.getViewBox()
    (west, east), (south, north) = box.viewRange()
    if isinstance(projection, Globe) or max(map(abs, (west, east, south, north))) > 2 * FLAT_KM or box.width() < 1:
        return []
    km_a_pixel = (east - west) / box.width()
    power = 10.0 ** math.floor(math.log10(_LONGEST_BAR_PX * km_a_pixel))
    km = max(digit * power for digit in (1, 2, 5) if digit * power <= 1.001 * _LONGEST_BAR_PX * km_a_pixel)

    def paint(painter: QPainter, room: QRectF) -> None:
        length = km / km_a_pixel
        painter.fillRect(QRectF(room.right() - length, room.center().y() - 1, length, 2), QColor(plot.theme.text))

    # Every length is given the same room, so that zooming does not change the key's height, and with it the zoom.
    text, metrics = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m", plot.fontMetrics()
    spare = metrics.horizontalAdvance("500 km") - metrics.horizontalAdvance(text)
    return [Sample(text, _LONGEST_BAR_PX + spare, paint)]


def residual_colour(residual_s: float, reach_s: float, theme: Theme) -> QColor:
    """From green for early, through the paper's colour, to purple for late: apart from the hues of P and S."""
    share = min(abs(residual_s) / reach_s, 1)
    paper, full = QColor(theme.paper).getRgb(), QColor(theme.other if residual_s > 0 else theme.accent).getRgb()
    return QColor(*(round((a or 0) + ((b or 0) - (a or 0)) * share) for a, b in zip(paper, full, strict=True)))


def residual_key(reach_s: float, theme: Theme) -> list[Sample]:
    def paint(painter: QPainter, room: QRectF) -> None:
        for step, share in enumerate(np.linspace(-1, 1, _RESIDUAL_SHADES)):
            shade = QRectF(room.left() + _SHADE_PX * step, room.center().y() - 4, _SHADE_PX, 8)
            painter.fillRect(shade, residual_colour(share, 1, theme))

    return [Sample(f"−{reach_s:g}"), Sample(f"+{reach_s:g} s", _RESIDUAL_SHADES * _SHADE_PX, paint)]
