"""Weights, clocks, sensors' places and the depth limit."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.location.locator import CannotLocate, arrivals_for, locate
from seisviewer.location.velocity_fit import fit_velocities
from seisviewer.location.wadati import fit_wadati
from seisviewer.model import edits, slots
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Amplitude, Event, Origin
from seisviewer.model.pick import Status
from seisviewer.model.station import ChannelInfo, Place, Station, Stations
from seisviewer.model.times import SECOND, nanoseconds, seconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.source.local_magnitude import local_magnitude
from seisviewer.source.magnitude_scale import HUTTON_BOORE
from tests.location.jeju import TIME, miss_km, picks_from

MODEL = VelocityModel("half-space", (Layer(0, 5.6, 3.2),))
SOURCE = (46.01, 7.02, 5.0)
_OFFSETS = ((0.0, 0.0), (0.08, 0.02), (0.03, 0.13), (-0.07, 0.09), (-0.06, -0.08), (0.04, -0.11))


def network(elevations_m=(0,) * 6, scale=1.0):
    places = zip(_OFFSETS, elevations_m, strict=True)
    return Stations(
        Station(StationId("", f"ST{n}"), 46 + north * scale, 7 + east * scale, elevation)
        for n, ((north, east), elevation) in enumerate(places)
    )


STATIONS = network()


def exact_picks(source=SOURCE, stations=STATIONS):
    return picks_from(source, stations, MODEL, status=Status.ACCEPTED)


def with_bad_clocks(count, error_s, **marks):
    """At the first `count` stations."""
    picks = exact_picks()
    return [replace(p, time=p.time + nanoseconds(error_s), **marks) for p in picks[: 2 * count]] + picks[2 * count :]


def is_at(origin, source=SOURCE, within_km=0.05):
    return miss_km(origin, source) < within_km and abs(origin.depth_km - source[2]) < within_km


def test_an_unused_pick_has_a_residual_and_no_weight():
    assert not is_at(locate(with_bad_clocks(2, 0.2), STATIONS, MODEL))
    picks = with_bad_clocks(2, 0.2, unused=True)
    origin = locate(picks, STATIONS, MODEL)
    arrivals = {arrival.pick_id: arrival for arrival in origin.arrivals}
    assert is_at(origin)
    assert (arrivals[picks[0].id].weight, arrivals[picks[0].id].outlier) == (0, False)
    assert arrivals[picks[0].id].residual_s == pytest.approx(0.2, abs=0.005)
    assert len(fit_wadati(picks).points) == 4


def test_too_few_picks_in_use_says_why():
    with pytest.raises(CannotLocate, match=r"has 4 at 2 \(8 with weight 0\)$"):
        locate(with_bad_clocks(4, 0, unused=True), STATIONS, MODEL)


@pytest.mark.parametrize("error_s", [2.5, -40, 3600])
@pytest.mark.parametrize("count", [1, 3, 5])
def test_a_station_that_gives_only_s_minus_p_may_have_any_clock(count, error_s):
    picks = with_bad_clocks(count, error_s, s_minus_p_only=True)
    origin = locate(picks, STATIONS, MODEL)
    assert is_at(origin)
    assert abs(seconds(origin.time - TIME)) < 0.01
    assert all(one.weight and abs(one.residual_s) < 0.01 for one in arrivals_for(origin, picks, STATIONS, MODEL))
    assert len(fit_wadati(picks).points) == 6 - count


def test_s_minus_p_alone_gives_a_place_and_no_origin_time():
    origin = locate(with_bad_clocks(6, 7, s_minus_p_only=True), STATIONS, MODEL)
    assert is_at(origin)
    assert origin.time_error_s > 100


def test_half_of_an_s_minus_p_does_not_count_even_if_the_mark_is_on_the_rejected_half():
    p, s, *others = with_bad_clocks(1, 0.25)
    origin = locate([replace(p, s_minus_p_only=True, status=Status.REJECTED), s, *others], STATIONS, MODEL)
    assert is_at(origin, within_km=0.005)
    assert [(one.weight, one.residual_s) for one in origin.arrivals if one.pick_id == s.id] == [(0, None)]


def test_a_time_correction_is_added():
    picks = with_bad_clocks(3, 2.5, time_correction_s=-2.5)
    fit = fit_wadati(picks)
    assert is_at(locate(picks, STATIONS, MODEL))
    assert (len(fit.inliers), fit.vp_vs) == (6, pytest.approx(1.75))
    assert abs(seconds(fit.origin_time - TIME)) < 0.001


def test_velocities_are_fitted_through_bad_clocks():
    slow = VelocityModel("slow", (Layer(0, 5.2, 3.0),))
    events = [Event("a", tuple(with_bad_clocks(1, 30, s_minus_p_only=True)))] * 30
    assert fit_velocities(events, STATIONS, slow, each_layer=False).model.layers[0].vp == pytest.approx(5.6, abs=0.05)


def test_an_imported_weight_counts_where_a_pick_has_no_uncertainty():
    picks = [replace(pick, weight=0.25) if n == 1 else pick for n, pick in enumerate(exact_picks())]
    weights = {one.pick_id: one.weight for one in locate(picks, STATIONS, MODEL).arrivals}
    assert weights[picks[1].id] == pytest.approx(0.25, abs=0.01)


def test_weight_zero_outlasts_rejection_a_picker_and_the_loss_of_the_origin():
    setup = Setup(tuple(STATIONS), MODEL)
    offers = [replace(pick, status=Status.AUTOMATIC, auto_time=pick.time) for pick in exact_picks()]
    kept = edits.restored(edits.rejected(edits.toggled_use(offers[0])))
    event = solution.relocated(Event("a", (kept, *offers[1:3])), setup)
    assert event.origin is None
    event = solution.relocated(slots.with_automatic(event, offers, {pick.station_id for pick in offers}), setup)
    assert (event.picks[0], event.picks[0].unused, len(event.picks)) == (kept, True, 12)
    assert [one.pick_id for one in event.origin.arrivals if not one.weight] == [kept.id]
    assert slots.adopted(event, offers[0]).unused
    assert not edits.toggled_use(kept).unused


def test_a_new_pick_shares_its_stations_clock():
    p, s, *_ = with_bad_clocks(1, 3, time_correction_s=-3)
    event, plain = Event("a", (p,)), replace(s, time_correction_s=0.0)
    assert slots.placed(event, s.channel, "S", s.time).time_correction_s == -3
    assert slots.with_automatic(event, [plain], {s.station_id}).picks[1].time_correction_s == -3


def with_boreholes(station):
    deep = ChannelInfo("10", "DPZ", place=Place(*station.position, -1200))
    return replace(station, channels=(ChannelInfo("00", "HHZ"), deep))


def test_each_pick_is_at_its_own_sensor():
    stations = Stations(map(with_boreholes, STATIONS))
    down = [
        replace(pick, channel=pick.channel._replace(location="10", channel="DPZ" if pick.phase == "P" else "DP1"))
        for pick in exact_picks(stations=network((-1200,) * 6))
    ]
    assert is_at(locate(down, stations, MODEL))
    assert is_at(locate(down[:6] + exact_picks()[6:], stations, MODEL))
    assert not is_at(locate(down, STATIONS, MODEL), within_km=1)


def test_a_magnitude_uses_the_distance_to_its_sensor():
    stations, origin = Stations(map(with_boreholes, STATIONS)), Origin(TIME, 46.0, 7.0, 2.0)
    for location, channel, km in (("00", "HHN", 2.0), ("10", "DP1", 0.8)):
        amplitude = Amplitude(ChannelId("", "ST0", location, channel), TIME + SECOND, 1.0)
        found = local_magnitude([amplitude], origin, stations).value
        assert found == pytest.approx(HUTTON_BOORE.correction(km), abs=0.001)


VOLCANO = network((900, 2900, 600, 3100, 400, 700), scale=0.5)


def test_a_source_may_lie_above_the_first_station():
    source = (46.002, 7.004, -1.8)
    picks = exact_picks(source, VOLCANO)
    origin = locate(picks, VOLCANO, MODEL)
    assert min(picks, key=lambda pick: pick.time).channel.station == "ST0"
    assert is_at(origin, source)
    assert not origin.depth_at_limit


def test_one_high_station_does_not_lift_sources_into_the_air():
    stations = Stations([*network((300,) * 6), Station(StationId("", "PEAK"), 46.3, 7.3, 2800)])
    random = np.random.default_rng(1)
    picks = (picks_from((46.03, 7.05, 1.5), stations, MODEL, noise_s=0.05, random=random) for _ in range(40))
    assert sum(locate(each, stations, MODEL).depth_km < -0.3 for each in picks) <= 1


def test_a_depth_at_the_highest_station_says_so():
    picks = exact_picks((46.002, 7.004, -3.6), VOLCANO)
    origin = locate(picks, VOLCANO, MODEL)
    assert (origin.depth_km, origin.depth_at_limit) == (-3.1, True)
    assert not locate(picks, VOLCANO, MODEL, fixed_depth_km=-3.1).depth_at_limit
