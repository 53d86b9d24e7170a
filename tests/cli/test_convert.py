from contextlib import closing
from dataclasses import replace
from pathlib import Path

import obspy
import pytest

from seisviewer.formats.picks.registry import read_events
from seisviewer.model import edits
from seisviewer.model.event import EventState
from seisviewer.review.review import Review
from tests.batch.survey import made
from tests.formats.runs.programs import DECKS, write_results


@pytest.fixture
def review(cli, survey):
    """Still open, with one pick accepted and one rejected."""
    cli("pick", survey.files[0], "--stations", survey.stations, "-o", "r.seisviewer")
    with closing(Review.open("r.seisviewer")) as review:
        event = next(review.events())
        review.change(
            "Judge", [edits.with_picks(event, [edits.accepted(event.picks[0]), edits.rejected(event.picks[1])])]
        )
        yield review


@pytest.mark.parametrize(
    ("selection", "statuses"),
    [
        ("everything", {"accepted", "rejected", "automatic"}),
        ("unrejected", {"accepted", "automatic"}),
        ("accepted", {"accepted"}),
    ],
)
def test_an_open_review_is_read_and_left_as_it_is(cli, review, selection, statuses):
    before = review.path.stat().st_mtime_ns
    assert cli("convert", review.path, "-o", "out.csv", "--select", selection).code == 0
    assert {pick.status for pick in read_events("out.csv")[0].picks} == statuses
    assert review.path.stat().st_mtime_ns == before
    review.undo()
    assert review.problem is None


def test_it_says_what_the_format_dropped(cli, review):
    ended = cli("convert", review.path, "-o", "out.obs")
    assert ended.code == 0
    assert any("1 rejected pick left out" in line for line in ended.err)
    assert any("has no place for" in line for line in ended.err)


def test_sac_takes_the_waveforms_of_a_review(cli, review):
    assert cli("convert", review.path, "-o", "copies", "--format", "sac").code == 0
    assert len(list(Path("copies/synthetic-1").iterdir())) == 18


def test_sac_takes_the_waveforms_among_the_inputs(cli, survey):
    assert cli("convert", survey.picks, survey.cuts, "-o", "copies", "--format", "sac").code == 0
    pick = next(pick for pick in made().truths[1].picks if pick.wave == "P")
    (trace,) = obspy.read(f"copies/synthetic-2/{pick.channel}*")
    assert (trace.stats.starttime + trace.stats.sac.a - trace.stats.sac.b).ns == pytest.approx(pick.time, abs=1e6)


def test_picks_waveforms_and_stations_become_a_review(cli, survey):
    assert cli("convert", survey.picks, survey.cuts, survey.stations, survey.model, "-o", "r.seisviewer").code == 0
    with closing(Review.open("r.seisviewer")) as review:
        assert [len(event.picks) for event in review.events()] == [12] * 3
        assert review.files == tuple(map(str, survey.files))
        assert (review.setup.model.name, len(review.setup.stations)) == ("model", 6)


def test_an_empty_catalogue_converts_but_bare_waveforms_do_not(cli, survey):
    obspy.Catalog().write("none.xml", "QUAKEML")
    assert cli("convert", "none.xml", "-o", "none.csv").code == 0
    assert Path("none.csv").read_text().count("\n") == 1
    assert cli("convert", survey.cuts, "-o", "out.csv").err == [f"seisviewer: {survey.cuts}: holds no picks or events"]


def test_info_says_what_was_read_and_what_was_not(cli, survey, review):
    ended = cli("info", review.path, survey.model, "gone")
    text = "\n".join(ended.out)
    assert (ended.code, ended.err) == (3, ["seisviewer: gone: no such file or directory"])
    for expected in ("Review: 1 event", "(2 reviewed)", "skipped  gone", "Waveforms: 6 stations", "a model of"):
        assert expected in text


def test_confirmed_takes_only_confirmed_events_and_refuses_to_write_none(cli, survey):
    cli("convert", survey.picks, "-o", "r.seisviewer")
    ended = cli("convert", "r.seisviewer", "--confirmed", "-o", "out.xml")
    assert ended.code
    assert ended.err == ["seisviewer: r.seisviewer: no confirmed event among 3 events"]
    assert not Path("out.xml").exists()
    with closing(Review.open("r.seisviewer")) as review:
        first, second, _ = review.events()
        review.change("Judge", [replace(first, state=EventState.FALSE), replace(second, state=EventState.CONFIRMED)])
    assert cli("convert", "r.seisviewer", "-o", "all.xml").code == 0
    for source in ("r.seisviewer", "all.xml"):
        assert cli("convert", source, "--confirmed", "-o", "out.csv").code == 0
        assert [event.name for event in read_events("out.csv")] == [second.name]


@pytest.mark.parametrize("name", DECKS)
def test_a_run_folder_is_written_once_and_its_results_join_the_review(cli, survey, name):
    cli("locate", survey.picks, "--stations", survey.stations, "--model", survey.model, "-o", "r.seisviewer")
    assert cli("convert", "r.seisviewer", "-o", "run", "--format", name).code == 0
    write_results(Path("run"), [event.origin for event in made().truths])
    assert cli("convert", "run", "r.seisviewer", "-o", "both.xml").err == []
    events = read_events("both.xml")
    assert [(len(e.picks), len(e.origins), e.origin.method) for e in events] == [(12, 2, "seisviewer")] * 3
    again = cli("convert", "r.seisviewer", "-o", "run", "--format", name)
    assert again.code
    assert again.err[0].endswith("is from an earlier run, and is not overwritten; choose another folder")
