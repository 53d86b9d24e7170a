"""The ground that a report's maps are drawn on: coasts, borders, parallels and meridians, and a scale bar."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from seisviewer.location.geodesy import Projection
from seisviewer.location.graticule import GridLine, graticule
from seisviewer.location.map_projection import FLAT_KM, MapProjection, Window, rim_km
from seisviewer.location.outlines import outlines
from seisviewer.model.motion import Floats
from seisviewer.pipeline.wording import decimal_text
from seisviewer.report.canvas import FAINT, GRID, LABEL_PT, RULE, TEXT, Canvas, Margins

_MARGINS = Margins(left=12, bottom=4, right=1, top=1)
_KEY_MM = 7
_COAST = "#6f93ad"
# Of the extent of what is shown, the room on each side; and the least half-width of a map.
_PADDING, _SMALLEST_KM = 0.14, 0.02
_LABEL_SPACING_PT = {True: 14, False: 42}


@dataclass(frozen=True)
class BaseMap:
    """Its data are km east and north in `projection`. `grid_centre_m` is set for stations on a local grid."""

    projection: MapProjection
    east: Floats
    north: Floats
    grid_centre_m: tuple[float, ...] = ()
    least_reach_km: float = _SMALLEST_KM

    @classmethod
    def holding(
        cls, projection: MapProjection, latitudes: ArrayLike, longitudes: ArrayLike, grid_centre_m: tuple[float, ...]
    ) -> "BaseMap":
        projection = Projection(0, 0) if grid_centre_m else projection
        return cls(projection, *projection.to_km(latitudes, longitudes), grid_centre_m)

    @property
    def is_worldwide(self) -> bool:
        return not isinstance(self.projection, Projection) or np.hypot(self.east, self.north).max() > FLAT_KM

    def draw(self, canvas: Canvas, margins: Margins = _MARGINS, *, key_above: bool = False) -> Axes:
        """`key_above` leaves a strip over the map for a key, and puts the scale bar there, where it covers nothing."""
        margins = margins._replace(top=_KEY_MM) if key_above else margins
        axes = canvas.axes(margins._replace(left=1, bottom=1) if self.is_worldwide else margins)
        window = self._window(axes.bbox.width / axes.bbox.height)
        if self.grid_centre_m:
            for axis, centre in zip((axes.xaxis, axes.yaxis), self.grid_centre_m, strict=False):
                axis.set_major_formatter(partial(_grid_text, centre))
            axes.locator_params(nbins=4)
        else:
            self._draw_ground(axes, window)
        axes.set(xlim=window[:2], ylim=window[2:])
        axes.tick_params(labelsize=LABEL_PT)
        if self.is_worldwide:
            axes.set_axis_off()
            axes.add_patch(Circle((0, 0), rim_km(self.projection), fill=False, color=FAINT, linewidth=0.5))
        else:
            _draw_scale_bar(axes, window, 1.015 if key_above else 0.025)
        return axes

    def _window(self, aspect: float) -> Window:
        if self.is_worldwide:
            x, y, reach_x, reach_y = 0.0, 0.0, *[1.01 * rim_km(self.projection)] * 2
        else:
            x, y = (float(each.min() + each.max()) / 2 for each in (self.east, self.north))
            reach_x, reach_y = (
                max(np.ptp(each) * (0.5 + _PADDING), self.least_reach_km) for each in (self.east, self.north)
            )
        reach_y = max(reach_y, reach_x / aspect)
        return Window(x - reach_y * aspect, x + reach_y * aspect, y - reach_y, y + reach_y)

    def _draw_ground(self, axes: Axes, window: Window) -> None:
        lines, (coasts, borders) = graticule(self.projection, window), outlines(self.projection, window)
        for line in lines:
            axes.plot(line.east, line.north, color=GRID, linewidth=0.4, zorder=0.5)
        axes.plot(*borders, color=RULE, linewidth=0.4, linestyle=(0, (4, 2)), zorder=0.6)
        axes.plot(*coasts, color=_COAST, linewidth=0.5, zorder=0.7)
        km_a_point = (window.east - window.west) / axes.bbox.width
        for axis, is_parallel in ((axes.xaxis, False), (axes.yaxis, True)):
            crossings = [] if self.is_worldwide else _crossings(lines, window, is_parallel)
            apart = np.diff([place for place, _ in crossings]).min(initial=np.inf) / km_a_point
            step = math.ceil(_LABEL_SPACING_PT[is_parallel] / max(apart, 1)) or 1
            axis.set_ticks([place for place, _ in crossings[::step]], [label for _, label in crossings[::step]])


def _grid_text(centre_m: float, km: float, _: object) -> str:
    return decimal_text(centre_m + 1000 * km, 0)


def _crossings(lines: list[GridLine], window: Window, is_parallel: bool) -> list[tuple[float, str]]:
    """Where the parallels meet the left edge, or the meridians the lower one."""
    edge, (low, high) = (window.west, window[2:]) if is_parallel else (window.south, window[:2])
    found = []
    for line in (line for line in lines if line.is_parallel == is_parallel):
        along, across = (line.east, line.north) if is_parallel else (line.north, line.east)
        for at in np.flatnonzero((along[:-1] - edge) * (along[1:] - edge) < 0)[:1]:
            place = across[at] + (across[at + 1] - across[at]) * (edge - along[at]) / (along[at + 1] - along[at])
            found += [(float(place), line.label)] if low < place < high else []
    return sorted(found)


def _draw_scale_bar(axes: Axes, window: Window, y: float) -> None:
    """`y` is a share of the map's height."""
    width_km = window.east - window.west
    power = 10.0 ** math.floor(math.log10(width_km / 4))
    km = max(digit * power for digit in (1, 2, 5) if digit * power <= width_km / 4)
    left = 0.03
    ends = [left, left + km / width_km]
    axes.plot(ends, [y, y], transform=axes.transAxes, color=TEXT, linewidth=1.2, solid_capstyle="butt", clip_on=False)
    text = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"
    axes.text(left, y + 0.0175, text, transform=axes.transAxes, size=LABEL_PT)
