"""The cross-section through the whole earth, and beside it a closer view where there is room."""

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QFontMetrics, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.panels.rays.drawing import Labels, Viewport, Waves, tidy_step
from seisviewer.location.rays.whole_earth import DISCONTINUITIES_KM, INNER_CORE_KM, OUTER_CORE_KM, RADIUS_KM

# The top of each, its name and its shade.
_SHELLS = ((0.0, "mantle", 0.1), (OUTER_CORE_KM, "outer core", 0.12), (INNER_CORE_KM, "inner core", 0.16))
# Up to this distance the closer view holds the whole path; beyond it, the source and its depth phases.
_WHOLE_PATH_KM = 3500.0
_LEAST_CLOSE_UP_PX = 130
_LEAST_CLOSE_UP_KM = 40.0
_GAP_PX = 8


class EarthPicture:
    """Both views are to true scale. Without `numbers`, the closer one has no scale bar."""

    def __init__(self, waves: Waves, area: QRectF, metrics: QFontMetrics, numbers: bool) -> None:
        self._waves, self._area, self._numbers, self._line_px = waves, area, numbers, metrics.height()
        side = min(area.width(), area.height())
        globe, rest = QRectF(area.left(), area.top(), side, side), QRectF(area)
        if area.width() > area.height():
            rest.setLeft(globe.right() + _GAP_PX)
        else:
            rest.setTop(globe.bottom() + _GAP_PX)
        has_room = min(rest.width(), rest.height()) >= _LEAST_CLOSE_UP_PX
        if not has_room:
            globe.moveCenter(area.center())
        scale = (side / 2 - self._line_px) / RADIUS_KM
        self.view = Viewport(globe, (globe.center().x(), globe.center().y()), (scale, scale))
        self._close_up = self._closer(rest.adjusted(0, 4, -4, -4)) if has_room else None
        self._taken: tuple[QRectF, ...] = ()

    def _closer(self, box: QRectF) -> Viewport:
        section = self._waves.section
        source, station = section.rays[0].points[[0, -1]]
        epicentre = source * RADIUS_KM / np.hypot(*source)
        if section.ends.distance_km <= _WHOLE_PATH_KM:
            points = np.vstack([section.rays[0].points, epicentre, station, (0, -RADIUS_KM)])
            size = 1.25 * np.ptp(points, axis=0)
        else:
            reach = max(section.ends.source_km, _LEAST_CLOSE_UP_KM / 3)
            points = np.array([source, epicentre, np.add(source, (reach, 0))])
            size = np.ptp(points, axis=0) + 1.6 * reach
        scale = min(box.width() / size[0], box.height() / size[1])
        across, down = scale * (points.min(axis=0) + points.max(axis=0)) / 2
        return Viewport(box, (box.center().x() - across, box.center().y() - down), (scale, scale))

    def draw_still(self, painter: QPainter) -> None:
        theme, labels = self._waves.theme, Labels(painter, self._area)
        self._draw_earth(painter, self.view, labels, ())
        floors = [top for top, _, _ in _SHELLS[1:]] + [RADIUS_KM]
        for (top, name, _), floor in zip(_SHELLS, floors, strict=True):
            labels.write(name, theme.faint, self.view.point((0, (RADIUS_KM - (top + floor) / 2) * (floor < RADIUS_KM))))
        if close := self._close_up:
            painter.save()
            painter.setClipRect(close.box)
            self._draw_earth(painter, close, labels, DISCONTINUITIES_KM)
            painter.restore()
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(pen(theme.border))
            painter.drawRect(close.box)
            corners = np.reshape(close.box.getCoords(), (2, 2))
            painter.setPen(pen(theme.faint, 1, Qt.PenStyle.DotLine))
            painter.drawRect(QRectF(*map(self.view.point, (corners - close.zero) / close.scale)) & self.view.box)
            if self._numbers:
                km, foot = tidy_step(40 / close.scale[0]), close.box.bottomLeft() + QPointF(8, -8)
                bar = QLineF(foot, foot + QPointF(km * close.scale[0], 0))
                painter.setPen(pen(theme.text, 2))
                painter.drawLine(bar)
                labels.write(f"{km:g} km", theme.text, bar.center() - QPointF(0, self._line_px / 2 + 2))
        self._taken = tuple(labels.taken)

    def draw_moving(self, painter: QPainter, time_s: float) -> None:
        waves = self._waves
        fronts = [(front, front.at(time_s)) for front in waves.section.fronts]
        for view in filter(None, (self.view, self._close_up)):
            painter.save()
            painter.setClipRect(view.box)
            for front, curves in fronts:
                waves.draw_front(painter, view, front, curves)
            labels = Labels(painter, view.box, self._taken)
            for phase, head in waves.draw_progress(painter, view, time_s, crests=True).items():
                labels.write_beside(phase, waves.theme.phase_colour(phase), head, waves.theme.paper)
            painter.restore()

    def _draw_earth(self, painter: QPainter, view: Viewport, labels: Labels, depths_km: tuple[float, ...]) -> None:
        waves, theme, centre = self._waves, self._waves.theme, view.point((0, 0))
        for top, shade in (*((top, shade) for top, _, shade in _SHELLS), *((depth, 0.0) for depth in depths_km)):
            painter.setPen(pen(theme.faint if shade else theme.border))
            painter.setBrush(tint(theme.faint, shade))
            painter.drawEllipse(centre, *np.multiply(view.scale, RADIUS_KM - top))
        waves.draw_rays(painter, view)
        up = waves.section.rays[0].points[-1] / RADIUS_KM
        _, station = waves.draw_ends(painter, view, up)
        if view.box.contains(station):
            labels.write_beside(waves.section.station.id.station, theme.text, station + QPointF(*6 * up))
