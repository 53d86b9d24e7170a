"""What the cross-sections and the fault are drawn with."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF

from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.location.rays.layered import REFLECTIONS
from seisviewer.location.rays.ray import Ray, Wavefront
from seisviewer.location.rays.section import CrossSection
from seisviewer.model.motion import Floats

# Half the length of the piece of front that rides on a ray.
_CREST_PX = 8
# The opacity of what is not of the chosen phase.
_DIMMED = 0.18


class Viewport(NamedTuple):
    """`zero` is the pixel of the point (0, 0), and `scale` is pixels a km, across and down."""

    box: QRectF
    zero: tuple[float, float]
    scale: tuple[float, float]

    def pixels(self, points: Floats) -> Floats:
        return points * self.scale + self.zero

    def point(self, point: Floats | tuple[float, float]) -> QPointF:
        return QPointF(*self.pixels(np.asarray(point, dtype=float)))

    def line(self, points: Floats) -> QPolygonF:
        return polygon(*self.pixels(points).T)


class Labels:
    """Writes each text at the first of its places that is within bounds and free, or not at all."""

    def __init__(self, painter: QPainter, bounds: QRectF, taken: tuple[QRectF, ...] = ()) -> None:
        self._painter, self._bounds, self.taken = painter, bounds, list(taken)

    def write(self, text: str, colour: str, *centres: QPointF, ground: str = "") -> bool:
        metrics = self._painter.fontMetrics()
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.height() - 2)
        for centre in centres:
            box.moveCenter(centre)
            if self._bounds.contains(box) and not any(box.intersects(other) for other in self.taken):
                if ground:
                    self._painter.fillRect(box, tint(ground, 0.7))
                self._painter.setPen(QColor(colour))
                self._painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
                self.taken.append(box)
                return True
        return False

    def write_beside(self, text: str, colour: str, point: QPointF, ground: str = "") -> bool:
        metrics = self._painter.fontMetrics()
        across, down = metrics.horizontalAdvance(text) / 2 + 8, metrics.height() / 2 + 5
        shifts = ((across, -down), (across, down), (-across, -down), (-across, down), (0, -down), (0, down))
        return self.write(text, colour, *(point + QPointF(*shift) for shift in shifts), ground=ground)


@dataclass(frozen=True, slots=True)
class Waves:
    """Draws a section's waves. With a `chosen` phase, the others are dimmed."""

    section: CrossSection
    theme: Theme
    chosen: str = ""

    def draw_rays(self, painter: QPainter, view: Viewport) -> None:
        for ray in self.section.rays:
            self._draw_ray(painter, view, ray, ray.points, 0.9 if ray.phase == self.chosen else 0.4)

    def draw_front(self, painter: QPainter, view: Viewport, front: Wavefront, curves: list[Floats]) -> None:
        is_minor = not front.phase or front.phase in REFLECTIONS
        width, opacity = (1, 0.7) if is_minor else (2, 1.0)
        painter.setPen(self._pen(front.phase, front.shear, front.guided, width, opacity))
        for curve in curves:
            painter.drawPolyline(view.line(curve))

    def draw_progress(self, painter: QPainter, view: Viewport, time_s: float, *, crests: bool) -> dict[str, QPointF]:
        """How far each wave has come along its ray. Gives the places of those that are on their way."""
        heads = {}
        for ray in self.section.rays:
            if not ray.times_s[0] < time_s <= ray.arrival_s:
                continue
            step = ray.step_at(time_s)
            self._draw_ray(painter, view, ray, np.vstack([ray.points[: step + 1], ray.at(time_s)]), 1.0)
            head = view.point(ray.at(time_s))
            stroke = self._pen(ray.phase, bool(ray.shear[step]), False, 2.5, 1.0)
            if crests:
                across = QLineF(view.point(ray.points[step]), view.point(ray.points[step + 1])).normalVector()
                reach = QPointF(across.dx(), across.dy()) * _CREST_PX / (across.length() or 1)
                painter.setPen(stroke)
                painter.drawLine(head - reach, head + reach)
            else:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(stroke.color())
                painter.drawEllipse(head, 3, 3)
            if self.chosen in ("", ray.phase):
                heads[ray.phase] = head
        return heads

    def draw_ends(self, painter: QPainter, view: Viewport, up: Floats) -> tuple[QPointF, QPointF]:
        """A star for the source, and a triangle that stands on the station and points `up`. Gives their places."""
        source, station = (view.point(self.section.rays[0].points[end]) for end in (0, -1))
        turns, radii = np.arange(10) * np.pi / 5, np.tile([7, 3], 5)
        side = np.array([-up[1], up[0]])
        painter.setPen(pen(self.theme.paper))
        painter.setBrush(QColor(self.theme.text))
        painter.drawPolygon(polygon(radii * np.sin(turns), -radii * np.cos(turns)).translated(source))
        painter.drawPolygon(polygon(*np.array([6 * side, 11 * up, -6 * side]).T).translated(station))
        return source, station

    def _draw_ray(self, painter: QPainter, view: Viewport, ray: Ray, points: Floats, opacity: float) -> None:
        """Each leg in the colour of its wave."""
        steps = len(points) - 1
        starts = [0, *(np.flatnonzero(np.diff(ray.shear[:steps])) + 1)]
        for start, end in zip(starts, [*starts[1:], steps], strict=True):
            painter.setPen(self._pen(ray.phase, bool(ray.shear[start]), ray.guided, 1, opacity))
            painter.drawPolyline(view.line(points[start : end + 1]))

    def _pen(self, phase: str, shear: bool, guided: bool, width: float, opacity: float) -> QPen:
        colour = tint(self.theme.s if shear else self.theme.p, opacity if self.chosen in ("", phase) else _DIMMED)
        return pen(colour, width, Qt.PenStyle.DashLine if guided else Qt.PenStyle.SolidLine)


def draw_message(painter: QPainter, box: QRect, text: str, theme: Theme) -> None:
    painter.setPen(QColor(theme.faint))
    painter.drawText(box.adjusted(12, 0, -12, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)


def tidy_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… times a power of ten that is no less."""
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(step * power for step in (1, 2, 5, 10) if step * power >= least))
