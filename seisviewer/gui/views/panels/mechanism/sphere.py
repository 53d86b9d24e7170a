"""Paints the lower focal hemisphere under a plot's points."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPolygonF, QTransform

from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.motion import Floats
from seisviewer.source.mechanism.focal_sphere import beach_ball, nodal_lines
from seisviewer.source.mechanism.solver import FocalSolution, is_unconstrained

# So many of the acceptable mechanisms show their spread, and leave the symbols legible.
_FAMILY_DRAWN, _FAMILY_STEP_DEG = 40, 9.0


class SphereDrawing:
    """A solution's curves, and the planes of `filed` mechanisms, which came from a file."""

    def __init__(self, solution: FocalSolution, filed: Sequence[Mechanism], theme: Theme, *, with_family: bool) -> None:
        self._theme = theme
        own = solution.mechanisms
        # A filled ball would pass for an answer.
        self._is_filled = not (own and is_unconstrained(own[0]))
        self._ball = beach_ball((*own, *filed)[0].plane) if own or filed else None
        t, p = (solution.family[: _FAMILY_DRAWN * with_family, axis] for axis in (0, 1))
        family = nodal_lines(np.concatenate([t + p, t - p]) / np.sqrt(2), _FAMILY_STEP_DEG)
        self._curves = [
            (pen(tint(theme.faint, 0.22)), list(map(_polyline, family))),
            (pen(theme.other, 1.4, Qt.PenStyle.DotLine), _planes(filed)),
            (pen(theme.accent, 1.2, Qt.PenStyle.DashLine), _planes(own[1:])),
            (pen(theme.accent, 1.8), _planes(own[:1])),
        ]
        self._colour = theme.accent if own else theme.other

    def paint(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if self._ball and self._is_filled:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint(self._colour, 0.2))
            for outline in self._ball.compressional:
                painter.drawPolygon(to_pixels.map(_polyline(outline)))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for line_pen, lines in self._curves:
            painter.setPen(line_pen)
            for line in lines:
                painter.drawPolyline(to_pixels.map(line))
        rim = to_pixels.mapRect(QRectF(-1, -1, 2, 2))
        painter.setPen(pen(self._theme.faint))
        painter.drawEllipse(rim)
        north = QPointF(rim.center().x(), rim.top())
        painter.drawLine(north, north - QPointF(0, 4))
        painter.drawText(north + QPointF(3, -2), "N")
        if self._ball:
            font = painter.font()
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(QColor(self._colour))
            for letter, place in (("P", self._ball.p), ("T", self._ball.t)):
                box = QRectF(-10, -10, 20, 20).translated(to_pixels.map(QPointF(*place)))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, letter)


def _polyline(points: Floats) -> QPolygonF:
    return polygon(points[:, 0], points[:, 1])


def _planes(mechanisms: Sequence[Mechanism]) -> list[QPolygonF]:
    return [_polyline(line) for mechanism in mechanisms for line in beach_ball(mechanism.plane).nodal_lines]
