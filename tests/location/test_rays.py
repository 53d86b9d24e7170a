"""The cross-section's rays and fronts, against textbook answers and the arrivals predicted on the traces."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.location.default_models import shipped_models
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.location.predicted import predicted_arrivals, with_branch_names
from seisviewer.location.rays.layered import Ends, layered_waves
from seisviewer.location.rays.section import cross_section
from seisviewer.location.rays.whole_earth import INNER_CORE_KM, OUTER_CORE_KM, RADIUS_KM
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import ClockFix, StationCorrection, Term
from seisviewer.model.event import Origin
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, seconds
from seisviewer.model.velocity import Layer, VelocityModel

CRUST = VelocityModel("one crust", (Layer(0, 6.0, 3.5), Layer(30, 8.0, 4.6)))
CRITICAL = np.arcsin(6 / 8)


def p_waves(distance_km, depth_km, model=CRUST):
    rays, fronts = layered_waves(model, Ends(distance_km, depth_km, 0.0), "P")
    return {ray.phase: ray for ray in rays}, {front.phase: front for front in fronts}


def ends(km, depth_km, elevation_m=0.0):
    return Origin(1000 * SECOND, 0.0, 0.0, depth_km), Station(
        StationId("XX", "A"), 0.0, km / KM_PER_DEGREE, elevation_m
    )


def miss_km(curves, point):
    """How far the nearest of the curves passes from the point."""
    starts, steps = (np.vstack(parts) for parts in zip(*((c[:-1], np.diff(c, axis=0)) for c in curves), strict=True))
    shares = np.clip(((point - starts) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-30), 0, 1)
    return np.hypot(*(starts + shares[:, None] * steps - point).T).min()


def sines(ray):
    steps = np.diff(ray.points, axis=0)
    return steps[:, 0] / np.hypot(*steps.T)


def test_a_ray_bends_by_snells_law():
    ray = p_waves(70, 50)[0]["P"]
    in_mantle, in_crust = sines(ray)
    assert in_mantle / 8 == pytest.approx(in_crust / 6, rel=1e-5)
    assert ray.points[[0, -1]] == pytest.approx(np.array([[0, 50], [70, 0]]))


def test_pn_goes_down_and_up_at_the_critical_angle_and_only_beyond_the_critical_distance():
    ray = p_waves(200, 10)[0]["Pn"]
    assert sines(ray) == pytest.approx([0.75, 1, 0.75])
    assert ray.arrival_s == pytest.approx(200 / 8 + 50 * np.cos(CRITICAL) / 6)
    critical_km = 50 * np.tan(CRITICAL)
    assert set(p_waves(critical_km - 0.01, 10)[0]) == {"P"}
    assert set(p_waves(critical_km + 0.01, 10)[0]) == {"Pg", "Pn", "PmP"}


def test_the_direct_front_is_a_circle_and_the_head_waves_is_straight_and_joins_it_on_the_moho():
    _, fronts = p_waves(200, 10)
    in_crust, in_mantle, *_ = fronts["Pg"].at(20)
    assert np.hypot(*(in_crust - (0, 10)).T) == pytest.approx(120, rel=1e-4)
    head = fronts["Pn"].at(20)[0]
    across, up = head[0] - head[-1]
    assert np.arctan2(up, across) == pytest.approx(CRITICAL)
    assert head[0] == pytest.approx(in_mantle[0])
    assert head[0] == pytest.approx([(20 - 20 * np.cos(CRITICAL) / 6) * 8, 30])


def test_there_is_no_head_wave_until_the_critical_ray_has_reached_the_moho():
    front, meets_s = p_waves(200, 10)[1]["Pn"], 20 / np.cos(CRITICAL) / 6
    assert not front.at(meets_s - 0.01)
    assert front.at(meets_s + 0.01)[0] == pytest.approx(np.array([[20 * np.tan(CRITICAL), 30]] * 2), abs=0.1)


def test_pn_overtakes_pg_at_the_crossover():
    crossover_km = 2 * 30 * np.sqrt((8 + 6) / (8 - 6))
    _, fronts = p_waves(300, 0)

    def on_the_ground(time_s):
        return [max(x for curve in fronts[phase].at(time_s) for x, z in curve if z == 0) for phase in ("Pn", "Pg")]

    assert on_the_ground(crossover_km / 6) == pytest.approx([crossover_km] * 2)
    assert np.subtract(*on_the_ground(crossover_km / 6 - 1)) == pytest.approx(-2)
    assert np.subtract(*on_the_ground(crossover_km / 6 + 1)) == pytest.approx(2)


def test_the_reflection_comes_from_the_sources_mirror_image_and_the_head_wave_is_its_tangent():
    rays, fronts = p_waves(200, 10)
    assert rays["PmP"].arrival_s == pytest.approx(np.hypot(200, 50) / 6)
    assert rays["PmP"].points == pytest.approx(np.array([[0, 10], [80, 30], [200, 0]]))
    assert np.hypot(*(fronts["PmP"].at(8)[0] - (0, 50)).T) == pytest.approx(48, rel=1e-4)
    assert miss_km(fronts["PmP"].at(8), fronts["Pn"].at(8)[0][-1]) < 0.02


def test_a_stations_delays_and_clock_hold_its_fronts_back():
    origin, station = ends(250, 10)
    correction = StationCorrection(station.id, p=Term(0.4), s=Term(-0.7), clock_fixes=(ClockFix(2.0),))
    corrected = replace(station, correction=correction)
    assert predicted_arrivals(origin, corrected, CRUST) != predicted_arrivals(origin, station, CRUST)
    assert_fronts_arrive_as_predicted(origin, corrected, CRUST)


def random_model(random):
    """With slow layers under fast ones, and with no mantle, at times."""
    tops = np.cumsum(np.append(0, random.integers(1, 15, random.integers(0, 6))))
    speeds = np.linspace(4.5, random.uniform(6, 9), len(tops)) + random.uniform(-0.7, 0.7, len(tops))
    layers = (Layer(float(top), vp, vp / random.uniform(1.6, 1.9)) for top, vp in zip(tops, speeds, strict=True))
    return VelocityModel("random", tuple(layers))


def assert_fronts_arrive_as_predicted(origin, station, model):
    section = cross_section(origin, station, model)
    at_station = np.array([section.ends.distance_km, section.ends.receiver_km])
    for phase, time in with_branch_names(predicted_arrivals(origin, station, model)):
        if phase[0] not in "PS":
            continue
        time_s = seconds(time - origin.time)
        own = [ray for ray in section.rays if ray.phase[0] == phase[0]]
        ray = next((ray for ray in own if ray.phase == phase), own[0])
        assert ray.arrival_s == pytest.approx(time_s, abs=1e-4)
        assert ray.points[-1] == pytest.approx(at_station)
        (front,) = (front for front in section.fronts if front.phase == ray.phase)
        assert miss_km(front.at(time_s + 0.05), at_station) > 0.02
    for ray in section.rays:
        (front,) = (front for front in section.fronts if front.phase == ray.phase)
        assert miss_km(front.at(ray.arrival_s), at_station) < 1e-3


@pytest.mark.parametrize("seed", range(12))
def test_a_front_reaches_the_station_when_its_phase_is_predicted(seed):
    random = np.random.default_rng(seed)
    for model in (*shipped_models(), *(random_model(random) for _ in range(4))):
        for _ in range(5):
            depth_km = float(random.choice([random.uniform(-1, 60), random.uniform(0, 15), model.layers[-1].top_km]))
            elevation_m = float(random.choice([0, random.uniform(-3000, 3000)]))
            assert_fronts_arrive_as_predicted(*ends(10 ** random.uniform(0, 2.99), depth_km, elevation_m), model)


def test_a_station_over_the_source_and_an_origin_with_no_depth():
    assert_fronts_arrive_as_predicted(*ends(0, 8), CRUST)
    origin, station = ends(50, 0)
    assert_fronts_arrive_as_predicted(replace(origin, depth_km=None), station, CRUST)


def depths_km(points):
    return RADIUS_KM - np.hypot(*points.T)


@pytest.mark.parametrize(("degrees", "depth_km"), [(12, 0), (83, 480), (110, 33), (150, 100)])
def test_each_distant_phase_reaches_the_station_when_it_is_predicted(degrees, depth_km):
    origin, station = ends(degrees * KM_PER_DEGREE, depth_km)
    section = cross_section(origin, station, CRUST)
    arrivals = predicted_arrivals(origin, station, CRUST)
    predicted = {phase: seconds(time - origin.time) for phase, time in arrivals if phase[-1] in "PSf"}
    assert {ray.phase: ray.arrival_s for ray in section.rays} == pytest.approx(predicted, abs=0.01)
    half = np.radians(section.ends.distance_km / KM_PER_DEGREE) / 2
    for ray in section.rays:
        assert ray.at(predicted[ray.phase]) == pytest.approx(RADIUS_KM * np.array([np.sin(half), -np.cos(half)]), abs=1)
        assert depths_km(ray.points[0]) == pytest.approx(depth_km, abs=1e-6)
        if ray.phase in ("P", "S", "PKIKP"):
            for time_s in ray.arrival_s * np.array([0.2, 0.5, 0.8]):
                assert miss_km(section.fronts[ray.phase == "S"].at(time_s), ray.at(time_s)) < 10


def test_distant_rays_go_where_their_names_say():
    rays = {ray.phase: ray for ray in cross_section(*ends(83 * KM_PER_DEGREE, 480), CRUST).rays}
    assert depths_km(rays["PcP"].points).max() == pytest.approx(OUTER_CORE_KM)
    assert depths_km(rays["P"].points).max() < OUTER_CORE_KM < depths_km(rays["SKS"].points).max() < INNER_CORE_KM
    assert depths_km(rays["pP"].at(20)) < 480 < depths_km(rays["P"].at(20))
    for ray in rays.values():
        speeds = np.hypot(*np.diff(ray.points, axis=0).T) / np.diff(ray.times_s)
        # Under the crust, every S is slower than 7.5 km/s and every P faster.
        under_crust = depths_km((ray.points[1:] + ray.points[:-1]) / 2) > 40
        assert ((speeds < 7.5) == ray.shear)[under_crust].all()


def test_no_s_front_enters_the_core():
    s_front = cross_section(*ends(83 * KM_PER_DEGREE, 480), CRUST).fronts[1]
    deepest = [depths_km(np.vstack(s_front.at(time_s))).max() for time_s in range(100, 1200, 100)]
    assert OUTER_CORE_KM - 20 < max(deepest) <= OUTER_CORE_KM
