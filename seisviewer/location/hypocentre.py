"""The search for a hypocentre: a coarse grid, then damped, reweighted least squares from several depths at once.

A trial is a row of east (km), north (km), depth (km) and origin time (s), in a projection around the first station.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.location.geodesy import Projection
from seisviewer.location.observations import Observations
from seisviewer.location.travel_times import packed_layers, trace_rays
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Branch
from seisviewer.model.velocity import VelocityModel
from seisviewer.native.kernels import kernels

DEEPEST_KM = 700.0
# No layered model predicts better than this share of the travel time, however sharp the onset.
_MODEL_ERROR = 0.007
# Beyond the crossover, which P and S reach after about these times, Pg and Sg emerge from the coda of Pn and Sn. Their
# onsets scatter by this share of the further travel time.
_CROSSOVER_P_S, _CROSSOVER_S_S, _GUIDED_ERROR = 25.0, 44.0, 0.035
# Cauchy's loss of this width is 95% as efficient as least squares on Gaussian errors.
_CAUCHY_WIDTH = 2.385
# On Gaussian errors it curves about 0.8 times as much as least squares; much less means a few wild residuals.
_LEAST_CURVATURE = 0.6
_OUTLIER_SIGMAS = 4.0
MAD_TO_SIGMA = 1.4826
# Starting depths, as shares of the network's aperture, which counts up to this size.
_START_DEPTH_SHARES = np.array([0.03, 0.1, 0.22, 0.45, 1.2])
_LARGEST_DEPTH_SCALE_KM = 60.0
# Below those, each start is this many times as deep as the last, down to where S−P rules a source out.
_DEEPER_START = 2.5
# No source is farther away than this for each second of S−P, even through the mantle.
_MOST_KM_PER_S_MINUS_P = 14.0
# The coarse grid reaches this many apertures from the first station, and at most this far beyond the network.
_GRID_REACH_APERTURES, _GRID_REACH_KM = 8, 600.0
_GRID_RINGS, _GRID_STEP_DEG = 14, 24
_UNKNOWNS = 4
# A source is sought above the first station if the fit below is no deeper than this many times the relief above it,
# starting at these shares of the relief. It is taken if the F ratio of the two misfits is this large: about 3 sigma.
_MIRROR_REACH, _RAISED_START_SHARES, _MIN_F_TO_RISE = 2.0, np.array([0.1, 0.5, 0.9]), 9.0


class Solution(NamedTuple):
    """`jacobian` is how each predicted time changes with the trial; `sigmas_s` include the model's error.

    `also_reached` are the trials at which the search's other starts ended.
    """

    trial: Floats
    residuals_s: Floats
    jacobian: Floats
    sigmas_s: Floats
    outliers: NDArray[np.bool_]
    at_upper_limit: bool
    also_reached: Floats

    def chi_squared(self, residuals_s: Floats) -> Floats:
        """Of other residuals too: the loss that this solution minimises, scaled to curve as least squares do."""
        used = ~self.outliers
        widths = self.sigmas_s * _scatter(np.abs(self.residuals_s / self.sigmas_s)[used])
        squares = (self.residuals_s / widths / _CAUCHY_WIDTH)[used] ** 2
        curvature = np.mean((1 - squares) / (1 + squares) ** 2)
        scale = (_CAUCHY_WIDTH * widths[0] / self.sigmas_s[0]) ** 2 / max(curvature, _LEAST_CURVATURE)
        return np.asarray(scale * (_loss(residuals_s / widths) @ used))

    @property
    def weights(self) -> Floats:
        return ~self.outliers / self.sigmas_s**2


def expected_errors(observed: Observations, travel_times_s: Floats) -> Floats:
    sigmas = np.hypot(observed.uncertainties_s, _MODEL_ERROR * travel_times_s)
    if (guided := observed.branches == Branch.GUIDED).any():
        beyond_s = np.maximum(travel_times_s - np.where(observed.shear, _CROSSOVER_S_S, _CROSSOVER_P_S), 0)
        sigmas = np.hypot(sigmas, _GUIDED_ERROR * guided * beyond_s)
    if observed.clock_means is None:
        return sigmas
    # The P and S of a difference share its error equally.
    pooled = np.sqrt(sigmas**2 @ observed.clock_means.T)
    return np.where(pooled > 0, pooled, sigmas)


def find_outliers(residuals_s: Floats, sigmas_s: Floats) -> NDArray[np.bool_]:
    """Residuals far beyond both their own expected error and the scatter of the rest."""
    misfits = np.abs(residuals_s) / sigmas_s
    return misfits > _OUTLIER_SIGMAS * _scatter(misfits)


def _scatter(misfits: Floats) -> Floats:
    """How many times larger the residuals are than expected; never below 1."""
    middle = np.sort(misfits, axis=-1)[..., misfits.shape[-1] // 2, None]
    return np.maximum(MAD_TO_SIGMA * middle, 1.0)


@dataclass(frozen=True, eq=False)
class Search:
    observed: Observations
    model: VelocityModel
    projection: Projection
    east: Floats
    north: Floats
    depth_limits_km: tuple[float, float]

    @classmethod
    def of(
        cls,
        observed: Observations,
        model: VelocityModel,
        fixed_depth_km: float | None,
        centre: Projection | None = None,
    ) -> "Search":
        projection = centre or Projection(float(observed.latitudes[0]), float(observed.longitudes[0]))
        # The first station to feel it is the best guess at the height of the ground above the source.
        surface_km = _depth_of(observed.elevations_m[0])
        limits = (surface_km, DEEPEST_KM) if fixed_depth_km is None else (fixed_depth_km, fixed_depth_km)
        return cls(observed, model, projection, *projection.to_km(observed.latitudes, observed.longitudes), limits)

    @cached_property
    def aperture_km(self) -> float:
        return max(float(np.hypot(np.ptp(self.east), np.ptp(self.north))), 0.05)

    @property
    def is_depth_fixed(self) -> bool:
        return self.depth_limits_km[0] == self.depth_limits_km[1]

    @property
    def deepest_plausible_km(self) -> float:
        """By the middle one of the stations' S−P, so that a wrong pick cannot rule the true depth out."""
        observed, (top, bottom) = self.observed, self.depth_limits_km
        times = {(pick.station_id, pick.wave): at for pick, at in zip(observed.picks, observed.times_s, strict=True)}
        lags = sorted(at - times[id_, "P"] for (id_, wave), at in times.items() if wave == "S" and (id_, "P") in times)
        if len(lags) < 2 or lags[len(lags) // 2] <= 0:
            return bottom
        return min(bottom, max(top, 0) + _MOST_KM_PER_S_MINUS_P * float(lags[len(lags) // 2]))

    def mirrored(self, trial: Floats) -> Floats:
        """Across the line that the stations lie nearest to. Stations on one line cannot tell the two apart."""
        places = np.array([self.east, self.north])
        centre, across = places.mean(axis=1), np.linalg.eigh(np.cov(places))[1][:, 0]
        return np.append(trial[:2] - 2 * across * (across @ (trial[:2] - centre)), trial[2:])

    def nearest_minima(
        self, trials: Floats, used: NDArray[np.bool_], keep_depth: ArrayLike, top_km: float
    ) -> tuple[Floats, Floats]:
        """Where each trial descends to, roughly, and the residuals there."""
        search = replace(self, depth_limits_km=(top_km, self.depth_limits_km[1]))
        return search._descend(trials, used, steps=6, tolerance=3e-2, keep_depth=keep_depth)[:2]

    def coarse_trials(self) -> Floats:
        """For each of a few depths, the node of a polar grid with the least absolute misfit."""
        observed, (top, bottom) = self.observed, self.depth_limits_km
        depths = top + min(self.aperture_km, _LARGEST_DEPTH_SCALE_KM) * _START_DEPTH_SHARES
        deeper = top + (depths[-1] - top) * _DEEPER_START ** np.arange(1, 9)
        depths = np.unique(np.minimum([*depths, *deeper[deeper < self.deepest_plausible_km]], bottom))
        reach_km = min(_GRID_REACH_APERTURES * self.aperture_km, self.aperture_km + _GRID_REACH_KM)
        radii = np.geomspace(self.aperture_km / 40, reach_km, _GRID_RINGS)
        angles = np.radians(np.arange(0, 360, _GRID_STEP_DEG) + _GRID_STEP_DEG / 2 * np.arange(len(radii))[:, None])
        east, north = (radii[:, None] * np.sin(angles)).ravel(), (radii[:, None] * np.cos(angles)).ravel()
        distances = np.hypot(east[:, None] - self.east, north[:, None] - self.north)

        knots = distances.max() * np.linspace(0, 1, 24) ** 3
        kinds, kind = np.unique(2 * observed.branches + observed.shear, return_inverse=True)
        branch, shear = np.divmod(kinds[:, None], 2)
        elevation_m = np.median(observed.elevations_m)
        tables = trace_rays(self.model, shear, knots, depths[:, None, None], elevation_m, branch).time_s
        # The phases' tables follow each other on one axis, so that one interpolation serves them all.
        shift = 2 * knots[-1]
        axis, wanted = (knots + shift * np.arange(len(kinds))[:, None]).ravel(), distances + shift * kind
        timed = ~observed.s_minus_p_only | observed.s_minus_p_only.all()
        trials = []
        for depth, table in zip(depths, tables, strict=True):
            implied = observed.times_s - np.interp(wanted, axis, table.ravel())
            origin = np.sort(implied[:, timed], axis=1)[:, timed.sum() // 2]
            best = np.abs(observed.without_clock_errors(implied - origin[:, None])).sum(axis=1).argmin()
            trials.append((east[best], north[best], depth, origin[best]))
        return np.array(trials)

    def solve(self, trials: Floats) -> Solution:
        """The best fit below the first station, or a clearly better one above it, up to the highest station.

        Over level ground a source and its mirror image in the air fit alike, so a slightly better fit is not enough.
        """
        below = self._best_fit(trials)
        (ground, bottom), summit = self.depth_limits_km, _depth_of(self.observed.elevations_m.max())
        if ground == bottom or summit == ground or below.trial[2] - ground > _MIRROR_REACH * (ground - summit):
            return below
        raised = np.tile(below.trial, (len(_RAISED_START_SHARES), 1))
        raised[:, 2] = ground + (summit - ground) * _RAISED_START_SHARES
        above = replace(self, depth_limits_km=(summit, bottom))._best_fit(raised)
        misfit_below, misfit_above = (_loss(fit.residuals_s / below.sigmas_s).sum() for fit in (below, above))
        spare = max(len(self.east) - self.observed.unknown_clocks - _UNKNOWNS, 1)
        clearly_better = (misfit_below - misfit_above) * spare > _MIN_F_TO_RISE * misfit_above
        return above if above.trial[2] < ground and clearly_better else below

    def _best_fit(self, trials: Floats) -> Solution:
        """Descend from every trial, take the best, set its outliers aside, and polish it."""
        everyone = np.ones(len(self.east), dtype=bool)
        trials, residuals, _, sigmas = self._descend(trials, everyone, steps=10, tolerance=1e-2)
        # Judged by one yardstick, or a distant trial would win by expecting large errors.
        misfits = np.abs(residuals) / sigmas.min(axis=0)
        best = _loss(misfits / _scatter(misfits).min()).sum(axis=1).argmin()
        outliers = find_outliers(residuals[best], sigmas[best])
        if (~outliers).sum() - self.observed.unknown_clocks < _UNKNOWNS:
            outliers[:] = False
        polished = self._descend(trials[best, None], ~outliers, steps=20, tolerance=1e-4)
        trial, residuals, jacobian, sigmas = (rows[0] for rows in polished)
        at_limit = bool(trial[2] <= self.depth_limits_km[0])
        return Solution(trial, residuals, jacobian, sigmas, outliers, at_limit, np.delete(trials, best, axis=0))

    def evaluate(self, trials: Floats) -> tuple[Floats, Floats, Floats]:
        """Residuals, Jacobians and expected errors, one row a trial."""
        east, north = trials[:, :1] - self.east, trials[:, 1:2] - self.north
        distances = np.maximum(np.hypot(east, north), 1e-9)
        rays = self.observed.rays(self.model, distances, trials[:, 2:3])
        along = rays.horizontal_slowness / distances
        slopes = along * east, along * north, rays.vertical_slowness, np.ones_like(along)
        jacobian = np.stack([self.observed.without_clock_errors(slope) for slope in slopes], axis=-1)
        residuals = self.observed.without_clock_errors(self.observed.times_s - trials[:, 3:] - rays.time_s)
        return residuals, jacobian, expected_errors(self.observed, rays.time_s)

    def _descend(
        self, trials: Floats, used: NDArray[np.bool_], steps: int, tolerance: float, keep_depth: ArrayLike | None = None
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """Levenberg–Marquardt on Cauchy's loss, whose width shrinks as the fit improves.

        With `keep_depth`, a flag for each trial, a rough answer is wanted, and each trial stops as soon as it has one.
        """
        top, bottom = self.depth_limits_km
        kept = np.full(len(trials), False if keep_depth is None else keep_depth, dtype=bool)
        settled_km = tolerance * min(self.aperture_km / 10, 10.0)
        if self.observed.clock_means is None and (compiled := kernels()):
            observed, starts, count = self.observed, len(trials), len(used)
            stations = self.east, self.north, observed.elevations_m
            picks = np.array(
                [*stations, observed.shear, observed.branches, observed.times_s, observed.uncertainties_s, used]
            )
            errors = _MODEL_ERROR, _CROSSOVER_P_S, _CROSSOVER_S_S, _GUIDED_ERROR, _CAUCHY_WIDTH, MAD_TO_SIGMA
            problem = packed_layers(self.model), picks, count, np.array([top, bottom, settled_km, *errors])
            fits = [np.empty((starts + 1, *shape)) for shape in ((4,), (count,), (count, 4), (count,))]
            fits[0][:-1] = trials
            compiled.descend(*problem, steps, keep_depth is not None, kept, starts, *fits)
            return fits[0][:-1], fits[1][:-1], fits[2][:-1], fits[3][:-1]
        trials = trials.copy()
        trials[:, 2] = np.clip(trials[:, 2], top, bottom)
        state = (trials, *self.evaluate(trials))
        damping = np.full(len(trials), 1e-3)
        moving = np.arange(len(trials))
        for _ in range(steps):
            trials, residuals, jacobian, sigmas = (rows[moving] for rows in state)
            widths = sigmas * _scatter(np.abs(residuals / sigmas)[:, used])
            weights = used / (widths**2 + (residuals / _CAUCHY_WIDTH) ** 2)
            gradient = np.einsum("tp,tpk->tk", weights * residuals, jacobian)
            held = ((trials[:, 2] <= top) & (gradient[:, 2] <= 0)) | ((trials[:, 2] >= bottom) & (gradient[:, 2] >= 0))
            free = np.ones_like(trials)
            free[held | kept[moving], 2] = 0
            movable = jacobian * free[:, None]
            normal = (movable * weights[..., None]).transpose(0, 2, 1) @ movable
            stiffness = damping[moving] * (normal[:, 0, 0] + normal[:, 1, 1] + 1e-9)
            normal += stiffness[:, None, None] * np.diag([1.0, 1, 1, 0])
            # With nothing but S−P, the origin time is free and stays where it started.
            normal[:, 3, 3] += self.observed.s_minus_p_only.all()
            step = np.linalg.solve(normal, (gradient * free)[..., None])[..., 0]
            moved = trials + step
            moved[:, 2] = np.clip(moved[:, 2], top, bottom)
            after = (moved, *self.evaluate(moved))
            better = (_loss(after[1] / widths) - _loss(residuals / widths)) @ used < 0
            for old, new in zip(state, after, strict=True):
                old[moving[better]] = new[better]
            eased, stiffened = np.maximum(damping[moving] / 8, 1e-7), np.maximum(damping[moving] * 10, 1e-2)
            damping[moving] = np.where(better, eased, stiffened)
            settled = np.abs(step[:, :3]).max(axis=1) < settled_km
            if settled.all():
                break
            moving = moving if keep_depth is None else moving[~settled]
        return state


def _depth_of(elevation_m: float) -> float:
    """Of the ground at a sensor. One below sea level is in a borehole or under water, with rock or sea above it."""
    return -max(float(elevation_m), 0.0) / 1000


def _loss(misfits: Floats) -> Floats:
    return np.log1p((misfits / _CAUCHY_WIDTH) ** 2)
