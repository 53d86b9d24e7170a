"""From picks to an origin, with its errors and residuals."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seisviewer.location.geodesy import Projection, azimuth_of, azimuthal_gap, distance_azimuth
from seisviewer.location.hypocentre import DEEPEST_KM, Search, Solution, expected_errors, find_outliers
from seisviewer.location.local_grid import SMALLEST_ARRAY_M, array_width_m, grid_centre
from seisviewer.location.misfit_profile import MisfitProfile, Noise, covariance_at_fixed_depth, misfit_profile
from seisviewer.location.observations import Observations, observations_of, usable_observations
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km, distant_travel_time_s, is_distant_phase
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import OWN_METHOD, Arrival, Ellipse, Origin, RivalHypocentre
from seisviewer.model.ids import content_id
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Branch, Pick
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds, round_time, seconds
from seisviewer.model.velocity import VelocityModel

CONFIDENCE = 0.68
# Most earthquakes are in the crust. Below this, a depth has to fit better in proportion to be preferred to a rival.
_CRUSTAL_KM = 30.0
# Minima whose chi-squared differ by less than this cannot be told apart with 95% confidence.
_AS_GOOD = 3.84
# A depth is unconstrained if its 95% range is longer than the depth itself, and than this share of the network's
# aperture up to a length: a shallow source under a wide network is still known to be shallow.
_RESOLVED_SHARE, _RESOLVED_KM = 0.5, 20.0
# Within this of the projection's centre, distances on the plane are as good as those on the ellipsoid.
_RECENTRE_KM = 60.0
# Weights are rounded to this, and zero is kept for picks that do not count.
_MIN_WEIGHT = 1e-4
# Stored residuals differ from fresh ones by less than this, through rounding and the projection.
_SAME_RESIDUAL_S = 0.005
# Delays change far more slowly with the epicentre than travel times do, so they settle within a few rounds.
_REGIONAL_ROUNDS, _SETTLED_DELAY_S = 4, 0.005


class CannotLocate(SeisViewerError):
    """The picks do not fix a hypocentre."""


def locate(
    picks: Iterable[Pick],
    stations: Stations,
    model: VelocityModel,
    *,
    fixed_depth_km: float | None = None,
    start: Origin | None = None,
    expected: Origin | None = None,
    confidence: float = CONFIDENCE,
) -> Origin:
    """The origin that best fits the P and S picks in use. `start` is tried beside the coarse search's best.

    Of minima that the picks cannot tell apart, the one nearest to an `expected` origin is taken. Unused picks get a
    residual and weight 0. The ellipse holds the epicentre with probability `confidence`, and depth and time errors
    hold theirs with 68%.
    """
    if grid_centre(stations) and (width := array_width_m(stations)) < SMALLEST_ARRAY_M:
        raise CannotLocate(f"the array is {width:.2g} m across, and the locator needs {SMALLEST_ARRAY_M:g} m")
    picks = list(picks)
    live = [pick for pick in picks if pick.wave and not pick.rejected]
    observed = usable_observations(picks, stations)
    _check_enough(observed, live, stations, 4 if fixed_depth_km is None else 3)
    search = Search.of(observed, model, fixed_depth_km)
    given = (_trial(search, origin) for origin in (start, expected) if origin and origin.epicentre)
    search, solution = _solved(search, np.vstack([search.coarse_trials(), *given]), fixed_depth_km)
    profile = misfit_profile(search, solution)
    if (better := _preferred_rival(search, solution, profile, expected)) is not None:
        first = solution.trial, search.projection
        search, solution = _solved(search, better[None], fixed_depth_km)
        left = np.append(search.projection.to_km(*first[1].to_degrees(*first[0][:2])), first[0][2:])
        profile = misfit_profile(search, solution._replace(also_reached=left[None]))
    if np.hypot(solution.trial[0] - search.east, solution.trial[1] - search.north).min() > FLAT_EARTH_KM:
        raise CannotLocate(f"the picks point more than {FLAT_EARTH_KM:g} km away, too far for a layered model")
    if fixed_depth_km is None and solution.trial[2] >= DEEPEST_KM:
        raise CannotLocate("the picks fit no depth: the source may be distant, or fix the depth")
    origin = _origin(search, solution, profile, confidence)
    if not any(pick.unused or pick.s_minus_p_only for pick in picks):
        return origin
    idle = {pick.id for pick in live} - {pick.id for pick in observed.picks}
    unweighted = (one for one in arrivals_for(origin, picks, stations, model) if one.pick_id in idle)
    return replace(origin, arrivals=(*origin.arrivals, *unweighted))


def arrivals_for(
    origin: Origin, picks: Iterable[Pick], stations: Stations, model: VelocityModel
) -> tuple[Arrival, ...]:
    """How the picks fit an origin from anywhere. Rejected, unused and later teleseismic ones have weight 0."""
    picks = list(picks)
    observed = observations_of(picks, stations)
    arrivals = _direct_arrivals(origin, observed, model)
    if origin.method == OWN_METHOD and observed.branches.any() and not _are_stored(arrivals, origin):
        # The first release timed Pn as the first arrival, and Pg as the first crustal ray. Its origins still hold.
        branches = np.isin(observed.branches, (Branch.CRUSTAL, Branch.GUIDED)) * np.intp(Branch.CRUSTAL)
        if _are_stored(as_released := _direct_arrivals(origin, replace(observed, branches=branches), model), origin):
            arrivals = as_released
    later = (_later_arrival(origin, pick, stations) for pick in picks if not pick.wave and is_distant_phase(pick.phase))
    return (*arrivals, *filter(None, later))


def _are_stored(arrivals: Iterable[Arrival], origin: Origin) -> bool:
    stored = {arrival.pick_id: arrival.residual_s for arrival in origin.arrivals}
    pairs = ((arrival.residual_s, stored.get(arrival.pick_id)) for arrival in arrivals)
    return all(abs(new - old) < _SAME_RESIDUAL_S for new, old in pairs if new is not None and old is not None)


def _later_arrival(origin: Origin, pick: Pick, stations: Stations) -> Arrival | None:
    station = stations.find_sensor(pick.channel, pick.time)
    if not (origin.epicentre and station and station.position):
        return None
    km, azimuth, _ = map(float, distance_azimuth(*origin.epicentre, *station.position))
    if km <= FLAT_EARTH_KM:
        return None
    clock_s = station.correction.clock_correction_s(pick.time) if station.correction else 0.0
    observed_s = seconds(pick.corrected_time - origin.time) + clock_s
    late_s = observed_s - distant_travel_time_s(pick.phase, km, assumed_depth_km(origin))
    residual_s = None if math.isnan(late_s) else round(late_s, 4)
    return Arrival(pick.id, pick.phase, residual_s, round(km, 4), round(azimuth, 4), weight=0.0)


def _direct_arrivals(origin: Origin, observed: Observations, model: VelocityModel) -> tuple[Arrival, ...]:
    if not origin.epicentre or not observed.picks:
        return ()
    observed, depth_km = observed.from_source(origin.epicentre), assumed_depth_km(origin)
    km, azimuths, _ = distance_azimuth(*origin.epicentre, observed.latitudes, observed.longitudes)
    rays = observed.rays(model, km, depth_km)
    travel_s, takeoffs = rays.time_s, rays.takeoff_deg
    for far in np.flatnonzero(km > FLAT_EARTH_KM):
        travel_s[far], takeoffs[far] = distant_travel_time_s(observed.picks[far].wave, km[far], depth_km), np.nan
    # Delays make up for the layered model's errors, so they do not hold where iasp91 is used.
    travel_s = travel_s - observed.delays_s * (km > FLAT_EARTH_KM)
    known, travel_s = np.isfinite(travel_s), np.nan_to_num(travel_s)
    residuals = observed.without_clock_errors(observed.times_s + seconds(observed.start - origin.time) - travel_s)
    if observed.clock_means is not None:
        # Without both of its P and S, a station that gives only S−P has no residual.
        known &= ~observed.s_minus_p_only | (observed.clock_means @ known > 1 - 1e-9)
    residuals[~known] = np.nan
    sigmas = expected_errors(observed, travel_s)
    live = observed.usable & known
    outliers = np.zeros_like(live)
    if live.any():
        outliers[live] = find_outliers(residuals[live], sigmas[live])
    weights = np.where(live & ~outliers, sigmas**-2, 0)
    return _arrivals(observed, residuals, km, azimuths, takeoffs, weights, outliers)


def _check_enough(observed: Observations, live: list[Pick], stations: Stations, needed: int) -> None:
    places = len(set(zip(observed.latitudes, observed.longitudes, observed.elevations_m, strict=True)))
    count = len(observed.picks) - observed.unknown_clocks
    if count >= needed and places >= 3:
        return
    reason = f"needs {needed} P or S picks at 3 stations; has {count} at {places}"
    if unused := sum(pick.unused for pick in live):
        reason += f" ({unused} with weight 0)"
    if any(pick.s_minus_p_only for pick in live):
        reason += " (an S−P counts as one)"
    placed = {pick.station_id for pick in observations_of(live, stations).picks}
    unplaced = sorted({pick.station_id for pick in live} - placed)
    if unplaced:
        others = f" and {len(unplaced) - 3} more" if len(unplaced) > 3 else ""
        reason += f" (no coordinates for {', '.join(map(str, unplaced[:3]))}{others})"
    raise CannotLocate(reason)


def _epicentre(search: Search, solution: Solution) -> Projection:
    return Projection(*map(float, search.projection.to_degrees(*solution.trial[:2])))


def _trial(search: Search, origin: Origin) -> Floats:
    assert origin.epicentre
    since_s = seconds(origin.time - search.observed.start)
    return np.array([*search.projection.to_km(*origin.epicentre), assumed_depth_km(origin), since_s])


def _solved(search: Search, trials: Floats, fixed_depth_km: float | None) -> tuple[Search, Solution]:
    solution = search.solve(trials)
    reached, projection = solution.also_reached.copy(), search.projection
    if _RECENTRE_KM < np.hypot(*solution.trial[:2]) <= FLAT_EARTH_KM:
        search = Search.of(search.observed, search.model, fixed_depth_km, _epicentre(search, solution))
        solution = search.solve(solution.trial[None] * [0, 0, 1, 1])
        reached = reached[np.hypot(*reached.T[:2]) <= FLAT_EARTH_KM]
        reached[:, 0], reached[:, 1] = search.projection.to_km(*projection.to_degrees(*reached.T[:2]))
    if search.observed.varies_with_source:
        search, solution = _with_regional_delays(search, solution)
    return search, solution._replace(also_reached=reached)


def _preferred_rival(
    search: Search, solution: Solution, profile: MisfitProfile, expected: Origin | None
) -> Floats | None:
    """The trial to move to, if any."""
    candidates = [(solution.trial, 0.0), *((rival.trial, rival.excess) for rival in profile.rivals)]
    if expected and expected.epicentre:
        aim, worst = _trial(search, expected), min(excess for _, excess in candidates) + _AS_GOOD
        costs = [math.dist(trial[:3], aim[:3]) if excess <= worst else math.inf for trial, excess in candidates]
    else:
        costs = [excess + 2 * math.log(max(trial[2] / _CRUSTAL_KM, 1)) for trial, excess in candidates]
    best = int(np.argmin(costs))
    return candidates[best][0] if best else None


def _with_regional_delays(search: Search, solution: Solution) -> tuple[Search, Solution]:
    """Takes the delays for the epicentre and solves again, in turns. The residuals are those of the last epicentre."""
    for rounds_left in reversed(range(_REGIONAL_ROUNDS)):
        epicentre, before = _epicentre(search, solution), search.observed.delays_s
        search = replace(search, observed=search.observed.from_source((epicentre.latitude, epicentre.longitude)))
        if not rounds_left or np.abs(search.observed.delays_s - before).max() < _SETTLED_DELAY_S:
            break
        solution = search.solve(solution.trial[None])
    return search, solution._replace(residuals_s=search.evaluate(solution.trial[None])[0][0])


def _origin(search: Search, solution: Solution, profile: MisfitProfile, confidence: float) -> Origin:
    observed, used, epicentre = search.observed, ~solution.outliers, _epicentre(search, solution)
    place = round(epicentre.latitude, 6), round(epicentre.longitude, 6), round(float(solution.trial[2]), 4)
    time = round_time(observed.start + nanoseconds(solution.trial[3]), 100_000)
    km, azimuths, _ = distance_azimuth(*place[:2], observed.latitudes, observed.longitudes)
    rays = observed.rays(search.model, km, place[2])
    # Taken anew at the epicentre, since north there is not the projection's north.
    towards = np.radians(azimuths)
    jacobian = solution.jacobian.copy()
    jacobian[:, :2] = -observed.without_clock_errors(
        rays.horizontal_slowness * np.array([np.sin(towards), np.cos(towards)])
    ).T
    noise, residuals = Noise.of(search, solution), solution.residuals_s
    covariance = covariance_at_fixed_depth(search, solution._replace(jacobian=jacobian), noise) + profile.trade_off
    variances, axes = np.linalg.eigh(covariance[:2, :2])
    minor, major = np.sqrt(np.abs(variances) * noise.ellipse_scale(confidence)).round(4).tolist()
    origin = Origin(
        time,
        *place,
        time_error_s=round(math.sqrt(abs(covariance[3, 3])), 4),
        ellipse=Ellipse(major, minor, round(float(azimuth_of(*axes[:, 1])) % 180, 1) % 180, confidence),
        rms_s=round(float(np.sqrt(np.mean(residuals[used] ** 2))), 4),
        gap_deg=round(azimuthal_gap(azimuths[used]), 1),
        fixed_depth=search.is_depth_fixed,
        arrivals=_arrivals(observed, residuals, km, azimuths, rays.takeoff_deg, solution.weights, solution.outliers),
        method=OWN_METHOD,
        id=content_id("origin", time, *place, observed.picks[0].id),
        rivals=tuple(_rival_hypocentre(search, rival.trial, rival.rms_s) for rival in profile.rivals),
        used_stations=len({pick.station_id for pick, counts in zip(observed.picks, used, strict=True) if counts}),
    )
    if search.is_depth_fixed:
        return origin
    low, high = profile.depth_range_km
    resolved_km = max(place[2] - search.depth_limits_km[0], min(_RESOLVED_SHARE * search.aperture_km, _RESOLVED_KM))
    return replace(
        origin,
        depth_error_km=round(profile.depth_error_km, 4),
        depth_at_limit=solution.at_upper_limit,
        depth_range_km=(round(low, 2), round(high, 2)),
        depth_unconstrained=bool(high - low > resolved_km),
    )


def _rival_hypocentre(search: Search, trial: Floats, rms_s: float) -> RivalHypocentre:
    latitude, longitude = map(float, search.projection.to_degrees(*trial[:2]))
    return RivalHypocentre(round(latitude, 4), round(longitude, 4), round(float(trial[2]), 2), round(rms_s, 3))


def _arrivals(
    observed: Observations,
    residuals_s: Floats,
    distances_km: Floats,
    azimuths: Floats,
    takeoffs: Floats,
    weights: Floats,
    outliers: NDArray[np.bool_],
) -> tuple[Arrival, ...]:
    shares = np.where(weights > 0, np.maximum(weights / (weights.max() or 1), _MIN_WEIGHT), 0)
    figures = np.column_stack([residuals_s, distances_km, azimuths, takeoffs, shares]).round(4)
    arrivals = []
    for pick, row, outlier in zip(observed.picks, figures.tolist(), outliers.tolist(), strict=True):
        residual, km, azimuth, takeoff, weight = (None if math.isnan(value) else value for value in row)
        arrivals.append(Arrival(pick.id, pick.phase, residual, km, azimuth, takeoff, weight, outlier))
    return tuple(arrivals)
