"""Distances and directions on the WGS84 ellipsoid. Vectors do the work, so no longitude or latitude is special."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.model.motion import Floats
from seisviewer.native.kernels import kernels

KM_PER_DEGREE = 111.195
_EQUATOR_KM = 6378.137
_ECCENTRICITY_SQUARED = 0.00669437999014


def distance_azimuth(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Kilometres, the azimuth from the first point to the second, and that from the second to the first."""
    if compiled := kernels():
        shape = np.broadcast(lat1, lon1, lat2, lon2).shape
        given, found = np.empty((4, *shape)), np.empty((3, *shape))
        given[0], given[1], given[2], given[3] = lat1, lon1, lat2, lon2
        compiled.distance_azimuth(given, given.size // 4, _EQUATOR_KM, _ECCENTRICITY_SQUARED, found)
        return found[0], found[1], found[2]
    first, second = np.radians(lat1), np.radians(lat2)
    turn = np.radians(np.subtract(lon2, lon1))
    east, north, up = _seen_from(first, second, turn)
    back_east, back_north, _ = _seen_from(second, first, -turn)
    # The path bends through the angle between the two verticals, which turns the chord into an arc.
    haversine = np.sin((second - first) / 2) ** 2 + np.cos(first) * np.cos(second) * np.sin(turn / 2) ** 2
    half_bend = np.arcsin(np.sqrt(np.minimum(np.abs(haversine), 1)))
    km = np.sqrt(east**2 + north**2 + up**2) / _chord_share(half_bend)
    return km, azimuth_of(east, north), azimuth_of(back_east, back_north)


def azimuth_of(east: ArrayLike, north: ArrayLike) -> Floats:
    """Degrees clockwise from north, from 0 up to 360."""
    return (np.degrees(np.arctan2(east, north)) + 360) % 360


def azimuthal_gap(azimuths_deg: ArrayLike) -> float:
    """The widest sector that holds none of the azimuths."""
    ordered = np.sort(np.asarray(azimuths_deg, dtype=np.float64) % 360)
    return float(np.diff(ordered, append=ordered[0] + 360).max()) if ordered.size else 360.0


def _chord_share(angle: Floats) -> Floats:
    """sin(x) / x for x ≥ 0. For one angle, `np.sinc` takes as long as all the rest of a distance."""
    angle = angle + 1e-30
    return np.sin(angle) / angle


def _seen_from(here: Floats, there: Floats, turn: Floats) -> tuple[Floats, Floats, Floats]:
    """East, north and up components of the chord between two latitudes that are `turn` apart in longitude."""
    (axis_here, height_here), (axis_there, height_there) = _in_meridian(here), _in_meridian(there)
    outward, along_axis = axis_there * np.cos(turn) - axis_here, height_there - height_here
    sine, cosine = np.sin(here), np.cos(here)
    return axis_there * np.sin(turn), along_axis * cosine - outward * sine, along_axis * sine + outward * cosine


def _in_meridian(latitude: Floats) -> tuple[Floats, Floats]:
    """Kilometres from the earth's axis and from the plane of the equator."""
    radius = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    return radius * np.cos(latitude), radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)


@dataclass(frozen=True, slots=True)
class Projection:
    """Kilometres east and north of a centre. Distances and azimuths from the centre are true."""

    latitude: float
    longitude: float

    @classmethod
    def around(cls, latitudes: ArrayLike, longitudes: ArrayLike) -> "Projection":
        """Centred among these points."""
        lat, lon = np.radians(latitudes), np.radians(longitudes)
        x, y, z = np.mean(np.cos(lat) * np.cos(lon)), np.mean(np.cos(lat) * np.sin(lon)), np.mean(np.sin(lat))
        return cls(float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x))))

    def to_km(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
        km, azimuth, _ = distance_azimuth(self.latitude, self.longitude, latitude, longitude)
        return km * np.sin(np.radians(azimuth)), km * np.cos(np.radians(azimuth))

    def to_degrees(self, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude, and longitude from −180 up to 180."""
        east, north = np.asarray(east_km, dtype=np.float64), np.asarray(north_km, dtype=np.float64)
        aim_east, aim_north = east, north
        # A sphere is under 1% wrong, so each correction of the aim gains two digits.
        for _ in range(3):
            reached_east, reached_north = self.to_km(*self.on_sphere(aim_east, aim_north))
            aim_east, aim_north = aim_east + east - reached_east, aim_north + north - reached_north
        return self.on_sphere(aim_east, aim_north)

    def on_sphere(self, east_km: Floats, north_km: Floats) -> tuple[Floats, Floats]:
        east, north = np.radians(east_km / KM_PER_DEGREE), np.radians(north_km / KM_PER_DEGREE)
        angle = np.hypot(east, north)
        east, north, up = east * _chord_share(angle), north * _chord_share(angle), np.cos(angle)
        sine, cosine = np.sin(np.radians(self.latitude)), np.cos(np.radians(self.latitude))
        outward, along_axis = up * cosine - north * sine, up * sine + north * cosine
        longitude = self.longitude + np.degrees(np.arctan2(east, outward))
        return np.degrees(np.arctan2(along_axis, np.hypot(outward, east))), (longitude + 180) % 360 - 180
