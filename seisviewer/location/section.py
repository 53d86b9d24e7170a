"""The line of a depth section, and where epicentres lie along and beside it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.map_projection import EARTH_RADIUS_KM, great_circle
from seisviewer.model.motion import Floats

# Of a line's length: the room that a line through epicentres leaves beyond the outermost.
_MARGIN = 0.05
_SHORTEST_KM = 0.02


class SectionPlaces(NamedTuple):
    """`along_km` is from the start, `across_km` is to the right of the line, and `inside` is within the swath."""

    along_km: Floats
    across_km: Floats
    inside: NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class SectionLine:
    """A great circle from A to A′, with the swath that reaches `half_width_km` to either side."""

    start_latitude: float
    start_longitude: float
    end_latitude: float
    end_longitude: float
    half_width_km: float

    @classmethod
    def through(cls, latitudes: ArrayLike, longitudes: ArrayLike) -> "SectionLine":
        """From west to east along the long axis of these epicentres, with a swath that holds them all."""
        centre = Projection.around(latitudes, longitudes)
        places = np.array(centre.to_km(latitudes, longitudes)).reshape(2, -1)
        axis = np.linalg.eigh(places @ places.T)[1][:, -1]
        axis = -axis if axis[0] < 0 else axis
        along = axis @ places
        margin = max(_MARGIN * np.ptp(along), _SHORTEST_KM / 2)
        (lat1, lat2), (lon1, lon2) = centre.to_degrees(*np.outer(axis, [along.min() - margin, along.max() + margin]))
        ends = float(lat1), float(lon1), float(lat2), float(lon2)
        across_km = cls(*ends, 0).place(latitudes, longitudes).across_km
        return cls(*ends, float(np.abs(across_km).max() + margin))

    @property
    def start(self) -> tuple[float, float]:
        return self.start_latitude, self.start_longitude

    @property
    def end(self) -> tuple[float, float]:
        return self.end_latitude, self.end_longitude

    @property
    def length_km(self) -> float:
        return float(distance_azimuth(*self.start, *self.end)[0])

    @property
    def azimuth_deg(self) -> float:
        return float(distance_azimuth(*self.start, *self.end)[1])

    def place(self, latitudes: ArrayLike, longitudes: ArrayLike) -> SectionPlaces:
        """An epicentre that is NaN is outside."""
        km, azimuth, _ = distance_azimuth(*self.start, latitudes, longitudes)
        arc, turn = km / EARTH_RADIUS_KM, np.radians(azimuth - self.azimuth_deg)
        along = EARTH_RADIUS_KM * np.arctan2(np.sin(arc) * np.cos(turn), np.cos(arc))
        across = EARTH_RADIUS_KM * np.arcsin(np.sin(arc) * np.sin(turn))
        inside = (along >= 0) & (along <= self.length_km) & (np.abs(across) <= self.half_width_km)
        return SectionPlaces(along, across, inside)

    def path(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes along the line."""
        return great_circle(self.start, self.end)

    def swath(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes round the edge of the swath."""
        rising, still = np.linspace(0, 1, 33), np.ones(33)
        along = np.concatenate([rising, still, 1 - rising, 0 * still]) * self.length_km / EARTH_RADIUS_KM
        across = np.concatenate([-still, 2 * rising - 1, still, 1 - 2 * rising]) * self.half_width_km / EARTH_RADIUS_KM
        ahead, aside = np.cos(across) * np.sin(along), np.sin(across)
        km = EARTH_RADIUS_KM * np.arctan2(np.hypot(ahead, aside), np.cos(across) * np.cos(along))
        azimuth = np.radians(self.azimuth_deg) + np.arctan2(aside, ahead)
        return Projection(*self.start).to_degrees(km * np.sin(azimuth), km * np.cos(azimuth))
