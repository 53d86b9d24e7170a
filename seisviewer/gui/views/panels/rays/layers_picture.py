"""The cross-section through flat layers."""

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.panels.rays.drawing import Labels, Viewport, Waves, tidy_step
from seisviewer.location.rays.layered import moho_km
from seisviewer.model.velocity import VelocityModel

_EXAGGERATIONS = (1, 1.5, 2, 3, 4, 5, 10, 20, 50)
# The rays are stretched until they take this share of the height, or more.
_LEAST_FILL = 0.7
# The Moho is brought into view if it is within the distance, and within this many times the deepest ray's depth.
_MOHO_REACH = 4
_LEAST_EXTENT_KM = 0.05
_TICK_SPACING_PX = (60, 28)
_UP = np.array([0.0, -1.0])


class LayersPicture:
    """Without `numbers`, no distance, depth or speed can be read off."""

    def __init__(
        self, waves: Waves, model: VelocityModel, area: QRectF, metrics: QFontMetrics, true_scale: bool, numbers: bool
    ) -> None:
        self._waves, self._model, self._area, self._numbers = waves, model, area, numbers
        self._line_px = line_px = metrics.height()
        self._speeds_px = metrics.horizontalAdvance("Vp, Vs km/s") * numbers + 8
        box = area.adjusted(line_px + metrics.horizontalAdvance("000") + 6, 2 * line_px, -self._speeds_px, -2 * line_px)
        ends = waves.section.ends
        deepest = max(float(ray.points[:, 1].max()) for ray in waves.section.rays)
        if (moho := moho_km(model)) is not None and min(ends.distance_km, _MOHO_REACH * deepest) >= moho:
            deepest = max(deepest, moho)
        wide, deep = (max(km, _LEAST_EXTENT_KM) for km in (1.14 * ends.distance_km, 1.25 * (deepest - ends.ground_km)))
        across = min(box.width() / wide, box.height() / deep)
        fitting = [each for each in _EXAGGERATIONS if each == 1 or each * across * deep <= box.height()]
        enough = (each for each in fitting if each * across * deep >= _LEAST_FILL * box.height())
        self.exaggeration = 1 if true_scale else next(enough, fitting[-1])
        down = across * self.exaggeration
        zero = box.center().x() - across * ends.distance_km / 2, box.top() - down * ends.ground_km
        self.view = Viewport(box, zero, (across, down))
        self._taken: tuple[QRectF, ...] = ()

    def draw_still(self, painter: QPainter) -> None:
        waves, labels = self._waves, Labels(painter, self._area)
        self._draw_layers(painter, labels)
        self._draw_axes(painter, labels)
        waves.draw_rays(painter, self.view)
        _, station = waves.draw_ends(painter, self.view, _UP)
        name = waves.section.station.id.station
        labels.taken.append(QRectF(station.x() - 6, station.y() - 11, 12, 11))
        labels.write(name, waves.theme.text, station - QPointF(0, 11 + self._line_px / 2))
        self._taken = tuple(labels.taken)

    def draw_moving(self, painter: QPainter, time_s: float) -> None:
        """A front is named where it meets the ground, so that one is seen to overtake another; before, on its ray."""
        waves, view, surfaced = self._waves, self.view, {}
        painter.save()
        painter.setClipRect(view.box)
        for front in waves.section.fronts:
            waves.draw_front(painter, view, front, curves := front.at(time_s))
            tops = (view.point(curve[curve[:, 1].argmin()]) for curve in curves)
            if top := next((each for each in tops if each.y() < view.box.top() + 0.5), None):
                surfaced[front.phase] = top
        painter.restore()
        heads = waves.draw_progress(painter, view, time_s, crests=False)
        labels = Labels(painter, self._area, self._taken)
        for phase in (ray.phase for ray in waves.section.rays if waves.chosen in ("", ray.phase)):
            colour = waves.theme.phase_colour(phase)
            if (top := surfaced.get(phase)) and top.x() < view.box.right():
                rows = (1.5, 0.5, -0.7) if phase.endswith("n") else (0.5, 1.5, -0.7)
                labels.write(phase, colour, *(top - QPointF(0, row * (self._line_px - 1)) for row in rows))
            elif phase in heads:
                labels.write_beside(phase, colour, heads[phase])

    def _draw_layers(self, painter: QPainter, labels: Labels) -> None:
        theme, box, layers = self._waves.theme, self.view.box, self._model.layers
        edges = [box.top(), *(self.view.point((0, layer.top_km)).y() for layer in layers[1:]), box.bottom()]
        edges = np.clip(edges, box.top(), box.bottom()).tolist()
        slowest, fastest = min(layer.vp for layer in layers), max(layer.vp for layer in layers)
        column, free = box.right() + self._speeds_px / 2, box.top() - 2
        if self._numbers:
            labels.write("Vp, Vs km/s", theme.faint, QPointF(column, box.top() - self._line_px / 2 - 2))
        for layer, top, bottom in zip(layers, edges, edges[1:], strict=False):
            if bottom <= top:
                continue
            shade = round(0.04 + 0.2 * (layer.vp - slowest) / (fastest - slowest or 1), 2)
            painter.fillRect(QRectF(box.left(), top, box.width(), bottom - top), tint(theme.faint, shade))
            is_moho = layer.top_km == moho_km(self._model)
            painter.setPen(pen(theme.faint if is_moho or top == box.top() else theme.border))
            painter.drawLine(QLineF(box.left(), top, box.right(), top))
            # A thin layer's speeds give way downwards, but never by more than a line.
            middle = max((top + bottom) / 2, free + self._line_px / 2 - 1)
            if self._numbers and middle <= bottom + self._line_px:
                labels.write(f"{layer.vp:.2f}, {layer.vs:.2f}", theme.text, QPointF(column + 4, middle))
                painter.setPen(pen(theme.faint))
                painter.drawLine(QLineF(box.right(), (top + bottom) / 2, box.right() + 8, middle))
                free = middle + self._line_px / 2 - 0.5
            if is_moho:
                labels.write_beside("Moho", theme.faint, QPointF(box.right() - 50, top + self._line_px + 5))

    def _draw_axes(self, painter: QPainter, labels: Labels) -> None:
        theme, (box, zero, scale), line_px = self._waves.theme, self.view, self._line_px
        extents = (box.left(), box.right()), (box.top(), box.bottom())
        for axis, (first, last) in enumerate(extents if self._numbers else ()):
            step = tidy_step(_TICK_SPACING_PX[axis] / scale[axis])
            lowest = np.ceil((first - 1e-6 - zero[axis]) / scale[axis] / step) * step
            for km in np.arange(lowest if axis else 0, (last - zero[axis]) / scale[axis], step):
                at, text = zero[axis] + km * scale[axis], f"{km:zg}".replace("-", "−")
                painter.setPen(pen(theme.faint))
                if axis:
                    painter.drawLine(QLineF(box.left() - 3, at, box.left(), at))
                    half = painter.fontMetrics().horizontalAdvance(text) / 2
                    labels.write(text, theme.faint, QPointF(box.left() - 6 - half, at))
                else:
                    painter.drawLine(QLineF(at, box.bottom(), at, box.bottom() + 3))
                    labels.write(text, theme.faint, QPointF(at, box.bottom() + 2 + line_px / 2))
        unit = ", km" * self._numbers
        stretch = "true scale" if self.exaggeration == 1 else f"vertical exaggeration × {self.exaggeration:g}"
        foot = QPointF(box.center().x(), box.bottom() + 1.5 * line_px)
        if not labels.write(f"Distance{unit} · {stretch}", theme.faint, foot):
            labels.write(stretch, theme.faint, foot)
        painter.save()
        painter.setPen(QColor(theme.faint))
        painter.translate(self._area.left(), box.bottom())
        painter.rotate(-90)
        painter.drawText(QRectF(0, 0, box.height(), line_px), Qt.AlignmentFlag.AlignCenter, f"Depth{unit}")
        painter.restore()
