"""The depth section's line on the map: drawing it, and dragging its ends."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QTransform
from PyQt6.QtWidgets import QToolButton

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.state.listing import Listing
from seisviewer.gui.views.panels.catalogue.event_plot import EventPlot, Gesture
from seisviewer.gui.views.panels.map_drawing import paint_lines
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.map_projection import MapProjection, projected_line, rim_km
from seisviewer.location.section import SectionLine
from seisviewer.model.motion import Floats

_HANDLE_PX, _REACH_PX = 3, 8
# A new line's swath reaches this share of its length to either side.
_HALF_WIDTH_SHARE = 0.2
Place = tuple[float, float]


class SectionTool:
    """After a press of `button`, or with Ctrl, a drag draws a new line."""

    def __init__(self, plot: EventPlot, listing: Listing, projection: Callable[[], MapProjection]) -> None:
        self._plot, self._listing, self._projection = plot, listing, projection
        tip = "Then drag on the map from A to A′. Ctrl+drag does the same, and the ends can be dragged."
        self.button = described(QToolButton(), "Draw a section", tip)
        self.button.setText("Draw a section")
        self.button.setFont(small_font())
        self.button.setCheckable(True)
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setFixedHeight(self.button.fontMetrics().height() + 6)
        self.button.toggled.connect(self._show_cursor)
        plot.gesture_at = self._gesture_at
        listing.section_changed.connect(plot.viewport().update)

    def paint(self, painter: QPainter, to_pixels: QTransform) -> None:
        if (line := self._listing.section) is None:
            return
        ink, projection = self._plot.theme.text, self._projection()
        for (x, y), opacity in zip(_swath_and_path(line, projection), (0.3, 0.8), strict=True):
            paint_lines(painter, to_pixels, x, y, pen(tint(ink, opacity)))
        painter.setPen(pen(ink))
        painter.setBrush(QColor(self._plot.theme.paper))
        for name, end in zip(("A", "A′"), self._ends(line, to_pixels), strict=True):
            if math.isfinite(end.x()):
                painter.drawRect(QRectF(-_HANDLE_PX, -_HANDLE_PX, 2 * _HANDLE_PX, 2 * _HANDLE_PX).translated(end))
                painter.drawText(end + QPointF(5, -5), name)

    def _ends(self, line: SectionLine, to_pixels: QTransform) -> list[QPointF]:
        return [to_pixels.map(QPointF(*map(float, self._projection().to_km(*end)))) for end in (line.start, line.end)]

    def _show_cursor(self, armed: bool) -> None:
        self._plot.viewport().setCursor(Qt.CursorShape.CrossCursor if armed else Qt.CursorShape.ArrowCursor)

    def _on_ground(self, point: QPointF) -> Place:
        """Beyond the Earth's rim, a place just inside it."""
        page, projection = np.array([point.x(), point.y()]), self._projection()
        latitude, longitude = projection.to_degrees(*page / max(np.hypot(*page) / (0.98 * rim_km(projection)), 1))
        return float(latitude), float(longitude)

    def _gesture_at(self, press: QMouseEvent) -> Gesture | None:
        if self.button.isChecked() or press.modifiers() & Qt.KeyboardModifier.ControlModifier:
            start = self._on_ground(self._plot.place_of(press.position()))

            def new_line(end: Place) -> SectionLine:
                half_width_km = _HALF_WIDTH_SHARE * distance_azimuth(*start, *end)[0]
                return SectionLine(*start, *end, float(f"{half_width_km:.1g}"))

            return self._gesture(new_line)
        if (line := self._listing.section) is None:
            return None
        at_start, at_end = (
            (end - press.position()).manhattanLength() <= _REACH_PX for end in self._ends(line, self._plot.to_widget())
        )
        if at_end:
            return self._gesture(lambda end: SectionLine(*line.start, *end, line.half_width_km))
        return self._gesture(lambda start: SectionLine(*start, *line.end, line.half_width_km)) if at_start else None

    def _gesture(self, line_to: Callable[[Place], SectionLine]) -> Gesture:
        listing, before = self._listing, self._listing.drawn_section

        def line_at(point: QPointF) -> SectionLine | None:
            line = line_to(self._on_ground(point))
            return line if line.length_km > 0 and line.half_width_km > 0 else before

        def finish(point: QPointF) -> None:
            self.button.setChecked(False)
            listing.keep_section(line_at(point))

        return Gesture(lambda point: listing.show_section(line_at(point)), finish, lambda: listing.show_section(before))


@lru_cache(maxsize=1)
def _swath_and_path(line: SectionLine, projection: MapProjection) -> list[tuple[Floats, Floats]]:
    return [projected_line(projection, *places) for places in (line.swath(), line.path())]
