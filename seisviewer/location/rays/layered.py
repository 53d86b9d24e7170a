"""Rays and wavefronts in flat layers. The source is at a distance of zero, and depths are below sea level."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seisviewer.location.rays.ray import Ray, Wavefront
from seisviewer.location.travel_times import MANTLE_VP, trace_rays
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Branch
from seisviewer.model.velocity import VelocityModel

# Of the plane waves whose envelope is a front. It is then out by under a ten-thousandth of its radius.
_SINES = np.sin(np.linspace(1e-9, np.pi / 2, 64))
# Where a front is sampled within a layer: closest at the ends, where it may lie flat.
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
_SAME_TIME_S = 1e-6
REFLECTIONS = ("PmP", "SmS")


class Ends(NamedTuple):
    distance_km: float
    source_km: float
    receiver_km: float

    @property
    def ground_km(self) -> float:
        """The model has no topography, so the ground is drawn level, above both ends."""
        return min(self.source_km, self.receiver_km, 0.0)

    @property
    def deeper_km(self) -> float:
        return max(self.source_km, self.receiver_km)


class _Wave(NamedTuple):
    """`curves` are its front on the station's side. `ray` is None where the wave does not reach the station."""

    curves: Callable[[float], list[Floats]]
    ray: Ray | None
    in_mantle: bool = False


def moho_km(model: VelocityModel) -> float | None:
    top = next((layer.top_km for layer in model.layers if layer.vp >= MANTLE_VP), None)
    return None if top == model.layers[0].top_km else top


def layered_waves(model: VelocityModel, ends: Ends, wave: str) -> tuple[list[Ray], list[Wavefront]]:
    """Of `P` or `S`: the first arrival, and where there is a Pn or Sn, both it and the crustal wave.

    The Moho's reflection is given with them, until it becomes part of a guided wave. The fronts of the first wave
    through the crust and of the head wave along the Moho are given even where they are none of these.
    """
    medium, moho = _Medium(model, ends, wave == "S"), moho_km(model)
    heads, in_crust = medium.head_waves(), moho is not None and ends.deeper_km <= moho
    in_mantle = [each for each in heads if in_crust and each.in_mantle]
    leading = _leading(medium.direct_wave(), [each for each in heads if not (in_crust and each.in_mantle)])
    if moho is None or (first_in_mantle := _earliest(in_mantle)) is None:
        named, unnamed = {wave: leading}, in_mantle[:1]
    elif guided := medium.guided_wave(leading, moho):
        named, unnamed = {f"{wave}n": first_in_mantle, f"{wave}g": guided}, [leading]
    else:
        named, unnamed = {f"{wave}n": first_in_mantle, f"{wave}g": leading}, []
        if ends.deeper_km < moho:
            named[REFLECTIONS[medium.shear]] = medium.reflected_wave(moho)
    rays = [replace(each.ray, phase=name) for name, each in named.items() if each.ray]
    fronts = [
        Wavefront(name, medium.shear, partial(_both_ways, each.curves), bool(each.ray and each.ray.guided))
        for name, each in (*(("", each) for each in unnamed), *named.items())
    ]
    return rays, fronts


def _leading(direct: _Wave, heads: list[_Wave]) -> _Wave:
    """At each place, whichever of them comes first. In many thin layers they take turns, and make one smooth front."""

    def curves(time_s: float) -> list[Floats]:
        pieces = direct.curves(time_s)
        for front in (piece[::-1] for head in heads for piece in head.curves(time_s)):
            for piece in pieces:
                piece[:, 0] = np.maximum(piece[:, 0], np.interp(piece[:, 1], front[:, 1], front[:, 0], 0, 0))
        return pieces

    return _Wave(curves, (_earliest([direct, *heads]) or direct).ray)


def _earliest(waves: list[_Wave]) -> _Wave | None:
    arrivals = [(each.ray.arrival_s, number) for number, each in enumerate(waves) if each.ray]
    return waves[min(arrivals)[1]] if arrivals else None


class _Medium:
    """The layers, as one of P and S sees them."""

    def __init__(self, model: VelocityModel, ends: Ends, shear: bool) -> None:
        self._model, self._ends, self.shear = model, ends, shear
        tops, vp, vs = np.array(model.layers, dtype=np.float64).T
        self._tops, self._bottoms = np.append(-np.inf, tops[1:]), np.append(tops[1:], np.inf)
        self._speeds, self._mantle = vs if shear else vp, vp >= MANTLE_VP

    def direct_wave(self, between: tuple[float, float] | None = None) -> _Wave:
        """Its front is given `between` two depths, or everywhere under the ground."""
        distance, source, receiver = self._ends
        # Without the layers under both ends, no head wave can come first.
        upper = self._model.layers[: max(int((self._tops < self._ends.deeper_km).sum()), 1)]
        alone = replace(self._model, layers=upper)
        slowness = float(trace_rays(alone, self.shear, distance, source, -1000 * receiver).horizontal_slowness)
        depths, speeds = self._crossing(source, receiver)
        if source == receiver:
            depths, speeds = np.array([source, receiver]), self._speeds[len(upper) - 1 : len(upper)]
        # The fastest layers take what distance is left, since a ray that grazes them has no exact tangent.
        fastest, heights = speeds == speeds.max(), np.abs(np.diff(depths))
        offsets = heights * _tangents(slowness * speeds * ~fastest)
        shares = heights * fastest if heights.any() else np.ones(1)
        offsets += (distance - offsets.sum()) * shares / shares.sum()
        limits = np.clip([self._tops, self._bottoms], *between or (self._ends.ground_km, np.inf)).T.tolist()
        within = ((layer, top, bottom) for layer, (top, bottom) in enumerate(limits) if top < bottom)
        pieces = [self._direct_front_in(*each, slowness) for each in within]

        def curves(time_s: float) -> list[Floats]:
            return [piece(time_s) for piece in pieces]

        return _Wave(curves, self._ray("direct", depths, offsets, speeds))

    def reflected_wave(self, moho: float) -> _Wave:
        """It is the direct wave through the crust and its mirror image under the Moho, folded back."""
        crust = [layer for layer in self._model.layers if layer.top_km < moho]
        bottoms = [*(layer.top_km for layer in crust[1:]), moho]
        image = [layer._replace(top_km=2 * moho - bottom) for layer, bottom in zip(crust, bottoms, strict=True)]
        ends = self._ends._replace(receiver_km=2 * moho - self._ends.receiver_km)
        mirrored = _Medium(replace(self._model, layers=(*crust, *image[::-1])), ends, self.shear)
        curves, ray, _ = mirrored.direct_wave((moho, 2 * moho - self._ends.ground_km))

        def folded(points: Floats) -> Floats:
            return np.column_stack([points[:, 0], moho - np.abs(points[:, 1] - moho)])

        ray = ray and replace(ray, route="reflected at the Moho", points=folded(ray.points))
        return _Wave(lambda time_s: list(map(folded, curves(time_s))), ray)

    def _direct_front_in(self, layer: int, top: float, bottom: float, to_station: float) -> Callable[[float], Floats]:
        """The front is the envelope of plane waves: at each depth, the least (t − τ) / p of any slowness p."""
        _, source, receiver = self._ends
        speed, entry = self._speeds[layer], min(max(source, top), bottom)
        depths, speeds = self._crossing(source, entry)
        heights, greatest = np.abs(np.diff(depths)), 1 / speeds.max(initial=speed)
        slownesses = np.append(_SINES * greatest, np.clip(to_station, _SINES[0] * greatest, greatest))
        delays_s = heights @ _vertical_slowness(speeds[:, None], slownesses)
        vertical, entered_s = _vertical_slowness(speed, slownesses), (heights / speeds).sum()

        def piece(time_s: float) -> Floats:
            if (reach := (time_s - entered_s) * speed) <= 0:
                return np.empty((0, 2))
            upper, lower = max(top, entry - reach), min(bottom, entry + reach)
            z = np.sort(np.append(upper + (lower - upper) * _SHARES, np.clip(receiver, upper, lower)))
            x = ((time_s - delays_s - np.abs(z - entry)[:, None] * vertical) / slownesses).min(axis=1)
            return np.column_stack([np.maximum(x, 0), z])

        return piece

    def head_waves(self) -> list[_Wave]:
        """From the top down, along each layer under both ends that is faster than all between it and them."""
        below = np.flatnonzero(self._tops >= self._ends.deeper_km)
        return [wave for layer in below if (wave := self._head_wave(int(layer)))]

    def _head_wave(self, layer: int) -> _Wave | None:
        distance, source, receiver = self._ends
        top, speed = float(self._tops[layer]), self._speeds[layer]
        (down, down_speeds), (up, up_speeds) = self._crossing(source, top), self._crossing(top, receiver)
        if max(down_speeds.max(initial=0), up_speeds.max(initial=0)) >= speed:
            return None
        down_km, up_km = np.diff(down) * _tangents(down_speeds / speed), -np.diff(up) * _tangents(up_speeds / speed)
        along_km, ray = distance - down_km.sum() - up_km.sum(), None
        if along_km >= 0:
            route = "head wave along the Moho" if top == moho_km(self._model) else "head wave along a faster layer"
            offsets, speeds = np.r_[down_km, along_km, up_km], np.r_[down_speeds, speed, up_speeds]
            ray = self._ray(route, np.append(down, up), offsets, speeds)

        # The front is straight in each layer. It ends on the first ray to leave the refractor, or at a faster layer.
        depths, speeds = self._crossing(top, self._ends.ground_km)
        slower = int(np.cumprod(speeds < speed).sum())
        depths, speeds = depths[: slower + 1], speeds[:slower]
        heights, down_s = -np.diff(depths), np.diff(down) @ _vertical_slowness(down_speeds, 1 / speed)
        delays_s = np.cumsum(np.append(down_s, heights * _vertical_slowness(speeds, 1 / speed)))
        critical_km = np.cumsum(np.append(down_km.sum(), heights * _tangents(speeds / speed)))
        starts_s = delays_s + critical_km / speed

        def curves(time_s: float) -> list[Floats]:
            if not (passed := int((starts_s <= time_s).sum())):
                return []
            z = np.append(depths[:passed], np.interp(time_s, starts_s, depths))
            return [np.column_stack([(time_s - np.interp(-z, -depths, delays_s)) * speed, z])]

        return _Wave(curves, ray, bool(self._mantle[layer]))

    def guided_wave(self, crustal: _Wave, moho: float) -> _Wave | None:
        """What is predicted as Pg or Sg, where that is later than the first ray through the crust."""
        distance, source, receiver = self._ends
        time_s = float(trace_rays(self._model, self.shear, distance, source, -1000 * receiver, Branch.GUIDED).time_s)
        if crustal.ray is None or time_s < crustal.ray.arrival_s + _SAME_TIME_S:
            return None
        speed = float(np.hypot(distance, source - receiver)) / time_s
        ray = self._ray("trapped in the crust", np.array([source, receiver]), np.array([distance]), np.array([speed]))
        # Nothing is trapped until rays meet the Moho beyond the critical angle.
        mantle_speed = self._speeds[self._mantle.argmax()]
        nearest_km = min((2 * moho - source - receiver) * float(_tangents(speed / mantle_speed)), distance / 2)
        depths = np.sort(np.append(self._ends.ground_km + (moho - self._ends.ground_km) * _SHARES, receiver))
        return _Wave(partial(_arc, depths, source, speed, nearest_km), replace(ray, guided=True))

    def _crossing(self, start: float, end: float) -> tuple[Floats, Floats]:
        """The depths at which a ray between two depths enters each layer and ends, and its speed in each."""
        if start == end:
            return np.array([start]), np.empty(0)
        between = self._tops[(self._tops > min(start, end)) & (self._tops < max(start, end))]
        depths = np.concatenate([[start], between if start < end else between[::-1], [end]])
        return depths, self._speeds[np.searchsorted(self._bottoms, np.minimum(depths[:-1], depths[1:]), side="right")]

    def _ray(self, route: str, depths: Floats, offsets: Floats, speeds: Floats) -> Ray:
        points = np.column_stack([np.cumsum(np.append(0, offsets)), depths])
        times_s = np.cumsum(np.append(0, np.hypot(offsets, np.diff(depths)) / speeds))
        takeoff_deg = float(np.degrees(np.arctan2(*(points[1] - points[0]))))
        return Ray("", route, points, times_s, np.full(len(offsets), self.shear), takeoff_deg)


def _arc(depths: Floats, source: float, speed: float, nearest_km: float, time_s: float) -> list[Floats]:
    x = np.sqrt(np.maximum((speed * time_s) ** 2 - (depths - source) ** 2, 0))
    return [np.column_stack([x, depths])[x >= nearest_km]]


def _both_ways(curves: Callable[[float], list[Floats]], time_s: float) -> list[Floats]:
    """Those towards the station, then their mirror images."""
    pieces = [piece for piece in curves(time_s) if len(piece) > 1]
    return pieces + [piece * (-1, 1) for piece in pieces]


def _tangents(sines: Floats) -> Floats:
    return sines / np.sqrt(np.maximum(1 - sines**2, 1e-30))


def _vertical_slowness(speeds: Floats, horizontal: Floats) -> Floats:
    return np.sqrt(np.maximum(speeds**-2.0 - horizontal**2, 0))
