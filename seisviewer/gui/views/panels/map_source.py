"""What the event map draws about the source: its error ellipse and its beach ball."""

import math
from collections.abc import Iterable

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF
from PyQt6.QtGui import QPainter, QTransform

from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.panels.map_drawing import paint_beach_ball
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.model.event import Ellipse
from seisviewer.model.mechanism import Mechanism, is_well_constrained
from seisviewer.model.motion import Floats

_TURN = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_CIRCLE = polygon(np.sin(_TURN), np.cos(_TURN))
_LARGEST_PX = 1e5
_BALL_PX = 12
# The ball goes to the first of these distances from the star at which it has this much room round its centre.
_BALL_DISTANCES_PX, _BALL_ROOM_PX = (30, 50, 75, 110), 30


def paint_ellipse(
    painter: QPainter, centre: QPointF, pixels_a_km: float, axes: Floats, ellipse: Ellipse, theme: Theme
) -> None:
    """`axes` are the map's own at the epicentre, as `page_axes` gives them."""
    minor, major = (min(km * pixels_a_km, _LARGEST_PX) for km in (ellipse.minor_km, ellipse.major_km))
    ground = QTransform(axes[0, 0], -axes[1, 0], axes[0, 1], -axes[1, 1], centre.x(), centre.y())
    painter.setPen(pen(theme.alert))
    painter.setBrush(tint(theme.alert, 0.12))
    painter.drawPolygon(ground.rotate(-ellipse.azimuth_deg).scale(minor, major).map(_CIRCLE))


def ball_offset(star: QPointF, others: Iterable[QPointF], area: QRectF) -> QPointF:
    """From the star to a place nearby where the ball covers no station, or else to the emptiest."""
    taken = [(point.x(), point.y()) for point in others]
    inner = area.adjusted(_BALL_PX, _BALL_PX, -_BALL_PX, -_BALL_PX)

    def room(offset: QPointF) -> float:
        place = star + offset
        nearest = min((math.dist((place.x(), place.y()), point) for point in taken), default=math.inf)
        return min(nearest, _BALL_ROOM_PX) if inner.contains(place) else 0

    lines: list[QLineF] = [QLineF.fromPolar(px, turn) for px in _BALL_DISTANCES_PX for turn in range(45, 405, 30)]
    return max((line.p2() for line in lines), key=room)


def paint_mechanism(
    painter: QPainter, star: QPointF, offset: QPointF, axes: Floats, mechanism: Mechanism, theme: Theme
) -> QRectF:
    """With its grade, and grey if it is poorly constrained. Returns the room that they take."""
    colour = theme.alert if is_well_constrained(mechanism.quality) else theme.faint
    painter.setPen(pen(tint(colour, 0.6)))
    painter.drawLine(star, star + offset)
    painter.setPen(pen(colour))
    painter.drawText(star + offset + QPointF(_BALL_PX + 2, 4), mechanism.quality)
    paint_beach_ball(painter, star + offset, _BALL_PX, mechanism.plane, colour, math.degrees(math.atan2(*axes[:, 1])))
    width = 2 * _BALL_PX + 2 + painter.fontMetrics().horizontalAdvance(mechanism.quality)
    return QRectF(-_BALL_PX, -_BALL_PX, width, 2 * _BALL_PX).translated(star + offset)
