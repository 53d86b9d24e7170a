"""Finds places for the labels of a plot's points, where they cover nothing."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF, QSizeF
from PyQt6.QtGui import QRegion

_GAP_PX = 2
# How much further out a label may go if it is needed, on a line that leads to its point.
_LEADERS_PX = (0, 12)


class Label(NamedTuple):
    """`radius` is that of its point's symbol, in pixels."""

    centre: QPointF
    radius: float
    size: QSizeF
    is_needed: bool


def place_labels(labels: Iterable[Label], obstacles: Iterable[QRectF], area: QRectF) -> list[QRectF | None]:
    """Each, in turn, takes the first free place round its point. None where there is none."""
    taken, boxes = QRegion(), []
    for obstacle in obstacles:
        taken += obstacle.toRect()
    for label in labels:
        free = (box for box in places_round(label) if area.contains(box) and not taken.intersects(box.toRect()))
        if box := next(free, None):
            taken += box.adjusted(-_GAP_PX, -1, _GAP_PX, 1).toRect()
        boxes.append(box)
    return boxes


def places_round(label: Label) -> Iterator[QRectF]:
    """The best first."""
    width, height = label.size.width(), label.size.height()
    for leader in _LEADERS_PX if label.is_needed else _LEADERS_PX[:1]:
        gap = label.radius + _GAP_PX + leader
        above, below, aside = -gap - height, gap, gap / 2
        for dx, dy in (
            (gap, -height / 2),
            (-gap - width, -height / 2),
            (-width / 2, above),
            (-width / 2, below),
            (aside, above),
            (aside, below),
            (-aside - width, above),
            (-aside - width, below),
        ):
            yield QRectF(label.centre + QPointF(dx, dy), label.size)
