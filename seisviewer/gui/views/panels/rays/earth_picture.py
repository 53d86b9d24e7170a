"""The cross-section through the whole earth, and beside it close-ups where there is room."""

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QFontMetrics, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.panels.rays.drawing import Labels, Viewport, Waves, tidy_step
from seisviewer.location.rays.whole_earth import DISCONTINUITIES_KM, INNER_CORE_KM, OUTER_CORE_KM, RADIUS_KM
from seisviewer.model.motion import Floats

# The top of each, its name and its shade.
_SHELLS = ((0.0, "mantle", 0.1), (OUTER_CORE_KM, "outer core", 0.12), (INNER_CORE_KM, "inner core", 0.16))
_DEPTH_PHASES = ("pP", "sP", "sS")
# Within this distance the path's close-up is of the first arrival, which the core's reflections would dwarf.
_NEARBY_KM = 4000.0
_LEAST_CLOSE_UP_PX = 130
_LEAST_SOURCE_REACH_KM = 15.0
# A view of the path that is magnified less than this adds nothing to the globe.
_LEAST_MAGNIFICATION = 1.3
# The room beside the globe takes both close-ups if it is this much wider than high, and the source's has this share.
_ASPECT_FOR_BOTH, _SOURCE_SHARE = 2.1, 0.33
_GAP_PX = 8


class EarthPicture:
    """All is to true scale. Without `numbers`, the close-ups have no scale bars."""

    def __init__(self, waves: Waves, area: QRectF, metrics: QFontMetrics, numbers: bool) -> None:
        self._waves, self._area, self._numbers, self._line_px = waves, area, numbers, metrics.height()
        side = min(area.width(), area.height())
        globe, rest = QRectF(area.left(), area.top(), side, side), area.adjusted(0, 4, -4, -4)
        if area.width() > area.height():
            rest.setLeft(globe.right() + _GAP_PX)
        else:
            rest.setTop(globe.bottom() + _GAP_PX)
        scale = (side / 2 - self._line_px) / RADIUS_KM
        self.close_ups = self._closer(rest, scale) if min(rest.width(), rest.height()) >= _LEAST_CLOSE_UP_PX else {}
        if not self.close_ups:
            globe.moveCenter(area.center())
        self.view = Viewport(globe, (globe.center().x(), globe.center().y()), (scale, scale))
        self._taken: tuple[QRectF, ...] = ()

    def _closer(self, room: QRectF, globe_scale: float) -> dict[str, Viewport]:
        """Of the `path`, and of the `source` with its depth phases. With room for one, the chosen phase decides."""
        section = self._waves.section
        source = section.rays[0].points[0]
        reach = max(section.ends.source_km, _LEAST_SOURCE_REACH_KM)
        near = np.array([source, source * RADIUS_KM / np.hypot(*source), np.add(source, (reach, 0))])
        usual = section.rays if section.ends.distance_km > _NEARBY_KM else section.rays[:1]
        rays = [ray for ray in section.rays if ray.phase == self._waves.chosen] or usual
        whole = np.vstack([*(ray.points for ray in rays), near[1], (0, -RADIUS_KM)])
        margin = 0.18 * np.ptp(whole[:, 0])
        path, at_source = _fitted(whole, margin, room), _fitted(near, 1.6 * reach, room)
        views = {"path": path} if path.scale[0] >= _LEAST_MAGNIFICATION * globe_scale else {}
        if not any(ray.phase in _DEPTH_PHASES for ray in section.rays):
            return views
        if views and room.width() >= _ASPECT_FOR_BOTH * room.height():
            share = _SOURCE_SHARE * room.width()
            left, right = room.adjusted(0, 0, share - room.width(), 0), room.adjusted(share + _GAP_PX, 0, 0, 0)
            return {"source": _fitted(near, 1.6 * reach, left), "path": _fitted(whole, margin, right)}
        return views if views and self._waves.chosen not in _DEPTH_PHASES else {"source": at_source}

    def draw_still(self, painter: QPainter) -> None:
        theme, labels = self._waves.theme, Labels(painter, self._area)
        self._draw_earth(painter, self.view, labels, ())
        floors = [top for top, _, _ in _SHELLS[1:]] + [RADIUS_KM]
        for (top, name, _), floor in zip(_SHELLS, floors, strict=True):
            labels.write(name, theme.faint, self.view.point((0, (RADIUS_KM - (top + floor) / 2) * (floor < RADIUS_KM))))
        for name, close in self.close_ups.items():
            painter.save()
            painter.setClipRect(close.box)
            own = Labels(painter, close.box)
            self._draw_earth(painter, close, own, DISCONTINUITIES_KM)
            painter.restore()
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(pen(theme.border))
            painter.drawRect(close.box)
            if name == "source":
                corners = np.reshape(close.box.getCoords(), (2, 2))
                painter.setPen(pen(theme.faint, 1, Qt.PenStyle.DotLine))
                painter.drawRect(QRectF(*map(self.view.point, (corners - close.zero) / close.scale)))
            if self._numbers:
                km, foot = tidy_step(30 / close.scale[0]), close.box.bottomLeft() + QPointF(8, -8)
                bar = QLineF(foot, foot + QPointF(km * close.scale[0], 0))
                painter.setPen(pen(theme.text, 2))
                painter.drawLine(bar)
                own.write_beside(f"{km:g} km", theme.text, foot - QPointF(6, -2))
            labels.taken += own.taken
        self._taken = tuple(labels.taken)

    def draw_moving(self, painter: QPainter, time_s: float) -> None:
        """Phases are named on the globe only if no close-up has the whole path."""
        waves = self._waves
        fronts = [(front, front.at(time_s)) for front in waves.section.fronts]
        for view in (self.view, *self.close_ups.values()):
            painter.save()
            painter.setClipRect(view.box)
            for front, curves in fronts:
                waves.draw_front(painter, view, front, curves)
            named, labels = (
                view is not self.view or "path" not in self.close_ups,
                Labels(painter, view.box, self._taken),
            )
            heads = waves.draw_progress(painter, view, time_s, crests=named)
            for phase, head in heads.items() if named else ():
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


def _fitted(points: Floats, margin_km: float, box: QRectF) -> Viewport:
    width, height = np.ptp(points, axis=0) + margin_km
    scale = min(box.width() / width, box.height() / height)
    across, down = scale * (points.min(axis=0) + points.max(axis=0)) / 2
    return Viewport(box, (box.center().x() - across, box.center().y() - down), (scale, scale))
