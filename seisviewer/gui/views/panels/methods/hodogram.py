"""Draws a stretch of three-component motion in three planes, on one scale, coloured by time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.theme import pen
from seisviewer.gui.base.widgets import described, elided, small_font
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.descriptions import amplitude_text
from seisviewer.gui.views.panels.methods.ramp import paint_ramp, ramp
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.model.motion import Floats
from seisviewer.model.times import Span, seconds
from seisviewer.pipeline.wording import signed

# The rows drawn to the right and upwards: the view from above first.
_PLANES = ((2, 1), (1, 0), (2, 0))
_SHADES = 32
_GAP_PX = 6
_FILL = 0.88
# A wide antialiased pen is slow over a long path.
_MOST_BOLD_POINTS = 250
_LEFT, _RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight


@dataclass(frozen=True, slots=True, eq=False)
class ParticlePath:
    """`samples` has a row for each of `names`, at `offsets_s` into the window. The key counts from `origin`."""

    window: Span
    offsets_s: Floats
    samples: Floats
    names: Sequence[str]
    unit: str
    origin: int
    origin_name: str
    note: str

    @property
    def swing(self) -> float:
        return float(np.abs(self.samples).max())

    def at(self, time: int) -> Floats:
        return np.array([np.interp(seconds(time - self.window.start), self.offsets_s, row) for row in self.samples])


class Hodogram(QWidget):
    """`dot` is the motion at the pointer."""

    def __init__(self, view: ViewState) -> None:
        super().__init__()
        self._view = view
        self.path: ParticlePath | None = None
        self.dot: Floats | None = None
        self.message = ""
        tip = "The ground's path, with the filter and components of the traces. The dot is the pointer's time."
        described(self, "Particle motion in three planes", tip)
        self.setFont(small_font())
        self.setMinimumSize(180, 130)

    def show_path(self, path: ParticlePath | None, pointed_at: int | None, message: str) -> None:
        self.path, self.message = path, message
        self.dot = (
            path.at(pointed_at) if path and pointed_at and path.window.padded(0, 1e-6).holds(pointed_at) else None
        )
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        theme = self._view.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            if self.path is None:
                painter.setPen(QColor(theme.faint))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, self.message)
                return
            colours = ramp(theme.other, theme.accent, theme.warning)
            *squares, key = self._boxes()
            for box, plane in zip(squares, _PLANES, strict=True):
                self._paint_plane(painter, box, self.path, plane, colours)
            self._paint_key(painter, key, self.path, colours)

    def _boxes(self) -> list[QRectF]:
        """Three squares and the key, in whichever arrangement gives the largest squares."""
        width, height, key_px = self.width() - _GAP_PX, self.height() - _GAP_PX, 5 * self.fontMetrics().height()
        sides = {2: min(width, height) // 2, 3: min(width // 3, height - key_px), 1: min(width, (height - key_px) // 3)}
        across = max(sides, key=lambda count: sides[count])
        side = sides[across]
        left = (width - across * side) // 2 + _GAP_PX
        top = (height - (2 * side if across == 2 else 3 // across * side + key_px)) // 2 + _GAP_PX
        cells = [QRectF(left + n % across * side, top + n // across * side, side, side) for n in range(4)]
        if across != 2:
            cells[3].setSize(QRectF(0, 0, across * side, key_px).size())
        return [cell.adjusted(0, 0, -_GAP_PX, -_GAP_PX) for cell in cells]

    def _paint_plane(
        self, painter: QPainter, box: QRectF, path: ParticlePath, plane: tuple[int, int], colours: list[QColor]
    ) -> None:
        theme, centre, (across, up) = self._view.theme, box.center(), plane
        painter.save()
        painter.setPen(pen(theme.grid))
        painter.drawLine(QLineF(box.left(), centre.y(), box.right(), centre.y()))
        painter.drawLine(QLineF(centre.x(), box.top(), centre.x(), box.bottom()))
        painter.setPen(pen(theme.border))
        painter.drawRect(box)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scale = _FILL * box.width() / 2 / (path.swing or 1)
        x, y = centre.x() + scale * path.samples[across], centre.y() - scale * path.samples[up]
        edges = np.unique(np.linspace(0, len(x) - 1, _SHADES + 1).round().astype(int))
        for first, last in pairwise(edges):
            share = (path.offsets_s[first] + path.offsets_s[last]) / 2 / path.window.duration_s
            stroke = pen(colours[min(max(round(255 * share), 0), 255)], 1.5 if len(x) <= _MOST_BOLD_POINTS else 0)
            stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
            painter.setPen(stroke)
            painter.drawPolyline(polygon(x[first : last + 1], y[first : last + 1]))
        if self.dot is not None:
            painter.setPen(pen(theme.paper))
            painter.setBrush(QColor(theme.text))
            painter.drawEllipse(centre + scale * QPointF(self.dot[across], -self.dot[up]), 4, 4)
        painter.setPen(QColor(theme.text))
        painter.drawText(box.adjusted(4, 2, 0, 0), _LEFT | Qt.AlignmentFlag.AlignTop, f"↑{path.names[up]}")
        painter.drawText(box.adjusted(0, 0, -4, -1), _RIGHT | Qt.AlignmentFlag.AlignBottom, f"{path.names[across]}→")
        painter.restore()

    def _paint_key(self, painter: QPainter, box: QRectF, path: ParticlePath, colours: list[QColor]) -> None:
        theme, metrics = self._view.theme, self.fontMetrics()
        line_px = metrics.height()
        top = max(box.center().y() - 2.5 * line_px, box.top())
        lines = [QRectF(box.left() + 2, top + n * line_px, box.width() - 4, line_px) for n in range(5)]
        paint_ramp(painter, lines[1].adjusted(0, 3, 0, -3), colours, theme)
        decimals = 2 if path.window.duration_s < 5 else 1
        start, end = (signed(seconds(edge - path.origin), decimals) for edge in path.window)
        painter.setPen(QColor(theme.faint))
        painter.drawText(lines[2], _RIGHT, end)
        texts = (f"s from {path.origin_name}", "", start, amplitude_text(path.swing / _FILL, path.unit), path.note)
        for line, text in zip(lines, texts, strict=True):
            painter.drawText(line, _LEFT, elided(metrics, text, int(line.width())))
