"""Lines, clouds of points and keys, for a plot's underlay."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QTransform

from seisviewer.gui.base.theme import pen
from seisviewer.gui.state.session import Session
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.model.motion import Floats

# More are drawn in time only with a hairline pen, and merge into a cloud anyway.
_MAX_LARGE_DOTS = 5000


def paint_line(
    painter: QPainter, to_pixels: QTransform, x: ArrayLike, y: ArrayLike, colour: str, *, dashed: bool = False
) -> None:
    painter.setPen(pen(colour, 1.3, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine))
    painter.drawPolyline(to_pixels.map(polygon(np.asarray(x, dtype=float), np.asarray(y, dtype=float))))


def paint_cloud(painter: QPainter, to_pixels: QTransform, x: Floats, y: Floats, colour: QColor) -> None:
    dot = pen(colour, 3 if len(x) <= _MAX_LARGE_DOTS else 0)
    dot.setCapStyle(Qt.PenCapStyle.SquareCap)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(dot)
    painter.drawPoints(to_pixels.map(polygon(x, y)))
    painter.restore()


def paint_key(painter: QPainter, area: QRectF, entries: Sequence[tuple[str, str]]) -> None:
    """Texts in their colours, down from the top left corner."""
    for number, (text, colour) in enumerate(entries, 1):
        painter.setPen(QColor(colour))
        painter.drawText(area.topLeft() + QPointF(6, number * painter.fontMetrics().height() - 3), text)


def nearest(plot: Plot, x: Floats, y: Floats, at_x: float, at_y: float) -> int:
    """Which of a cloud's points is nearest on the screen."""
    across, up = plot.getViewBox().viewPixelSize()
    return int(np.argmin(np.hypot((x - at_x) / across, (y - at_y) / up)))


def pick_chooser(session: Session, event_id: str, *pick_ids: str) -> Callable[[], None]:
    """Goes to the event and selects the first of these picks; called again, the next."""
    return partial(_choose, session, event_id, pick_ids)


def _choose(session: Session, event_id: str, pick_ids: Sequence[str]) -> None:
    if event_id != session.event_id and event_id in session.review.summaries:
        session.show_event(event_id)
    wanted = next((id_ for id_ in pick_ids if id_ != session.pick_id), pick_ids[0])
    if pick := session.committed_pick(wanted):
        session.select_pick(pick)
