from dataclasses import replace

import pytest
from lxml import html

from seisviewer.batch.review_file import write_review
from seisviewer.model.event import Event, EventState, Origin
from seisviewer.model.times import SECOND
from seisviewer.pipeline.setup import Setup


@pytest.fixture
def review(tmp_path):
    events = [
        Event(f"ev{n}", origins=(Origin((1_700_000_000 + 60 * n) * SECOND, 45, 10 + n / 50, 5),)) for n in range(4)
    ]
    events[1:3] = (replace(event, state=EventState.CONFIRMED) for event in events[1:3])
    write_review(tmp_path / "r.seisviewer", events, Setup(), [], [], [])
    return "r.seisviewer"


def headings(path):
    return [each.text for each in html.parse(path).iter("h1")]


def test_events_are_chosen_by_state_and_by_name(cli, review):
    assert cli("report", review, "--confirmed", "--title", "July", "-o", "a.html") == (0, [], [])
    assert headings("a.html") == ["July", "Event 1: ev1", "Event 2: ev2"]
    assert "Confirmed events only: 2 of 4." in html.parse("a.html").getroot().text_content()
    assert cli("report", review, "--event", "ev3", "-o", "b.html").code == 0
    assert headings("b.html") == ["Event ev3"]
    assert cli("report", review, "--no-event-pages", "-o", "c.html").code == 0
    assert headings("c.html") == ["Earthquake catalogue"]


def test_a_bare_recording_is_picked_and_said_to_be_automatic(cli, survey):
    assert cli("report", survey.files[0], "--stations", survey.stations, "-o", "a.html") == (0, [], [])
    text = html.parse("a.html").getroot().text_content()
    assert "automatic and unreviewed" in text
    assert "SeisViewer, from the picks below" in text


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (("-o", "a.docx"), "a.docx: its extension must be .html or .pdf"),
        (("-o", "none/a.pdf"), "none/a.pdf: its folder does not exist"),
        (("--event", "ev9", "-o", "a.pdf"), "no event is named 'ev9'"),
        (("--event", "ev0", "--confirmed", "-o", "a.pdf"), "r.seisviewer: no confirmed event among 1 event"),
        (("notes.html", "-o", "notes.html"), "notes.html: is an input file"),
    ],
)
def test_bad_orders_are_refused_in_one_line(cli, review, tmp_path, words, said):
    (tmp_path / "notes.html").write_text("mine")
    ended = cli("report", review, *words)
    assert (ended.code, len(ended.err)) == (1, 1)
    assert ended.err[0].startswith(f"seisviewer: {said}")
    assert (tmp_path / "notes.html").read_text() == "mine"
    assert not list(tmp_path.glob("a.*"))
