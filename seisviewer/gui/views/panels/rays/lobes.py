"""A fault, its slip and the lobes of its radiation, seen in three dimensions. Vectors are north, east and down."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPolygonF

from seisviewer.gui.base.theme import Theme, pen, tint
from seisviewer.gui.views.panels.rays.drawing import Labels
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.motion import Floats
from seisviewer.source.mechanism.double_couple import normal_and_slip, ray_directions
from seisviewer.source.mechanism.radiation import far_field

# Facets from pole to pole and round the null axis. The latter is a multiple of four, so that none spans a node.
_FACETS = (14, 48)
# In units of the strongest radiation.
_HALF_FAULT, _HORIZON, _RAY_LENGTH = 0.75, 1.2, 1.25
_WIDTH, _HEIGHT = 3.1, 2.3
_FAULT_TILES = 8
_ARROWHEAD_PX = 8
_DIMMEST = 0.62
# The opacity of the P lobes that the ray does not pass through, which might otherwise be taken for its own.
_OTHER_LOBES = 0.4
_Piece = tuple[float, Callable[[QPainter], object]]


def lobe_colours(theme: Theme) -> tuple[QColor, QColor, QColor]:
    """Of compression, dilatation and S. Dilatation is pale in either theme, as on a beach ball."""
    return QColor(theme.p), QColor("#dde1e7"), QColor(theme.s)


class Lobes:
    """The eye looks towards `heading_deg`, from `elevation_deg` above the horizontal."""

    def __init__(self, plane: NodalPlane, theme: Theme, box: QRectF, heading_deg: float, elevation_deg: float) -> None:
        self._plane, self._theme, self._box = plane, theme, box
        ahead, right = ray_directions(heading_deg, 90 - elevation_deg), ray_directions(heading_deg + 90, 90)
        self._axes = np.array([right, np.cross(ahead, right), ahead])
        self._scale = min(box.width() / _WIDTH, box.height() / _HEIGHT)

    def draw(self, painter: QPainter, shear: bool, ray: Floats, name: str) -> None:
        """The P or S lobes, and the `ray` that leaves for the station of this `name`."""
        theme, labels = self._theme, Labels(painter, self._box)
        p, s = far_field(self._plane, ray)
        leaves = ray * (np.linalg.norm(s) if shear else abs(p))
        pieces = [*self._horizon(), *self._facets(shear, ray), *self._fault(), *self._ray(leaves, _RAY_LENGTH * ray)]
        for _, draw in sorted(pieces, key=lambda piece: -piece[0]):
            draw(painter)
        # Faintly over everything, for where a lobe hides it.
        painter.setPen(pen(theme.text, 1, Qt.PenStyle.DotLine))
        painter.drawLine(self._point(0 * ray), self._point(_RAY_LENGTH * ray))
        self._arrowhead(painter, self._point(0 * ray), self._point(_RAY_LENGTH * ray), theme.text)
        painter.setPen(pen(theme.text, 1.5))
        painter.setBrush(lobe_colours(theme)[2 if shear else int(p < 0)])
        painter.drawEllipse(self._point(leaves), 3.5, 3.5)
        self._draw_slip(painter)
        labels.write_beside(name, theme.text, self._point(_RAY_LENGTH * ray), theme.paper)
        for letter, azimuth in zip("NESW", range(0, 360, 90), strict=True):
            if self._is_clear(place := 1.1 * _HORIZON * ray_directions(azimuth, 90)):
                labels.write(letter, theme.faint, self._point(place))

    def _is_clear(self, place: Floats) -> bool:
        """Whether it is in front of the lobes or beside them."""
        across, down, away = self._axes @ place
        return bool(away < 0 or np.hypot(across, down) > _HALF_FAULT)

    def _pixels(self, places: Floats) -> Floats:
        return np.add(places @ self._axes[:2].T * self._scale, (self._box.center().x(), self._box.center().y()))

    def _point(self, place: Floats) -> QPointF:
        return QPointF(*self._pixels(place))

    def _facets(self, shear: bool, ray: Floats) -> Iterator[_Piece]:
        normal, slip = normal_and_slip(self._plane)
        round_null, from_null = np.linspace(0, 360, _FACETS[1] + 1), np.linspace(0, 180, _FACETS[0] + 1)[:, None]
        rays = ray_directions(round_null, from_null) @ np.array([normal, slip, np.cross(normal, slip)])
        p, s = far_field(self._plane, rays)
        corners = _quads(rays * (np.linalg.norm(s, axis=-1) if shear else np.abs(p))[..., None])
        middles = corners.mean(axis=1)
        outwards = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        outwards *= np.sign((outwards * middles).sum(axis=1))[:, None]
        facing = -(outwards @ self._axes[2]) / np.maximum(np.linalg.norm(outwards, axis=1), 1e-12)
        kinds = np.full(len(middles), 2) if shear else (_quads(p[..., None]).mean(axis=(1, 2)) < 0).astype(int)
        colours, pixels, depths = lobe_colours(self._theme), self._pixels(corners), middles @ self._axes[2]
        solid = shear | ((middles @ normal > 0) == (ray @ normal > 0)) & ((middles @ slip > 0) == (ray @ slip > 0))
        for index in np.flatnonzero(facing > -0.1 * solid):
            colour = colours[kinds[index]].darker(round(100 / (_DIMMEST + (1 - _DIMMEST) * max(facing[index], 0))))
            colour.setAlphaF(1 if solid[index] else _OTHER_LOBES)
            yield depths[index], partial(_fill, polygon(*pixels[index].T), colour)

    def _fault(self) -> Iterator[_Piece]:
        """In tiles, so that each is hidden by just the lobes in front of it."""
        along, (normal, _) = ray_directions(self._plane.strike, 90), normal_and_slip(self._plane)
        steps = np.linspace(-_HALF_FAULT, _HALF_FAULT, _FAULT_TILES + 1)
        grid = steps[:, None, None] * along + steps[:, None] * np.cross(normal, along)
        for tile in _quads(grid):
            draw = partial(_fill, polygon(*self._pixels(tile).T), tint(self._theme.accent, 0.22))
            yield tile.mean(axis=0) @ self._axes[2], draw
        for edge in (grid[0], grid[-1], grid[:, 0], grid[:, -1]):
            yield from self._line(edge, self._theme.accent, 1.2)

    def _horizon(self) -> Iterator[_Piece]:
        return self._line(_HORIZON * ray_directions(np.arange(0, 361, 6), 90), self._theme.border, 1)

    def _ray(self, start: Floats, end: Floats) -> Iterator[_Piece]:
        return self._line(np.linspace(start, end, 12), self._theme.text, 2)

    def _line(self, places: Floats, colour: str, width: float) -> Iterator[_Piece]:
        pixels, depths = self._pixels(places), places @ self._axes[2]
        for index in range(len(places) - 1):
            line = QLineF(*pixels[index], *pixels[index + 1])
            yield (depths[index] + depths[index + 1]) / 2, partial(_stroke, line, colour, width)

    def _draw_slip(self, painter: QPainter) -> None:
        """An arrow on each wall; the farther one is dashed."""
        normal, slip = normal_and_slip(self._plane)
        for side in (1, -1):
            start, end = (self._point(side * (0.14 * normal + share * slip)) for share in (-0.42, 0.42))
            style = Qt.PenStyle.SolidLine if side * normal @ self._axes[2] <= 0 else Qt.PenStyle.DashLine
            _stroke(QLineF(start, end), tint(self._theme.paper, 0.75), 4.5, painter)
            painter.setPen(pen(self._theme.accent, 2.2, style))
            painter.drawLine(start, end)
            self._arrowhead(painter, start, end, self._theme.accent)

    def _arrowhead(self, painter: QPainter, start: QPointF, tip: QPointF, colour: str) -> None:
        back = (start - tip) * _ARROWHEAD_PX / (QLineF(start, tip).length() or 1)
        aside = QPointF(-back.y(), back.x()) / 2
        painter.setPen(pen(self._theme.paper, 0.7))
        painter.setBrush(QColor(colour))
        painter.drawPolygon(QPolygonF([tip - back / 2, tip + back / 2 + aside, tip + back / 2 - aside]))


def _quads(grid: Floats) -> Floats:
    """The four corners of each cell of a grid of vectors."""
    corners = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack(corners, axis=2).reshape(-1, 4, grid.shape[-1])


def _fill(outline: QPolygonF, colour: QColor, painter: QPainter) -> None:
    """Antialiased edges would show between neighbours. A solid facet covers them with its pen; a clear one cannot."""
    seamless = colour.alpha() == 255
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, seamless)
    painter.setPen(colour if seamless else Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(outline)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _stroke(line: QLineF, colour: str | QColor, width: float, painter: QPainter) -> None:
    painter.setPen(pen(colour, width))
    painter.drawLine(line)
