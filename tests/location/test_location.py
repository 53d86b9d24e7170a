from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.local_grid import grid_to_degrees
from seisviewer.location.locator import CannotLocate, arrivals_for, locate
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import OWN_METHOD, Origin
from seisviewer.model.pick import Branch, Pick, Status
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND, nanoseconds, seconds
from seisviewer.synthetic.network import scattered_stations
from tests.location.jeju import HYPOCENTRES, MODEL, STATIONS, TIME, miss_km, picks_from


def late(pick, error_s):
    return replace(pick, time=pick.time + nanoseconds(error_s))


@pytest.mark.parametrize("hypocentre", HYPOCENTRES)
def test_gives_back_the_thesis_hypocentres(hypocentre):
    origin = locate(picks_from(hypocentre), STATIONS, MODEL)
    assert np.hypot(miss_km(origin, hypocentre), origin.depth_km - hypocentre[2]) < 0.01
    assert abs(seconds(origin.time - TIME)) < 0.002
    assert origin.method == OWN_METHOD


@pytest.mark.parametrize(("noise_s", "stated_s", "count"), [(0.05, 0.05, 15), (0.15, None, 15), (0.03, None, 6)])
def test_the_ellipse_and_depth_error_hold_the_truth_as_often_as_they_claim(noise_s, stated_s, count):
    random, stations = np.random.default_rng(2), Stations(list(STATIONS)[:count])
    inside, deep_enough = [], []
    for hypocentre in HYPOCENTRES * 4:
        picks = picks_from(hypocentre, stations, noise_s=noise_s, random=random, uncertainty_s=stated_s)
        origin = locate(picks, stations, MODEL)
        km, azimuth, _ = distance_azimuth(*origin.epicentre, *hypocentre[:2])
        turn = np.radians(azimuth - origin.ellipse.azimuth_deg)
        inside.append(
            km * np.hypot(np.cos(turn) / origin.ellipse.major_km, np.sin(turn) / origin.ellipse.minor_km) <= 1
        )
        deep_enough.append(abs(origin.depth_km - hypocentre[2]) <= origin.depth_error_km)
    assert np.mean(inside) == pytest.approx(origin.ellipse.confidence, abs=0.11)
    assert np.mean(deep_enough) == pytest.approx(0.68, abs=0.12)


@pytest.mark.parametrize("error_s", [3, -3])
def test_any_one_wrong_pick_is_flagged_and_barely_moves_the_epicentre(error_s):
    picks = picks_from(HYPOCENTRES[4], noise_s=0.05)
    clean = locate(picks, STATIONS, MODEL)
    for index, pick in enumerate(picks):
        origin = locate([*picks[:index], late(pick, error_s), *picks[index + 1 :]], STATIONS, MODEL)
        assert [arrival.pick_id for arrival in origin.arrivals if arrival.outlier] == [pick.id]
        assert miss_km(origin, clean.epicentre) < 0.5
        assert origin.rms_s < 0.07


def test_rejected_picks_and_other_phases_never_count():
    picks = picks_from(HYPOCENTRES[1], noise_s=0.05)
    extra = [replace(late(pick, 0.2), status=Status.REJECTED) for pick in picks] + [replace(picks[0], phase="PmP")]
    assert locate(extra + picks[::-1], STATIONS, MODEL) == locate(picks, STATIONS, MODEL)


def test_an_uncertain_pick_pulls_less():
    picks = picks_from(HYPOCENTRES[1], uncertainty_s=0.05)[:10]
    sure, unsure = (
        locate([replace(late(picks[0], 0.15), uncertainty_s=stated), *picks[1:]], STATIONS, MODEL)
        for stated in (0.05, 1)
    )
    assert miss_km(unsure, HYPOCENTRES[1]) < miss_km(sure, HYPOCENTRES[1]) / 10


@pytest.mark.parametrize(
    ("centre", "aperture_km", "place"),
    [
        ((-17, 179.98), 80, (15, 5, 12)),
        ((89.9, 40), 80, (-10, 25, 7)),
        ((78, -179.9), 500, (-150, 90, 18)),
        ((10, 10), 2, (0.3, -0.2, 1.2)),
        ((10, 10), 60, (150, 40, 12)),
        ((-22, -68), 200, (20, 30, 140)),
    ],
)
def test_anywhere_on_earth_at_any_scale(centre, aperture_km, place):
    stations = scattered_stations(12, aperture_km, centre=Projection(*centre))
    hypocentre = (*Projection(*centre).to_degrees(*place[:2]), place[2])
    origin = locate(picks_from(hypocentre, stations), stations, MODEL)
    assert miss_km(origin, hypocentre) < 0.1
    assert origin.depth_km == pytest.approx(place[2], abs=0.2)
    assert -180 <= origin.longitude <= 180


def test_pg_is_not_taken_for_the_first_arrival():
    stations, hypocentre = scattered_stations(8, 600), (45.0, 10.0, 12.0)
    picks = picks_from(hypocentre, stations)
    far = list(stations)[-1]
    pg = trace_rays(MODEL, False, distance_azimuth(45, 10, *far.position)[0], 12, far.elevation_m, Branch.GUIDED)[0]
    origin = locate([*picks, Pick(ChannelId(*far.id), "Pg", TIME + nanoseconds(pg))], stations, MODEL)
    assert pg > seconds(picks[-2].time - TIME) + 3
    assert max(abs(arrival.residual_s) for arrival in origin.arrivals) < 0.02


def test_fixed_depth_needs_only_three_picks():
    picks = picks_from(HYPOCENTRES[0])
    origin = locate([picks[0], picks[4], picks[16]], STATIONS, MODEL, fixed_depth_km=10)
    assert (origin.depth_km, origin.fixed_depth, origin.depth_error_km) == (10, True, None)
    assert origin.rms_s < 0.01
    assert origin.ellipse.major_km > 0.5


def test_gap_and_geometry():
    origin = locate(picks_from(HYPOCENTRES[0]), STATIONS, MODEL)
    nearest = origin.arrivals[0]
    assert (nearest.distance_km, nearest.azimuth_deg) == pytest.approx((5.2, 192.5), abs=0.2)
    assert nearest.takeoff_deg > 160
    assert origin.gap_deg == pytest.approx(203.6, abs=0.5)


def test_too_few_picks_give_a_reason():
    picks = picks_from(HYPOCENTRES[0])
    with pytest.raises(CannotLocate, match="has 4 at 2"):
        locate(picks[:4], STATIONS, MODEL)
    with pytest.raises(CannotLocate, match=r"no coordinates for JJ\.PK01"):
        locate(picks, Stations(), MODEL)


def test_a_poor_start_does_no_harm():
    picks = picks_from(HYPOCENTRES[0])
    origin = locate(picks, STATIONS, MODEL, start=Origin(TIME - 500 * SECOND, -40, 3))
    assert miss_km(origin, HYPOCENTRES[0]) < 0.01


def test_residuals_against_an_imported_origin():
    picks = picks_from(HYPOCENTRES[0])
    picks[2], picks[3] = late(picks[2], 2), replace(late(picks[3], 5), status=Status.REJECTED)
    arrivals = {a.pick_id: a for a in arrivals_for(Origin(TIME, *HYPOCENTRES[0]), picks, STATIONS, MODEL)}
    assert [arrivals[pick.id].residual_s for pick in picks[:4]] == pytest.approx([0, 0, 2, 5], abs=1e-3)
    assert [id_ for id_, arrival in arrivals.items() if arrival.outlier] == [picks[2].id]
    assert arrivals[picks[3].id].weight == 0
    assert arrivals_for(Origin(TIME), picks, STATIONS, MODEL) == ()


@given(
    st.lists(st.tuples(st.integers(0, 5), st.sampled_from("PS"), st.floats(0, 1)), min_size=4, max_size=12),
    st.sampled_from([0, 1, 30, 1e5, 1e9]),
    st.sampled_from([1e-5, 0.1, 25]),
    st.sampled_from([None, 0, 10]),
)
def test_nonsense_on_a_line_of_stations_gives_finite_figures_or_a_reason(readings, spread_s, spacing, depth_km):
    stations = Stations(Station(StationId("", str(number)), 0.0, number * spacing) for number in range(6))
    picks = [Pick(ChannelId("", str(at)), phase, TIME + nanoseconds(share * spread_s)) for at, phase, share in readings]
    with suppress(CannotLocate):
        origin = locate(picks, stations, MODEL, fixed_depth_km=depth_km)
        assert np.isfinite([*origin.epicentre, origin.depth_km, origin.ellipse.major_km, origin.rms_s]).all()


def test_a_local_grid_too_small_for_the_search_is_refused_by_the_locator_itself():
    def located(width_m):
        corners = [(0, 0), (width_m, 0), (0, width_m), (width_m, width_m)]
        stations = Stations(
            Station(StationId("", f"S{number}"), *grid_to_degrees(*corner, (0, 0)), grid_centre_m=(0, 0))
            for number, corner in enumerate(corners)
        )
        picks = [
            Pick(ChannelId(*one.id, "", "HHZ"), wave, TIME + lag)
            for one in stations
            for wave, lag in (("P", 0), ("S", 10**7))
        ]
        return locate(picks, stations, MODEL)

    assert located(100).epicentre
    with pytest.raises(CannotLocate, match="the locator needs 10 m"):
        located(2)
