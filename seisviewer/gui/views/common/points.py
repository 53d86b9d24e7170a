"""Labelled points on a plot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPolygonF,
    QTransform,
)

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import Theme, pen
from seisviewer.gui.state.view_state import ViewState


class Shape(Enum):
    CIRCLE = auto()
    SQUARE = auto()
    TRIANGLE = auto()
    STAR = auto()
    CROSS = auto()


_OUTLINES = {
    Shape.SQUARE: ((-3, -3), (3, -3), (3, 3), (-3, 3)),
    Shape.TRIANGLE: ((0, -6), (5.5, 4), (-5.5, 4)),
    Shape.CROSS: ((0, 0), (2.5, 2.5), (-2.5, -2.5), (0, 0), (2.5, -2.5), (-2.5, 2.5)),
    Shape.STAR: (
        *((0, -8), (1.9, -2.6), (7.6, -2.5), (3, 1), (4.7, 6.5)),
        *((0, 3.2), (-4.7, 6.5), (-3, 1), (-7.6, -2.5), (-1.9, -2.6)),
    ),
}
_POLYGONS = {shape: QPolygonF([QPointF(*corner) for corner in corners]) for shape, corners in _OUTLINES.items()}


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    """Hollow without a `fill`. The label of an `urgent` or `selected` point is drawn even where it is crowded."""

    x: float
    y: float
    colour: str
    fill: str | QColor | None = None
    shape: Shape = Shape.CIRCLE
    label: str = ""
    tip: str = ""
    selected: bool = False
    urgent: bool = False
    choose: Callable[[], object] | None = None


# Draws under the points: the painter is in pixels, and the transform takes data to them.
Underlay = Callable[[QPainter, QTransform, QRectF], None]


class PointsItem(pg.GraphicsObject):
    """One item for all the points: hundreds of pyqtgraph text items would not keep up with a drag."""

    def __init__(self, view: ViewState, font: QFont) -> None:
        super().__init__()
        self._view_state, self._font, self._metrics = view, font, QFontMetricsF(font)
        self.points: Sequence[Point] = ()
        self.underlay: Underlay | None = None
        self._label_offsets: dict[str, QPointF] = {}

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *unused: Any) -> None:
        to_pixels, theme = painter.transform(), self._view_state.theme
        area = to_pixels.mapRect(self.boundingRect())
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        if self.underlay:
            painter.save()
            self.underlay(painter, to_pixels, area)
            painter.restore()
        points = [replace(point, selected=False) for point in self.points] if in_figure() else self.points
        placed = [(point, to_pixels.map(QPointF(point.x, point.y))) for point in points]
        placed = [(point, centre) for point, centre in placed if area.contains(centre)]
        for point, centre in placed:
            _paint_point(painter, point, centre, theme)
        labelled = [entry for entry in placed if entry[0].label]
        # Labels that changed sides during a drag would flicker.
        if not self._view_state.dragging:
            self._label_offsets = _place_labels(labelled, area, self._metrics)
        for point, centre in labelled:
            offset = self._label_offsets.get(point.label)
            if offset is not None or point.urgent or point.selected:
                painter.setPen(pen(point.colour if point.urgent else theme.text if point.selected else theme.faint))
                painter.drawText(centre + (QPointF(10, 4) if offset is None else offset), point.label)


def _paint_point(painter: QPainter, point: Point, centre: QPointF, theme: Theme) -> None:
    painter.setPen(pen(point.colour))
    painter.setBrush(QColor(point.fill or theme.paper))
    if point.shape in _POLYGONS:
        painter.drawPolygon(_POLYGONS[point.shape].translated(centre))
    else:
        painter.drawEllipse(centre, 3.4, 3.4)
    if point.selected:
        painter.setPen(pen(theme.text, 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, 8, 8)


def _place_labels(labelled: list[tuple[Point, QPointF]], area: QRectF, metrics: QFontMetricsF) -> dict[str, QPointF]:
    """Each goes on the first side of its point that is free, or is left to the tooltip."""
    height, offsets = metrics.ascent(), {}
    taken = [QRectF(centre.x() - 5, centre.y() - 4, 10, 8) for _, centre in labelled]
    for point, centre in sorted(labelled, key=lambda entry: (not entry[0].selected, not entry[0].urgent)):
        width, gap = metrics.horizontalAdvance(point.label), 10 if point.selected else 7
        beside = [(gap, -height / 2), (-gap - width, -height / 2), (5, 4), (-5 - width, -4 - height)]
        sides = [*beside, (-width / 2, gap), (-width / 2, -gap - height)]
        boxes = [QRectF(centre.x() + dx, centre.y() + dy, width, height) for dx, dy in sides]
        boxes = [box for box in boxes if area.contains(box)]
        free = (box for box in boxes if not any(map(box.intersects, taken)))
        if box := next(free, boxes[0] if boxes and (point.selected or point.urgent) else None):
            taken.append(box)
            offsets[point.label] = box.bottomLeft() - centre - QPointF(0, 1)
    return offsets
