import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model import edits
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.review.review import Review
from seisviewer.synthetic.network import continuous_records, scattered_stations
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE
from tests.batch.survey import MIDNIGHT, made, miss_km

HERE = ("--jobs", 1)


def p_errors_s(event, truth):
    times = {pick.station_id: pick.time for pick in event.picks if pick.wave == "P"}
    return [abs(seconds(times[pick.station_id] - pick.time)) for pick in truth.picks if pick.wave == "P"]


def test_a_folder_gives_an_event_a_burst_with_origin_and_magnitude(cli, survey):
    ended = cli("pick", survey.cuts, "-o", "out.xml", survey.stations, *HERE)
    assert (ended.code, ended.err) == (0, [])
    for event, truth in zip(read_events("out.xml"), made().truths, strict=True):
        assert event.name == truth.name
        assert max(p_errors_s(event, truth)) < 0.1
        assert miss_km(event, truth) < 1.5
        assert event.magnitude.value == pytest.approx(truth.magnitude.value, abs=0.4)
    assert [path.name for path in Path().iterdir()] == ["out.xml"]


def test_each_names_events_by_stem_and_shares_stations_among_the_paths(cli, survey):
    Path("2024.061").mkdir()
    shutil.copy(survey.files[1], "2024.061/data")
    Path("metadata").mkdir()
    shutil.copy(survey.stations, "metadata")
    Path("metadata/notes.txt").write_text("nothing seismic here")
    words = ("--each", survey.files[0], "metadata", "2024.061", "-o", "out.csv", "--events", "events.csv")
    assert cli("pick", *words, *HERE).code == 0
    assert [event.name for event in read_events("out.csv")] == ["synthetic-1", "2024.061"]
    assert all(event.origin.epicentre for event in read_events("events.csv"))


def test_imported_picks_are_not_passed_off_as_automatic(cli, survey):
    truth = made().truths[0]
    late = tuple(replace(pick, time=pick.time + SECOND) for pick in truth.picks)
    write_events([replace(truth, picks=late)], "late.csv")
    ended = cli("pick", survey.files[0], "late.csv", "-o", "out.csv")
    (event,) = read_events("out.csv")
    assert {(pick.method, pick.status) for pick in event.picks} == {("auto", Status.AUTOMATIC)}
    assert max(p_errors_s(event, truth)) < 0.1
    assert "Neither used nor copied: 12 picks in the input." in ended.out


def test_a_recording_longer_than_an_event_is_still_picked(cli):
    source = Source(MIDNIGHT, CENTRE.latitude, CENTRE.longitude, 8, 3)
    span = Span(MIDNIGHT, MIDNIGHT).padded(700, 700)
    long = continuous_records([source], scattered_stations(1, 40), made().model, span, rate=40)
    write_miniseed(long.records, "long.mseed")
    assert cli("pick", "long.mseed", "-o", "out.csv", "--preset", "local").code == 0
    (event,) = read_events("out.csv")
    assert event.name == "long"
    assert max(p_errors_s(event, long.truths[0])) < 0.2


def test_method_and_variant_reach_the_picker(cli, survey):
    for variant in ("tuned", "published"):
        cli("pick", survey.files[0], "-o", f"{variant}.csv", "--method", "allen", "--variant", variant)
    assert {pick.method for pick in read_events("tuned.csv")[0].picks} == {"allen"}
    assert Path("tuned.csv").read_text() != Path("published.csv").read_text()


def test_reasons_name_the_station_and_phase(cli):
    quiet = made().records[0].cut(Span(MIDNIGHT, MIDNIGHT).padded(70, -52))
    write_miniseed([quiet], "quiet.mseed")
    assert not any(" P: " in line for line in cli("pick", "quiet.mseed", "-o", "a.csv").out)
    ended = cli("pick", "quiet.mseed", "-o", "b.csv", "--reasons")
    assert ended.code == 0
    assert any(line.startswith(f"quiet {quiet.station} P: ") for line in ended.out)


def test_a_review_has_the_events_stations_and_waveforms(cli, survey):
    assert cli("pick", "--each", survey.files[0], "--stations", survey.stations, "-o", "r.seisviewer").code == 0
    with closing(Review.open("r.seisviewer")) as review:
        (event,) = review.events()
        assert review.files == (str(survey.files[0]),)
        assert len(review.setup.stations) == 6
        assert event.span.holds(event.origin.time)


@pytest.mark.parametrize(
    "work",
    [
        lambda event: edits.with_picks(event, [edits.accepted(event.picks[0])]),
        lambda event: edits.without_picks(event, {event.picks[0].id}),
    ],
    ids=["accepted", "deleted"],
)
def test_a_review_is_overwritten_only_while_nobody_has_touched_it(cli, survey, work):
    command = ("pick", survey.files[0], "-o", "r.seisviewer")
    assert [cli(*command).code, cli(*command).code] == [0, 0]
    with closing(Review.open("r.seisviewer")) as review:
        assert cli(*command).err == ["seisviewer: r.seisviewer: it is open in another window"]
        review.change("Edit", [work(next(review.events()))])
    before = Path("r.seisviewer").read_bytes()
    for more in ((), ("--format", "csv")):
        ended = cli(*command, *more)
        assert (ended.code, len(ended.err)) == (1, 1)
    assert Path("r.seisviewer").read_bytes() == before
