"""Rays and wavefronts in iasp91. Points are from the earth's centre, with the path's midpoint straight above it."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from seisviewer.location.predicted import DEEPEST_TAUP_KM, iasp91, taup_lock
from seisviewer.location.rays.ray import Ray, Wavefront
from seisviewer.model.motion import Floats

RADIUS_KM = 6371.0
# Depths in iasp91.
OUTER_CORE_KM, INNER_CORE_KM = 2889.0, 5153.9
DISCONTINUITIES_KM = (35.0, 410.0, 660.0)
_ROUTES = {
    "P": "direct",
    "S": "direct",
    "pP": "up, then reflected at the surface",
    "sS": "up, then reflected at the surface",
    "sP": "up as S, then reflected as P",
    "PP": "reflected at the surface midway",
    "SS": "reflected at the surface midway",
    "PcP": "reflected at the core",
    "ScS": "reflected at the core",
    "Pdiff": "diffracted round the core",
    "Sdiff": "diffracted round the core",
    "SKS": "through the outer core as P",
    "PKP": "through the outer core",
    "PKIKP": "through the inner core",
}
# TauP takes the long steps of a diffracted wave in one, which would be drawn as a chord.
_LONGEST_STEP_RAD = np.radians(1)
_SHELL_KM = 20.0
_TAKEOFFS = np.radians(np.r_[np.arange(0.1, 30, 0.2), np.arange(30.5, 180)])
# Neighbouring rays that have drawn this far apart lie on either side of a shadow.
_TORN_KM = 500.0


def place(angle_rad: Floats | float, depth_km: Floats | float) -> Floats:
    """The angle is clockwise from straight up."""
    radius = RADIUS_KM - np.asarray(depth_km)
    return np.stack([radius * np.sin(angle_rad), -radius * np.cos(angle_rad)], axis=-1)


def earth_waves(phases: Sequence[str], degrees: float, depth_km: float) -> tuple[list[Ray], list[Wavefront]]:
    """The earliest ray of each phase that has one, and the whole fronts of the P and S that are never reflected."""
    depth_km, start = min(max(depth_km, 0.0), DEEPEST_TAUP_KM), -np.radians(degrees) / 2
    known = [phase for phase in phases if phase in _ROUTES]
    with taup_lock:
        arrivals = iasp91().get_ray_paths(depth_km, degrees, ["p", "s", *known])
    rays: dict[str, Ray] = {}
    for arrival in arrivals:
        phase = arrival.name.upper() if len(arrival.name) == 1 else arrival.name
        if phase in known and phase not in rays:
            rays[phase] = _ray(phase, arrival, degrees)
    fronts = [Wavefront("", shear, partial(_front, _fan(shear, depth_km), start)) for shear in (False, True)]
    return list(rays.values()), fronts


def _ray(phase: str, arrival: Any, degrees: float) -> Ray:
    path = arrival.path[np.append(True, np.diff(arrival.path["time"]) > 0)]
    # TauP stops refining a ray once its time is good, a little short of the station or beyond it.
    angles = path["dist"] * np.radians(arrival.purist_distance) / path["dist"][-1]
    times_s = path["time"] * arrival.time / path["time"][-1]
    fine_s = np.union1d(times_s, np.interp(np.arange(0, angles[-1], _LONGEST_STEP_RAD), angles, times_s))
    fine_s = fine_s[np.append(np.diff(fine_s) > 1e-6, True)]
    angles, depths = np.interp(fine_s, times_s, angles), np.interp(fine_s, times_s, path["depth"])
    the_long_way = arrival.purist_distance % 360 > 180
    points = place((-angles if the_long_way else angles) - np.radians(degrees) / 2, depths)
    middles = (depths[1:] + depths[:-1]) / 2
    if phase == "sP":
        shear = np.arange(len(middles)) < depths[:-1].argmin()
    else:
        shear = (middles <= OUTER_CORE_KM + 1e-6) & ("S" in phase)
    return Ray(phase, _ROUTES[phase], points, fine_s, shear, float(arrival.takeoff_angle))


class _Fan(NamedTuple):
    """Each has a row for a ray, and a column for each boundary between shells that it may pass."""

    times_s: Floats
    angles: Floats
    depths_km: Floats


@cache
def _shells() -> tuple[Floats, Floats]:
    """The depths of thin shells' boundaries, and rows of Vp and Vs within them."""
    with taup_lock:
        layers = iasp91().model.s_mod.v_mod.layers
    depths = np.union1d(np.arange(0, RADIUS_KM, _SHELL_KM), np.append(layers["top_depth"], RADIUS_KM))
    middles = (depths[1:] + depths[:-1]) / 2
    at = layers[np.searchsorted(layers["bot_depth"], middles)]
    share = (middles - at["top_depth"]) / (at["bot_depth"] - at["top_depth"])
    speeds = [at[f"top_{w}_velocity"] * (1 - share) + at[f"bot_{w}_velocity"] * share for w in "ps"]
    return depths, np.array(speeds)


def _fan(shear: bool, source_km: float) -> _Fan:
    """Rays at every take-off angle, straight within each shell, until they reach the surface. S ends at the core."""
    boundaries, both = _shells()
    depths = np.union1d(boundaries, source_km)
    depths = depths[depths <= OUTER_CORE_KM] if shear else depths
    speeds = both[int(shear), np.searchsorted(boundaries, depths[:-1], side="right") - 1]
    outer, inner, source = RADIUS_KM - depths[:-1], RADIUS_KM - depths[1:], int(np.searchsorted(depths, source_km))
    # Rays that turn in each shell fill in where the front is spread thin, as it is under a discontinuity.
    sines = ((outer + 3 * inner) / 4 / speeds)[source:] * speeds[source] / outer[source]
    takeoffs = np.union1d(_TAKEOFFS, np.arcsin(sines[sines < 1]))
    downwards = (takeoffs < np.pi / 2)[:, None]
    # How near each straight piece, produced, passes to the centre. Snell's law keeps this over the speed constant.
    nearest = (outer[source] * np.sin(takeoffs) / speeds[source])[:, None] * speeds
    lowest = np.minimum(np.maximum(inner, nearest), outer)
    (far, far_angle), (near, near_angle) = (
        (np.sqrt(np.maximum(radius**2 - nearest**2, 0)), np.arccos(np.minimum(nearest / radius, 1)))
        for radius in (outer, lowest)
    )
    below = np.arange(len(speeds)) >= source
    turned = np.cumsum((nearest >= inner) & below, axis=1) > 0
    down = below & downwards & ~np.pad(turned, ((0, 0), (1, 0)))[:, :-1]
    up = (down | ~below) & (turned[:, -1:] | ~downwards)
    steps = np.array([(far - near) / speeds, far_angle - near_angle, outer - lowest])
    rising = (steps * up)[..., ::-1] * np.array([1, 1, -1])[:, None, None]
    times_s, angles, sunk = np.cumsum(np.concatenate([0 * steps[..., :1], steps * down, rising], axis=2), axis=2)
    return _Fan(times_s, angles, source_km + sunk)


def _front(fan: _Fan, start_rad: float, time_s: float) -> list[Floats]:
    going = np.flatnonzero(fan.times_s[:, -1] > time_s)
    after = (fan.times_s > time_s).argmax(axis=1)[going]
    (t0, t1), *others = ((part[going, after - 1], part[going, after]) for part in fan)
    angles, depths = (first + (last - first) * (time_s - t0) / (t1 - t0) for first, last in others)
    sides = [place(start_rad + side * angles, depths) for side in (1, -1)]
    torn = (np.diff(going) > 1) | (np.hypot(*np.diff(sides[0], axis=0).T) > _TORN_KM)
    return [piece for side in sides for piece in np.split(side, np.flatnonzero(torn) + 1) if len(piece) > 1]
