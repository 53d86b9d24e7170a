"""A pyqtgraph scene with a time-linked ViewBox, and the layers that are drawn in it."""

from enum import IntEnum
from typing import Any, Generic, TypeVar

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRect, QRectF, QSize, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QPixmap, QResizeEvent
from PyQt6.QtWidgets import QSizePolicy

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import Theme
from seisviewer.gui.base.widgets import small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.traces.time_box import TimeBox, TimeScale

# Every view keeps the same margins, so that stacked views line up.
GUTTER_PX, MARGIN_PX = 128, 14

# The scene would otherwise drop quick moves, the last one too, and P would land where the pointer no longer is.
pg.setConfigOption("mouseRateLimit", 0)


class Depth(IntEnum):
    """A higher layer is drawn over a lower one, and is offered the mouse first."""

    DATA = 1
    UNDER_MARKERS = 2
    MARKERS = 3
    OVER_MARKERS = 4
    TOP = 5


class TimePlot(pg.GraphicsView):
    """The scene's coordinates are the widget's pixels. `update` redraws; `invalidate` also remakes the cached data."""

    def __init__(self, state: WindowState, box: TimeBox) -> None:
        self.layers: list[PlotLayer[Any]] = []
        self._exposed: QRect | None = None
        super().__init__()
        self.state, self.box, self.time_window = state, box, box.time_window
        self.setFont(small_font())
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        # Dropped files are for the window.
        self.setAcceptDrops(False)
        # Each scene would order a repaint of its own, a turn later; this way linked views move in one frame.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        # The scene's background covers everything, so Qt need not clear it first.
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self.scene().setItemIndexMethod(self.scene().ItemIndexMethod.NoIndex)
        self.addItem(box)

    @property
    def axis(self) -> TimeScale:
        return self.box.time_scale

    @property
    def theme(self) -> Theme:
        return self.state.view.theme

    @property
    def plot_bottom(self) -> int:
        return int(self.height())

    @property
    def plot_area(self) -> QRectF:
        return QRectF(GUTTER_PX, 0, max(self.width() - GUTTER_PX - MARGIN_PX, 1), max(self.plot_bottom, 1))

    @property
    def is_stale(self) -> bool:
        """Whether the data has changed since it was last drawn."""
        return any(layer.is_stale for layer in self.layers)

    def invalidate(self) -> None:
        for layer in self.layers:
            layer.invalidate()

    def arrange(self) -> None:
        """Fit the scene's items to the widget."""
        self.box.place(self.plot_area)
        for layer in self.layers:
            layer.fit()
        self.invalidate()

    def is_exposed(self, top: int, bottom: int) -> bool:
        """Whether any of these rows of pixels is being painted. A layer that is not cached may skip the others."""
        return self._exposed is None or (top <= self._exposed.bottom() and bottom > self._exposed.top())

    def paintEvent(self, event: QPaintEvent) -> None:
        self._exposed = event.rect()
        try:
            super().paintEvent(event)
        finally:
            self._exposed = None

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.layers:
            self.arrange()

    def sizeHint(self) -> QSize:
        """None: a scroll area would ask for the size of its scene, and so never give room back."""
        return QSize()


View = TypeVar("View", bound=TimePlot)


class PlotLayer(pg.GraphicsObject, Generic[View]):
    """One kind of thing in a view, however many there are of it: an item each would not keep up with a drag.

    A subclass gives `draw`, and making one adds it to the view. It draws in the view's pixels, so that lines stay
    sharp and text keeps its size, and takes its times to pixels through the ViewBox.
    """

    depth = Depth.UNDER_MARKERS
    # Kept as an image until `invalidate`, so that a marker drag or a pointer move does not draw it again.
    cached = False
    # False for a cached layer that shows nothing of the picks or the origin, and so outlasts an edit.
    follows_edits = True
    # False for what lies beside the ViewBox, which clips the rest.
    in_box = True
    in_figures = True

    def __init__(self, view: View) -> None:
        super().__init__()
        self.view, self.state = view, view.state
        self.is_stale = self.cached
        self._area, self._image = QRectF(), QPixmap()
        self.setZValue(self.depth)
        if self.in_box:
            self.setParentItem(view.box)
            self.setPos(QPointF(-GUTTER_PX, 0))
        else:
            view.addItem(self)
        view.layers.append(self)
        self.fit()

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        raise NotImplementedError

    def area(self) -> QRectF:
        return self.view.plot_area

    def fit(self) -> None:
        self.prepareGeometryChange()
        self._area = self.area()

    def invalidate(self) -> None:
        self.is_stale = self.cached
        self.view.update()

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: object) -> None:
        if in_figure() and not self.in_figures:
            return
        if self.cached and not in_figure():
            self._refresh_image()
            painter.drawPixmap(self._area.topLeft(), self._image)
        else:
            painter.setFont(self.view.font())
            self.draw(painter, self.view.axis)

    def _refresh_image(self) -> None:
        ratio = self.view.devicePixelRatioF()
        if self._image.size() != (size := (self._area.size() * ratio).toSize()):
            self._image, self.is_stale = QPixmap(size), True
            self._image.setDevicePixelRatio(ratio)
        if self.is_stale:
            self.is_stale = False
            self._image.fill(Qt.GlobalColor.transparent)
            with QPainter(self._image) as painter:
                painter.translate(-self._area.topLeft())
                painter.setFont(self.view.font())
                self.draw(painter, self.view.axis)


class Gutter(PlotLayer[View]):
    """The names to the left of the ViewBox."""

    depth, cached, in_box = Depth.DATA, True, False

    def area(self) -> QRectF:
        return QRectF(0, 0, GUTTER_PX, max(self.view.plot_bottom, 1))
