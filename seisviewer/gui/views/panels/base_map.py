"""What lies under every map: coastlines, borders, parallels and meridians, and the Earth's rim."""

from collections.abc import Iterable

import numpy as np
from PyQt6.QtCore import QObject, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QTransform

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.points import paint_backing
from seisviewer.gui.views.panels.map_drawing import in_pixels, paint_lines
from seisviewer.location.graticule import GridLine, graticule
from seisviewer.location.local_grid import grid_centre
from seisviewer.location.map_projection import MapProjection, Window, rim_km
from seisviewer.location.outlines import Outlines, outlines

# Outlines are fetched for this many times the window, and again when it has shrunk to this share of what they cover.
_SPARE, _ZOOMED_IN = 1.5, 0.3
# A lower map has no room for labels in its middle.
_ROOMY_PX = 260
# Round a station, with its name on any side.
_NAMED_POINT_PX = QRectF(-30, -15, 60, 30)


class BaseMap(QObject):
    """Outlines are fetched in the background, and `fetched` asks for the map to be painted again."""

    fetched = Signal()

    def __init__(self, state: WindowState, name: str) -> None:
        super().__init__()
        self._state, self._job = state, f"outlines of {name}"
        self._asked: tuple[MapProjection, QRectF] | None = None
        self.outlines: dict[MapProjection, Outlines] = {}
        self.label_boxes: list[QRectF] = []

    def paint(
        self,
        painter: QPainter,
        to_pixels: QTransform,
        area: QRectF,
        projection: MapProjection,
        keep_clear: Iterable[tuple[float, float]] = (),
    ) -> None:
        """No label goes near the places to `keep_clear`. A local grid is nowhere on Earth, and gets nothing."""
        self.label_boxes = []
        if grid_centre(self._state.session.setup.station_list):
            return
        theme, in_sight = self._state.view.theme, to_pixels.inverted()[0].mapRect(area)
        if in_figure():
            found: Outlines | None = outlines(projection, _window(in_sight))
        else:
            self._fetch(projection, in_sight)
            found = self.outlines.get(projection)
        lines = graticule(projection, _window(in_sight))
        for line in lines:
            paint_lines(painter, to_pixels, line.east, line.north, pen(theme.grid))
        if found:
            paint_lines(painter, to_pixels, *found.borders, pen(tint(theme.faint, 0.35)))
            paint_lines(painter, to_pixels, *found.coasts, pen(tint(theme.faint, 0.8)))
        if max(map(abs, in_sight.getCoords())) > rim_km(projection) / 2:
            turn = np.linspace(0, 2 * np.pi, 181)
            rim = rim_km(projection) * np.array([np.sin(turn), np.cos(turn)])
            paint_lines(painter, to_pixels, rim[0], rim[1], pen(theme.faint))
        painter.setPen(QColor(theme.faint))
        taken = [_NAMED_POINT_PX.translated(to_pixels.map(QPointF(*place))) for place in keep_clear]
        for line in lines:
            box = _label_box(painter, line, to_pixels, area)
            if box and area.contains(box) and not any(map(box.adjusted(-4, 0, 4, 0).intersects, taken)):
                taken.append(box)
                self.label_boxes.append(box)
                paint_backing(painter, box, theme)
                painter.drawText(box, Qt.TextFlag.TextDontClip, line.label)

    def _fetch(self, projection: MapProjection, in_sight: QRectF) -> None:
        if self._asked and self._asked[0] == projection:
            covered = self._asked[1]
            if covered.contains(in_sight) and in_sight.width() > _ZOOMED_IN * covered.width():
                return
        wanted = QRectF(QPointF(), in_sight.size() * _SPARE)
        wanted.moveCenter(in_sight.center())
        self._asked = projection, wanted
        window = _window(wanted)

        def take(found: Outlines) -> None:
            had_lines = any(east.size for old in self.outlines.values() for east, _ in old)
            self.outlines = {projection: found}
            if had_lines or any(east.size for east, _ in found):
                self.fetched.emit()

        self._state.jobs.run(self._job, lambda progress: outlines(projection, window), take, interrupt=False)


def _window(box: QRectF) -> Window:
    return Window(box.left(), box.right(), box.top(), box.bottom())


def _label_box(painter: QPainter, line: GridLine, to_pixels: QTransform, area: QRectF) -> QRectF | None:
    """Where a parallel crosses the left edge, or a meridian the top. One that stays inside has it at its foot."""
    x, y = in_pixels(to_pixels, line.east, line.north)
    width, height = painter.fontMetrics().horizontalAdvance(line.label), painter.fontMetrics().height()
    across, along = (x - area.left(), y) if line.is_parallel else (y - area.top(), x)
    for n in np.flatnonzero(across[:-1] * across[1:] < 0):
        at = along[n] + (along[n + 1] - along[n]) * across[n] / (across[n] - across[n + 1])
        corner = (area.left() + 3, at - height) if line.is_parallel else (at + 2, area.top())
        if area.contains(box := QRectF(corner[0], corner[1], width, height)):
            return box
    is_inside = np.isfinite(x).any() and np.nanmin(x) > area.left() and np.nanmax(x) < area.right()
    if line.is_parallel and is_inside and area.height() > _ROOMY_PX:
        foot = np.nanargmin(np.abs(x - to_pixels.dx()) - y / 10)
        return QRectF(x[foot] + 2, y[foot] - height, width, height)
    return None
