"""Events as symbols. A few are drawn as shapes; a crowd is stamped into an image with NumPy."""

from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter

from seisviewer.gui.base.figure_mode import in_figure, pixel_ratio
from seisviewer.gui.base.theme import Theme, pen
from seisviewer.model.motion import Floats
from seisviewer.review.catalogue.columns import Mask, Rows

# Up to this many are all drawn as shapes, on screen and in a figure. Of a crowd, only the largest few are.
_FEW, _MOST_IN_A_FIGURE, _LARGEST_FEW = 600, 10_000, 150
# A smaller disc is all rim if it is given one.
_RIMMED_PX = 5


class Mark(IntEnum):
    DISC = 0
    RING = 1
    CROSS = 2
    TICK = 3


class Symbols(NamedTuple):
    """A row is an event. `colours` are ARGB, and `diameters` are in pixels."""

    ids: NDArray[np.object_]
    x: Floats
    y: Floats
    diameters: Floats
    colours: NDArray[np.uint32]
    marks: NDArray[np.integer]

    @classmethod
    def none(cls) -> "Symbols":
        return cls(np.empty(0, object), np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.uint32), np.empty(0, int))

    def take(self, rows: Rows | Mask | slice) -> "Symbols":
        return Symbols._make(column[rows] for column in self)


def argb(*colours: str) -> NDArray[np.uint32]:
    return np.array([QColor(colour).rgba() for colour in colours], dtype=np.uint32)


def paint_symbols(painter: QPainter, area: QRectF, symbols: Symbols, theme: Theme) -> None:
    """They run from the smallest to the largest, and their x and y are pixels within `area`."""
    if symbols.ids.size <= _FEW:
        # Among a few, small ones go on top so that none is hidden. In a crowd large ones do, or they would be.
        symbols = symbols.take(slice(None, None, -1))
    elif not in_figure() or symbols.ids.size > _MOST_IN_A_FIGURE:
        _stamp(painter, area, symbols.take(slice(-_LARGEST_FEW)))
        symbols = symbols.take(slice(-_LARGEST_FEW, None))
    for x, y, diameter, colour, mark in zip(*(column.tolist() for column in symbols[1:]), strict=True):
        paint_mark(painter, QPointF(x, y), diameter, QColor.fromRgba(colour), mark, theme)


def paint_mark(painter: QPainter, centre: QPointF, diameter: float, colour: QColor, mark: int, theme: Theme) -> None:
    radius = diameter / 2
    if mark == Mark.DISC:
        painter.setPen(pen(theme.paper, 0.7) if diameter >= _RIMMED_PX else pen(colour, 0))
        painter.setBrush(colour)
        painter.drawEllipse(centre, radius, radius)
        return
    painter.setPen(pen(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if mark == Mark.RING:
        painter.drawEllipse(centre, radius, radius)
    else:
        for arm in (QPointF(0, radius), QPointF(radius, 0))[: 1 if mark == Mark.TICK else 2]:
            painter.drawLine(centre - arm, centre + arm)


def _stamp(painter: QPainter, area: QRectF, symbols: Symbols) -> None:
    ratio = pixel_ratio(painter)
    sizes = np.rint(symbols.diameters * ratio).astype(np.intp)
    margin = int(sizes.max()) + 1
    width, height = (int(side * ratio) + 2 * margin for side in (area.width(), area.height()))
    column, row = (
        ((symbols.x - area.left()) * ratio).astype(np.intp),
        ((symbols.y - area.top()) * ratio).astype(np.intp),
    )
    centres, stamps = (row + margin) * width + column + margin, sizes * len(Mark) + symbols.marks
    pixels: Any = np.zeros(width * height, np.uint32)
    for stamp in np.flatnonzero(np.bincount(stamps)).tolist():
        rows, (down, right) = stamps == stamp, _pattern(*divmod(stamp, len(Mark)))
        # Each symbol's pixels are written together, so that a later one lies wholly on top.
        pixels[centres[rows, None] + (down * width + right)] = symbols.colours[rows, None]
    image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    painter.drawImage(area.topLeft() - QPointF(margin, margin) / ratio, image)


@lru_cache(maxsize=256)
def _pattern(size: int, mark: int) -> tuple[Rows, Rows]:
    """The pixels of a symbol, down and to the right of its centre. It has no rim, which would thin a crowd out."""
    down, right = np.indices((size, size)) - (size - 1) // 2
    off_centre = 0.5 * (size % 2 == 0)
    beyond = np.hypot(down - off_centre, right - off_centre) - size / 2
    arms = {Mark.CROSS: (down == 0) | (right == 0), Mark.TICK: right == 0, Mark.RING: beyond > -1}
    inked = (beyond <= 0) & arms.get(Mark(mark), True)
    return down[inked], right[inked]
