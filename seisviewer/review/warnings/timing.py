"""How each pick's time stands to the event's other picks: by the location if there is one, or else by Wadati's line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km
from seisviewer.location.rays.layered import moho_km
from seisviewer.location.travel_times import trace_rays
from seisviewer.location.wadati import WadatiFit
from seisviewer.model.event import OWN_METHOD, Arrival, Origin
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick, untimed_stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.review.warnings.leave_one_out import Readings, left_out

USUAL_VP_VS = 1.73
# How far the solution may move, in the median travel time. An imported origin had other picks behind it.
_OWN_SHIFT, _IMPORTED_SHIFT = 0.3, 0.1
# How wrong all the model's velocities may be together, and those of S by themselves, as shares.
_VELOCITY_ERROR, _SHEAR_ERROR = 0.015, 0.005
# How wrong the depth of the Moho may be, as a share: about 5 km under a continent.
_MOHO_ERROR = 0.15
# How wrong the slope of the Wadati line may be.
_SLOPE_ERROR = 0.1
# A path that is longer than this runs through the mantle, which is better known than the crust.
_LONGEST_PATH_S = 100.0
_SHORTEST_PATH_S = 0.01
# With fewer picks, their median residual may be that of a wrong one.
_FEWEST_TO_SHARE = 3
# A residual is gross from so many seconds, if half of that is its own, and it is so many times the usual one.
_GROSS_S, _GROSS_RATIO = 5.0, 3.0
# For a pick that states no uncertainty, and the most that one may claim, as shares of its path.
_USUAL_ERROR, _LARGEST_ERROR = 0.01, 0.1


class Timing(NamedTuple):
    """`late_s` is beside the time that the other picks expect, which has the standard deviation `sigma_s`.

    `residual_s` is the plain residual, less any part that all the picks share, and `is_gross` says that no error of
    the model could explain it. `path_s` is the travel time, drawn towards the event's usual one. `by_s_minus_p` says
    that only the station's S−P is known to be off, and that either of the two picks may be to blame.
    """

    late_s: float
    sigma_s: float
    residual_s: float
    path_s: float
    by_s_minus_p: bool = False
    is_gross: bool = False


def timing_by_location(
    picks: Sequence[Pick], origin: Origin, arrivals: Mapping[str, Arrival], model: VelocityModel
) -> dict[str, Timing]:
    """By id, for the direct and head waves that have a residual."""
    fitted = [(pick, arrival) for pick in picks if pick.wave and (arrival := arrivals.get(pick.id))]
    fitted = [(pick, arrival) for pick, arrival in fitted if arrival.residual_s is not None]
    if not fitted:
        return {}
    untimed = untimed_stations(picks)
    picks = [pick for pick, _ in fitted]
    rows = [(one.residual_s, one.azimuth_deg or 0.0, one.takeoff_deg or 0.0) for _, one in fitted]
    residuals, azimuths, takeoffs = np.array(rows, dtype=np.float64).T
    travel = np.array([seconds(pick.corrected_time - origin.time) for pick in picks]) - residuals
    paired = np.array([pick.station_id in untimed for pick in picks])
    shear = np.array([pick.wave == "S" for pick in picks])
    slowness = np.where(shear, USUAL_VP_VS, 1.0)
    paths = _paths_s(travel / slowness) * slowness
    usual_s = float(np.median(paths / slowness))
    reach = usual_s * slowness * (_OWN_SHIFT if origin.method == OWN_METHOD else _IMPORTED_SHIFT)
    across, towards = reach * np.sin(np.radians(takeoffs)), np.radians(azimuths)
    crustal = np.clip(travel, 0, _LONGEST_PATH_S * slowness)
    shifts = (
        across * np.sin(towards),
        across * np.cos(towards),
        reach * np.cos(np.radians(takeoffs)),
        reach / slowness * USUAL_VP_VS,
        _VELOCITY_ERROR * crustal,
        _SHEAR_ERROR * crustal * shear,
        _moho_shifts_s(picks, np.array([one.distance_km or 0.0 for _, one in fitted]), origin, model),
    )
    stations = np.unique([str(pick.station_id) for pick in picks], return_inverse=True)[1]
    used = np.array([pick.used for pick in picks]) & ~paired
    # The two picks of an S−P share its misfit between them, and a shift of the solution hardly changes it.
    residuals, columns = residuals * (1 + paired), np.column_stack(shifts) * ~paired[:, None]
    late, sigmas = left_out(Readings(residuals, _errors_s(picks, paths), paths, stations, columns, used))
    is_gross = np.zeros_like(used)
    if used.sum() >= _FEWEST_TO_SHARE:
        plain, residuals = residuals, residuals - np.median(residuals[used]) * ~paired
        usual_residual_s = np.median(np.abs(residuals[used]))
        is_gross = (np.abs(plain) > _GROSS_S) & (np.abs(residuals) > max(_GROSS_RATIO * usual_residual_s, _GROSS_S / 2))
    timings = map(Timing, *(column.tolist() for column in (late, sigmas, residuals, paths, paired, is_gross)))
    return {pick.id: timing for pick, timing in zip(picks, timings, strict=True)}


def timing_by_wadati(picks: Sequence[Pick], fit: WadatiFit) -> dict[str, Timing]:
    """By id, for the picks of the diagram's points."""
    if fit.vp_vs is None or fit.origin_time is None:
        return {}
    by_id, points = {pick.id: pick for pick in picks}, fit.points
    travel = np.array([seconds(point.p_time - fit.origin_time) for point in points])
    paths = _paths_s(travel)
    errors = np.hypot(
        _errors_s([by_id[point.p_pick_id] for point in points], paths) * fit.vp_vs,
        _errors_s([by_id[point.s_pick_id] for point in points], paths * fit.vp_vs),
    )
    shifts = np.column_stack([np.full(len(points), np.median(paths)), _SLOPE_ERROR * (travel - np.median(travel))])
    residuals, everyone = np.array([point.residual_s for point in points]), np.ones(len(points), dtype=bool)
    late, sigmas = left_out(Readings(residuals, errors, paths * fit.vp_vs, np.arange(len(points)), shifts, everyone))
    found = {}
    for point, late_s, sigma_s, path_s in zip(points, late.tolist(), sigmas.tolist(), paths.tolist(), strict=True):
        found[point.s_pick_id] = Timing(late_s, sigma_s, late_s, path_s * fit.vp_vs, by_s_minus_p=True)
        early_s = late_s / fit.vp_vs
        found[point.p_pick_id] = Timing(-early_s, sigma_s / fit.vp_vs, -early_s, path_s, by_s_minus_p=True)
    return found


def _moho_shifts_s(picks: Sequence[Pick], distances_km: Floats, origin: Origin, model: VelocityModel) -> Floats:
    """How a Moho at the wrong depth moves each time: every Pn and Sn together, and no wave of the crust."""
    moho = moho_km(model)
    # Nearer than the Moho is deep, no ray runs along it.
    if not moho or distances_km.max() < moho:
        return np.zeros(len(picks))
    crust = [layer for layer in model.layers if layer.top_km < moho]
    shear, branches = [pick.wave == "S" for pick in picks], [pick.branch for pick in picks]

    def times_s(deeper_km: float) -> Floats:
        mantle = [layer._replace(top_km=layer.top_km + deeper_km) for layer in model.layers[len(crust) :]]
        moved = replace(model, layers=(*(layer for layer in crust if layer.top_km < mantle[0].top_km), *mantle))
        return trace_rays(moved, shear, distances_km, assumed_depth_km(origin), 0.0, branches).time_s

    shifts = (times_s(_MOHO_ERROR * moho) - times_s(-_MOHO_ERROR * moho)) / 2
    return np.where(distances_km > FLAT_EARTH_KM, 0.0, shifts)


def _paths_s(travel_s: Floats) -> Floats:
    """Much of a model's error lies under the station, so it grows more slowly than the travel time."""
    travel_s = np.clip(travel_s, _SHORTEST_PATH_S, _LONGEST_PATH_S)
    return np.sqrt(travel_s * np.median(travel_s))


def _errors_s(picks: Sequence[Pick], paths_s: Floats) -> Floats:
    stated = np.array([pick.uncertainty_s or np.nan for pick in picks])
    return np.where(stated > 0, np.minimum(stated, _LARGEST_ERROR * paths_s), _USUAL_ERROR * paths_s)
