"""A themed x–y plot, whose points select what they stand for."""

import math
from collections.abc import Callable, Sequence

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QGraphicsItem, QToolTip

from seisviewer.gui.base.theme import Theme, pen
from seisviewer.gui.base.widgets import described, literal, small_font
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.points import Point, PointsItem, Underlay, as_drawn

_REACH_PX = 9
# A doubtful value is off scale if it lies this many times the others' range beyond them.
_OFF_SCALE_RANGES, _FEWEST_TRUSTED = 3, 3


class _Axis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        # A tick that should be zero may be a rounding error off it.
        values = [value if abs(value) > spacing / 1e6 else 0.0 for value in values]
        return [text.replace("-", "−") for text in super().tickStrings(values, scale, spacing)]


class Plot(pg.PlotWidget):
    """Drag pans and the wheel zooms; a double click goes back to the range that `fit` last gave."""

    def __init__(self, view: ViewState, name: str, x_label: str = "", y_label: str = "") -> None:
        super().__init__(enableMenu=False, axisItems={side: _Axis(side) for side in ("left", "bottom")})
        self._view_state = view
        # Of things that the underlay draws, the nearest to a place, as a point.
        self.find_unlisted: Callable[[float, float], Point | None] = lambda x, y: None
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
        for side in self._labels:
            # Only before there is a label: later, this very call would scale the ticks by a thousand.
            self.getAxis(side).enableAutoSIPrefix(False)
        self.getPlotItem().layout.setContentsMargins(1, 4, 6, 1)
        self._item = PointsItem(view, self.font())
        self._item.setZValue(10)
        self.addItem(self._item, ignoreBounds=True)
        self.getViewBox().sigRangeChangedManually.connect(self._user_moved)
        view.theme_changed.connect(self._apply_theme)
        self._apply_theme()

    @property
    def theme(self) -> Theme:
        return self._view_state.theme

    @property
    def points(self) -> Sequence[Point]:
        return self._item.points

    @property
    def labels(self) -> list[tuple[str, QRectF]]:
        """The points' labels as last drawn, in the widget's pixels."""
        return self._item.labels

    def keep_clear(self, *boxes: QRectF) -> None:
        """For the underlay to call as it paints: no label goes on these pixels."""
        self._item.keep_clear += boxes

    @property
    def message(self) -> str:
        return self._message

    def show_points(self, points: Sequence[Point], underlay: Underlay | None = None) -> None:
        self._item.points, self._item.underlay = points, underlay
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
        x, y = _steady(x), _steady(y)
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
        box, to_widget = self.getViewBox(), self.viewportTransform()
        centre = to_widget.map(box.mapViewToScene(QPointF(point.x, point.y)))
        return as_drawn(point, centre, to_widget.mapRect(box.sceneBoundingRect()))[1]

    def point_at(self, position: QPointF) -> Point | None:
        at = self.getViewBox().mapSceneToView(self.mapToScene(position.toPoint()))
        for points in (self.points, filter(None, [self.find_unlisted(at.x(), at.y())])):
            away = {point: (self.position_of(point) - position).manhattanLength() for point in points}
            nearest = min(away, key=away.__getitem__, default=None)
            if nearest and away[nearest] <= _REACH_PX and not self._message:
                return nearest
        return None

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
            axis.setPen(pen(self.theme.border))
            axis.setTextPen(pen(self.theme.faint))
            axis.setStyle(tickFont=self.font(), maxTickLevel=1, tickLength=3, maxTextLevel=1)
            axis.label.setFont(self.font())
            axis.setLabel(text, color=self.theme.faint)
            # An axis changes far less often than the points beside it.
            axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)


def _steady(ends: tuple[float, float]) -> tuple[float, float]:
    """Rounded outwards, so that a small edit does not move the axes."""
    if not ends[1] > ends[0]:
        return ends
    step = 2.0 ** math.floor(math.log2((ends[1] - ends[0]) / 24))
    return math.floor(ends[0] / step) * step, math.ceil(ends[1] / step) * step


def on_scale(values: Sequence[float], doubtful: Sequence[bool], least_range: float) -> list[float]:
    """Without the doubtful values that are so far out that they would flatten the rest."""
    trusted = [value for value, is_doubtful in zip(values, doubtful, strict=True) if not is_doubtful]
    if len(trusted) < _FEWEST_TRUSTED:
        return list(values)
    low, high = padded_range(trusted, _OFF_SCALE_RANGES, _OFF_SCALE_RANGES * least_range)
    return [value for value in values if low <= value <= high]


def padded_range(values: Sequence[float], share: float = 0.1, least: float = 0.1) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = max((high - low) * share, least)
    return low - margin, high + margin
