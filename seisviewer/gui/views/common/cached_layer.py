"""A part of a plot that is kept as an image until what it shows, or the view, changes."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QImage, QPainter, QTransform

from seisviewer.gui.base.figure_mode import in_figure, pixel_ratio
from seisviewer.gui.views.common.points import Underlay


class CachedLayer:
    def __init__(self, draw: Underlay) -> None:
        self._draw = draw
        self._image = QImage()
        self._view: object = None

    def forget(self) -> None:
        self._view = None

    def paint(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if in_figure():
            painter.save()
            self._draw(painter, to_pixels, area)
            painter.restore()
            return
        box, ratio = area.toAlignedRect(), pixel_ratio(painter)
        if (view := (QTransform(to_pixels), box, ratio)) != self._view and not box.isEmpty():
            self._view = view
            self._image = QImage(box.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(Qt.GlobalColor.transparent)
            with QPainter(self._image) as own:
                own.setRenderHints(painter.renderHints())
                own.setFont(painter.font())
                own.translate(-box.topLeft())
                self._draw(own, to_pixels, area)
        painter.drawImage(box.topLeft(), self._image)
