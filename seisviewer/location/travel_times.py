"""Travel times in a flat, layered earth: the direct wave, a head wave along a deeper layer, or a guided wave."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.model.motion import Floats
from seisviewer.model.pick import Branch
from seisviewer.model.velocity import VelocityModel
from seisviewer.native.kernels import kernels

MANTLE_VP = 7.6
# Gives a ray between two points at one depth a layer to run in.
_SLIVER_KM = 1e-7


class Rays(NamedTuple):
    """The slownesses (s/km) are how the time changes with the source's distance and depth."""

    time_s: Floats
    horizontal_slowness: Floats
    vertical_slowness: Floats

    @property
    def takeoff_deg(self) -> Floats:
        """From straight down, so a ray that leaves upwards has more than 90."""
        return np.degrees(np.arctan2(self.horizontal_slowness, -self.vertical_slowness))


class _Layers(NamedTuple):
    """`speeds` has a row for P and one for S. The matrices are (wave, layer crossed, layer run along).

    `crust_slowness` is the mean over the crust's thickness, of P and of S; zero in a model with no Moho.
    """

    tops: Floats
    bottoms: Floats
    speeds: Floats
    mantle: NDArray[np.bool_]
    delay_per_km: Floats
    offset_per_km: Floats
    crust_slowness: Floats


def travel_time(
    model: VelocityModel, wave: str, distance_km: ArrayLike, depth_km: ArrayLike, elevation_m: ArrayLike = 0.0
) -> Floats:
    """Seconds to the first `P` or `S`. The arguments broadcast."""
    return trace_rays(model, wave == "S", distance_km, depth_km, elevation_m).time_s


def trace_rays(
    model: VelocityModel,
    shear: ArrayLike,
    distance_km: ArrayLike,
    depth_km: ArrayLike,
    elevation_m: ArrayLike = 0.0,
    branch: ArrayLike = Branch.FIRST,
) -> Rays:
    """`shear` is true for S. Where there is no wave of the `branch`, as of Pn near the source, the first is given."""
    if compiled := kernels():
        shape = np.broadcast(shear, distance_km, depth_km, elevation_m, branch).shape
        rows, found = np.empty((5, *shape)), np.empty((3, *shape))
        rows[0], rows[1], rows[2], rows[3], rows[4] = shear, distance_km, depth_km, elevation_m, branch
        compiled.trace_rays(packed_layers(model), rows, rows.size // 5, found)
        return Rays(found[0, ...], found[1, ...], found[2, ...])
    layers = _layers(model)
    given = np.broadcast_arrays(shear, distance_km, depth_km, elevation_m, branch)
    wave, distance, source, elevation, wanted = (array.ravel() for array in given)
    wave, distance, receiver = wave.astype(np.intp), np.abs(distance), elevation / -1000
    speeds, each = layers.speeds[wave], np.arange(len(wave))

    time, slowness = _direct(layers, speeds, distance, np.minimum(source, receiver), np.maximum(source, receiver))
    upwards = source > receiver
    guided = np.zeros_like(upwards)
    if len(layers.tops) > 1:
        heads = _head_waves(layers, wave, distance, source, receiver)
        if wanted.any():
            time, heads, guided = _on_branch(layers, wanted, time, heads, np.maximum(source, receiver))
        along = heads.argmin(axis=1)
        sooner = heads[each, along] < time
        time = np.where(sooner, heads[each, along], time)
        slowness = np.where(sooner, 1 / speeds[each, along], slowness)
        upwards &= ~sooner
    leaves_in = np.searchsorted(layers.bottoms, np.where(upwards, source - _SLIVER_KM, source), side="right")
    vertical = np.sqrt(np.maximum(speeds[each, leaves_in] ** -2 - slowness**2, 0))
    rays = time, slowness, np.where(upwards, vertical, -vertical)
    if guided.any():
        mean, path = layers.crust_slowness[wave], np.maximum(np.hypot(distance, source - receiver), _SLIVER_KM)
        trapped = mean * path, mean * distance / path, mean * (source - receiver) / path
        time, slowness, vertical = np.where(guided & (trapped[0] > time), trapped, rays)
        rays = time, slowness, vertical
    return Rays(*(part.reshape(given[0].shape) for part in rays))


def _on_branch(
    layers: _Layers, branch: NDArray[np.intp], direct: Floats, heads: Floats, deepest: Floats
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The direct and head waves, infinite where they are not of the branch, and where a guided wave may be meant.

    Beyond the crossover, the first crustal ray is too faint to read. What is read as Pg or Sg (Lg) is a sum of
    reflections within the crust, which travels at the crust's mean speed.
    """
    in_mantle = heads[:, layers.mantle].min(axis=1, initial=np.inf)
    in_crust = np.minimum(direct, heads[:, ~layers.mantle].min(axis=1, initial=np.inf))
    above_moho = deepest <= layers.tops[layers.mantle].min(initial=np.inf)
    guided = (branch == Branch.GUIDED) & above_moho
    only_mantle = (branch == Branch.MANTLE) & above_moho & np.isfinite(in_mantle)
    barred = (guided | (branch == Branch.CRUSTAL))[:, None] & layers.mantle | only_mantle[:, None] & ~layers.mantle
    return np.where(only_mantle, np.inf, direct), np.where(barred, np.inf, heads), guided & (in_mantle < in_crust)


def _direct(layers: _Layers, speeds: Floats, distance: Floats, upper: Floats, lower: Floats) -> tuple[Floats, Floats]:
    """Time and horizontal slowness, by Newton's method on the tangent of the ray's angle in its fastest layer."""
    lower = np.maximum(lower, upper + _SLIVER_KM)
    crossed = np.maximum(np.minimum(layers.bottoms, lower[:, None]) - np.maximum(layers.tops, upper[:, None]), 0)
    speeds = np.where(crossed > 0, speeds, 0)
    fastest = speeds.max(axis=1)
    ratio = speeds / fastest[:, None]
    reach, slack = crossed * ratio, 1 - ratio**2
    # Distance is concave in the tangent, so from below Newton never overshoots. Both of these starts are below.
    slower = slack > 0
    most_in_slower = (reach * slower / np.sqrt(np.where(slower, slack, 1))).sum(axis=1)
    tangent = np.maximum(distance / reach.sum(axis=1), (distance - most_in_slower) / (reach * ~slower).sum(axis=1))
    for _ in range(30):
        squeeze = 1 / (1 + tangent[:, None] ** 2 * slack)
        offsets = reach * np.sqrt(squeeze)
        short = distance - tangent * offsets.sum(axis=1)
        tangent = tangent + short / (offsets * squeeze).sum(axis=1)
        if not (short > 1e-3 * distance).any():
            break
    secant = np.sqrt(1 + tangent**2)
    slowness = tangent / secant / fastest
    delays = crossed * np.sqrt(1 + tangent[:, None] ** 2 * slack) / np.where(crossed > 0, speeds, 1)
    return slowness * distance + delays.sum(axis=1) / secant, slowness


def _head_waves(layers: _Layers, wave: NDArray[np.intp], distance: Floats, source: Floats, receiver: Floats) -> Floats:
    """Time along the top of each layer; infinite where there is no such wave."""
    legs = sum(
        np.maximum(layers.bottoms[:-1] - np.maximum(layers.tops[:-1], end[:, None]), 0) for end in (source, receiver)
    )
    each = np.arange(len(wave))
    times = distance[:, None] / layers.speeds[wave] + (legs @ layers.delay_per_km)[wave, each]
    critical_km = (legs @ layers.offset_per_km)[wave, each]
    exists = (layers.tops >= np.maximum(source, receiver)[:, None]) & (distance[:, None] >= critical_km)
    return np.where(exists, times, np.inf)


@lru_cache(maxsize=32)
def packed_layers(model: VelocityModel) -> Floats:
    """As `native/rays.c` reads it."""
    layers = _layers(model)
    waves = (part[wave] for wave in (0, 1) for part in (layers.speeds, layers.delay_per_km, layers.offset_per_km))
    shared = [len(layers.tops)], layers.crust_slowness, layers.tops, layers.bottoms, layers.mantle
    return np.concatenate([*shared, *waves], axis=None)


@lru_cache(maxsize=32)
def _layers(model: VelocityModel) -> _Layers:
    tops, vp, vs = np.array(model.layers, dtype=np.float64).T
    speeds = np.array([vp, vs])
    crossed, along = speeds[:, :-1, None], speeds[:, None, :]
    above = np.arange(len(tops) - 1)[:, None] < np.arange(len(tops))
    vertical = np.sqrt(np.maximum(crossed**-2 - along**-2, 0))
    # Under a layer that is as fast, the critical distance is out of reach.
    offset = 1 / (along * np.maximum(vertical, 1e-30))
    mantle = vp >= MANTLE_VP
    crust_km = np.diff(tops)[: mantle.argmax()]
    return _Layers(
        np.append(-np.inf, tops[1:]),
        np.append(tops[1:], np.inf),
        speeds,
        mantle,
        vertical * above,
        offset * above,
        (crust_km / speeds[:, : len(crust_km)]).sum(axis=1) / (crust_km.sum() or 1),
    )
