"""Names a picker's P and S as Pn, Pg, Sn or Sg, where the mantle wave has drawn clear of the crustal one."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.location.observations import observations_of
from seisviewer.location.predicted import FLAT_EARTH_KM, USUAL_DEPTH_KM, assumed_depth_km
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.event import Origin
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Branch, Pick
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel

# An error of 5 km in the Moho's depth moves Pn by about a second, so branches closer than this cannot be told apart.
_MIN_GAP_S, _MIN_GAP_SHARE = 1.0, 0.035
# A pick in the middle fifth between the branches could be either.
_NEARER_SHARE = 0.4
# How far outside the two branches a pick may lie, beside a share of the travel time. Lg builds up slowly.
_TOLERANCE_S, _EARLY_SHARE, _LATE_SHARE = 1.0, 0.05, 0.08
# Rival namings are compared on residuals of this size, beside a share of the travel time.
_MISFIT_S, _MISFIT_SHARE = 0.3, 0.01
# A naming whose misfit is within this of the best is as good.
_AS_GOOD = 1.5
_ROUNDS = 3


class _Timing(NamedTuple):
    """Seconds from the origin time, one entry a pick."""

    picks: tuple[Pick, ...]
    observed_s: Floats
    first_s: Floats
    crustal_s: Floats

    @classmethod
    def of(cls, picks: Iterable[Pick], origin: Origin, stations: Stations, model: VelocityModel) -> "_Timing":
        observed = observations_of(picks, stations)
        if not (origin.epicentre and observed.picks):
            return cls((), *np.zeros((3, 0)))
        observed = observed.from_source(origin.epicentre)
        km = distance_azimuth(*origin.epicentre, observed.latitudes, observed.longitudes)[0]
        branches = [[Branch.FIRST], [Branch.GUIDED]]
        first, crustal = trace_rays(
            model, observed.shear, km, assumed_depth_km(origin), observed.elevations_m, branches
        ).time_s
        told = (km <= FLAT_EARTH_KM) & ~observed.s_minus_p_only
        since_s = observed.times_s + seconds(observed.start - origin.time)
        return cls(observed.picks, since_s, first, np.where(told, crustal, first))

    @property
    def separated(self) -> NDArray[np.bool_]:
        return self.crustal_s - self.first_s >= np.maximum(_MIN_GAP_S, _MIN_GAP_SHARE * self.first_s)

    def clear_names(self) -> dict[str, str]:
        """By id, for the picks that fit one branch and not the other."""
        margin = _NEARER_SHARE * (self.crustal_s - self.first_s)
        earliest = self.first_s * (1 - _EARLY_SHARE) - _TOLERANCE_S
        latest = self.crustal_s * (1 + _LATE_SHARE) + _TOLERANCE_S
        mantle = self.separated & (earliest <= self.observed_s) & (self.observed_s <= self.first_s + margin)
        crust = self.separated & (self.crustal_s - margin <= self.observed_s) & (self.observed_s <= latest)
        found = zip(self.picks, mantle, crust, strict=True)
        return {pick.id: pick.wave + ("n" if n else "g") for pick, n, g in found if n or g}

    def nearest_names(self) -> dict[str, str]:
        later = (self.crustal_s > self.first_s) & (2 * self.observed_s > self.first_s + self.crustal_s)
        return {pick.id: pick.wave + "g" for pick, g in zip(self.picks, later, strict=True) if g}

    @property
    def misfit(self) -> float:
        """Cauchy's loss, with each pick on the branch that it fits best."""
        off_s = np.minimum(np.abs(self.observed_s - self.first_s), np.abs(self.observed_s - self.crustal_s))
        return float(np.log1p((off_s / (_MISFIT_S + _MISFIT_SHARE * np.abs(self.observed_s))) ** 2).sum())


def named_for_origin(
    picks: Sequence[Pick], origin: Origin, stations: Stations, model: VelocityModel
) -> tuple[Pick, ...]:
    """For an origin that was not found from these picks. Those that already name a branch stay as they are."""
    return _renamed(picks, _Timing.of(picks, origin, stations, model).clear_names())


def named_by_locating(
    picks: Sequence[Pick], rough: Origin | None, stations: Stations, model: VelocityModel
) -> tuple[Pick, ...]:
    """An Sg taken for Sn drags the origin towards fitting it, so each naming is tried with an origin of its own.

    A pick is named only if all the namings that fit well agree. `rough` spares a local event the search.
    """
    try:
        rough = rough if rough and rough.epicentre else locate(picks, stations, model)
    except CannotLocate:
        return tuple(picks)
    # A deeper source draws the branches apart sooner, and these picks alone do not know its depth that well.
    usual = _Timing.of(picks, replace(rough, depth_km=USUAL_DEPTH_KM), stations, model)
    if not (far := {pick.id for pick, apart in zip(usual.picks, usual.separated, strict=True) if apart}):
        return tuple(picks)
    timings = []
    for crustal_waves in ("", "S", "PS"):
        with suppress(CannotLocate):
            names = {pick.id: pick.wave + "g" for pick in picks if pick.wave and pick.wave in crustal_waves}
            timings.append(_settled(picks, names, stations, model))
    least = min((timing.misfit for timing in timings), default=0.0)
    namings = [set(timing.clear_names().items()) for timing in timings if timing.misfit <= least + _AS_GOOD]
    agreed = set.intersection(*namings) if namings else ()
    return _renamed(picks, {id_: name for id_, name in agreed if id_ in far})


def _settled(picks: Sequence[Pick], names: dict[str, str], stations: Stations, model: VelocityModel) -> _Timing:
    """Locates and names, in turns."""
    for _ in range(_ROUNDS):
        timing = _Timing.of(picks, locate(_renamed(picks, names), stations, model), stations, model)
        names, before = timing.nearest_names(), names
        if names == before:
            break
    return timing


def _renamed(picks: Iterable[Pick], names: dict[str, str]) -> tuple[Pick, ...]:
    return tuple(
        replace(pick, phase=names[pick.id]) if pick.id in names and pick.phase == pick.wave else pick for pick in picks
    )
