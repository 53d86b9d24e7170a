"""Drawing a trace: rastered with NumPy where samples are dense, and as a line where they are few."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPaintEngine, QPainter, QPolygonF
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf

from seisviewer.dsp.runs import true_runs
from seisviewer.gui.base.figure_mode import HAIRLINE_PX, in_figure, pixel_ratio
from seisviewer.gui.base.theme import pen
from seisviewer.model.motion import Singles

# Column ends are placed to a sixteenth of a pixel, which smooths gentle slopes.
_SUBPIXELS = 16
_DOT_SPACING_PX = 9
# The time to raster a wide line grows with the square of its points, so it goes in pieces of this many.
_STROKE_POINTS = 32


def draw_columns(painter: QPainter, area: QRectF, top: Singles, bottom: Singles, colour: QColor) -> None:
    """Fill each device-pixel column from `top` to `bottom`, given as shares of the area's height."""
    if in_figure():
        _fill_outline(painter, area, top, bottom, colour)
        return
    ratio = pixel_ratio(painter)
    height = min(max(round(area.height() * ratio), 1), 2000)
    scale, half_line = height * _SUBPIXELS, _SUBPIXELS / 2 * max(1.0, 0.75 * ratio)
    # fmin and fmax turn a gap's NaN into a column that starts below the area and ends above it.
    upper = np.maximum(np.fmin(top * scale - half_line, scale), 0).astype(np.int16)
    lower = np.minimum(np.fmax(bottom * scale + half_line, 0), scale).astype(np.int16)
    rows = np.arange(0, scale, _SUBPIXELS, dtype=np.int16)[:, None]
    cover = np.minimum(lower - rows, rows + _SUBPIXELS - upper)
    pixels = _shades(colour.rgba()).take(cover, mode="clip")
    image = QImage(pixels.data, len(top), height, 4 * len(top), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    painter.drawImage(area.topLeft(), image)


def _fill_outline(painter: QPainter, area: QRectF, top: Singles, bottom: Singles, colour: QColor) -> None:
    """The columns as shapes. Each is joined with the next, so that a steep stroke is as thick as a level one."""
    x = area.left() + (np.arange(len(top)) + 0.5) * area.width() / len(top)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for first, last in true_runs(np.isfinite(top) & np.isfinite(bottom)):
        here = np.arange(first, last)
        following = np.minimum(here + 1, last - 1)
        upper = np.minimum(top[here], top[following]) * area.height() - HAIRLINE_PX / 2
        lower = np.maximum(bottom[here], bottom[following]) * area.height() + HAIRLINE_PX / 2
        y = area.top() + np.concatenate([upper, lower[::-1]]).astype(np.float64).clip(0, area.height())
        painter.drawPolygon(polygon(np.concatenate([x[here], x[here][::-1]]), y))
    painter.restore()


@lru_cache(maxsize=16)
def _shades(rgba: int) -> NDArray[np.uint32]:
    colour: QColor = QColor.fromRgba(rgba)
    opacity = np.linspace(0, colour.alphaF(), _SUBPIXELS + 1)
    alpha, red, green, blue = ((opacity * part).astype(np.uint32) for part in (255, *colour.getRgb()[:3]))
    return (alpha << 24 | red << 16 | green << 8 | blue).astype(np.uint32)


def polygon(x: NDArray[np.floating], y: NDArray[np.floating]) -> QPolygonF:
    points = create_qpolygonf(len(x))
    coordinates = ndarray_from_qpolygonf(points)
    coordinates[:, 0], coordinates[:, 1] = x, y
    return points


def draw_line(
    painter: QPainter,
    area: QRectF,
    x: NDArray[np.floating],
    y: NDArray[np.floating],
    colour: QColor,
    *,
    dots: bool = False,
) -> None:
    """A line through shares of the area's width and height, broken at NaN. With `dots`, sparse points are marked."""
    x, y = area.left() + x * area.width(), area.top() + np.clip(y, -100, 100) * area.height()
    painter.save()
    painter.setClipRect(area)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    # Any pen wider than one device pixel is many times slower, so on a dense screen hairlines go side by side.
    ratio = pixel_ratio(painter)
    shifts = ((0, 0), (0.7 / ratio, 0), (0, 0.7 / ratio)) if ratio >= 1.5 else ((0, 0),)
    for first, last in true_runs(np.isfinite(y)):
        points = polygon(x[first:last], y[first:last])
        if in_figure():
            _stroke(painter, points, colour)
        else:
            painter.setPen(pen(colour, 0))
            for shift in shifts:
                painter.drawPolyline(points.translated(*shift))
        if dots and len(x) > 1 and x[1] - x[0] > _DOT_SPACING_PX:
            dot = pen(colour, 3.5)
            dot.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setPen(dot)
            painter.drawPoints(points)
    painter.restore()
    if in_figure() and painter.hasClipping():
        # Qt's SVG generator would go on clipping to this area.
        painter.setClipPath(painter.clipPath())


def _stroke(painter: QPainter, points: QPolygonF, colour: QColor) -> None:
    stroke = pen(colour, HAIRLINE_PX)
    stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
    stroke.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.setPen(stroke)
    engine = painter.paintEngine()
    step = _STROKE_POINTS if engine and engine.type() == QPaintEngine.Type.Raster else points.size()
    for start in range(0, points.size(), step):
        painter.drawPolyline(points.mid(start, step + 1))
