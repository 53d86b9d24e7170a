"""From an event's picks to its mechanism."""

from dataclasses import replace
from statistics import mean

import pytest

from seisviewer.model import edits
from seisviewer.model.corrections import ChannelFix, Corrections, StationCorrection
from seisviewer.model.event import OWN_METHOD, EventState
from seisviewer.model.evidence import Evidence
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Onset, Polarity, Status
from seisviewer.model.times import SECOND
from seisviewer.pipeline.mechanism import focal_solution, with_mechanisms
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.solution import relocated
from seisviewer.review.review import Review
from seisviewer.source.mechanism import family
from seisviewer.source.mechanism.double_couple import kagan_angle_deg
from tests.mechanism.sources import STYLES, flipped, picked_event, recorded_event

OBLIQUE = STYLES["oblique reverse"]
IMPORTED = Mechanism(STYLES["normal"], method="FOCMEC")


@pytest.fixture(scope="module")
def known():
    return picked_event(OBLIQUE)


def motion_of(pick, event, setup):
    motions = focal_solution(edits.with_picks(event, [pick]), setup).first_motions
    return next((motion for motion in motions if motion.pick_id == pick.id), None)


@pytest.mark.parametrize("style", STYLES)
def test_every_style_comes_back_from_waveforms(style):
    found = focal_solution(*recorded_event(STYLES[style])).mechanisms[0]
    assert kagan_angle_deg(found.plane, STYLES[style]) <= min(found.uncertainty_deg, 25)


def test_a_narrow_set_that_fits_well_is_preferred_to_a_broad_one_that_just_fits(monkeypatch):
    """Under a deep source the rays form a ring, and a strike-slip fault explains most of a normal fault's signs."""
    planes = [STYLES["normal"]._replace(strike=strike) for strike in range(0, 180, 15)]
    events = [picked_event(plane, count=30, depth_km=14) for plane in planes]

    def mean_error():
        found = (focal_solution(*event).mechanisms[0].plane for event in events)
        return mean(map(kagan_angle_deg, found, planes))

    weighted = mean_error()
    monkeypatch.setattr(family, "_LOG_ODDS_A_MISFIT", 0)
    assert weighted < 0.75 * mean_error()


def test_direct_rays_leave_upwards_and_head_waves_downwards():
    event, setup = picked_event(OBLIQUE, count=24, aperture_km=560)
    solution = focal_solution(event, setup)
    by_distance = sorted(solution.first_motions, key=lambda motion: motion.distance_km)
    assert by_distance[0].takeoff_deg > 90
    assert 40 < by_distance[-1].takeoff_deg < 60
    assert kagan_angle_deg(solution.mechanisms[0].plane, OBLIQUE) <= solution.mechanisms[0].uncertainty_deg


def test_a_later_p_is_no_first_motion():
    event, setup = picked_event(OBLIQUE, count=12, aperture_km=560)
    first = event.picks[-2]
    later = replace(flipped(first), phase="Pg", time=first.time + 5 * SECOND, id="later")
    assert motion_of(later, event, setup).left_out == "a later arrival than P"
    alone = motion_of(later, edits.without_picks(event, {first.id}), setup)
    assert not alone.left_out
    assert alone.takeoff_deg > motion_of(first, event, setup).takeoff_deg + 15
    assert motion_of(replace(later, phase="pP"), event, setup) is None


@pytest.mark.parametrize(
    ("changes", "weight"),
    [({}, 1), ({"onset": Onset.EMERGENT}, 0.5), ({"quality": 3}, 0.5), ({"quality": 3, "edited": ("polarity",)}, 1)],
)
def test_weights(known, changes, weight):
    assert motion_of(replace(known[0].picks[0], **changes), *known).weight == weight


def test_a_pickers_probability_is_its_weight(known):
    pick = replace(known[0].picks[0], polarity=Polarity.DOWN, auto_time=known[0].picks[0].time, onset=Onset.EMERGENT)
    sure, fair, unsure = (
        motion_of(replace(pick, evidence=Evidence(up_probability=up)), *known) for up in (0.0, 0.25, 0.45)
    )
    assert (sure.weight, fair.weight) == (1, 0.5)
    assert unsure.left_out == "the picker is unsure of it"


def test_what_is_no_first_motion(known):
    p, s = known[0].picks[:2]
    assert motion_of(edits.rejected(p), *known) is None
    assert motion_of(replace(s, polarity=Polarity.UP), *known) is None
    assert motion_of(replace(p, channel=s.channel), *known).left_out == "read on a horizontal channel"
    twin = replace(p, channel=p.channel._replace(channel="HNZ"), time=p.time + 1, id="twin")
    assert motion_of(twin, *known).left_out == "another sensor there gives the first motion"


def test_an_automatic_pick_at_the_wrong_time_is_left_out(known):
    event, setup = known
    late = replace(event.picks[20], time=event.picks[20].time + SECOND, status=Status.AUTOMATIC)
    event = relocated(edits.with_picks(event, [late]), setup)
    assert "does not fit" in motion_of(late, event, setup).left_out
    accepted = motion_of(edits.accepted(late), event, setup)
    assert (accepted.left_out, accepted.weight) == ("", 0.5)


def test_on_a_reversed_channel_only_what_was_read_here_counts(known):
    event, setup = known
    pick = event.picks[0]
    reversal = StationCorrection(pick.station_id, channel_fixes=(ChannelFix("", "HHZ", is_reversed=True),))
    setup = replace(setup, corrections=Corrections((reversal,)))
    assert "reversed" in motion_of(pick, event, setup).left_out
    read_here = motion_of(edits.described(pick, polarity=Polarity.UP), event, setup)
    assert (read_here.left_out, read_here.is_up) == ("", True)


def test_a_vague_depth_widens_the_uncertainty():
    event, setup = picked_event(STYLES["reverse"], depth_km=6)
    vague = replace(event, origins=(replace(event.origin, depth_error_km=10.0),))
    sharp, wide = (focal_solution(each, setup).mechanisms[0].uncertainty_deg for each in (event, vague))
    assert wide > sharp


def test_without_coordinates_the_origins_own_angles_serve(known):
    event, _ = known
    assert kagan_angle_deg(focal_solution(event, Setup()).mechanisms[0].plane, OBLIQUE) < 15
    bare = replace(event, origins=(replace(event.origin, arrivals=()),))
    assert focal_solution(bare, Setup()).reason.endswith("has 0 (36 left out: no station coordinates)")


def test_reasons(known):
    event, setup = known
    assert focal_solution(replace(event, origins=()), setup).reason == "the event is not located"
    no_depth = replace(event, origins=(replace(event.origin, depth_km=None, arrivals=(), method="x"),))
    assert "the origin has no depth" in focal_solution(no_depth, setup).reason


def test_ours_go_behind_an_imported_one_and_are_not_repeated(known):
    event, setup = known
    solved = with_mechanisms(replace(event, mechanisms=(IMPORTED,)), setup)
    assert [one.method for one in solved.mechanisms] == ["FOCMEC", OWN_METHOD]
    assert (solved.mechanisms[0], solved.mechanisms[1].origin_id) == (IMPORTED, event.origin.id)
    assert with_mechanisms(solved, setup) == solved


@pytest.mark.parametrize("changes", [{"state": EventState.FALSE}, {"kind": "quarry blast"}])
def test_what_is_no_earthquake_gets_none(known, changes):
    assert not with_mechanisms(replace(known[0], **changes), known[1]).mechanisms


def test_a_stored_one_lasts_until_what_it_rests_on_changes(known):
    event, setup = known
    event = with_mechanisms(replace(event, mechanisms=(IMPORTED,)), setup)
    review = Review()
    review.change("Import", [event], setup=setup)
    review.change("Comment", [replace(event, comment="felt")])
    assert review.event(event.id).mechanisms == event.mechanisms
    review.change("Flip", [edits.with_picks(event, [flipped(event.picks[0])])])
    assert review.event(event.id).mechanisms == (IMPORTED,)
    review.undo()
    assert review.event(event.id).mechanisms == event.mechanisms
    review.change("Stations", setup=replace(setup, station_list=setup.station_list[1:]))
    assert next(review.events()).mechanisms == (IMPORTED,)
