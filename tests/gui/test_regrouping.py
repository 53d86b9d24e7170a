"""Adding, merging and splitting events in continuous data."""

from dataclasses import replace

import pytest

from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.location.default_models import default_model
from seisviewer.model import edits
from seisviewer.model.event import Event, EventState
from seisviewer.model.pick import Status, new_id
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.pipeline import regrouping, solution
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.demo import demo_event
from seisviewer.synthetic.network import continuous_records
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME
from tests.gui.driver import button

LARGE, SMALL = ORIGIN_TIME + 300 * SECOND, ORIGIN_TIME + 286 * SECOND


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Twelve minutes on eight stations, in which a small event comes just before a larger one."""
    stations = list(demo_event().stations)[:8]
    sources = [
        Source(SMALL, CENTRE.latitude + 0.1, CENTRE.longitude, 6.0, 1.8),
        Source(LARGE, CENTRE.latitude, CENTRE.longitude, 8.0, 2.8),
    ]
    made = continuous_records(sources, stations, default_model(), Span(ORIGIN_TIME, ORIGIN_TIME + 720 * SECOND))
    folder = tmp_path_factory.mktemp("pair")
    write_miniseed(made.records, folder / "all.mseed")
    write_stations(stations, folder / "stations.xml")
    return folder, made.truths, Setup(tuple(stations))


@pytest.fixture
def window(empty, pair):
    """With the larger event in the review."""
    empty.open(pair[0])
    add_over(empty, -3, 30)
    assert times_in(empty) == pytest.approx([0], abs=0.3)
    return empty


def add_over(driver, start_s, end_s):
    driver.view.section.show(Span(LARGE, LARGE).padded(-start_s, end_s))
    driver.press("N")


def times_in(driver):
    return [seconds(summary.time - LARGE) for summary in driver.session.review.in_time_order()]


@pytest.mark.parametrize(("start_s", "end_s"), [(-3, 30), (7, 35)])
def test_an_events_arrivals_make_no_second_event(window, start_s, end_s):
    event = window.session.committed
    add_over(window, start_s, end_s)
    assert list(window.session.review.events()) == [event]
    assert event.name in window.notices[0]
    window.click(button(window.window.banner, "Add one anyway"))
    assert (len(window.session.review.summaries), window.notices) == (2, [])


def test_noise_makes_no_event(window):
    add_over(window, 200, 240)
    assert (len(times_in(window)), window.notices[0][:19]) == (1, "No event was added.")


def test_a_small_event_is_found_beside_a_larger_one_and_keeps_its_picks(window):
    add_over(window, -18, 25)
    assert times_in(window) == pytest.approx([-14, 0], abs=0.3)
    window.press("A")
    assert times_in(window) == pytest.approx([-14, 0], abs=0.3)


def test_two_halves_of_an_event_merge_as_one_step(window):
    event = window.session.committed
    half = len(event.picks) // 2
    other = Event("other", event.picks[half:], comment="by hand")
    window.session.commit("Halve", [replace(event, picks=event.picks[:half]), other])
    before = list(window.session.review.events())
    window.choose("merge-next" if window.services.regrouping.neighbour(1) else "merge-previous")
    (merged,) = window.session.review.events()
    assert (set(merged.picks), merged.comment) == (set(event.picks), "by hand")
    window.press("Ctrl+Z")
    assert list(window.session.review.events()) == before


def test_merging_loses_no_judged_pick(pair):
    a, b, c, d, *rest = (replace(pick, status=Status.AUTOMATIC) for pick in pair[1][1].picks)
    mine = (edits.accepted(a), b, edits.accepted(c), d)
    theirs = [
        replace(p, id=new_id()) for p in (edits.moved(a, a.time + SECOND), edits.accepted(b), c, edits.rejected(d))
    ]
    merged = regrouping.merged(Event("a", mine, state=EventState.CONFIRMED), Event("b", (*theirs, *rest)), pair[2])
    wanted = {mine[0], edits.described(theirs[0], unused=True), theirs[1], mine[2], d, theirs[3], *rest}
    assert (set(merged.picks), merged.state) == (wanted, EventState.UNREVIEWED)
    assert seconds(merged.origin.time - LARGE) == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize("from_small", [0, 3, 4])
def test_a_split_is_proposed_only_for_picks_of_two_events(pair, from_small):
    (small, large), setup = pair[1:]
    stations = [station.id for station in setup.stations][:from_small]
    strays = tuple(pick for pick in small.picks if pick.station_id in stations)
    own = tuple(pick for pick in large.picks if pick.station_id not in stations)
    proposed = regrouping.second_event_among(Event("mixed", own + strays), setup)
    assert proposed in ({pick.id for pick in strays}, {pick.id for pick in own} if from_small == 4 else None)


def test_the_split_dialog_makes_two_events_of_a_mixture(window, pair):
    (small, large), session = pair[1], window.session
    stations = session.rows[:3]
    picks = [p for p in small.picks if p.station_id in stations] + [
        p for p in large.picks if p.station_id not in stations
    ]
    session.commit(
        "Mix", [solution.relocated(replace(session.committed, picks=tuple(picks), origins=()), session.setup)]
    )
    window.choose("split-event")
    dialog = window.dialog()
    assert "The new event: 6 of 6 picks fit" in dialog.outcome.text()
    window.click_row(dialog.table, 0)
    assert "The new event: 5 of 5 picks fit" in dialog.outcome.text()
    window.click_row(dialog.table, 0)
    window.click(dialog.go)
    assert times_in(window) == pytest.approx([-14, 0], abs=0.1)
    assert len({summary.name for summary in session.review.summaries.values()}) == 2
    window.press("Ctrl+Z")
    assert [list(event.picks) for event in session.review.events()] == [picks]
