import pytest
from PyQt6.QtCore import QPoint, Qt

from seisviewer.gui.views.traces.markers import handle_centres
from seisviewer.model.pick import Onset, Polarity, Status
from seisviewer.model.times import SECOND
from seisviewer.review.review import Review

SAMPLE = SECOND // 100


def stored(driver):
    """The event as another process would find it on disk."""
    review = Review.open(driver.session.review.path, own=False)
    (event,) = review.events()
    review.close()
    return event


def test_an_event_opens_with_automatic_picks_near_the_truth(demo, truth):
    assert len(demo.section.lanes()) == 14
    found = [(demo.pick(true.channel.station, true.phase), true) for true in truth.picks]
    assert sum(bool(pick) and abs(pick.time - true.time) < 10 * SAMPLE for pick, true in found) >= 24
    assert {pick.status for pick in demo.session.committed.picks} == {Status.AUTOMATIC}
    assert demo.session.pick_id is None


def test_tab_five_nudges_and_enter_store_one_accepted_pick(demo):
    demo.press("Tab", *["Right"] * 5, "Return")
    (accepted,) = [pick for pick in stored(demo).picks if pick.status is Status.ACCEPTED]
    assert accepted.time - accepted.auto_time == 5 * SAMPLE
    assert (accepted.station_id, accepted.phase) == (demo.session.rows[0], "P")
    assert demo.session.selected_pick.phase == "S"


def test_one_key_a_pick_reviews_the_event_with_the_view_following(demo):
    demo.press("Tab")
    for _ in demo.session.committed.picks:
        pick = demo.session.selected_pick
        assert demo.view.detail.span.holds(pick.time)
        assert demo.station_view.lanes()[0].station == pick.station_id
        demo.press("Return")
    count = len(demo.session.committed.picks)
    assert {pick.status for pick in stored(demo).picks} == {Status.ACCEPTED}
    assert demo.window.status.reviewed.text() == f"{count} of {count} reviewed"


@pytest.mark.parametrize("view_name", ["section", "station_view"])
def test_a_drag_moves_a_marker_to_a_sample_as_one_undo_step(demo, view_name):
    view, before = getattr(demo, view_name), demo.session.committed
    pick = demo.pick("ALDR", "S")
    start = demo.marker(view, pick)
    pixel = view.axis.pixel
    demo.drag(view, start, start + QPoint(40, 0))

    moved = demo.pick("ALDR", "S")
    assert moved.time - pick.time == pytest.approx(40 * pixel, abs=SAMPLE)
    assert (moved.time - pick.time) % SAMPLE == 0
    assert (moved.status, moved.auto_time, demo.session.ghost(moved)) == (Status.ACCEPTED, pick.time, pick.time)
    assert stored(demo) == demo.session.committed
    after = demo.session.committed
    demo.press("Ctrl+Z")
    assert stored(demo) == before
    demo.press("Ctrl+Shift+Z")
    assert stored(demo) == after


def test_a_drag_shows_everywhere_and_escape_aborts_it(demo):
    before, pick = demo.session.committed, demo.pick("ALDR", "P")
    start = demo.marker(demo.station_view, pick)
    demo.drag(demo.station_view, start, start + QPoint(60, 0), release=False)
    dragged = demo.session.selected_pick
    assert dragged.time > pick.time
    assert demo.section.pick_at(demo.marker(demo.section, dragged).toPointF()) == dragged
    assert dragged in demo.panel("picks").table.rows
    assert stored(demo) == before

    demo.press("Esc")
    demo.release(demo.station_view, start + QPoint(60, 0))
    assert demo.session.shown == stored(demo) == before


def test_a_handle_sets_the_uncertainty(demo):
    demo.press("Tab")
    view, pick = demo.station_view, demo.session.selected_pick
    handle = handle_centres(view.axis, view.lanes()[0], pick)[1].toPoint()
    demo.drag(view, handle, QPoint(round(view.axis.x_of(pick.time + SECOND // 4)), handle.y()))
    changed = demo.session.selected_pick
    assert changed.uncertainty_s == pytest.approx(0.25, abs=0.011)
    assert (changed.time, changed.status) == (pick.time, Status.ACCEPTED)


def test_a_click_selects_and_never_creates(demo):
    before, pick = demo.session.committed, demo.pick("FIRS", "S")
    demo.click(demo.section, demo.marker(demo.section, pick))
    assert demo.session.selected_pick == pick
    demo.click(demo.section, demo.place_of(demo.section, "HAZL", pick.time + 6 * SECOND))
    assert (demo.session.station.station, demo.session.pick_id) == ("HAZL", None)
    assert demo.session.committed == before


def test_p_places_a_pick_at_the_pointer_and_then_moves_that_one(demo):
    old = demo.pick("CEDR", "P")
    demo.click(demo.section, demo.marker(demo.section, old))
    demo.press("Del")
    assert demo.pick("CEDR", "P") is None
    for offset in (SECOND, SECOND // 2):
        demo.hover(demo.section, demo.place_of(demo.section, "CEDR", old.time + offset))
        demo.press("P")
        (new,) = [p for p in stored(demo).picks if (p.station_id, p.phase) == (old.station_id, "P")]
        assert new.time - old.time == pytest.approx(offset, abs=demo.section.axis.pixel)
        assert (new.status, new.method, new.channel.channel) == (Status.ACCEPTED, "manual", "HHZ")


def test_the_pointer_keeps_up_when_the_view_moves_under_it(demo):
    point = demo.station_view.rect().center()
    demo.hover(demo.station_view, point)
    demo.press("Tab", "Tab", "Tab", "S")
    pick = demo.session.selected_pick
    assert (pick.station_id, pick.phase) == (demo.session.rows[1], "S")
    assert demo.marker(demo.station_view, pick).x() == pytest.approx(point.x(), abs=2)


def test_keys_describe_a_pick(demo):
    demo.press("Tab", "Tab", "3", "D", "E")
    pick = demo.session.selected_pick
    assert (pick.quality, pick.polarity, pick.status) == (3, Polarity.DOWN, Status.ACCEPTED)
    demo.press("I", "D")
    demo.choose("rename-Sg")
    pick = demo.session.selected_pick
    assert (pick.polarity, pick.onset, pick.phase) == (Polarity.UNKNOWN, Onset.IMPULSIVE, "Sg")


def test_x_rejects_and_restores_and_enter_does_not_undo_a_rejection(demo):
    demo.press("Tab")
    pick = demo.session.selected_pick
    demo.press("X", "X")
    assert demo.session.selected_pick == pick
    demo.press("X", "Return")
    assert demo.session.committed_pick(pick.id).rejected
    assert demo.session.pick_id != pick.id


def test_picking_again_leaves_what_the_analyst_judged(demo):
    demo.press("Tab", "Shift+Right", "Tab", "X", "Tab", "Return")
    judged = {pick for pick in demo.session.committed.picks if pick.status is not Status.AUTOMATIC}
    count = len(demo.session.committed.picks)
    demo.choose("picker-allen")
    demo.press("A")
    picks = stored(demo).picks
    assert len(judged) == 3
    assert judged <= set(picks)
    assert {pick.method for pick in picks if pick not in judged} == {"allen"}
    assert len({(pick.station_id, pick.phase) for pick in picks}) == len(picks) <= count + 1


def test_refine_brings_a_pick_back_to_its_onset(demo):
    demo.press("Tab")
    onset = demo.session.selected_pick.time
    demo.press("Shift+Right", "Shift+Right", "R")
    assert abs(demo.session.selected_pick.time - onset) <= 2 * SAMPLE


def test_bulk_accept_takes_only_good_automatic_picks_in_one_step(demo):
    demo.press("Tab", "X")
    before = demo.session.committed
    demo.choose("accept-quality-0")
    for old, new in zip(before.picks, demo.session.committed.picks, strict=True):
        assert new.status is (Status.ACCEPTED if old.quality == 0 and not old.rejected else old.status)
    demo.press("Ctrl+Z")
    assert demo.session.committed == before


def test_shift_enter_accepts_the_station(demo):
    demo.press("Tab", "Shift+Return")
    accepted = [pick for pick in demo.session.committed.picks if pick.status is Status.ACCEPTED]
    assert [pick.station_id for pick in accepted] == [demo.session.rows[0]] * 2
    assert demo.session.station == demo.session.rows[1]


def test_doubtful_first_starts_with_the_worst_pick(demo):
    pick = demo.pick("MAPL", "S")
    start = demo.marker(demo.section, pick)
    demo.drag(demo.section, start, start + QPoint(60, 0))
    demo.press("Esc", "Q", "Tab")
    assert demo.session.pick_id == pick.id


def test_the_table_sorts_and_keeps_step_with_the_plots(demo):
    table = demo.panel("picks").table
    demo.window.resizeDocks([demo.window.docks.by_id["picks"]], [600], Qt.Orientation.Horizontal)
    demo.settle()
    header = table.heading
    column = [column.title for column in table.columns].index("Time")
    demo.click(header.viewport(), QPoint(header.sectionViewportPosition(column) + 20, 5))
    assert [pick.time for pick in table.rows] == sorted(pick.time for pick in demo.session.committed.picks)
    demo.click_row(table, 7)
    assert demo.session.selected_pick == table.rows[7]
    demo.press("Tab")
    assert table.selected_key == demo.session.pick_id != table.rows[7].id
