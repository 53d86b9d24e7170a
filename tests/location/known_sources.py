"""Earthquakes with known places and Gaussian pick errors, for counting how often the stated errors hold the truth."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.model.codes import StationId
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import nanoseconds, seconds
from tests.location.jeju import TIME, picks_from

CENTRE = Projection(45.0, 10.0)


class Scene(NamedTuple):
    """Sources lie `offset` apertures from the middle of the stations. `s_share` of the stations have an S."""

    stations: int
    aperture_km: float
    offset: tuple[float, float]
    depths_km: tuple[float, float]
    noise_s: float
    s_share: float = 1.0


SCENES = {
    "12 stations, inside": Scene(12, 60, (0, 0.3), (1, 20), 0.1),
    "5 stations, half with S": Scene(5, 60, (0, 0.3), (1, 20), 0.1, 0.5),
    "8 stations, outside": Scene(8, 40, (0.8, 2), (1, 25), 0.1),
    "8 stations, P alone": Scene(8, 60, (0, 0.3), (1, 20), 0.1, 0.0),
    "regional": Scene(8, 600, (0, 0.4), (1, 30), 0.4),
    "subduction": Scene(6, 300, (0, 0.7), (40, 400), 0.4, 0.7),
}


def placed(*east_north_km):
    places = (map(float, CENTRE.to_degrees(*place)) for place in east_north_km)
    return Stations(Station(StationId("XX", f"S{number}"), *place) for number, place in enumerate(places))


def outcomes(scene, count, seed=0):
    """The share of events for which each statement is true."""
    random, model, rows = np.random.default_rng(seed), default_model(), []
    for _ in range(count):
        stations = placed(*random.uniform(-0.5, 0.5, (scene.stations, 2)) * scene.aperture_km)
        km, angle = random.uniform(*scene.offset) * scene.aperture_km, random.uniform(0, 2 * np.pi)
        truth = (*CENTRE.to_degrees(km * np.sin(angle), km * np.cos(angle)), random.uniform(*scene.depths_km))
        exact = picks_from(truth, stations, model, uncertainty_s=scene.noise_s)
        picks = [_noisy(pick, random) for pick in exact if pick.phase == "P" or random.random() < scene.s_share]
        try:
            rows.append(_statements(locate(picks, stations, model), truth))
        except CannotLocate:
            rows.append({"refused": True})
    return {name: np.mean([row.get(name, False) for row in rows]) for name in max(rows, key=len)}


def _noisy(pick, random):
    """Off by its stated uncertainty, and by the 0.7% of the travel time that the locator allows for the model."""
    error_s = random.normal(0, np.hypot(pick.uncertainty_s, 0.007 * seconds(pick.time - TIME)))
    return replace(pick, time=pick.time + nanoseconds(error_s))


def _statements(origin, truth):
    km, azimuth, _ = distance_azimuth(*origin.epicentre, *truth[:2])
    ellipse, turn = origin.ellipse, np.radians(azimuth - origin.ellipse.azimuth_deg)
    low, high = origin.depth_range_km
    off_km = abs(origin.depth_km - truth[2])
    doubted = origin.depth_unconstrained or bool(origin.rivals)
    return {
        "ellipse": km * np.hypot(np.cos(turn) / ellipse.major_km, np.sin(turn) / ellipse.minor_km) <= 1,
        "depth": off_km <= origin.depth_error_km,
        "time": abs(seconds(origin.time - TIME)) <= origin.time_error_s,
        "depth range": low <= truth[2] <= high,
        "unconstrained": origin.depth_unconstrained,
        "rivals": bool(origin.rivals),
        "silently wrong": not doubted and off_km > max(4 * origin.depth_error_km, 5),
        "refused": False,
    }
