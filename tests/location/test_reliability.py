from dataclasses import replace

import numpy as np
import pytest

from seisviewer.cli.main import main
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.location.default_models import default_model
from seisviewer.location.locator import locate
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Arrival, Event, Origin
from seisviewer.model.station import Stations
from seisviewer.pipeline import solution
from seisviewer.pipeline.reliability import StationUse, shortcomings
from seisviewer.pipeline.setup import Setup
from tests.location.jeju import TIME, miss_km, picks_from
from tests.location.known_sources import CENTRE, SCENES, outcomes, placed

MODEL = default_model()
# Islands along an arc, with S only on the nearest two: a slab event and a shallow one seawards fit alike.
ARC = placed((10, -60), (-60, 110), (-60, 260), (180, -240))
SLAB = (*map(float, CENTRE.to_degrees(0, 0)), 140.0)


def slab_event(unplaced=0):
    """With an imported origin at the true place, made from all the picks."""
    exact = picks_from(SLAB, ARC, MODEL)
    uncertainties_s = {0: 0.1, 1: 1.0, 2: 0.1, 3: 2.0, 4: 2.0, 6: 0.5}
    picks = [replace(exact[number], uncertainty_s=each) for number, each in uncertainties_s.items()]
    picks += (replace(picks[0], channel=ChannelId("YY", f"U{n}"), id=f"smi:local/u{n}") for n in range(unplaced))
    origin = Origin(TIME, *SLAB, arrivals=tuple(Arrival(pick.id, pick.phase, weight=1.0) for pick in picks))
    return Event("slab", tuple(picks), (origin,))


@pytest.mark.parametrize("scene", ["8 stations, outside", "regional"])
def test_stated_errors_hold_the_truth_as_often_as_they_claim(scene):
    held = outcomes(SCENES[scene], 120)
    assert [held[name] for name in ("ellipse", "depth", "time")] == pytest.approx([0.68] * 3, abs=0.11)
    assert held["depth range"] >= 0.9


@pytest.mark.parametrize("depth_km", [90, 250, 600])
def test_a_deep_source_is_found_under_a_small_network(depth_km):
    stations = placed(*np.random.default_rng(0).uniform(-40, 40, (8, 2)))
    origin = locate(picks_from((45.1, 10.1, depth_km), stations, MODEL), stations, MODEL)
    assert origin.depth_km == pytest.approx(depth_km, rel=0.01)


def test_a_second_minimum_in_depth_is_reported_and_the_expected_one_is_taken():
    event = slab_event()
    deep = solution.located(event, Setup(tuple(ARC))).origin
    assert deep.depth_km == pytest.approx(140, abs=3)
    assert deep.rivals[0].depth_km < 30
    shallow = locate(event.picks, ARC, MODEL, expected=Origin(TIME, *deep.rivals[0][:3]))
    assert shallow.depth_km < 30
    assert shallow.rivals[0].depth_km == pytest.approx(140, abs=15)


def test_an_expected_origin_that_the_picks_rule_out_is_ignored():
    stations = placed(*np.random.default_rng(0).uniform(-40, 40, (8, 2)))
    origin = locate(picks_from((45.1, 10.1, 9), stations, MODEL), stations, MODEL, expected=Origin(TIME, *SLAB))
    assert (origin.depth_km, origin.rivals, origin.depth_unconstrained) == (pytest.approx(9, abs=0.1), (), False)


@pytest.mark.parametrize("fixed_depth_km", [None, 8.0])
def test_stations_on_a_line_give_the_mirror_image_as_a_rival(fixed_depth_km):
    stations = placed(*((east, 0.05 * (-1) ** n) for n, east in enumerate(range(-60, 61, 20))))
    truth, mirror = ((*CENTRE.to_degrees(5, north), 8.0) for north in (40, -40))
    picks = picks_from(truth, stations, MODEL, noise_s=0.05, uncertainty_s=0.05)
    origin = locate(picks, stations, MODEL, fixed_depth_km=fixed_depth_km)
    found = [origin, *(Origin(TIME, *rival[:2]) for rival in origin.rivals)]
    assert all(min(miss_km(each, place) for each in found) < 10 for place in (truth, mirror))


def test_depth_is_unconstrained_by_distant_p_alone_and_constrained_by_a_near_station():
    far = [(110 * np.sin(angle), 110 * np.cos(angle)) for angle in np.arange(6)]
    truth = (45.0, 10.0, 12.0)
    origins = []
    for stations, phases in ((placed(*far), "P"), (placed((3, 0), *far), "PS")):
        picks = picks_from(truth, stations, MODEL, noise_s=0.1, uncertainty_s=0.1)
        origins.append(locate([pick for pick in picks if pick.phase in phases], stations, MODEL))
    assert [origin.depth_unconstrained for origin in origins] == [True, False]


def test_doubts_survive_the_review_file_and_quakeml(tmp_path):
    event = solution.located(slab_event(), Setup(tuple(ARC)))
    origin = replace(event.origin, depth_unconstrained=True)
    assert from_json(Origin, to_json(origin)) == origin
    write_events([replace(event, origins=(origin,))], tmp_path / "out.xml")
    back = read_events(tmp_path / "out.xml")[0].origin
    for name in ("rivals", "depth_range_km", "depth_unconstrained", "used_stations"):
        assert getattr(back, name) == getattr(origin, name) != getattr(Origin(0), name)


def test_only_a_poorer_origin_has_shortcomings():
    before, setup = slab_event(unplaced=6), Setup(tuple(ARC))
    after = solution.located(before, setup)
    assert str(StationUse.of(after, after.origin, setup.stations)) == "4 of 10 stations; 6 have no coordinates"
    assert shortcomings(before, after)[0] == "it rests on 4 stations, against 10"
    assert not shortcomings(after, solution.located(after, setup))
    stations = placed(*np.random.default_rng(0).uniform(-40, 40, (8, 2)))
    good = Event("good", tuple(picks_from((45.1, 10.1, 9), stations, MODEL)), (Origin(TIME, 45.0, 10.0, 5.0),))
    assert not shortcomings(good, solution.located(good, Setup(tuple(stations))))


def test_locate_warns_before_a_poorer_origin_replaces_an_imported_one(tmp_path, capsys):
    write_events([slab_event(unplaced=6)], picks := tmp_path / "picks.xml")
    write_stations(Stations(ARC), stations := tmp_path / "stations.xml")
    assert main(["locate", str(picks), "--stations", str(stations), "--events", str(tmp_path / "events.csv")]) == 0
    out, err = capsys.readouterr()
    assert "slab: located from 4 of 10 stations; 6 have no coordinates" in out
    assert "slab: the picks also fit a source" in out
    assert "the imported origin (140.0 km deep) is replaced by one that may be poorer" in err
    assert (tmp_path / "events.csv").read_text().splitlines()[1].endswith(",4,,rival minimum,,,,,,")
