from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.velocity_models import write_model
from seisviewer.model import edits
from seisviewer.model.corrections import ChannelFix, Corrections, StationCorrection, Term
from seisviewer.model.event import EventState
from seisviewer.model.times import SECOND, Span
from tests.batch.survey import write_survey
from tests.corrections.delayed import IDS, TRUE, delayed_events, scattered_hypocentres
from tests.corrections.faulty import with_late_picks
from tests.gui.driver import button
from tests.location.jeju import MODEL, STATIONS


def open_catalogue(driver, folder, late_s=0):
    """Six events whose stations need the corrections `TRUE`, and the first of them a clock fix."""
    folder.mkdir()
    events = with_late_picks(delayed_events(scattered_hypocentres(6)), IDS[0], lambda *_: late_s * SECOND)
    write_events(events, folder / "events.xml")
    write_stations(STATIONS, folder / "stations.csv")
    write_model(MODEL, folder / "model.csv")
    driver.open(folder, review=folder.parent / "work.seisviewer")
    panel = driver.panel("corrections")
    driver.click(panel.learn)
    return panel


def select(driver, panel, station):
    row = [row.correction.station for row in panel.table.rows].index(station)
    panel.table.scrollTo(panel.table.model().index(row, 0))
    driver.click_row(panel.table, row)


def tick(driver, box):
    driver.click(box, QPoint(6, box.height() // 2))


def worst_residual_s(driver):
    return max(abs(arrival.residual_s) for arrival in driver.session.assessment.arrivals.values())


def test_learn_edit_switch_export_and_import(empty, tmp_path, monkeypatch):
    panel, session, slow = open_catalogue(empty, tmp_path / "data"), empty.session, TRUE.stations[1]
    assert worst_residual_s(empty) < 0.1
    assert panel.columns()["P events"] == ["6"] * 15
    select(empty, panel, slow.station)
    tick(empty, panel.use_station)
    assert worst_residual_s(empty) == pytest.approx(abs(slow.s.value), abs=0.1)
    empty.press("Ctrl+Z")
    tick(empty, panel.use_all)
    assert worst_residual_s(empty) > 0.5
    tick(empty, panel.use_all)

    empty.click(panel.edit)
    dialog = empty.dialog()
    for text in ("soon", "0,75"):
        dialog.fields["P"].clear()
        QTest.keyClicks(dialog.fields["P"], text)
        empty.click(dialog.go)
    empty.click(panel.learn)
    own = session.setup.corrections.find(slow.station)
    assert (own.p, own.s.edited) == (Term(0.75, edited=True), False)

    path = str(tmp_path / "out.csv")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (path, ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (path, ""))
    empty.click(panel.export)
    exported = panel.columns()
    next(action for action in panel.menu.actions() if action.text().startswith("Remove")).trigger()
    empty.settle()
    assert not session.setup.corrections
    empty.click(button(panel, "Import"))
    assert panel.columns() == exported


def test_a_wrong_clock_is_mended_in_one_stored_step(empty, new_window, tmp_path):
    panel, session = open_catalogue(empty, tmp_path / "data", late_s=3), empty.session
    assert any("the clock seems fast" in text for text in empty.notices)
    before = session.setup
    empty.click(button(empty.window.banner, "Fix"))
    mended = session.setup.corrections.find(IDS[0])
    assert mended.clock_fixes[0].correction_s == pytest.approx(-3, abs=0.15)
    assert (abs(mended.p.value) < 0.15, worst_residual_s(empty) < 0.15, empty.notices) == (True, True, [])
    empty.press("Ctrl+Z")
    assert session.setup == before
    select(empty, panel, IDS[0])
    empty.click(panel.edit)
    dialog = empty.dialog()
    empty.services.calibrating.fix(empty.services.calibrating.checks.faults[0])
    empty.settle()
    empty.click(dialog.go)
    assert session.setup.corrections.find(IDS[0]) == mended
    empty.press("Ctrl+Z")
    empty.click(panel.fix)
    empty.services.files.close()
    (again := new_window()).open(review=tmp_path / "work.seisviewer")
    assert again.session.setup.corrections.find(IDS[0]) == mended


def test_confirming_events_offers_one_step_that_spares_the_analysts_work(empty, tmp_path, monkeypatch):
    monkeypatch.setattr("seisviewer.gui.commands.calibrating._FIRST_OFFER", 2)
    (folder := tmp_path / "data").mkdir()
    survey, session = write_survey(folder), empty.session
    empty.open(survey.cuts, stations=survey.stations, model=survey.model)
    for _ in range(2):
        assert not any("confirmed" in text for text in empty.notices)
        empty.press("C")
    moved, deleted, spoilt, *_ = session.committed.picks
    moved, wrong = edits.moved(moved, moved.time + SECOND // 10), replace(spoilt, time=spoilt.time + SECOND)
    session.commit_picks("Edit", edits.without_picks(edits.with_picks(session.committed, [moved, wrong]), [deleted.id]))
    empty.settle()
    before = list(session.review.events())

    empty.click(button(empty.window.banner, "Update and re-pick"))
    after = list(session.review.events())
    assert {one.p.count for one in session.setup.corrections.stations} == {2}
    assert [event.picks for event in after[:2]] == [event.picks for event in before[:2]]
    assert (after[2].state, len(after[2].picks)) == (EventState.UNREVIEWED, len(before[2].picks))
    assert (session.committed_pick(moved.id), session.committed_pick(spoilt.id).time) == (moved, spoilt.time)
    empty.press("Ctrl+Z")
    assert (list(session.review.events()), session.setup.corrections) == (before, Corrections())


def trace_sample(driver, pick):
    """The mean of what is drawn just after the pick."""
    span = Span(pick.time, pick.time).padded(0, 0.04)

    def strip():
        return driver.services.state.traces.strips(driver, [(pick.station_id, 0, span)], SECOND / 100)[0]

    strip()
    driver.settle()
    return np.nanmean(strip().columns(span, 4))


def test_a_reversal_turns_the_trace_and_its_first_motion_until_it_is_switched_off(demo):
    pick = next(pick for pick in demo.session.committed.picks if pick.polarity)
    demo.session.select_pick(pick)
    panel = demo.panel("corrections")

    def shown():
        return demo.session.committed_pick(pick.id).polarity, trace_sample(demo, pick)

    polarity, sample = shown()
    fix = ChannelFix(*pick.channel[2:], is_reversed=True)
    demo.services.calibrating.change("Fix", Corrections((StationCorrection(pick.station_id, channel_fixes=(fix,)),)))
    demo.settle()
    assert shown() == ({"U": "D", "D": "U"}[polarity], pytest.approx(-sample))
    tick(demo, panel.use_station)
    assert shown() == (polarity, sample)
