"""How picks look: automatic dashed, accepted solid, rejected faint, weight 0 grey, uncertainty a band."""

from dataclasses import dataclass

from PyQt6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.traces.time_box import FARTHEST_PX, TimeScale
from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.times import nanoseconds

ARROWS = {Polarity.UP: "↑", Polarity.DOWN: "↓", Polarity.UNKNOWN: ""}
_HANDLE_PX = 7
_NEAREST_HANDLE_PX = 11
ROOMY_LANE_PX = 40


@dataclass(frozen=True, slots=True)
class Lane:
    """The height given to one station. A time `t` of that station is drawn at `t − shift`."""

    station: StationId
    top: int
    bottom: int
    shift: int = 0

    @property
    def height(self) -> int:
        return self.bottom - self.top


def handle_centres(axis: TimeScale, lane: Lane, pick: Pick) -> list[QPointF]:
    """The two grips for the uncertainty, held clear of the marker so that each can be caught."""
    if lane.height < ROOMY_LANE_PX:
        return []
    x = axis.x_of(pick.time - lane.shift)
    reach = max(_half_width(axis, pick), _NEAREST_HANDLE_PX)
    return [QPointF(x + side * reach, lane.top + _handle_height(lane)) for side in (-1, 1)]


def handle_box(centre: QPointF) -> QRect:
    return QRectF(centre.x() - _HANDLE_PX / 2, centre.y() - _HANDLE_PX, _HANDLE_PX, 2 * _HANDLE_PX).toRect()


def pick_hue(pick: Pick, theme: Theme) -> str:
    return theme.faint if pick.unused else theme.phase_colour(pick.phase)


def _handle_height(lane: Lane) -> int:
    """Under the label, and between the top two traces rather than on an onset."""
    return max(lane.height // 3, 28)


def _half_width(axis: TimeScale, pick: Pick) -> float:
    return min(nanoseconds(pick.uncertainty_s or 0) / axis.pixel, FARTHEST_PX)


class MarkerPainter:
    def __init__(self, painter: QPainter, axis: TimeScale, theme: Theme) -> None:
        self._painter, self._axis, self._theme = painter, axis, theme

    def pick(self, lane: Lane, pick: Pick, *, selected: bool, ghost: int | None) -> None:
        painter, hue = self._painter, pick_hue(pick, self._theme)
        x, half_width = self._axis.x_of(pick.time - lane.shift), _half_width(self._axis, pick)
        if ghost is not None and abs(ghost - pick.time) > self._axis.pixel:
            self._ghost(lane, ghost, hue)
        if x + half_width + 2 * _NEAREST_HANDLE_PX < self._axis.left or x - half_width > self._axis.right:
            return
        if half_width > 1 and not pick.rejected:
            painter.fillRect(QRectF(x - half_width, lane.top, 2 * half_width, lane.height), tint(hue, 0.14))
        colour = tint(hue, 0.35 if pick.rejected else 1)
        x = round(x)
        if pick.status is Status.AUTOMATIC:
            painter.setPen(pen(colour, 2 if selected else 1, Qt.PenStyle.DashLine))
            painter.drawLine(x, lane.top + 1, x, lane.bottom - 1)
        else:
            width = 1 if pick.rejected and not selected else 2
            painter.fillRect(x - width // 2, lane.top + 1, width, lane.height - 1, colour)
        if selected and not pick.rejected:
            painter.setPen(pen(colour))
            for grip in map(handle_box, handle_centres(self._axis, lane, pick)):
                painter.fillRect(grip, QColor(self._theme.paper))
                painter.drawRect(grip)

    def suggestion(self, lane: Lane, time: int) -> None:
        x = round(self._axis.x_of(time - lane.shift))
        self._painter.setPen(pen(self._theme.alert, 1, Qt.PenStyle.DashDotLine))
        self._painter.drawLine(x, lane.top + 1, x, lane.bottom - 1)

    def _ghost(self, lane: Lane, time: int, hue: str) -> None:
        x = round(self._axis.x_of(time - lane.shift))
        self._painter.setPen(pen(tint(hue, 0.55), 1, Qt.PenStyle.DotLine))
        self._painter.drawLine(QLineF(x, lane.top + 1, x, lane.bottom - 1))
