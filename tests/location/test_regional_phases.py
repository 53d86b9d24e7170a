import math
from dataclasses import replace

import numpy as np
import pytest

from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.location.geodesy import Projection
from seisviewer.location.locator import arrivals_for, locate
from seisviewer.location.phase_names import named_by_locating, named_for_origin
from seisviewer.location.predicted import predicted_arrivals, with_branch_names
from seisviewer.location.travel_times import trace_rays
from seisviewer.location.wadati import fit_wadati
from seisviewer.model import edits, slots
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Branch, Pick, Status
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND, nanoseconds, seconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline.setup import Setup
from seisviewer.review.currency import fits_setup
from tests.location.jeju import TIME, miss_km

MODEL = VelocityModel("crust", (Layer(0, 6.0, 3.5), Layer(30, 8.0, 4.6)))
TWO_CRUSTS = VelocityModel("two", (Layer(0, 5.8, 3.4), Layer(15, 6.8, 3.9), Layer(30, 8.0, 4.6)))
ORIGIN = Origin(TIME, 45.0, 10.0, 10.0)
DISTANCES_KM = {"A": 40, "B": 70, "C": 240, "D": 300, "E": 370, "F": 450}
STATIONS = Stations(
    Station(StationId("XX", code), *map(float, Projection(45, 10).to_degrees(km * math.sin(n), km * math.cos(n))))
    for n, (code, km) in enumerate(DISTANCES_KM.items())
)


def by_hand_s(phase, km):
    """From 10 km deep in one layer over the mantle."""
    crust, mantle = (6.0, 8.0) if phase[0] == "P" else (3.5, 4.6)
    return km / mantle + 50 * math.sqrt(crust**-2 - mantle**-2) if phase[1] == "n" else math.hypot(km, 10) / crust


def reading(code, phase, name=None, late_s=0.0, **fields):
    time = TIME + nanoseconds(round(by_hand_s(phase, DISTANCES_KM[code]) + late_s, 2))
    return Pick(ChannelId("XX", code, "", "HHZ"), name or phase, time, **fields)


def automatic(code, phase, name=None, late_s=0.0):
    pick = reading(code, phase, name, late_s)
    return replace(pick, auto_time=pick.time)


def all_four():
    near = [reading(code, phase) for code in "AB" for phase in ("Pg", "Sg")]
    return near + [reading(code, phase) for code in "CDEF" for phase in ("Pn", "Pg", "Sn", "Sg")]


def test_each_name_is_located_with_its_own_branch_also_where_pn_comes_second():
    late_pn = Station(StationId("XX", "G"), *map(float, Projection(45, 10).to_degrees(-90, 0)))
    picks = [*all_four(), Pick(ChannelId("XX", "G"), "Pn", TIME + nanoseconds(by_hand_s("Pn", 90)))]
    assert by_hand_s("Pn", 90) > by_hand_s("Pg", 90) + 1
    origin = locate(picks, Stations([*STATIONS, late_pn]), MODEL)
    assert max(abs(arrival.residual_s) for arrival in origin.arrivals) < 0.1
    assert origin.depth_km == pytest.approx(10, abs=0.5)


def test_far_away_sg_travels_at_the_crusts_mean_speed_and_sb_along_its_floor():
    sb, sg = trace_rays(TWO_CRUSTS, True, 600, 0, 0, [Branch.CRUSTAL, Branch.GUIDED]).time_s
    assert sg == pytest.approx(600 * (1 / 3.4 + 1 / 3.9) / 2)
    assert sb == pytest.approx(600 / 3.9 + 30 * math.sqrt(3.4**-2 - 3.9**-2))


@pytest.mark.parametrize("branch", Branch)
@pytest.mark.parametrize(("km", "depth_km"), [(20, 8), (120, 20), (500, 8), (500, 60)])
def test_slownesses_are_the_slopes_of_every_branch(branch, km, depth_km):
    rays = trace_rays(TWO_CRUSTS, True, [km, km + 1e-3, km], [depth_km, depth_km, depth_km + 1e-3], 0, branch)
    slopes = (rays.time_s[1:] - rays.time_s[0]) / 1e-3
    assert slopes == pytest.approx([rays.horizontal_slowness[0], rays.vertical_slowness[0]], abs=1e-3)


@pytest.mark.parametrize("with_origin", [True, False])
@pytest.mark.parametrize("far_s", [("Sg", "Sg", "Sg", "Sg"), ("Sn", "Sn", "Sn", "Sn"), ("Sg", "Sn", "Sn", "Sg")])
def test_picks_are_named_by_the_branch_that_they_fit(with_origin, far_s):
    truth = [(code, phase) for code in "AB" for phase in ("Pg", "Sg")]
    truth += [*zip("CDEF", ("Pn", "Pg", "Pn", "Pn"), strict=True), *zip("CDEF", far_s, strict=True)]
    errors_s = np.random.default_rng(1).normal(0, 0.3, len(truth))
    picks = [reading(code, phase, phase[0], late_s) for (code, phase), late_s in zip(truth, errors_s, strict=True)]
    name, origin = (named_for_origin, ORIGIN) if with_origin else (named_by_locating, None)
    named = name(picks, origin, STATIONS, MODEL)
    assert [pick.phase for pick in named] == ["P", "S", "P", "S", *(phase for _, phase in truth[4:])]
    assert miss_km(locate(named, STATIONS, MODEL), ORIGIN.epicentre) < 3


def test_a_pick_between_or_beyond_the_branches_stays_plain_and_a_named_one_stays_named():
    gap_s = by_hand_s("Sg", 450) - by_hand_s("Sn", 450)
    picks = [reading("F", "Sn", "S", late_s) for late_s in (-15, gap_s / 2, gap_s + 25)] + [reading("F", "Sg", "Sn")]
    assert [pick.phase for pick in named_for_origin(picks, ORIGIN, STATIONS, MODEL)] == ["S", "S", "S", "Sn"]


def test_predicted_times_are_labelled_by_branch_only_where_there_are_two():
    def labels(code, origin=ORIGIN):
        station = STATIONS.find(StationId("XX", code))
        return [phase for phase, _ in with_branch_names(predicted_arrivals(origin, station, MODEL))]

    assert labels("A") == labels("F", replace(ORIGIN, depth_km=60)) == ["P", "S"]
    assert labels("F") == ["Pn", "Pg", "Sn", "Sg"]


def test_wadati_pairs_like_with_like():
    picks = [pick for pick in all_four() if (pick.channel.station, pick.phase) not in {("F", "Pg"), ("F", "Sn")}]
    picks[1] = replace(picks[1], phase="S")
    names = {pick.id: pick.channel.station + pick.phase for pick in picks}
    fit = fit_wadati(picks)
    pairs = {(names[point.p_pick_id], names[point.s_pick_id]) for point in fit.points}
    far = {(f"{code}P{branch}", f"{code}S{branch}") for code in "CDE" for branch in "ng"}
    assert pairs == {("APg", "AS"), ("BPg", "BSg")} | far
    assert not fit.outlier_pick_ids
    assert not fit_wadati([reading("F", "Pn", "P"), reading("F", "Sg")], 1.73).points


@pytest.mark.parametrize(
    ("held", "key", "at", "after"),
    [
        (["Sg"], "S", "Sn", ["Sg", "S"]),
        (["Sg"], "S", "Sg", ["Sg", "S"]),
        (["Sn", "Sg"], "S", "Sg", ["Sn", "Sg"]),
        (["Pn", "Pg"], "P", "Pg", ["Pn", "Pg"]),
        (["Pg"], "P", "Pn", ["Pg", "P"]),
        (["Pn"], "Pg", "Pg", ["Pn", "Pg"]),
    ],
)
def test_a_key_never_moves_the_other_branch(held, key, at, after):
    event = Event("e", tuple(reading("F", phase, status=Status.ACCEPTED) for phase in held))
    new = reading("F", at, late_s=0.2)
    picks = edits.with_picks(event, [slots.placed(event, new.channel, key, new.time)]).picks
    assert [pick.phase for pick in picks] == after
    assert event.picks[-1] in picks
    assert new.time in [pick.time for pick in picks]


@pytest.mark.parametrize(("name", "key", "after"), [("P", "Pg", "Pg"), ("Pg", "P", "Pg")])
def test_a_key_on_the_same_onset_moves_it_and_keeps_the_fuller_name(name, key, after):
    old = reading("F", "Pg", name)
    new = slots.placed(Event("e", (old,)), old.channel, key, old.time + SECOND // 5)
    assert (new.id, new.phase, seconds(new.time - old.time)) == (old.id, after, 0.2)


def test_auto_pick_adds_the_other_branch_and_never_a_second_reading_of_one():
    held = [reading(c, p, n, status=Status.ACCEPTED) for c, p, n in (("F", "Pg", None), ("E", "Sn", "S"))]
    held += [reading("D", "Sg", status=Status.ACCEPTED), reading("C", "Pn", "Pg", status=Status.ACCEPTED)]
    found = [automatic("F", "Pn"), automatic("E", "Sg"), automatic("D", "Sg", "S", 4), automatic("C", "Pn")]
    event = Event("e", tuple(held))
    for _ in range(2):
        event = slots.with_automatic(event, found, {pick.station_id for pick in found})
        assert event.picks == (*held, found[0])


@pytest.mark.parametrize("name", ["quakeml", "csv", "nonlinloc", "nordic", "snuffler"])
def test_all_four_survive_export_and_import(tmp_path, name):
    picks = all_four()
    write_events([Event("e", tuple(picks), (ORIGIN,))], tmp_path / "out", name)
    (event,) = read_events(tmp_path / "out")
    assert {(p.channel.station, p.phase, p.time) for p in event.picks} == {
        (p.channel.station, p.phase, p.time) for p in picks
    }


@pytest.mark.parametrize("name", ["hypo71", "hypodd"])
def test_a_format_of_first_arrivals_gets_one_p_and_one_s(tmp_path, name):
    write_events([Event("e", tuple(all_four()), (ORIGIN,))], tmp_path / "out", name)
    (event,) = read_events(tmp_path / "out")
    times = sorted(seconds(pick.time - TIME) for pick in event.picks if pick.channel.station == "D")
    assert times == pytest.approx([by_hand_s("Pn", 300), by_hand_s("Sn", 300)], abs=0.02)


def test_an_origin_that_timed_sg_as_the_first_crustal_ray_still_fits_its_set_up():
    as_released = [replace(pick, phase=pick.phase.replace("g", "b").replace("n", "")) for pick in all_four()]
    origin = locate(as_released, STATIONS, TWO_CRUSTS)
    picks = tuple(replace(pick, id=old.id) for pick, old in zip(all_four(), as_released, strict=True))
    assert fits_setup(Event("e", picks, (origin,)), Setup(tuple(STATIONS), TWO_CRUSTS))
    assert not fits_setup(Event("e", picks, (origin,)), Setup(tuple(STATIONS), MODEL))


def test_later_teleseismic_phases_get_residuals():
    from obspy.taup import TauPyModel

    stations, origin = Stations([Station(StationId("", "A"), 0.0, 85.0)]), Origin(TIME, 0.0, 0.0, 300.0)
    times = {one.name: one.time for one in TauPyModel().get_travel_times(300, 85, ["pP", "sP", "PP", "SKS"])[::-1]}
    picks = [Pick(ChannelId("", "A"), name, TIME + nanoseconds(time + 3)) for name, time in times.items()]
    arrivals = arrivals_for(origin, [*picks, Pick(ChannelId("", "A"), "IAmb", TIME)], stations, MODEL)
    assert {one.phase: one.residual_s for one in arrivals} == pytest.approx(dict.fromkeys(times, 3), abs=1)
    assert len(arrivals) == 4
    assert not any(one.weight for one in arrivals)
