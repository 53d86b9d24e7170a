from dataclasses import replace

import numpy as np
import pytest

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.model import edits
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.event import Event
from seisviewer.model.evidence import Rule
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND, seconds
from seisviewer.picking.method import Variant
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.setup import Setup
from tests.pipeline.events import OUTER, SETUP, at, doublet, error_s, main_event, noise, processed, single, with_last


@pytest.mark.parametrize("method", ["auto", "allen"])
def test_a_pick_tells_how_it_was_chosen_refined_and_graded(method):
    event = processed(single().records, Picker(method))
    assert len(event.picks) >= 14
    for pick in event.picks:
        evidence = pick.evidence
        assert evidence.rule is Rule.LOCATION
        assert (
            abs(seconds(evidence.predicted_time - at(single().truths[0].picks, pick.station_id, pick.phase).time)) < 0.3
        )
        assert evidence.refinement.after == pick.time
        assert evidence.refinement.window.holds(pick.time)
        assert (evidence.quality, evidence.picker[:3]) == (pick.quality, (method, "tuned", "local"))
        assert evidence.snr > 1
    assert any(pick.evidence.refinement.before != pick.time for pick in event.picks)
    assert {"auto": "threshold=0.35,", "allen": "min_snr=1.7,"}[method] in evidence.picker.parameters
    assert from_json(Event, to_json(event)) == event
    assert np.mean([len(to_json(pick.evidence)) for pick in event.picks]) < {"auto": 550, "allen": 750}[method]


@pytest.mark.parametrize(
    ("count", "setup", "rule"), [(1, SETUP, Rule.STATION), (8, Setup(), Rule.WADATI), (8, SETUP, Rule.LOCATION)]
)
def test_the_rule_is_the_one_that_had_the_last_word(count, setup, rule):
    p, s = (at(processed(single().records[-count:], Picker(), setup).picks, OUTER.id, phase) for phase in "PS")
    assert (p.evidence.rule, s.evidence.rule) == (rule, rule)
    assert (p.evidence.predicted_time is not None) == (rule is Rule.LOCATION)
    assert s.evidence.predicted_time == (None if rule is Rule.STATION else pytest.approx(s.time, abs=SECOND))


def test_the_other_events_onset_is_a_rival():
    small = next(truth for truth in doublet().truths if truth is not main_event(doublet()))
    pick = at(processed(doublet().records, Picker()).picks, OUTER.id, "P")
    assert error_s(pick, main_event(doublet())) < 0.1
    assert error_s(replace(pick, time=pick.evidence.rivals[0].time), small) < 0.1
    assert pick.evidence.rivals[0].score > 0.5


def test_a_pick_kept_against_the_network_says_so():
    event = processed(with_last(lambda segment: replace(segment, start=segment.start + 20 * SECOND)), Picker())
    pick = at(event.picks, OUTER.id, "P")
    assert (pick.quality, pick.evidence.rule) == (3, Rule.STATION)
    assert pick.evidence.quality_reason == "it does not fit the other stations"
    assert seconds(pick.time - pick.evidence.predicted_time) == pytest.approx(20, abs=0.3)


def test_a_missing_pick_keeps_its_reason_and_predicted_time_until_it_is_found():
    event = processed(with_last(noise), Picker())
    (detected,) = detect(WaveformsInMemory(with_last(noise)), SETUP, DetectionSettings())
    for each in (event, detected):
        assert [(missing.station, missing.phase) for missing in each.missing_picks] == [(OUTER.id, w) for w in "PS"]
        for missing in each.missing_picks:
            true = at(single().truths[0].picks, OUTER.id, missing.phase)
            assert abs(seconds(missing.evidence.predicted_time - true.time)) < 0.5
            assert missing.evidence.picker.method == "auto"
    assert event.missing_picks[0].evidence.reason == "no onset stands out of the noise"
    assert processed(single().records, Picker(), event=event).missing_picks == ()


@pytest.mark.parametrize(("setup", "rule"), [(SETUP, Rule.ASSOCIATION), (Setup(), Rule.WADATI)])
def test_detected_picks_have_evidence(setup, rule):
    (event,) = detect(WaveformsInMemory(single().records), setup, DetectionSettings())
    assert {(pick.evidence.rule, pick.evidence.picker.method) for pick in event.picks} == {(rule, "auto")}
    assert all(pick.evidence.refinement.after == pick.time for pick in event.picks)
    assert all(abs(seconds(s.evidence.predicted_time - s.time)) < 0.5 for s in event.picks if s.phase == "S")


def test_a_published_variant_is_unguided():
    picker = Picker("baer-kradolfer", Variant.PUBLISHED)
    together = processed(doublet().records, picker).picks
    alone = [pick for record in doublet().records for pick in processed([record], picker).picks]
    assert {replace(pick, id="") for pick in together} == {replace(pick, id="") for pick in alone}
    assert {(pick.evidence.rule, pick.evidence.refinement) for pick in together} == {(Rule.STATION, None)}


def test_a_rerun_leaves_the_analysts_picks_whole():
    event = processed(single().records, Picker())
    judged = [edits.moved(event.picks[0], event.picks[0].time + SECOND), edits.described(event.picks[1], phase="PmP")]
    for picker in (Picker(), Picker("allen")):
        again = processed(single().records, picker, event=edits.with_picks(event, judged))
        assert list(again.picks[:2]) == judged
        assert at(again.picks, judged[1].station_id, "P").evidence.picker.method == picker.method


def test_an_unpicked_station_gives_no_amplitude():
    event = processed(single().records, Picker())
    event = edits.without_picks(event, {pick.id for pick in event.picks if pick.station_id == OUTER.id})
    measurement = measure(event, WaveformsInMemory(single().records), SETUP)
    assert len({amplitude.channel.station_id for amplitude in measurement.amplitudes}) == 7
    assert [(station, why[:7]) for station, why in measurement.unmeasured.items()] == [(OUTER.id, "no pick")]
