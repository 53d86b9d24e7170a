"""Head waves, teleseisms and true radiation, against answers worked out here."""

import numpy as np
import pytest

from seisviewer.dsp.filters import band_filter
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.location.travel_times import travel_time
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import Span, seconds
from seisviewer.synthetic.crust import crustal_paths, one_layer_crust
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.station import synthetic_station
from seisviewer.synthetic.teleseism import teleseism


def swings(made, phase, before_s, after_s, row=0):
    (pick,) = [pick for pick in made.truth.picks if pick.phase == phase]
    segment = made.records[0].channels[row].segments[0]
    return segment.cut(Span(pick.time, pick.time).padded(before_s, after_s)).samples - segment.samples[0]


def first_swing(samples):
    return samples[np.argmax(np.abs(samples) > 0.3 * np.abs(samples).max())]


def crust_paths(km, depth_km=10):
    paths = crustal_paths(Source(0, 0, 0, depth_km, 3), one_layer_crust(25, 6, 7.5), km, 90, 0)
    return {path.phases[0]: path for path in paths}


def test_a_crust_has_the_times_of_its_right_triangles():
    # Down and up is 40 km. The critical angle has a sine of 0.8, so the head wave starts at 53.3 km.
    assert list(crust_paths(53)) == ["Pg", "PmP"]
    assert crust_paths(24)["Pg"].times_s[0] == pytest.approx(26 / 6)
    assert crust_paths(30)["PmP"].times_s[0] == pytest.approx(50 / 6)
    assert crust_paths(150)["Pn"].times_s == pytest.approx([24, 24 * 3**0.5])
    assert crust_paths(53.4)["Pn"].times_s[0] == pytest.approx(crust_paths(53.4)["PmP"].times_s[0], abs=1e-3)


@pytest.mark.parametrize("km", [5, 60, 110, 130, 400])
def test_the_first_of_them_is_the_one_that_the_locator_predicts(km):
    first = min(path.times_s[0] for path in crust_paths(km).values())
    assert first == pytest.approx(travel_time(one_layer_crust(25, 6, 7.5), "P", km, 10), abs=1e-3)


def test_the_moho_reflects_little_until_the_critical_angle():
    assert crust_paths(10)["PmP"].gain < 0.1 < 0.4 < crust_paths(60)["PmP"].gain


def test_a_source_under_the_moho_is_refused():
    with pytest.raises(SeisViewerError, match="source in the crust"):
        crust_paths(100, depth_km=25)


def test_with_a_fault_p_follows_its_radiation_and_vanishes_on_a_node():
    # The ray leaves southwards, and P from an upright strike-slip fault goes as sin 2(azimuth − strike).
    made = [synthetic_station(30, 8, 0, 3, 0, fault=FaultSlip(strike, 90, 0)) for strike in (135, 165, 45, 180)]
    sizes = np.array([swings(each, "P", 0, 0.02)[-1] for each in made])
    assert sizes / sizes[0] == pytest.approx([1, 0.5, -1, 0], abs=0.01)
    assert sizes[0] > 0
    assert made[0].truth.mechanisms[0].plane == (135, 90, 0)


@pytest.fixture(scope="module")
def thrust():
    return teleseism(70, 300, 0, 6.5, FaultSlip(90, 45, 90), noise=0)


def test_a_teleseism_has_the_times_that_the_window_predicts(thrust):
    predicted = dict(predicted_arrivals(thrust.truth.origin, next(iter(thrust.stations)), thrust.model))
    assert len(thrust.truth.picks) == 9
    for pick in thrust.truth.picks:
        assert abs(seconds(pick.time - predicted[pick.phase])) < 0.01, pick.phase


def test_a_thrust_pushes_first_and_the_surface_turns_its_echo_over(thrust):
    assert np.abs(swings(thrust, "P", 30, -0.1)).max() <= 0.01 * np.abs(swings(thrust, "P", 0, 3)).max()
    assert first_swing(swings(thrust, "P", 0, 3)) > 0 > first_swing(swings(thrust, "pP", 0, 3))
    assert thrust.truth.picks[0].polarity == "U"


def test_distant_p_is_steep_and_away_from_the_source_and_s_is_slower_and_level(thrust):
    z, north, east = (swings(thrust, "P", 0, 0.8, row)[-1] for row in range(3))
    assert (north / z, east / z) == pytest.approx((-np.tan(np.radians(18.5)), 0), abs=0.05)
    p, s, s_on_z = swings(thrust, "P", 0, 20), swings(thrust, "S", 0, 20, 1), swings(thrust, "S", 0, 20)
    assert np.abs(s).max() > 2 * np.abs(s_on_z).max()
    quick_p, quick_s = (band_filter(each * 1.0, 20, 0.4, None).std() / each.std() for each in (p, s))
    assert quick_p > 2 * quick_s
