"""What else fits the picks: the best epicentre at every depth, and any other minimum of the misfit.

The curvature at one minimum says nothing of the next, and layers put kinks in it, so depth errors come from here.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.location.hypocentre import Search, Solution
from seisviewer.model.motion import Floats

# With fewer spare picks than this, the residuals say too little about the errors, and the stated ones fill in.
_MIN_DEGREES_OF_FREEDOM = 4
# The profile is sampled at these multiples of the linearised depth error, and at this many depths over the whole range.
_NEAR_SIGMAS, _WHOLE_RANGE = np.array([-3.0, -1.8, -0.8, 0.8, 1.8, 3.0]), 12
_ONE_SIGMA, _RANGE_CONFIDENCE = 0.6827, 0.95
# A rival is so far off that it is reported until ruled out with about 99% confidence: this many times the 95% limit.
_RIVAL_MARGIN = 1.35
# A dip in the profile may lie between two depths, so one is followed up if it comes within this many times the limit.
_WORTH_FOLLOWING = 3.0
# Minima closer than this share of the network's aperture, up to a length, are one with a bumpy floor.
_SAME_PLACE_SHARE, _SAME_PLACE_KM = 0.1, 8.0
# Rivals that are nearer to each other than this share of their distance from the solution count as one.
_SAME_RIVAL_SHARE, _MOST_RIVALS = 0.4, 3


class RivalMinimum(NamedTuple):
    """`excess` is how much worse it fits, as chi-squared; it is negative if it fits better."""

    trial: Floats
    rms_s: float
    excess: float


class Noise(NamedTuple):
    """How many times the stated variance the picks really have, and how many degrees of freedom say so."""

    variance: float
    freedom: int

    @classmethod
    def of(cls, search: Search, solution: Solution) -> "Noise":
        """After Jordan and Sverdrup (1981)."""
        unknowns = (3 if search.is_depth_fixed else 4) + search.observed.unknown_clocks
        spare = max(int(np.count_nonzero(solution.weights)) - unknowns, 0)
        freedom = max(spare, _MIN_DEGREES_OF_FREEDOM)
        misfit = float(solution.weights @ solution.residuals_s**2)
        return cls(max((misfit + freedom - spare) / freedom, 1e-4), freedom)

    @property
    def limit(self) -> float:
        """Student's t for 95%, by its series in 1 / freedom."""
        return 1.96 + 2.37 / self.freedom + 3.5 / self.freedom**2

    def ellipse_scale(self, confidence: float) -> float:
        """In variances: twice the F(2, freedom) quantile, which has this closed form."""
        return float(self.freedom * ((1 - confidence) ** (-2 / self.freedom) - 1))


@dataclass(frozen=True, slots=True)
class MisfitProfile:
    """All but `rivals`, best first, describe the solution's own minimum.

    `depth_error_km` either way holds 68% of the probability, and `depth_range_km` 95%. `trade_off` is the covariance
    of the trial that the depth's error brings with it.
    """

    depth_error_km: float
    depth_range_km: tuple[float, float]
    trade_off: Floats
    rivals: tuple[RivalMinimum, ...]


def misfit_profile(search: Search, solution: Solution) -> MisfitProfile:
    noise, best = Noise.of(search, solution), solution.trial
    depths = _depths(search, solution, noise)
    held = np.tile(best, (len(depths), 1))
    held[:, 2] = depths
    starts = np.vstack([held, search.mirrored(best), solution.also_reached])
    trials, excess, rms = _fitted(search, solution, noise, starts, np.arange(len(starts)) < len(depths))
    order = np.argsort(np.append(depths, best[2]), kind="stable")
    nodes = np.vstack([trials[: len(depths)], best])[order]
    sigmas = np.sqrt(np.maximum(np.append(excess[: len(depths)], 0)[order], 0))
    near_km = min(_SAME_PLACE_SHARE * search.aperture_km, _SAME_PLACE_KM)
    low, high = _own_range(nodes[:, 2], sigmas, best[2], noise.limit, near_km)

    found = list(zip(trials, rms.tolist(), excess.tolist(), strict=True))[len(depths) :]
    padded = np.pad(sigmas, 1, constant_values=np.inf)
    dips = (sigmas <= np.minimum(padded[:-2], padded[2:])) & (sigmas < _WORTH_FOLLOWING * noise.limit)
    dips &= (nodes[:, 2] < low) | (nodes[:, 2] > high) | np.append(excess[: len(depths)] < -1, False)[order]
    if dips.any():
        trials, excess, rms = _fitted(search, solution, noise, nodes[dips], False)
        found += zip(trials, rms.tolist(), excess.tolist(), strict=True)

    def at(depth_km: float) -> Floats:
        return np.array([np.interp(depth_km, nodes[:, 2], column) for column in nodes.T])

    spread = np.linalg.inv(covariance_at_fixed_depth(search, solution, noise)[:2, :2])
    rivals: list[RivalMinimum] = []
    for rival in sorted((RivalMinimum(*each) for each in found), key=lambda rival: rival.excess):
        aside = (rival.trial - at(rival.trial[2]))[:2]
        elsewhere = np.hypot(*aside) > near_km and aside @ spread @ aside > noise.ellipse_scale(_RANGE_CONFIDENCE)
        is_other = elsewhere or not low - near_km <= rival.trial[2] <= high + near_km or rival.excess < -1
        apart_km = max(near_km, _SAME_RIVAL_SHARE * float(np.linalg.norm((rival.trial - best)[:3])))
        is_new = all(np.linalg.norm((rival.trial - other.trial)[:3]) > apart_km for other in rivals)
        if rival.excess < (_RIVAL_MARGIN * noise.limit) ** 2 and is_other and is_new:
            rivals.append(rival)

    error_km = _half_width(nodes[:, 2], sigmas, best[2], (low, high), noise)
    sides = np.array([at(depth) - best for depth in np.clip([best[2] - error_km, best[2] + error_km], low, high)])
    reach = np.sum(sides[:, 2] ** 2)
    trade_off = sides.T @ sides * (error_km**2 / reach if reach else 0.0)
    return MisfitProfile(error_km, (low, high), trade_off, tuple(rivals[:_MOST_RIVALS]))


def covariance_at_fixed_depth(search: Search, solution: Solution, noise: Noise) -> Floats:
    """Of the trial, linearised."""
    jacobian = solution.jacobian * [1, 1, 0, 1]
    covariance = _covariance(search, jacobian, solution.weights / noise.variance)
    covariance[2, 2] = 0
    return covariance


def _covariance(search: Search, jacobian: Floats, weights: Floats) -> Floats:
    # What the picks leave open is reported as very uncertain, not as infinite.
    widest = np.array([1000.0, 1000.0, min(5 * search.aperture_km, 100), 1000.0])
    return np.linalg.inv((jacobian.T * weights) @ jacobian + np.diag(widest**-2.0))


def _depths(search: Search, solution: Solution, noise: Noise) -> Floats:
    if search.is_depth_fixed:
        return np.zeros(0)
    depth_km = solution.trial[2]
    top, bottom = min(search.depth_limits_km[0], depth_km), max(search.deepest_plausible_km, depth_km)
    error_km = np.sqrt(_covariance(search, solution.jacobian, solution.weights / noise.variance)[2, 2])
    whole = top + np.geomspace(min(search.aperture_km, bottom - top + 1) / 40, bottom - top + 1e-3, _WHOLE_RANGE - 1)
    near = depth_km + _NEAR_SIGMAS * min(error_km, (bottom - top) / 8)
    return np.setdiff1d(np.clip([top, *whole, *near], top, bottom), [depth_km])


def _fitted(
    search: Search, solution: Solution, noise: Noise, starts: Floats, held: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The trials that these descend to, with the excess of their misfit over the solution's, and their RMS."""
    used = ~solution.outliers
    trials, residuals = search.nearest_minima(starts, used, held, min(search.depth_limits_km[0], solution.trial[2]))
    excess = (solution.chi_squared(residuals) - solution.chi_squared(solution.residuals_s)) / noise.variance
    return trials, excess, np.sqrt(np.mean(residuals[:, used] ** 2, axis=1))


def _own_range(depths: Floats, sigmas: Floats, best_km: float, limit: float, near_km: float) -> tuple[float, float]:
    """The depths around the best that fit within the limit, across any ridge that is narrower than `near_km`."""
    ends = []
    for side in (slice(None, None, -1), slice(None)):
        km, misfit = depths[side], sigmas[side]
        last = int(np.flatnonzero(km == best_km)[0])
        for node in np.flatnonzero(misfit <= limit):
            if node == last + 1 or (node > last and abs(km[node] - km[last]) <= near_km):
                last = int(node)
        ends.append(float(np.interp(limit, misfit[last : last + 2], km[last : last + 2])))
    return ends[0], ends[1]


def _half_width(depths: Floats, sigmas: Floats, best_km: float, within: tuple[float, float], noise: Noise) -> float:
    km = np.linspace(*within, 201)
    likelihood = (1 + np.interp(km, depths, sigmas) ** 2 / noise.freedom) ** (-(noise.freedom + 1) / 2)
    order = np.argsort(away := np.abs(km - best_km))
    held = np.cumsum(likelihood[order])
    return float(np.interp(_ONE_SIGMA / _RANGE_CONFIDENCE * held[-1], held, away[order]))
