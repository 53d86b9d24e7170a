from dataclasses import replace

import pytest

from seisviewer.model import edits
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.pick import Status
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment
from seisviewer.synthetic.demo import demo_event


@pytest.fixture(scope="module")
def demo():
    return demo_event()


@pytest.fixture(scope="module")
def setup(demo):
    return Setup(tuple(demo.stations), demo.model)


@pytest.fixture(scope="module")
def measured(demo, setup):
    event = solution.relocated(Event("e", demo.truth.picks, span=demo.records[0].span), setup)
    amplitudes, _ = solution.read_amplitudes(event, WaveformsInMemory(demo.records), setup)
    return solution.with_amplitudes(event, amplitudes, setup)


def test_picks_give_an_origin_and_a_magnitude(demo, measured):
    assert measured.origin.depth_km == pytest.approx(demo.truth.origin.depth_km, abs=0.1)
    assert measured.magnitude.value == pytest.approx(demo.truth.magnitude.value, abs=0.2)
    assert measured.magnitude.origin_id == measured.origin.id


def test_an_origin_that_the_picks_no_longer_support_goes(measured, setup):
    left = solution.relocated(edits.with_picks(measured, map(edits.rejected, measured.picks[2:])), setup)
    assert (left.origins, left.magnitudes) == ((), ())
    assert "needs 4" in Assessment(left, setup, [p.station_id for p in left.picks]).why_unlocated
    assert solution.relocated(replace(left, picks=measured.picks), setup).magnitude.value == measured.magnitude.value


def test_an_imported_origin_serves_until_a_new_one_is_made_and_is_kept(demo, setup):
    theirs = replace(demo.truth.origin, depth_km=20.0, method="theirs")
    event = Event("e", demo.truth.picks, (theirs,))
    assert solution.relocated(event, setup) == event
    relocated = solution.located(event, setup)
    assert (relocated.origin.method, relocated.origins[1:]) == (OWN_METHOD, (theirs,))
    assert solution.preferring(relocated, theirs.id, setup).origins == relocated.origins[::-1]


def test_a_fixed_depth_and_the_origins_id_outlast_edits(measured, setup):
    fixed = solution.located(measured, setup, 5.0)
    pick = fixed.picks[0]
    after = solution.relocated(edits.with_picks(fixed, [edits.moved(pick, pick.time + SECOND // 10)]), setup)
    assert (after.origin.depth_km, after.origin.id) == (5.0, measured.origin.id)
    assert after.origin != fixed.origin


def test_measuring_again_keeps_the_analysts_amplitudes(measured, setup):
    mine = replace(measured.amplitudes[0], millimetres=99.0, status=Status.ACCEPTED)
    edited = replace(measured, amplitudes=(mine, *measured.amplitudes[1:]))
    assert solution.with_amplitudes(edited, measured.amplitudes, setup).amplitudes == edited.amplitudes
