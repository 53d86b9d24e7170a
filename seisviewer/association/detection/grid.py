"""Trial hypocentres for association: close together where stations are, and sparser away from them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.moving import Indices
from seisviewer.location.geodesy import Projection
from seisviewer.location.travel_times import Rays, trace_rays
from seisviewer.model.corrections import StationCorrection
from seisviewer.model.motion import Floats, Singles
from seisviewer.model.times import nanoseconds
from seisviewer.model.velocity import VelocityModel

# Latitude, longitude and elevation in metres.
Site = tuple[float, float, float]

# A cell is split until it is no wider than this share of the distance to its fourth nearest station.
_CELL_SHARE = 0.25
_MAX_CELLS = 20_000
_SMALLEST_CELL_KM = 0.02
# One stray far station must not make every tile read hours of data.
_REACH_LIMITS_S = (10.0, 200.0)
_DEEPEST_KM = 200.0
# An event is sought only from the onsets of the stations nearest to it, and first judged by a few more.
ANCHOR_STATIONS = 4
_JUDGING_STATIONS = 16
# A source anywhere in a cell shifts one station against another by about this share of the time to cross it.
CELL_BLUR = 0.25
# An onset strays by a floor plus a share of the root of its travel time; at regional distances by a share of the time
# itself. S strays farther than P.
_WIDTH_FLOOR_S, _WIDTH_ROOT_SHARE, _WIDTH_SHARE, _S_WIDENING = 0.02, 0.06, 0.017, 1.3
# The grid reaches the network's width beyond its edge, within these limits, and always down through the crust.
_MARGIN_LIMITS_KM, _CRUST_KM = (15.0, 300.0), 30.0
_UPPER_CRUST_KM = 20.0
_RAYS_AT_ONCE = 20_000
_CORNERS = np.array(list(product((-0.25, 0.25), repeat=3)))


class Nodes(NamedTuple):
    """The cells near one station. Each has, nearest station first, the rows to look in and what to expect there.

    Row 2k is station k's P, and row 2k + 1 its S. Delays count from the anchor station's P.
    """

    cells: Floats
    rows: Indices
    delays_s: Singles
    tolerances: Singles


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    """A cell is east, north, depth, width and height, in km. `reach_s` is the longest that an event's onsets can last.

    `corrections` has one entry a site, or none at all. The time of a trial counts from `start`. `delays_s`, of each
    site's P and S, come on top of the corrections.
    """

    model: VelocityModel
    projection: Projection
    sites: Floats
    anchored: tuple[Nodes, ...]
    reach_s: float
    corrections: tuple[StationCorrection | None, ...] = ()
    start: int = 0
    delays_s: Floats | float = 0.0

    def corrected(self, corrections: Iterable[StationCorrection | None], start: int, time: int) -> "Grid":
        """The cells are too coarse for regional delays, so they take the overall ones, and the clocks at `time`."""
        own = tuple(corrections)
        if not any(own):
            return self
        lags_s = np.array([[one.lag_s(wave, time) if one else 0 for wave in "PS"] for one in own])
        return replace(self, anchored=self._anchored_with(lags_s), corrections=own, start=start)

    def delayed(self, delays_s: Floats) -> "Grid":
        return replace(self, anchored=self._anchored_with(delays_s), delays_s=self.delays_s + delays_s)

    def _anchored_with(self, lags_s: Floats) -> tuple[Nodes, ...]:
        lags = lags_s.ravel().astype(np.float32)
        return tuple(
            nodes._replace(delays_s=nodes.delays_s + (lags - lags[2 * station]).take(nodes.rows))
            for station, nodes in enumerate(self.anchored)
        )

    def lags_s(self, trial: Floats) -> Floats:
        """How much later than in the model a trial's P and S show on each site's record."""
        if not self.corrections:
            return np.zeros((len(self.sites), 2)) + self.delays_s
        latitude, longitude = map(float, self.projection.to_degrees(*trial[:2]))
        time, epicentre = self.start + nanoseconds(trial[3]), (latitude, longitude)
        lags_s = [[one.lag_s(wave, time, epicentre) if one else 0.0 for wave in "PS"] for one in self.corrections]
        return np.array(lags_s) + self.delays_s


def rays_to(model: VelocityModel, sites: Floats, places: Floats) -> Rays:
    """From places to sites, both as east, north and depth in their last axis; a last axis for P and S is added.

    P is the first arrival. S is the crustal wave, since Sn is usually lost in the P coda.
    """
    km = np.hypot(places[..., 0] - sites[..., 0], places[..., 1] - sites[..., 1])
    return trace_rays(model, [False, True], km[..., None], places[..., 2:3], -1000 * sites[..., 2:3], [False, True])


def timing_widths(travel_s: Floats) -> Floats:
    """How far an onset typically strays from a layered model's time; the last axis is P and S."""
    near = _WIDTH_FLOOR_S + _WIDTH_ROOT_SHARE * np.sqrt(travel_s)
    return np.maximum(near, _WIDTH_SHARE * travel_s) * [1.0, _S_WIDENING]


def tolerances_of(widths_s: Floats | Singles) -> Singles:
    """What Laplace errors of these widths cost in log-likelihood, on a new last axis: at best, and per second."""
    tolerances = np.empty((*widths_s.shape, 2), dtype=np.float32)
    tolerances[..., 0], tolerances[..., 1] = np.log(2 * widths_s), 1 / widths_s
    return tolerances


@lru_cache(maxsize=4)
def grid_for(places: tuple[Site, ...], model: VelocityModel) -> Grid:
    latitudes, longitudes, elevations = np.array(places).T
    projection = Projection.around(latitudes, longitudes)
    sites = np.column_stack([*projection.to_km(latitudes, longitudes), elevations / -1000])
    cells = _cells(sites)
    nearest = np.argsort(_distances(cells, sites), axis=1, kind="stable")[:, :_JUDGING_STATIONS]
    parts = np.array_split(np.arange(len(cells)), nearest.size // _RAYS_AT_ONCE + 1)
    travel = np.concatenate([rays_to(model, sites[nearest[part]], cells[part, None]).time_s for part in parts])
    slowness = travel / np.linalg.norm(cells[:, None, :3] - sites[nearest], axis=2)[..., None]
    widths = np.hypot(timing_widths(travel), CELL_BLUR * cells[:, 3, None, None] * slowness)
    rows = 2 * nearest[..., None] + np.arange(2)
    anchored = []
    for station in range(len(sites)):
        near, rank = np.nonzero(nearest[:, :ANCHOR_STATIONS] == station)
        delays = travel[near] - travel[near, rank, 0][:, None, None]
        anchored.append(Nodes(cells[near], rows[near], delays.astype(np.float32), tolerances_of(widths[near])))
    across_km = np.hypot(*np.ptp(sites[:, :2], axis=0))
    reach_s = float(rays_to(model, np.zeros(3), np.array([across_km, 0, 0])).time_s[1])
    return Grid(model, projection, sites, tuple(anchored), float(np.clip(reach_s, *_REACH_LIMITS_S)))


def _distances(cells: Floats, sites: Floats) -> Floats:
    return np.sqrt(sum((cells[:, None, axis] - sites[:, axis]) ** 2 for axis in range(3)))


def _cells(sites: Floats) -> Floats:
    """An octree that reaches at least the network's width beyond its edge."""
    aperture = max(float(np.ptp(sites[:, :2], axis=0).max()), 0.1)
    width = aperture + 2 * float(np.clip(aperture, *_MARGIN_LIMITS_KM))
    top = min(float(np.median(sites[:, 2])), 0.0)
    bottom = max(sites[:, 2].max(), 0) + np.clip(aperture / 2, _CRUST_KM, _DEEPEST_KM)
    middle = (sites[:, :2].min(axis=0) + sites[:, :2].max(axis=0)) / 2
    open_cells = np.array([[*middle, top + width / 2]])
    done: list[Floats] = []
    while len(open_cells):
        fourth = np.sort(_distances(open_cells, sites), axis=1)[:, min(ANCHOR_STATIONS, len(sites)) - 1]
        split = (width > _CELL_SHARE * fourth) & (width > _SMALLEST_CELL_KM)
        if sum(map(len, done)) + len(open_cells) + 4 * split.sum() > _MAX_CELLS:
            split[:] = False
        done.append(np.column_stack([open_cells[~split], np.full(((~split).sum(), 2), width)]))
        open_cells = (open_cells[split, None] + width * _CORNERS).reshape(-1, 3)
        width /= 2
        open_cells = open_cells[open_cells[:, 2] - width / 2 < bottom]
    cells = np.concatenate(done)
    # The middle of a wide cell lies in the mantle, from where no Sg comes, so the upper crust gets a flat one too.
    flat = cells[(cells[:, 4] > _CRUST_KM) & (cells[:, 2] - cells[:, 4] < top)]
    flat[:, 2], flat[:, 4] = top + _UPPER_CRUST_KM / 2, _UPPER_CRUST_KM
    return np.concatenate([flat, cells])
