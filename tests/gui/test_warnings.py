"""⚠ in the window: where it shows, what bulk commands do with it, and taking what it suggests."""

import csv
from dataclasses import replace

import pytest

from seisviewer.formats.picks.picks_csv import PICKS_CSV
from seisviewer.formats.picks.selection import Selection
from seisviewer.gui.views.pick_descriptions import station_warning
from seisviewer.model import edits
from seisviewer.model.evidence import Evidence, MissingPick, Rival
from seisviewer.model.pick import Polarity, Status
from seisviewer.model.times import SECOND
from tests.gui.test_network_view import point_named, spoil


@pytest.fixture
def hints(demo):
    seen = []
    demo.services.notices.hinted.connect(seen.append)
    return seen


def mispick(demo, station, phase):
    """As if the picker had taken a later onset, with the true one as its rival. Returns the true pick."""
    true = demo.pick(station, phase)
    time, evidence = true.time + 3 * SECOND // 2, replace(true.evidence, rivals=(Rival(true.time, 0.5),))
    wrong = replace(true, time=time, auto_time=time, quality=1, polarity=Polarity.UNKNOWN, evidence=evidence)
    demo.session.commit_picks("Mispick", edits.with_picks(demo.session.committed, [wrong]))
    demo.settle()
    return true


def cells(table, pick):
    return {column.title: column.text(pick) for column in table.columns}


def test_a_warning_shows_everywhere_with_one_reason(demo, tmp_path):
    assert not demo.session.assessment.warnings
    mispick(demo, "MAPL", "S")
    pick, reason = demo.pick("MAPL", "S"), "1.5 s later than the other picks predict"
    assert list(demo.session.assessment.warnings) == [pick.id]
    for point in (point_named(demo.panel("wadati"), "MAPL"), point_named(demo.panel("residuals"), "⚠ MAPL S")):
        assert point.urgent
        assert reason in point.tip
    assert cells(demo.panel("picks").table, pick)[""] == "⚠"
    assert reason in demo.section.tip_at(demo.marker(demo.section, pick).toPointF())
    demo.press("Q", "Tab")
    assert demo.session.pick_id == pick.id
    assert reason in station_warning(demo.session)
    demo.services.exporting.export(path := tmp_path / "out.csv", PICKS_CSV, Selection.EVERYTHING)
    demo.settle()
    warned = [row for row in csv.DictReader(path.read_text("utf-8").splitlines()) if row["warning"]]
    assert [(row["station"], row["warning"]) for row in warned] == [
        ("MAPL", demo.session.assessment.warnings[pick.id].reason)
    ]


def test_the_warning_follows_a_drag(demo):
    end = spoil(demo, "MAPL", "S", release=False)
    assert list(demo.session.assessment.warnings) == [demo.pick("MAPL", "S").id]
    demo.press("Escape")
    demo.release(demo.section, end)
    assert not demo.session.assessment.warnings


def test_bulk_accept_passes_over_a_warned_pick_and_says_so(demo, hints):
    mispick(demo, "MAPL", "S")
    demo.click(demo.section, demo.marker(demo.section, demo.pick("MAPL", "P")))
    for key in ("Shift+Return", "Ctrl+2"):
        demo.press(key)
        assert (demo.pick("MAPL", "P").status, demo.pick("MAPL", "S").status) == (Status.ACCEPTED, Status.AUTOMATIC)
        assert "Passed over 1 with ⚠" in hints[-1]
    assert demo.pick("ALDR", "S").status is Status.ACCEPTED
    demo.press("Return")
    assert demo.pick("MAPL", "S").status is Status.ACCEPTED


def test_bulk_reject_spares_accepted_picks_unless_asked_and_is_one_step(demo, hints):
    mispick(demo, "ALDR", "S")
    spoil(demo, "MAPL", "S")
    before = demo.session.committed
    demo.click(demo.panel("wadati").reject)
    assert [(pick.channel.station, pick.phase) for pick in demo.session.committed.picks if pick.rejected] == [
        ("ALDR", "S")
    ]
    assert "Kept 1 accepted pick" in hints[-1]
    demo.press("Ctrl+Z")
    assert demo.session.committed == before
    demo.choose("reject-all-warned")
    assert {pick.channel.station for pick in demo.session.committed.picks if pick.rejected} == {"ALDR", "MAPL"}
    shown = cells(demo.panel("picks").table, demo.pick("ALDR", "S"))
    assert (float(shown["Res."]), shown["Wt."]) == (pytest.approx(1.5, abs=0.1), "0")


def test_b_takes_the_better_onset_with_its_own_description_as_one_step(demo, hints):
    true = mispick(demo, "ALDR", "P")
    before = demo.session.committed
    demo.click(demo.section, demo.marker(demo.section, demo.pick("ALDR", "P")))
    demo.press("B")
    taken = demo.pick("ALDR", "P")
    assert true.polarity
    assert (taken.id, taken.time, taken.polarity, taken.status) == (true.id, true.time, true.polarity, Status.ACCEPTED)
    assert not demo.session.assessment.warnings
    demo.press("B")
    assert "No onset is suggested" in hints[-1]
    demo.press("Ctrl+Z")
    assert demo.session.committed == before


def test_b_adds_a_missing_pick_where_it_is_drawn(demo):
    true = demo.pick("ALDR", "S")
    bare = edits.without_picks(demo.session.committed, {true.id})
    demo.session.commit_picks("Lose", bare)
    demo.session.select_station(true.station_id)
    demo.settle()
    x = round(demo.section.axis.x_of(true.time))
    unmarked = demo.section.grab().copy(x - 1, 0, 3, demo.section.height()).toImage()
    missing = MissingPick(true.station_id, "S", Evidence(rivals=(Rival(true.time, 0.8),)))
    demo.session.commit("Offer", [replace(demo.session.committed, missing_picks=(missing,))])
    demo.settle()
    assert demo.section.grab().copy(x - 1, 0, 3, demo.section.height()).toImage() != unmarked
    demo.press("Down", "Down")
    demo.choose("accept-quality-4")
    demo.press("Return")
    assert demo.session.station == true.station_id
    assert "S is not picked" in station_warning(demo.session)
    demo.press("B")
    assert (demo.pick("ALDR", "S").time, demo.pick("ALDR", "S").status) == (true.time, Status.ACCEPTED)
    assert not demo.session.assessment.missed


def test_the_table_gives_place_channel_author_and_weight(demo):
    demo.services.preferences.set("analyst", "<b>analyst")
    demo.click(demo.section, demo.marker(demo.section, demo.pick("ALDR", "P")))
    demo.press("Space")
    pick, table = demo.pick("ALDR", "P"), demo.panel("picks").table
    arrival = next(one for one in demo.session.committed.origin.arrivals if one.pick_id == pick.id)
    shown = cells(table, pick)
    assert float(shown["Dist."].split()[0]) == pytest.approx(arrival.distance_km, abs=0.5)
    assert (shown["Az."], shown["Wt."]) == (f"{arrival.azimuth_deg:.0f}°", f"{arrival.weight:.2f}")
    assert (shown["Chan."], shown["Author"]) == (pick.channel.channel, "<b>analyst")
    demo.press("W")
    assert cells(table, demo.pick("ALDR", "P"))["Wt."] == "0"
