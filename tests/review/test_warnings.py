"""⚠ on made-up networks, where it is known which pick is wrong."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.model import edits
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Event, Origin
from seisviewer.model.evidence import Envelope, Evidence, MissingPick, Rival
from seisviewer.model.pick import Pick, Status
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, nanoseconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment
from seisviewer.review.warnings import leave_one_out
from seisviewer.synthetic.network import scattered_stations
from seisviewer.synthetic.station import CENTRE
from tests.location.jeju import TIME, picks_from
from tests.pipeline.events import at

MODEL = VelocityModel("half-space", (Layer(0, 6.0, 3.47),))
CLEAN = Envelope(0.04, lead_in=1.0, build_up=1.0, rise=8.0, growth=0.8, low_growth=0.8, horizontal=None)


def network(width_km=60, count=10, seed=0, **fields):
    """An analyst's picks, with errors of a thousandth of the time that P takes to cross it."""
    stations = [replace(one, elevation_m=0.0) for one in scattered_stations(count, width_km)]
    source = CENTRE.latitude, CENTRE.longitude, min(width_km / 5, 15)
    fields = {"status": Status.ACCEPTED, "uncertainty_s": width_km / 2000} | fields
    picks = picks_from(source, stations, MODEL, noise_s=width_km / 6000, random=np.random.default_rng(seed), **fields)
    return Event("made", tuple(picks)), Setup(tuple(stations), MODEL)


def late(event, pick, by_s, **fields):
    return edits.with_picks(event, [replace(pick, time=pick.time + nanoseconds(by_s), **fields)])


def assessed(event, setup):
    return Assessment.whole(solution.relocated(event, setup), setup)


def alone(*picks):
    return Assessment.whole(Event("one station", picks), Setup()).warnings


def automatic(phase="P", time_s=0.0, uncertainty_s=0.03, rivals=(), **envelope):
    evidence = Evidence(score=0.6, rivals=rivals, envelope=CLEAN._replace(**envelope))
    return Pick(ChannelId("XX", "ONE"), phase, TIME + nanoseconds(time_s), uncertainty_s, evidence=evidence)


def test_the_closed_form_equals_refitting_without_each_pick():
    random, count = np.random.default_rng(1), 9
    residuals, common, separate, noise = random.normal(size=count), *random.uniform(0.1, 0.5, (3, count))
    stations, shifts = np.arange(count) // 2, random.normal(size=(count, 3))
    readings = leave_one_out.Readings(residuals, noise, common, stations, shifts, np.ones(count, dtype=bool))
    signal = shifts @ shifts.T + (stations[:, None] == stations) * np.outer(common, common) + np.diag(separate**2)
    found = leave_one_out._predicted(readings, common, separate, noise)
    for index, (late_s, variance) in enumerate(zip(*found, strict=True)):
        others = np.arange(count) != index
        gains = np.linalg.solve((signal + np.diag(noise))[others][:, others], signal[others, index])
        assert late_s == pytest.approx(residuals[index] - gains @ residuals[others])
        assert variance == pytest.approx(signal[index, index] - gains @ signal[others, index])


@pytest.mark.parametrize(("width_km", "error_s"), [(1, 0.06), (10, 0.7), (60, 1.2), (500, 6.0)])
def test_any_one_wrong_pick_is_warned_of_and_no_other_at_any_size(width_km, error_s):
    event, setup = network(width_km)
    assert not assessed(event, setup).warnings
    for pick in event.picks[::3]:
        signed_s = error_s if pick.wave == "S" else -error_s
        warnings = assessed(late(event, pick, signed_s), setup).warnings
        assert list(warnings) == [pick.id]
        size, _, side, *_ = warnings[pick.id].reason.split()
        assert (float(size), side) == (pytest.approx(error_s, rel=0.25), "later" if signed_s > 0 else "earlier")


def test_a_pick_that_drags_the_origin_along_is_still_found():
    """It states so small an error that the fit follows it, and its plain residual is next to nothing."""
    event, setup = network(count=6)
    pick = min((pick for pick in event.picks if pick.wave == "S"), key=lambda pick: pick.time)
    assessment = assessed(late(event, pick, 0.9, uncertainty_s=0.001), setup)
    if not assessment.arrivals[pick.id].outlier:
        assert abs(assessment.residual_s(pick)) < 0.3
    assert list(assessment.warnings) == [pick.id]


def test_a_slow_path_delays_both_phases_and_blames_neither():
    event, setup = network()
    p, s = event.picks[:2]
    assert not assessed(late(late(event, p, 0.5), s, 0.87), setup).warnings
    assert s.id in assessed(late(late(event, p, -0.3), s, 0.87), setup).warnings


def test_a_poor_model_excuses_large_residuals_but_not_a_blunder():
    event, setup = network(count=14)
    delays = np.resize([0.7, 1.2, -0.7, -1.2], 28)
    for pick, delay_s in zip(event.picks, delays, strict=True):
        event = late(event, pick, delay_s)
    setup = replace(setup, model=VelocityModel("slow", (Layer(0, 5.2, 3.0),)))
    assessment = assessed(event, setup)
    assert sum(abs(assessment.residual_s(pick)) > 0.5 for pick in event.picks) >= len(event.picks) / 4
    assert not assessment.warnings
    assert list(assessed(late(event, event.picks[5], 6), setup).warnings) == [event.picks[5].id]


def test_far_away_a_weak_onset_that_fits_is_left_alone():
    weak = {
        "status": Status.AUTOMATIC,
        "evidence": Evidence(envelope=CLEAN._replace(rise=1.0, growth=7.0, low_growth=7.0)),
    }
    for width_km, warned in ((60, True), (700, False)):
        event, setup = network(width_km)
        assert bool(assessed(late(event, event.picks[-2], 0, **weak), setup).warnings) is warned


def test_a_gross_residual_is_warned_of_however_much_the_others_scatter():
    event, setup = network(700, uncertainty_s=2.0)
    event = replace(event, origins=(Origin(TIME, CENTRE.latitude, CENTRE.longitude, 15.0, method="imported"),))
    for pick, delay_s in zip(event.picks, np.resize([1.5, -1.8, -1.5, 1.8], 20), strict=True):
        event = late(event, pick, delay_s)
    assert list(assessed(late(event, event.picks[-1], 5), setup).warnings) == [event.picks[-1].id]


def test_an_imported_origin_that_is_off_blames_no_pick():
    event, setup = network()
    origin = Origin(TIME - SECOND, CENTRE.latitude + 0.03, CENTRE.longitude, 5.0, method="imported")
    event = replace(event, origins=(origin,))
    assessment = assessed(event, setup)
    assert min(map(assessment.residual_s, event.picks)) > 0.5
    assert not assessment.warnings
    assert list(assessed(late(event, event.picks[3], 2), setup).warnings) == [event.picks[3].id]


def test_without_coordinates_wadati_names_both_picks_unless_the_signal_tells_which():
    event, _ = network()
    p, s = event.picks[4:6]
    warnings = assessed(late(event, s, 1.5), Setup()).warnings
    assert set(warnings) == {p.id, s.id}
    assert warnings[s.id].reason == "1.5 s later than its P and the other stations imply"
    coda = Evidence(envelope=CLEAN._replace(lead_in=3.0, rise=1.1))
    assert list(assessed(late(event, s, 1.5, status=Status.AUTOMATIC, evidence=coda), Setup()).warnings) == [s.id]


def test_how_the_wadati_panel_is_set_changes_no_warning():
    event, _ = network(200)
    assert any(point.outlier for point in Assessment(event, Setup(), fixed_vp_vs=2.2).wadati.points)
    assert not Assessment(event, Setup(), fixed_vp_vs=2.2).warnings


def test_a_wrong_clock_is_no_warning_once_the_station_gives_only_s_minus_p():
    event, setup = network()
    p, s = event.picks[:2]
    assert set(assessed(late(late(event, p, 9), s, 9), setup).warnings) == {p.id, s.id}
    event = late(event, p, 9, s_minus_p_only=True)
    assert not assessed(late(event, s, 9), setup).warnings
    assert s.id in assessed(late(event, s, 11), setup).warnings


def test_a_rejected_pick_keeps_its_residual_and_has_no_warning_and_no_weight():
    event, setup = network()
    pick = replace(edits.rejected(event.picks[3]), time=event.picks[3].time + 2 * SECOND)
    assessment = assessed(edits.with_picks(event, [pick]), setup)
    assert assessment.residual_s(pick) == pytest.approx(2, abs=0.05)
    assert (assessment.weight(pick), assessment.warnings) == (0, {})
    assert assessment.weight(event.picks[2]) > 0.1


def test_one_station_is_judged_by_its_signal_until_the_analyst_has_looked():
    assert not alone(automatic(), automatic("S", 4))
    in_coda = automatic("S", 4, 0.15, lead_in=2.5, rise=1.5)
    assert "already up ×2.5 before it" in alone(automatic(), in_coda)[in_coda.id].reason
    too_soon = automatic(rise=1.1, growth=5.0, low_growth=5.0)
    assert "a larger arrival follows (×5.0)" in alone(too_soon)[too_soon.id].reason
    assert not alone(edits.accepted(too_soon))


def test_a_close_partner_explains_the_signal_around_a_pick():
    p, s = automatic(rise=1.8, growth=7.0, low_growth=7.0), automatic("S", 0.8, 0.08, lead_in=7.0)
    assert alone(p)
    assert alone(s)
    assert not alone(p, s)


def test_an_s_before_its_p_is_wrong_whoever_made_it():
    picks = [edits.accepted(pick) for pick in (automatic(), automatic("S", -1))]
    assert [warning.reason for warning in alone(*picks).values()] == ["S is not after P"] * 2


def test_the_rival_that_fits_is_suggested_and_a_stronger_one_that_does_not_is_not():
    event, setup = network()
    pick = event.picks[3]
    evidence = Evidence(score=0.6, rivals=(Rival(pick.time + 5 * SECOND, 0.9), Rival(pick.time, 0.3)), envelope=CLEAN)
    assessment = assessed(late(event, pick, 1.5, status=Status.AUTOMATIC, evidence=evidence), setup)
    assert assessment.suggestions_at(pick.station_id) == [(pick.station_id, "S", pick.time, pick.id)]
    assert assessment.warnings[pick.id].reason.endswith("another onset lies 1.5 s earlier")


@pytest.mark.parametrize(("off_s", "score", "offered"), [(0.05, 0.7, True), (1.0, 0.9, False), (0.0, 0.1, False)])
def test_a_missing_pick_is_pointed_out_only_for_a_clear_onset_on_time(off_s, score, offered):
    event, setup = network()
    pick = at(event.picks, event.picks[6].station_id, "S")
    time = pick.time + nanoseconds(off_s)
    event = replace(event, missing_picks=(MissingPick(pick.station_id, "S", Evidence(rivals=(Rival(time, score),))),))
    assert assessed(edits.without_picks(event, {pick.id}), setup).missed == [(pick.station_id, "S", time)] * offered
    assert not assessed(edits.with_picks(event, [edits.rejected(pick)]), setup).missed


@pytest.mark.parametrize("count", range(7))
def test_a_few_picks_or_absurd_ones_give_no_error(count):
    event, setup = network(uncertainty_s=None)
    assert not assessed(replace(event, picks=event.picks[:count]), setup).warnings
    origin = Origin(TIME + 3600 * SECOND, CENTRE.latitude, CENTRE.longitude, method="imported")
    odd = [replace(pick, uncertainty_s=value) for pick, value in zip(event.picks, [0.0, 1e9, 1e-12] * 2, strict=False)]
    timings = [case.timing for case in assessed(Event("odd", tuple(odd[:count]), (origin,)), setup).cases]
    assert len(timings) == count
    assert np.isfinite(timings).all()


def test_a_moved_pick_keeps_the_time_it_came_with_unless_it_was_the_analysts_own():
    imported = Pick(ChannelId("XX", "ONE"), "P", TIME, status=Status.ACCEPTED, method="imported")
    assert edits.moved(edits.moved(imported, TIME + 1), TIME + 2).auto_time == TIME
    manual = replace(imported, method="manual", author="one analyst")
    assert edits.moved(manual, TIME + 1, "one analyst").auto_time is None
    assert edits.moved(manual, TIME + 1, "another").auto_time == TIME


@pytest.mark.parametrize("true_moho_km", [27, 43])
def test_a_moho_at_another_depth_blames_no_pn_but_a_wrong_one_is_still_found(true_moho_km):
    def crust(moho_km):
        return VelocityModel("crust", (Layer(0, 6.0, 3.47), Layer(moho_km, 8.0, 4.6)))

    event, setup = network(80)
    places = (map(float, CENTRE.to_degrees(east, north)) for east, north in ((260, 0), (-120, 240), (-150, -230)))
    far = [Station(StationId("XX", f"FAR{n}"), *place) for n, place in enumerate(places)]
    source, fields = (CENTRE.latitude, CENTRE.longitude, 15), {"status": Status.AUTOMATIC, "uncertainty_s": 0.05}
    pn = picks_from(source, far, crust(true_moho_km), auto_time=1, **fields)[::2]
    event = edits.with_picks(event, [replace(pick, auto_time=pick.time) for pick in pn])
    setup = Setup((*setup.station_list, *far), crust(35))
    fit = assessed(event, setup)
    assert min(abs(fit.arrivals[pick.id].residual_s) for pick in pn) > 1.2
    assert max(abs(case.timing.late_s) for case in fit.cases) < 0.7
    assert not fit.warnings
    assert set(assessed(late(event, pn[0], 8), setup).warnings) == {pn[0].id}
