"""Labelled points on a plot."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice, starmap
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PyQt6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPolygonF,
    QTransform,
)

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.labels import Label, place_labels, places_round


class Shape(Enum):
    CIRCLE = auto()
    SQUARE = auto()
    TRIANGLE = auto()
    STAR = auto()
    CROSS = auto()
    UP = auto()
    DOWN = auto()


_OUTLINES = {
    Shape.SQUARE: ((-3, -3), (3, -3), (3, 3), (-3, 3)),
    Shape.TRIANGLE: ((0, -6), (5.5, 4), (-5.5, 4)),
    Shape.CROSS: ((0, 0), (2.5, 2.5), (-2.5, -2.5), (0, 0), (2.5, -2.5), (-2.5, 2.5)),
    Shape.UP: ((0, -5), (4, 4), (0, 1.5), (-4, 4)),
    Shape.DOWN: ((0, 5), (4, -4), (0, -1.5), (-4, -4)),
    Shape.STAR: (
        *((0, -8), (1.9, -2.6), (7.6, -2.5), (3, 1), (4.7, 6.5)),
        *((0, 3.2), (-4.7, 6.5), (-3, 1), (-7.6, -2.5), (-1.9, -2.6)),
    ),
}
_POLYGONS = {shape: QPolygonF([QPointF(*corner) for corner in corners]) for shape, corners in _OUTLINES.items()}
_RADII_PX, _RING_PX = {Shape.TRIANGLE: 5, Shape.STAR: 7}, 8
_SHORTEST_LEADER_PX = 7


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    """Hollow without a `fill`. The label of a `selected` or `urgent` point has the first choice of place.

    With an `off_scale_text`, a point above or below the plot stays in sight at its edge.
    """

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
    off_scale_text: str = ""


# Draws under the points: the painter is in pixels, and the transform takes data to them.
Underlay = Callable[[QPainter, QTransform, QRectF], None]


class PointsItem(pg.GraphicsObject):
    """One item for all the points: hundreds of pyqtgraph text items would not keep up with a drag.

    The underlay adds to `keep_clear` what no label may cover. `labels` are as last drawn. Both are in pixels.
    """

    def __init__(self, view: ViewState, font: QFont) -> None:
        super().__init__()
        self._view_state, self._font, self._metrics = view, font, QFontMetricsF(font)
        self.points: Sequence[Point] = ()
        self.underlay: Underlay | None = None
        self.keep_clear: list[QRectF] = []
        self.labels: list[tuple[str, QRectF]] = []
        # Relative to each point, by its number and name.
        self._label_boxes: dict[tuple[int, str], QRectF] = {}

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
        self.keep_clear = []
        if self.underlay:
            painter.save()
            self.underlay(painter, to_pixels, area)
            painter.restore()
        points = [replace(point, selected=False) for point in self.points] if in_figure() else self.points
        placed = [as_drawn(point, to_pixels.map(QPointF(point.x, point.y)), area) for point in points]
        placed = [(point, centre) for point, centre in placed if area.contains(centre)]
        # Labels that changed sides during a drag would flicker.
        if not self._view_state.dragging:
            self._place_labels(placed, area)
        labelled = list(self._labelled(placed, area))
        for point, centre, box in labelled:
            if point.urgent or point.selected:
                _paint_leader(painter, point, centre, box, theme)
        for point, centre in placed:
            _paint_point(painter, point, centre, theme)
        for point, _, box in labelled:
            paint_backing(painter, box, theme)
            painter.setPen(pen(_label_colour(point, theme)))
            painter.drawText(QPointF(box.left(), box.bottom() - 1), point.label)
        self.labels = [(point.label, box) for point, _, box in labelled]

    def _place_labels(self, placed: list[tuple[Point, QPointF]], area: QRectF) -> None:
        named = [(number, point, centre) for number, (point, centre) in enumerate(placed) if point.label]
        named.sort(key=lambda entry: (not entry[1].selected, not entry[1].urgent))
        labels = [self._label(point, centre) for _, point, centre in named]
        boxes = place_labels(labels, [*self.keep_clear, *starmap(symbol_box, placed)], area) if named else []
        self._label_boxes = {
            (number, point.label): box.translated(-centre)
            for (number, point, centre), box in zip(named, boxes, strict=True)
            if box
        }

    def _labelled(self, placed: list[tuple[Point, QPointF]], area: QRectF) -> Iterator[tuple[Point, QPointF, QRectF]]:
        """Labels without room are left to the tooltip, but for the selected point's."""
        for number, (point, centre) in enumerate(placed):
            if box := self._label_boxes.get((number, point.label)):
                yield point, centre, box.translated(centre)
            elif point.selected and point.label:
                places = places_round(self._label(point, centre))
                yield from ((point, centre, place) for place in islice(filter(area.contains, places), 1))

    def _label(self, point: Point, centre: QPointF) -> Label:
        size = QSizeF(self._metrics.horizontalAdvance(point.label), self._metrics.ascent() - 1)
        return Label(centre, _radius(point), size, point.urgent or point.selected)


def as_drawn(point: Point, centre: QPointF, area: QRectF) -> tuple[Point, QPointF]:
    """One that is off scale becomes an arrowhead at the edge, labelled with its value."""
    if not point.off_scale_text or area.top() <= centre.y() <= area.bottom():
        return point, centre
    inset = _radius(point) + 2
    shape, y = (Shape.UP, area.top() + inset) if centre.y() < area.top() else (Shape.DOWN, area.bottom() - inset)
    return replace(point, shape=shape, label=f"{point.label} {point.off_scale_text}"), QPointF(centre.x(), y)


def symbol_box(point: Point, centre: QPointF) -> QRectF:
    radius = _radius(point)
    return QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)


def _radius(point: Point) -> float:
    return _RING_PX + 1 if point.selected else _RADII_PX.get(point.shape, 4)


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
        painter.drawEllipse(centre, _RING_PX, _RING_PX)


def _label_colour(point: Point, theme: Theme) -> str:
    return point.colour if point.urgent else theme.text if point.selected else theme.faint


def _paint_leader(painter: QPainter, point: Point, centre: QPointF, box: QRectF, theme: Theme) -> None:
    x, y = centre.x(), centre.y()
    leader = QLineF(min(max(x, box.left()), box.right()), min(max(y, box.top()), box.bottom()), x, y)
    if (length := leader.length() - _radius(point)) > _SHORTEST_LEADER_PX:
        leader.setLength(length)
        painter.setPen(pen(_label_colour(point, theme)))
        painter.drawLine(leader)


def paint_backing(painter: QPainter, box: QRectF, theme: Theme) -> None:
    """Fades the lines behind a label, which would strike it through."""
    painter.fillRect(box, tint(theme.paper, 0.75))
