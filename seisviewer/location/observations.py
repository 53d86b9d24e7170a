"""Picks joined with their stations, as the arrays that location works on."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.location.travel_times import Rays, trace_rays
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel

# For a pick that states no uncertainty: by its quality, or else all alike.
_UNCERTAINTY_BY_QUALITY_S = (0.03, 0.06, 0.12, 0.25, 0.6)
_UNSTATED_UNCERTAINTY_S = 0.1


@dataclass(frozen=True, slots=True, eq=False)
class Observations:
    """One entry a pick, earliest first. `times_s` count from the earliest."""

    picks: tuple[Pick, ...]
    times_s: Floats
    uncertainties_s: Floats
    shear: NDArray[np.bool_]
    crustal: NDArray[np.bool_]
    latitudes: Floats
    longitudes: Floats
    elevations_m: Floats

    def rays(self, model: VelocityModel, distances_km: Floats, depth_km: ArrayLike) -> Rays:
        return trace_rays(model, self.shear, distances_km, depth_km, self.elevations_m, self.crustal)


def observations_of(picks: Iterable[Pick], stations: Stations) -> Observations:
    """The direct and head waves among `picks` whose stations have coordinates."""
    kept, places = [], []
    for pick in sorted(picks, key=lambda pick: (pick.time, pick.channel, pick.phase)):
        station = stations.find(pick.station_id, pick.time)
        if pick.wave and station and station.position:
            kept.append(pick)
            places.append((*station.position, station.elevation_m))
    latitudes, longitudes, elevations = np.array(places, dtype=np.float64).reshape(-1, 3).T
    return Observations(
        tuple(kept),
        np.array([seconds(pick.time - kept[0].time) for pick in kept]),
        np.array([_uncertainty_s(pick) for pick in kept]),
        np.array([pick.wave == "S" for pick in kept], dtype=bool),
        np.array([pick.phase[1:].upper() in ("G", "B", "*") for pick in kept], dtype=bool),
        latitudes,
        longitudes,
        elevations,
    )


def _uncertainty_s(pick: Pick) -> float:
    if pick.uncertainty_s and 0 < pick.uncertainty_s < np.inf:
        return pick.uncertainty_s
    if pick.quality is None:
        return _UNSTATED_UNCERTAINTY_S
    return _UNCERTAINTY_BY_QUALITY_S[min(max(pick.quality, 0), 4)]
