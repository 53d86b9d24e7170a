"""Picks joined with their stations, as the arrays that location works on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.location.travel_times import Rays, trace_rays
from seisviewer.model.corrections import Epicentre, StationCorrection
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick, untimed_stations
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel

# For a pick that states no uncertainty: by its quality, or else all alike.
_UNCERTAINTY_BY_QUALITY_S = (0.03, 0.06, 0.12, 0.25, 0.6)
_UNSTATED_UNCERTAINTY_S = 0.1


@dataclass(frozen=True, slots=True, eq=False)
class Observations:
    """One entry a pick, earliest first. `times_s` count from `start`, and are less clock errors and station delays.

    `delays_s` are the delays that were taken off: the stations' overall ones, until `from_source` names an epicentre.

    `usable` picks can count towards a location. `clock_means` is None unless some station gives only S−P: then it is
    the matrix that gives each pick there the mean over the station's usable picks, and every other pick zero.
    """

    picks: tuple[Pick, ...]
    times_s: Floats
    uncertainties_s: Floats
    shear: NDArray[np.bool_]
    branches: NDArray[np.intp]
    latitudes: Floats
    longitudes: Floats
    elevations_m: Floats
    usable: NDArray[np.bool_]
    s_minus_p_only: NDArray[np.bool_]
    clock_means: Floats | None
    corrections: tuple[StationCorrection | None, ...]
    delays_s: Floats

    @property
    def start(self) -> int:
        return self.picks[0].corrected_time

    @property
    def unknown_clocks(self) -> int:
        """How many stations give only S−P. Each uses up one of its picks."""
        return 0 if self.clock_means is None else round(float(np.trace(self.clock_means)))

    @property
    def varies_with_source(self) -> bool:
        return any(correction and correction.varies_with_source for correction in self.corrections)

    def from_source(self, epicentre: Epicentre) -> "Observations":
        """With the delays for a source there."""
        delays_s = _delays_s(self.picks, self.corrections, epicentre)
        return replace(self, times_s=self.times_s + self.delays_s - delays_s, delays_s=delays_s)

    def without_clock_errors(self, values: Floats) -> Floats:
        """Residuals or their derivatives, picks along the last axis, less what a wrong clock would explain."""
        return values if self.clock_means is None else values - values @ self.clock_means.T

    def rays(self, model: VelocityModel, distances_km: Floats, depth_km: ArrayLike) -> Rays:
        return trace_rays(model, self.shear, distances_km, depth_km, self.elevations_m, self.branches)


def observations_of(picks: Iterable[Pick], stations: Stations) -> Observations:
    """The direct and head waves among `picks` whose stations have coordinates, each at its own sensor's place."""
    picks = list(picks)
    untimed = untimed_stations(picks)
    kept, places, corrections = [], [], []
    for pick in sorted(picks, key=lambda pick: (pick.corrected_time, pick.channel, pick.phase)):
        station = stations.find_sensor(pick.channel, pick.time)
        if pick.wave and station and station.position:
            kept.append(pick)
            places.append((*station.position, station.elevation_m))
            corrections.append(station.correction)
    latitudes, longitudes, elevations = np.array(places, dtype=np.float64).reshape(-1, 3).T
    usable = np.array([pick.used for pick in kept], dtype=bool)
    s_minus_p_only = np.array([pick.station_id in untimed for pick in kept], dtype=bool)
    clock_means = np.zeros((len(kept), len(kept)) if untimed else 0)
    for code in untimed:
        here = np.array([pick.station_id == code for pick in kept], dtype=bool)
        if len({pick.wave for pick in kept if pick.station_id == code and pick.used}) == 2:
            clock_means[here] = (here & usable) / (here & usable).sum()
        else:
            usable &= ~here
    clocks_s = [one.clock_correction_s(pick.time) if one else 0.0 for pick, one in zip(kept, corrections, strict=True)]
    delays_s = _delays_s(kept, corrections, None)
    return Observations(
        tuple(kept),
        np.array([seconds(pick.corrected_time - kept[0].corrected_time) for pick in kept]) + clocks_s - delays_s,
        np.array([_uncertainty_s(pick) for pick in kept]),
        np.array([pick.wave == "S" for pick in kept], dtype=bool),
        np.array([pick.branch for pick in kept], dtype=np.intp),
        latitudes,
        longitudes,
        elevations,
        usable,
        s_minus_p_only,
        clock_means if s_minus_p_only.any() else None,
        tuple(corrections),
        delays_s,
    )


def usable_observations(picks: Iterable[Pick], stations: Stations) -> Observations:
    """Only those that a location is made from."""
    observed = observations_of(picks, stations)
    if observed.usable.all():
        return observed
    pairs = zip(observed.picks, observed.usable, observed.s_minus_p_only.tolist(), strict=True)
    return observations_of((replace(pick, s_minus_p_only=flag) for pick, usable, flag in pairs if usable), stations)


def _delays_s(
    picks: Iterable[Pick], corrections: Iterable[StationCorrection | None], epicentre: Epicentre | None
) -> Floats:
    pairs = zip(picks, corrections, strict=True)
    return np.array([correction.delay_s(pick.wave, epicentre) if correction else 0.0 for pick, correction in pairs])


def _uncertainty_s(pick: Pick) -> float:
    if pick.uncertainty_s and 0 < pick.uncertainty_s < np.inf:
        return pick.uncertainty_s
    if pick.quality is None:
        # An imported weight mostly restates the uncertainty or the quality, so it counts only in their absence.
        return _UNSTATED_UNCERTAINTY_S / math.sqrt(pick.weight or 1.0)
    return _UNCERTAINTY_BY_QUALITY_S[min(max(pick.quality, 0), 4)]
