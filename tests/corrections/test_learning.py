from dataclasses import replace

import numpy as np
import pytest

from seisviewer.calibration.learning import CannotLearn, learn, trusted_events
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.locator import locate
from seisviewer.model.codes import ChannelId
from seisviewer.model.corrections import ClockFix, Corrections, RegionalDelay, StationCorrection, Term
from seisviewer.model.event import Amplitude, EventState
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND
from tests.corrections.delayed import IDS, SETUP, TRUE, corrected, delayed_events, scattered_hypocentres
from tests.location.jeju import HYPOCENTRES, MODEL, STATIONS, miss_km

PLACES = scattered_hypocentres(20)
EVENTS = delayed_events(PLACES)
NONE = Corrections(tuple(StationCorrection(id_) for id_ in IDS))


def errors_s(corrections, true=TRUE):
    return np.array([corrections.find(id_).delay_s(w) - true.find(id_).delay_s(w) for id_ in IDS for w in "PS"])


def with_first_pick(event, **changes):
    return replace(event, picks=(replace(event.picks[0], **changes), *event.picks[1:]))


def test_a_catalogue_gives_the_true_delays_with_their_counts_and_scatter():
    corrections = learn(EVENTS, SETUP).corrections
    assert np.abs(errors_s(corrections)).max() < 0.025
    terms = [term for one in corrections.stations for term in one.terms.values()]
    assert {term.count for term in terms} == {20}
    assert np.median([term.scatter for term in terms]) == pytest.approx(0.03, abs=0.005)
    assert not any(term.regions for term in terms)


def test_own_locations_improve_and_keep_their_mean_depth():
    events = delayed_events(PLACES, with_origins=False)
    stations = corrected(learn(events, SETUP).corrections)
    before, after = ([locate(event.picks, each, MODEL) for event in events] for each in (STATIONS, stations))
    assert np.median([origin.rms_s for origin in after]) < 0.04 < 0.15 < np.median([o.rms_s for o in before])
    assert np.mean([o.depth_km for o in after]) == pytest.approx(np.mean([o.depth_km for o in before]), abs=0.1)
    assert np.median(list(map(miss_km, after, PLACES))) < 0.5 * np.median(list(map(miss_km, before, PLACES)))


def test_learning_again_does_not_drift():
    events = delayed_events(HYPOCENTRES[:8], with_origins=False)
    once = learn(events, SETUP).corrections
    assert learn(events, replace(SETUP, corrections=once)).corrections == once


@pytest.mark.parametrize(("count", "blunders"), [(20, 6), (3, 1), (1, 1)])
def test_blunders_do_not_become_a_delay(count, blunders):
    spoilt = [with_first_pick(event, time=event.picks[0].time + 4 * SECOND) for event in EVENTS[:blunders]]
    assert abs(errors_s(learn([*spoilt, *EVENTS[blunders:count]], SETUP).corrections)[0]) < 0.1


def test_terms_are_shrunk_where_events_are_few():
    noisy = delayed_events(PLACES[:1], NONE, noise_s=0.15)
    raw = [residual.total_s for own in learn(noisy, SETUP).delays.residuals.values() for residual in own]
    assert np.std(errors_s(learn(noisy, SETUP).corrections, NONE)) < 0.8 * np.std(raw)


def test_a_station_with_p_alone_gets_an_s_delay_that_says_it_rests_on_no_event():
    slow = max(TRUE.stations, key=lambda one: one.p.value)
    events = [
        replace(e, picks=tuple(p for p in e.picks if (p.station_id, p.phase) != (slow.station, "S"))) for e in EVENTS
    ]
    term = learn(events, SETUP).corrections.find(slow.station).s
    assert (term.count, term.scatter) == (0, None)
    assert 0.3 * slow.s.value < term.value < slow.s.value


def test_delays_vary_with_the_region_where_they_really_do():
    west, east = (33.38, 126.35), (33.42, 126.75)

    def two_sided(term):
        return Term(0, regions=(RegionalDelay(*west, 8, term.value, 999), RegionalDelay(*east, 8, -term.value, 999)))

    true = Corrections(tuple(replace(one, p=two_sided(one.p), s=two_sided(one.s)) for one in TRUE.stations))
    places = [place for seed, at in enumerate((west, east)) for place in scattered_hypocentres(12, seed, at, 0.01)]
    learnt = learn(delayed_events(places, true), SETUP).corrections
    for at in (west, east):
        misses = [learnt.find(id_).delay_s(w, at) - true.find(id_).delay_s(w, at) for id_ in IDS for w in "PS"]
        assert np.median(np.abs(misses)) < 0.3 * np.median(np.abs(errors_s(TRUE, NONE)))


def test_what_the_analyst_set_survives():
    edited = StationCorrection(IDS[0], Term(0.77, edited=True), Term(9.0, 5), off=True)
    imported = StationCorrection(IDS[1], Term(0.5, 500, imported=True), Term(0.5, 2, imported=True))
    fixed = StationCorrection(IDS[2], clock_fixes=(ClockFix(0.2),))
    learnt = learn(EVENTS, replace(SETUP, corrections=Corrections((edited, imported, fixed)))).corrections
    first, second, third = (learnt.find(id_) for id_ in IDS[:3])
    assert (first.p, first.off, first.s.count) == (edited.p, True, 20)
    assert (second.p, second.s.count, second.s.imported) == (imported.p, 20, False)
    assert third.clock_fixes == fixed.clock_fixes
    assert third.p.value == pytest.approx(TRUE.find(IDS[2]).p.value + 0.2, abs=0.03)


def test_new_terms_fit_in_with_a_whole_imported_set():
    later = (
        StationCorrection(o.station, *(Term(t.value + 0.3, 500, imported=True) for t in (o.p, o.s)))
        for o in TRUE.stations[1:]
    )
    events = delayed_events(PLACES, with_origins=False)
    learnt = learn(events, replace(SETUP, corrections=Corrections(tuple(later)))).corrections
    assert errors_s(learnt)[:2] == pytest.approx([0.3, 0.3], abs=0.03)


def test_ml_terms_undo_site_amplification_and_leave_the_level():
    gains = dict(zip(IDS, np.linspace(-0.5, 0.5, len(IDS)), strict=True))

    def measured(event, magnitude):
        def amplitude(station):
            km = np.hypot(distance_azimuth(*event.origin.epicentre, *station.position)[0], event.origin.depth_km)
            return Amplitude(
                ChannelId(*station.id), 0, 10 ** (magnitude + gains[station.id] - SETUP.scale.correction(km))
            )

        return replace(event, amplitudes=tuple(map(amplitude, STATIONS)))

    learnt = learn([measured(event, 1 + n / 10) for n, event in enumerate(EVENTS)], SETUP).corrections
    assert {id_: -learnt.find(id_).ml.value for id_ in IDS} == pytest.approx(gains, abs=0.015)


def test_only_confirmed_events_and_a_catalogues_own_picks_are_trusted():
    own = delayed_events(PLACES[:2], with_origins=False)
    confirmed = replace(own[0], state=EventState.CONFIRMED)
    repicked = with_first_pick(EVENTS[0], auto_time=1, status=Status.AUTOMATIC)
    trusted = trusted_events([confirmed, own[1], repicked, replace(EVENTS[1], state=EventState.FALSE)])
    assert trusted == [confirmed, replace(repicked, picks=repicked.picks[1:])]


def test_too_few_picks_teach_nothing():
    event = delayed_events(PLACES[:1], with_origins=False)[0]
    with pytest.raises(CannotLearn, match="6 P or S picks"):
        learn([replace(event, picks=event.picks[:5])], SETUP)
