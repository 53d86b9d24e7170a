"""The projections that maps are drawn in. Both give kilometres east and north on the page."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.location.geodesy import KM_PER_DEGREE, Projection, distance_azimuth
from seisviewer.model.motion import Floats

EARTH_RADIUS_KM = float(np.degrees(KM_PER_DEGREE))
ANTIPODE_KM = 180 * KM_PER_DEGREE
# Up to this far from its centre a flat map stretches nothing by more than 2%, so a scale bar holds all over it.
FLAT_KM = 2000.0
# Nearer to a globe's rim than this, places are too foreshortened to tell apart.
_GLOBE_KM = 75 * KM_PER_DEGREE
# Near the antipode a short step on the ground leaps across the page.
_LONGEST_STEP_KM = 2500.0
_PATH_POINTS = 65


class Window(NamedTuple):
    """The part of the page that is in sight, in km."""

    west: float
    east: float
    south: float
    north: float


@dataclass(frozen=True, slots=True)
class Globe:
    """The Earth as seen from far above a place: the orthographic projection. The far side is NaN."""

    latitude: float
    longitude: float

    def to_km(self, latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
        centre, place = np.radians(self.latitude), np.radians(latitude)
        turn = np.radians(np.subtract(longitude, self.longitude))
        outward = np.cos(place) * np.cos(turn)
        facing = np.sin(centre) * np.sin(place) + np.cos(centre) * outward
        radius = np.where(facing >= 0, EARTH_RADIUS_KM, np.nan)
        north = np.cos(centre) * np.sin(place) - np.sin(centre) * outward
        return radius * np.cos(place) * np.sin(turn), radius * north

    def to_degrees(self, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Floats, Floats]:
        """Beyond the rim, the nearest place on it."""
        away = np.maximum(np.hypot(east_km, north_km), 1e-9)
        stretch = EARTH_RADIUS_KM * np.arcsin(np.minimum(away / EARTH_RADIUS_KM, 1)) / away
        east, north = stretch * np.asarray(east_km), stretch * np.asarray(north_km)
        return Projection(self.latitude, self.longitude).on_sphere(east, north)


MapProjection = Projection | Globe


def rim_km(projection: MapProjection) -> float:
    """The radius of the disc that the Earth fills on the page."""
    return EARTH_RADIUS_KM if isinstance(projection, Globe) else ANTIPODE_KM


def projection_for(latitudes: ArrayLike, longitudes: ArrayLike) -> MapProjection:
    """One that hides none of these places: a flat map, a globe, or else the equidistant map of the whole Earth."""
    flat = Projection.around(latitudes, longitudes)
    farthest_km = distance_azimuth(flat.latitude, flat.longitude, latitudes, longitudes)[0].max()
    return Globe(flat.latitude, flat.longitude) if FLAT_KM < farthest_km <= _GLOBE_KM else flat


def teleseism_projection(epicentre: tuple[float, float], latitudes: ArrayLike, longitudes: ArrayLike) -> MapProjection:
    """A globe between the epicentre and these stations, or if that would hide any, the whole Earth about the former."""
    network = Projection.around(latitudes, longitudes)
    middle = Projection.around([epicentre[0], network.latitude], [epicentre[1], network.longitude])
    places = np.append(latitudes, epicentre[0]), np.append(longitudes, epicentre[1])
    if distance_azimuth(middle.latitude, middle.longitude, *places)[0].max() <= _GLOBE_KM:
        return Globe(middle.latitude, middle.longitude)
    return Projection(*epicentre)


def projected_line(projection: MapProjection, latitudes: ArrayLike, longitudes: ArrayLike) -> tuple[Floats, Floats]:
    """With NaN where the line breaks: where it was given with one, behind a globe, and at the antipode."""
    east, north = projection.to_km(latitudes, longitudes)
    leaps = np.flatnonzero(np.hypot(np.diff(east), np.diff(north)) > _LONGEST_STEP_KM) + 1
    return np.insert(east, leaps, np.nan), np.insert(north, leaps, np.nan)


def page_axes(projection: MapProjection, latitude: float, longitude: float) -> Floats:
    """Where a step of 1 km east, and one north, go on the page at this place: a column each.

    North is up only at the centre; near a pole it can point anywhere.
    """
    stepped = Projection(latitude, longitude).on_sphere(np.array([0.0, 1, 0]), np.array([0.0, 0, 1]))
    page = np.array(projection.to_km(*stepped))
    return page[:, 1:] - page[:, :1]


def great_circle(start: tuple[float, float], end: tuple[float, float]) -> tuple[Floats, Floats]:
    """Latitudes and longitudes along the shortest way between two places."""
    about_start, shares = Projection(*start), np.linspace(0, 1, _PATH_POINTS)
    east, north = about_start.to_km(*end)
    return about_start.to_degrees(shares * east, shares * north)


def ground_in_sight(projection: MapProjection, window: Window) -> tuple[Projection, float]:
    """The centre, and the radius in km, of a circle on the ground that holds all that is in the window."""
    east, north = np.meshgrid(np.linspace(window.west, window.east, 5), np.linspace(window.south, window.north, 5))
    if np.hypot(east, north).max() > 0.9 * rim_km(projection):
        whole_km = ANTIPODE_KM / 2 if isinstance(projection, Globe) else ANTIPODE_KM
        return Projection(projection.latitude, projection.longitude), whole_km
    latitudes, longitudes = projection.to_degrees(east, north)
    centre = Projection(float(latitudes[2, 2]), float(longitudes[2, 2]))
    return centre, float(distance_azimuth(centre.latitude, centre.longitude, latitudes, longitudes)[0].max())
