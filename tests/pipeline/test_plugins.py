"""Guidance and detection with other people's pickers."""

import pytest

from seisviewer.formats.picks.registry import read_events
from seisviewer.model.evidence import Rule
from seisviewer.model.times import seconds
from seisviewer.picking.method import Variant
from seisviewer.picking.picker import Picker
from tests.batch.survey import made, miss_km, write_survey
from tests.pipeline.events import OUTER, at, doublet, error_s, main_event, processed, single

pytestmark = pytest.mark.usefixtures("plugins")


@pytest.mark.parametrize("method", ["plain", "scored", "allen"])
def test_the_network_corrects_a_station_that_took_the_wrong_event(method):
    truth = main_event(doublet())
    alone = at(processed(doublet().records[-1:], Picker(method)).picks, OUTER.id, "P")
    guided = at(processed(doublet().records, Picker(method)).picks, OUTER.id, "P")
    assert error_s(alone, truth) > 10
    assert error_s(guided, truth) < 0.25
    assert (guided.method, guided.evidence.rule) == (method, Rule.LOCATION)
    assert alone.time in [rival.time for rival in guided.evidence.rivals]


def test_picks_that_fit_come_through_as_the_plugin_made_them():
    def readings(variant):
        picks = processed(single().records, Picker("plain", variant)).picks
        return [(pick.channel, pick.phase, pick.time, pick.uncertainty_s, pick.quality) for pick in picks]

    assert len(readings(Variant.TUNED)) >= 12
    assert readings(Variant.TUNED) == readings(Variant.PUBLISHED)


def test_a_bad_candidate_is_refused_with_the_reason():
    event = processed(single().records[:1], Picker("percent"))
    assert event.picks == ()
    assert "a score from 0 to 1" in event.missing_picks[0].evidence.reason


@pytest.mark.parametrize("method", ["plain", "scored", "allen"])
def test_detect_takes_any_method(cli, tmp_path, method):
    survey = write_survey(tmp_path)
    ended = cli("detect", survey.continuous, survey.stations, "--method", method, "-o", "out.xml", "--jobs", 2)
    assert (ended.code, ended.err) == (0, [])
    for event, truth in zip(read_events("out.xml"), made().truths, strict=True):
        assert {pick.method for pick in event.picks} == {method}
        assert abs(seconds(event.time - truth.time)) < 0.5
        assert miss_km(event, truth) < 2


def test_a_picker_that_raises_loses_that_station_and_is_reported(cli, tmp_path):
    survey = write_survey(tmp_path)
    ended = cli("detect", survey.continuous, survey.stations, "--method", "failing", "-o", "out.xml", "--jobs", 1)
    assert [line for line in ended.err if "S02" in line and "the failing picker failed: no luck" in line]
    stations = {pick.channel.station for event in read_events("out.xml") for pick in event.picks}
    assert stations == {"S01", "S03", "S04", "S05", "S06"}
    assert "no method 'what'" in cli("detect", survey.continuous, "--method", "what", "-o", "out.xml").err[0]
