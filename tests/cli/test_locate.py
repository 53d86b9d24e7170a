from dataclasses import replace

import pytest

from seisviewer.formats.loading import load_model
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.velocity_models import write_model
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.record import Channel, Record
from seisviewer.model.velocity import Layer
from tests.batch.survey import cut_of, made, miss_km


@pytest.fixture
def locate(cli, survey):
    def run(*more, picks=survey.picks):
        ended = cli("locate", picks, *more, "--stations", survey.stations, "--events", "events.csv")
        assert ended.code == 0
        return read_events("events.csv")

    return run


def louder(record):
    channels = (Channel(c.id, tuple(replace(s, samples=s.samples * 10.0) for s in c.segments)) for c in record.channels)
    return Record(record.station, tuple(channels))


def test_every_event_comes_back_with_a_magnitude(locate, survey):
    events = locate(survey.continuous, "-o", "out.xml")
    for event, written, truth in zip(events, read_events("out.xml"), made().truths, strict=True):
        assert miss_km(event, truth) < 0.1
        assert event.magnitude.value == pytest.approx(truth.magnitude.value, abs=0.4)
        assert len(written.origin.arrivals) == 12
        assert written.amplitudes


def test_a_file_named_after_an_event_outranks_others_that_cover_it(locate, survey):
    plain = [event.magnitude.value for event in locate(survey.continuous)]
    write_miniseed(map(louder, cut_of(made().truths[1])), "synthetic-2.mseed")
    mixed = [event.magnitude.value for event in locate(survey.continuous, "synthetic-2.mseed")]
    assert [after - before for before, after in zip(plain, mixed, strict=True)] == pytest.approx([0, 1, 0], abs=0.03)


def test_depth_and_scale_can_be_set(locate, survey):
    usual, shifted = (locate(survey.cuts, "--fixed-depth", 5, "--ml-constant", ml)[0] for ml in (3, 3.5))
    assert usual.origin.depth_km == 5
    assert shifted.magnitude.value - usual.magnitude.value == pytest.approx(0.5, abs=0.011)


def test_an_event_that_cannot_be_located_gets_a_reason_and_the_rest_go_on(cli, survey, locate):
    first, *rest = made().truths
    write_events([replace(first, picks=first.picks[:2]), *rest], "few.xml")
    ended = cli("locate", "few.xml", "--stations", survey.stations)
    assert ended.code == 0
    assert [line.split()[0] for line in ended.out] == ["event", "synthetic-2", "synthetic-3", "Located"]
    assert ended.err[0].startswith("seisviewer: few.xml: synthetic-1 is not located: ")
    assert [bool(event.origin.epicentre) for event in locate(picks="few.xml")] == [False, True, True]


def test_without_coordinates_it_asks_for_them(cli, survey):
    ended = cli("locate", survey.picks)
    assert (ended.code, len(ended.err)) == (1, 1)
    assert "--stations" in ended.err[0]


def test_the_fitted_model_is_nearer_the_true_one(locate):
    true = made().model
    slow = replace(true, layers=tuple(Layer(top, vp * 0.92, vs * 0.92) for top, vp, vs in true.layers))
    write_model(slow, "slow.csv")
    locate("--model", "slow.csv", "--fit-model", "fitted.csv")
    assert load_model("fitted.csv").layers[1].vp == pytest.approx(true.layers[1].vp, rel=0.03)
