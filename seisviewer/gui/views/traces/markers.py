"""How picks look: automatic dashed, accepted solid, rejected faint, weight 0 grey, uncertainty a band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.pick_descriptions import SUGGESTION_SIGN, UNUSED_SIGN, WARNING_SIGN
from seisviewer.gui.views.traces.time_box import FARTHEST_PX, TimeScale
from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.times import nanoseconds

ARROWS = {Polarity.UP: "↑", Polarity.DOWN: "↓", Polarity.UNKNOWN: ""}
_HANDLE_PX = 7
_NEAREST_HANDLE_PX = 11
_ROOMY_LANE_PX = 40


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
    if lane.height < _ROOMY_LANE_PX:
        return []
    x = axis.x_of(pick.time - lane.shift)
    reach = max(_half_width(axis, pick), _NEAREST_HANDLE_PX)
    return [QPointF(x + side * reach, lane.top + _handle_height(lane)) for side in (-1, 1)]


def _handle_height(lane: Lane) -> int:
    """Under the label, and between the top two traces rather than on an onset."""
    return max(lane.height // 3, 28)


def _half_width(axis: TimeScale, pick: Pick) -> float:
    return min(nanoseconds(pick.uncertainty_s or 0) / axis.pixel, FARTHEST_PX)


class MarkerPainter:
    def __init__(self, painter: QPainter, axis: TimeScale, theme: Theme) -> None:
        self._painter, self._axis, self._theme = painter, axis, theme
        self._metrics = painter.fontMetrics()

    def pick(self, lane: Lane, pick: Pick, *, selected: bool, warned: bool, ghost: int | None) -> None:
        painter, hue = self._painter, self._theme.faint if pick.unused else self._theme.phase_colour(pick.phase)
        x, half_width = self._axis.x_of(pick.time - lane.shift), _half_width(self._axis, pick)
        if ghost is not None and abs(ghost - pick.time) > self._axis.pixel:
            self._ghost(lane, ghost, hue)
        if x + half_width + 60 < self._axis.left or x - half_width > self._axis.right:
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
        self._tag(lane, x, pick, colour, selected=selected, warned=warned)
        if selected and not pick.rejected:
            painter.setPen(pen(colour))
            for centre in handle_centres(self._axis, lane, pick):
                grip = QRectF(centre.x() - _HANDLE_PX / 2, centre.y() - _HANDLE_PX, _HANDLE_PX, 2 * _HANDLE_PX).toRect()
                painter.fillRect(grip, QColor(self._theme.paper))
                painter.drawRect(grip)

    def suggestion(self, lane: Lane, wave: str, time: int, key: str) -> None:
        """Named low in the lane, clear of the picks' labels. `key` takes it, if it is the next to be."""
        if not self._axis.shows(x := self._axis.x_of(time - lane.shift)):
            return
        painter, colour, x = self._painter, QColor(self._theme.alert), round(x)
        painter.setPen(pen(colour, 1, Qt.PenStyle.DashDotLine))
        painter.drawLine(x, lane.top + 1, x, lane.bottom - 1)
        roomy = lane.height >= _ROOMY_LANE_PX
        text = f"{SUGGESTION_SIGN} {wave}{key and f' (key {key})'}" if roomy else SUGGESTION_SIGN
        width, height = self._metrics.horizontalAdvance(text) + 6, min(self._metrics.height(), lane.height - 1)
        box = QRectF(
            x - width - 1,
            lane.top + (min(2 * _handle_height(lane), lane.height - height) if roomy else 1),
            width,
            height,
        )
        painter.fillRect(box, tint(self._theme.paper, 0.7))
        painter.setPen(colour)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def predicted(self, lane: Lane, arrivals: Sequence[tuple[str, int]]) -> None:
        """A tick for each, earliest first, named where the lane is tall and the name has room."""
        painter, colour, reach = self._painter, tint(self._theme.accent, 1), min(lane.height // 3, 14)
        named_until = -math.inf
        for phase, time in arrivals:
            if not self._axis.shows(x := self._axis.x_of(time - lane.shift)):
                continue
            # A tick that would cross the name before it stays under that name.
            height = 2 if x < named_until else reach
            painter.fillRect(round(x) - 1, lane.bottom - height, 2, height, colour)
            if x >= named_until and lane.height >= _ROOMY_LANE_PX:
                painter.setPen(colour)
                painter.drawText(QPointF(x + 4, lane.bottom - 3), phase)
                named_until = x + 6 + self._metrics.horizontalAdvance(phase)

    def _ghost(self, lane: Lane, time: int, hue: str) -> None:
        x = round(self._axis.x_of(time - lane.shift))
        self._painter.setPen(pen(tint(hue, 0.55), 1, Qt.PenStyle.DotLine))
        self._painter.drawLine(QLineF(x, lane.top + 1, x, lane.bottom - 1))

    def _tag(self, lane: Lane, x: int, pick: Pick, colour: QColor, *, selected: bool, warned: bool) -> None:
        text = pick.phase
        if lane.height >= _ROOMY_LANE_PX:
            text += f"{'' if pick.quality is None else f' {pick.quality}'} {ARROWS[pick.polarity]}".rstrip()
        text += " ✕" if pick.rejected else f" {UNUSED_SIGN}" if pick.unused else ""
        width, height = self._metrics.horizontalAdvance(text) + 6, min(self._metrics.height(), lane.height - 1)
        # The label stands before the marker, over the quiet part of the trace.
        box = QRectF(x - width - 1, lane.top + 1, width, height)
        self._painter.fillRect(box, colour if selected else tint(self._theme.paper, 0.7))
        self._painter.setPen(QColor(self._theme.paper) if selected else colour)
        self._painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        if warned:
            sign = QRectF(box.left() - height, box.top(), height, height)
            self._painter.fillRect(sign, QColor(self._theme.paper))
            self._painter.setPen(QColor(self._theme.alert))
            self._painter.drawText(sign, Qt.AlignmentFlag.AlignCenter, WARNING_SIGN)
