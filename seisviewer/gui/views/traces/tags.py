"""All the words on the traces, laid out together so that none is printed over another."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRect
from PyQt6.QtGui import QColor, QFont, QFontMetrics, QPainter

from seisviewer.gui.base.theme import tint
from seisviewer.gui.views.pick_descriptions import WARNING_SIGN
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, PlotLayer

_PADDING_PX = 2


class Precedence(IntEnum):
    """Tags are given their places in this order."""

    PICKS = 0
    SHADING = 1
    READINGS = 2
    PREDICTIONS = 3


class Tag(NamedTuple):
    """Words in a place. `anchor` is a point on the thing that they name. A `warned` one starts with a square for ⚠."""

    box: QRect
    text: str
    colour: QColor
    anchor: tuple[float, float]
    bold: bool = False
    inverted: bool = False
    warned: bool = False


class Lettering:
    """A view's font, with the widths of the few words that every frame measures."""

    def __init__(self, font: QFont) -> None:
        bold = QFont(font)
        bold.setBold(True)
        self.fonts = QFont(font), bold
        self._metrics = QFontMetrics(font), QFontMetrics(bold)
        self.height, self.ascent = self._metrics[0].height(), self._metrics[0].ascent()
        self.width = lru_cache(maxsize=1024)(self._width)

    def _width(self, text: str, bold: bool = False) -> int:
        """Of the box for it."""
        return self._metrics[bold].horizontalAdvance(text) + 2 * _PADDING_PX if text else 0

    def boxes_beside(self, x: float, tops: Iterable[float], text: str, gap: int = 2) -> Iterator[QRect]:
        """At each height, after `x` and then before it."""
        width = self.width(text)
        for top in tops:
            for left in (round(x) + gap, round(x) - gap - width):
                yield QRect(left, round(top), width, self.height)


class Tagged:
    """For a layer with words to show. It offers places for them, and does not draw them itself."""

    precedence = Precedence.READINGS

    def tags(self, lane: Lane, axis: TimeScale, lettering: Lettering) -> Iterable[Iterable[Tag]]:
        """For each thing to name, the ways to do so, best first. If none has room, it is left to `tip_at`."""
        return ()

    def obstacles(self, lane: Lane, axis: TimeScale) -> Iterable[QRect]:
        """What no tag may cover."""
        return ()

    def lines(self, lane: Lane, axis: TimeScale) -> Iterable[float]:
        """The x of lines down the whole lane, which a tag covers only if it has no other place."""
        return ()

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        return ""


class Tags(PlotLayer[LanePlot]):
    depth = Depth.OVER_MARKERS

    def __init__(self, view: LanePlot) -> None:
        super().__init__(view)
        self._lettering = Lettering(view.font())

    def placed(self, lanes: Iterable[Lane]) -> list[Tag]:
        """As drawn. Each stays within its lane, so that a lane can be painted alone."""
        if self._lettering.fonts[0] != self.view.font():
            self._lettering = Lettering(self.view.font())
        axis, layers, placed = self.view.axis, self._layers(), []
        for lane in lanes:
            wanted = [ways for layer in layers for ways in layer.tags(lane, axis, self._lettering)]
            if not wanted:
                continue
            room = QRect(axis.left, lane.top, axis.width, lane.height)
            taken = [box for layer in layers for box in layer.obstacles(lane, axis)]
            lines = [round(x) for layer in layers for x in layer.lines(lane, axis)]
            for ways in wanted:
                if tag := _best(ways, room, taken, lines):
                    taken.append(tag.box)
                    placed.append(tag)
        return placed

    def anchor_at(self, position: QPointF) -> QPointF:
        """The point that a tag here stands for; or where there is none, `position` itself."""
        lane = self.view.lane_at(position)
        tags = self.placed([lane] if lane else [])
        return next((QPointF(*tag.anchor) for tag in tags if tag.box.contains(position.toPoint())), position)

    def tips_at(self, position: QPointF) -> list[str]:
        """Of all that is marked here, whether or not its tag had room."""
        lane = self.view.lane_at(position)
        in_sight = lane and self.view.axis.shows(position.x())
        return [layer.tip_at(position, lane) for layer in self._layers()] if lane and in_sight else []

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        theme, bold = self.view.theme, False
        paper, veil = tint(theme.paper, 1), tint(theme.paper, 0.85)
        for tag in self.placed(self.view.exposed_lanes()):
            if tag.bold != bold:
                bold = tag.bold
                painter.setFont(self._lettering.fonts[bold])
            box, height = tag.box, tag.box.height()
            baseline = box.top() + self._lettering.ascent - (self._lettering.height - height + 1) // 2
            if tag.warned:
                painter.fillRect(box, paper)
                painter.setPen(tint(theme.alert, 1))
                indent = (height - self._lettering.width(WARNING_SIGN, bold)) // 2 + _PADDING_PX
                painter.drawText(box.left() + indent, baseline, WARNING_SIGN)
                box = box.adjusted(height, 0, 0, 0)
            if tag.text:
                painter.fillRect(box, tag.colour if tag.inverted else veil)
                painter.setPen(paper if tag.inverted else tag.colour)
                painter.drawText(box.left() + _PADDING_PX, baseline, tag.text)

    def _layers(self) -> list[Tagged]:
        return sorted((each for each in self.view.layers if isinstance(each, Tagged)), key=lambda each: each.precedence)


def _best(ways: Iterable[Tag], room: QRect, taken: list[QRect], lines: list[int]) -> Tag | None:
    crossed = None
    for tag in ways:
        box = tag.box
        if room.contains(box) and not any(map(box.intersects, taken)):
            left, right = box.left(), box.right()
            if not any(left <= x <= right for x in lines):
                return tag
            crossed = crossed or tag
    return crossed
