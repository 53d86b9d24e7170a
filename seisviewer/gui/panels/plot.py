"""A themed x–y plot, and labelled points in it that select what they stand for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPolygonF, QTransform
from PyQt6.QtWidgets import QGraphicsItem, QToolTip

from seisviewer.gui.theme import Theme, pen
from seisviewer.gui.view_state import ViewState
from seisviewer.gui.widgets import described, literal, small_font

_REACH_PX = 9


class Shape(Enum):
    CIRCLE = auto()
    SQUARE = auto()
    TRIANGLE = auto()
    STAR = auto()
    DOT = auto()


_OUTLINES = {
    Shape.SQUARE: ((-3, -3), (3, -3), (3, 3), (-3, 3)),
    Shape.TRIANGLE: ((0, -6), (5.5, 4), (-5.5, 4)),
    Shape.STAR: (
        *((0, -8), (1.9, -2.6), (7.6, -2.5), (3, 1), (4.7, 6.5)),
        *((0, 3.2), (-4.7, 6.5), (-3, 1), (-7.6, -2.5), (-1.9, -2.6)),
    ),
}
_POLYGONS = {shape: QPolygonF([QPointF(*corner) for corner in corners]) for shape, corners in _OUTLINES.items()}


@dataclass(frozen=True, slots=True)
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


class _Points(pg.GraphicsObject):
    """One item for all the points: hundreds of pyqtgraph text items would not keep up with a drag."""

    def __init__(self, plot: "Plot") -> None:
        super().__init__()
        self._plot = plot
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemUsesExtendedStyleOption, False)

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *unused: Any) -> None:
        to_pixels, theme = painter.transform(), self._plot.theme
        area = to_pixels.mapRect(self.boundingRect())
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._plot.font())
        if self._plot.underlay:
            painter.save()
            self._plot.underlay(painter, to_pixels, area)
            painter.restore()
        placed = [(point, to_pixels.map(QPointF(point.x, point.y))) for point in self._plot.points]
        placed = [(point, centre) for point, centre in placed if area.contains(centre)]
        for point, centre in placed:
            _paint_point(painter, point, centre, theme)
        _paint_labels(painter, [entry for entry in placed if entry[0].label], area, theme)


def _paint_point(painter: QPainter, point: Point, centre: QPointF, theme: Theme) -> None:
    painter.setPen(pen(point.colour, 0))
    painter.setBrush(QColor(point.fill or theme.paper))
    if point.shape in _POLYGONS:
        painter.drawPolygon(_POLYGONS[point.shape].translated(centre))
    else:
        radius = 1.8 if point.shape is Shape.DOT else 3.4
        painter.drawEllipse(centre, radius, radius)
    if point.selected:
        painter.setPen(pen(theme.text, 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, 8, 8)


def _paint_labels(painter: QPainter, placed: list[tuple[Point, QPointF]], area: QRectF, theme: Theme) -> None:
    """Each goes on the first side of its point that is free, or is left to the tooltip."""
    metrics = QFontMetricsF(painter.font())
    height = metrics.ascent()
    taken = [(centre.x() - 4, centre.y() - 4, centre.x() + 4, centre.y() + 4) for _, centre in placed]
    left, top, right, bottom = area.left(), area.top(), area.right(), area.bottom()
    for point, centre in sorted(placed, key=lambda entry: (not entry[0].selected, not entry[0].urgent)):
        width, gap = metrics.horizontalAdvance(point.label), 10 if point.selected else 6
        sides = ((gap, -height / 2), (-gap - width, -height / 2), (4, 4), (-4 - width, -4 - height))
        sides += ((-width / 2, gap), (-width / 2, -gap - height))  # type: ignore[assignment]
        boxes = [(x := centre.x() + dx, y := centre.y() + dy, x + width, y + height) for dx, dy in sides]
        boxes = [box for box in boxes if left <= box[0] and box[2] <= right and top <= box[1] and box[3] <= bottom]
        free = (b for b in boxes if not any(b[0] < t[2] and t[0] < b[2] and b[1] < t[3] and t[1] < b[3] for t in taken))
        if box := next(free, boxes[0] if boxes and (point.selected or point.urgent) else None):
            taken.append(box)
            painter.setPen(QColor(point.colour if point.urgent else theme.text if point.selected else theme.faint))
            painter.drawText(QPointF(box[0], box[3] - 1), point.label)


class Plot(pg.PlotWidget):
    """Drag pans and the wheel zooms; a double click goes back to the range that `fit` last gave."""

    def __init__(self, view: ViewState, name: str, x_label: str = "", y_label: str = "") -> None:
        super().__init__(enableMenu=False)
        self._view_state = view
        self.points: Sequence[Point] = ()
        self.underlay: Underlay | None = None
        self._message = ""
        self._fitted: tuple[tuple[float, float], tuple[float, float]] | None = None
        self._moved_by_user = False
        self._labels = {"bottom": x_label, "left": y_label}
        self._pressed_at = QPointF()
        described(self, name, f"{name}. Drag to pan, scroll to zoom, double-click to fit.")
        self.setFont(small_font())
        self.setMinimumSize(140, 80)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hideButtons()
        self.disableAutoRange()
        self.getPlotItem().layout.setContentsMargins(1, 4, 6, 1)
        self._item = _Points(self)
        self._item.setZValue(10)
        self.addItem(self._item, ignoreBounds=True)
        self.getViewBox().sigRangeChangedManually.connect(self._user_moved)
        view.theme_changed.connect(self._apply_theme)
        self._apply_theme()

    @property
    def theme(self) -> Theme:
        return self._view_state.theme

    def show_points(self, points: Sequence[Point], underlay: Underlay | None = None) -> None:
        self.points, self.underlay = points, underlay
        self._item.update()

    def show_message(self, text: str) -> None:
        """Cover the plot with what it needs, or with the empty string, uncover it."""
        if text != self._message:
            self._message = text
            self.viewport().update()

    def set_labels(self, x_label: str, y_label: str) -> None:
        if (labels := {"bottom": x_label, "left": y_label}) != self._labels:
            self._labels = labels
            self._apply_theme()

    def fit(self, x: tuple[float, float], y: tuple[float, float], *, anew: bool = False) -> None:
        """Show these ranges, unless the user has panned or zoomed since the last `anew`."""
        self._moved_by_user &= not anew
        if not self._moved_by_user and ((x, y) != self._fitted or anew):
            self.setRange(xRange=x, yRange=y, padding=0)
        self._fitted = x, y

    def zoom_to(self, x: tuple[float, float], y: tuple[float, float]) -> None:
        """As if the user had."""
        self.setRange(xRange=x, yRange=y, padding=0)
        self._user_moved()

    def position_of(self, point: Point) -> QPointF:
        """In the widget's pixels."""
        return self.viewportTransform().map(self.getViewBox().mapViewToScene(QPointF(point.x, point.y)))

    def point_at(self, position: QPointF) -> Point | None:
        away = [((self.position_of(point) - position).manhattanLength(), n) for n, point in enumerate(self.points)]
        nearest = min(away, default=None)
        return self.points[nearest[1]] if nearest and nearest[0] <= _REACH_PX and not self._message else None

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if not self._message:
            super().paintEvent(event)
            return
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), QColor(self.theme.paper))
            painter.setPen(QColor(self.theme.faint))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, self._message)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        clicked = (
            event.button() == Qt.MouseButton.LeftButton and (event.position() - self._pressed_at).manhattanLength() < 4
        )
        if clicked and (point := self.point_at(event.position())) and point.choose:
            point.choose()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._fitted:
            self.fit(*self._fitted, anew=True)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (point := self.point_at(QPointF(event.pos()))) and point.tip:
            QToolTip.showText(event.globalPos(), literal(point.tip), self)
            return True
        return bool(super().viewportEvent(event))

    def _user_moved(self) -> None:
        self._moved_by_user = True

    def _apply_theme(self) -> None:
        self.setBackground(self.theme.paper)
        for side, text in self._labels.items():
            axis = self.getAxis(side)
            axis.setPen(pg.mkPen(self.theme.border))
            axis.setTextPen(pg.mkPen(self.theme.faint))
            axis.setStyle(tickFont=self.font(), maxTickLevel=1, tickLength=3, maxTextLevel=1)
            axis.enableAutoSIPrefix(False)
            axis.label.setFont(self.font())
            axis.setLabel(text, color=self.theme.faint)
            # An axis changes far less often than the points beside it.
            axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)


def padded_range(values: Sequence[float], share: float = 0.1, least: float = 0.1) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = max((high - low) * share, least)
    return low - margin, high + margin
