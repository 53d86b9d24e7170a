from dataclasses import replace

import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.gui.state.view_state import Pointer
from seisviewer.model import edits
from seisviewer.model.codes import StationId
from seisviewer.model.event import Magnitude
from seisviewer.model.times import SECOND
from seisviewer.pipeline.magnitudes import fit_at, has_outdated_readings, own_magnitude
from seisviewer.source.duration_magnitude import coda_end, station_codas
from tests.gui.driver import button
from tests.source.brune_network import brune_network

FIRST = StationId("SY", "B0")


@pytest.fixture
def measured(empty, tmp_path):
    network = brune_network(3.0, coda_s=40.0, count=4, km=(12, 40))
    (folder := tmp_path / "data").mkdir()
    write_miniseed(network.records, folder / "records.mseed")
    write_stations(network.setup.stations, folder / "stations.xml")
    filed = Magnitude(3.4, "mb", method="imported", agency="<b>ISC")
    write_events([replace(network.event, origins=(), magnitudes=(filed,))], folder / "picks.xml")
    empty.open(folder)
    assert own_magnitude(empty.session.committed, "Mw") is None
    empty.press("L")
    return empty


def showing(driver, index):
    """The panel, on the magnitude at this place in its list, with its first station selected."""
    panel = driver.panel("magnitude")
    panel.shown.showPopup()
    entries = panel.shown.view()
    entries.setCurrentIndex(entries.model().index(index, 0))
    QTest.keyClick(entries, Qt.Key.Key_Return)
    driver.window.activateWindow()
    driver.settle()
    if panel.table.rows:
        driver.click_row(panel.table, 0)
    return panel


def drag_mark(driver, name, pixels):
    view = driver.station_view
    start = QPoint(round(view.axis.x_of(view.magnitude_marks.times()[name])), view.heading_px + 40)
    driver.drag(view, start, start + QPoint(pixels, 0))


def test_the_choice_shows_in_the_heading_outlasts_relocating_and_is_undone(measured):
    heading = measured.window.traces.summary
    assert heading.text().startswith("ML ")
    assert "(ours, 4 sta.)" in heading.text()
    measured.click(showing(measured, 1).prefer)
    measured.press("L")
    mw = f"Mw {own_magnitude(measured.session.committed, 'Mw').value:.1f} (ours, 4 sta.)"
    assert heading.text().startswith(mw)
    measured.click(showing(measured, 3).prefer)
    assert heading.text().startswith("mb 3.4 (<b>ISC)")
    measured.press("Ctrl+Z")
    assert heading.text().startswith(mw)


def test_the_whole_heading_fits_a_small_screen(measured):
    heading = measured.window.traces.summary
    assert " ".join(heading.lines()).replace(" ·", "") == heading.text().replace(" ·", "")
    assert heading.height() >= len(heading.lines()) * heading.fontMetrics().height()


def test_the_window_and_band_are_dragged_reset_and_undone(measured):
    measured.click(showing(measured, 1).spectrum)
    panel, automatic = measured.panel("s-spectrum"), fit_at(measured.session.committed, FIRST)
    assert "corner" in panel.figures.text()
    assert list(panel.columns())[1:] == ["noise (m·s)", "S waves (m·s)", "Brune fit (m·s)"]
    drag_mark(measured, "window end", -60)
    shorter = fit_at(measured.session.committed, FIRST)
    assert shorter.window.start == automatic.window.start
    assert shorter.window.end < automatic.window.end
    assert panel.spectrum.window == shorter.window

    box = panel.plot.getViewBox()
    edge = panel.plot.mapFromScene(box.mapViewToScene(QPointF(panel.edges[1].value(), box.viewRect().center().y())))
    measured.hover(panel.plot, edge)
    measured.drag(panel.plot, edge, edge - QPoint(80, 0))
    narrower = fit_at(measured.session.committed, FIRST)
    assert narrower.window == shorter.window
    assert narrower.high_hz < 0.8 * shorter.high_hz
    assert "your window and band" in panel.figures.text()

    measured.click(panel.reset)
    assert fit_at(measured.session.committed, FIRST) == automatic
    measured.press("Ctrl+Z", "Ctrl+Z")
    assert fit_at(measured.session.committed, FIRST) == shorter
    measured.window.docks.by_id["s-spectrum"].close()
    assert "window end" not in measured.station_view.magnitude_marks.times()


def test_a_window_that_gives_no_fit_changes_nothing_and_says_why(measured):
    before, hints = measured.session.committed, []
    measured.services.notices.hinted.connect(hints.append)
    measured.services.magnitudes.set_window(FIRST, fit_at(before, FIRST).window.padded(-100, 100))
    measured.settle()
    assert measured.session.committed == before
    assert "noise" in hints[-1]


def test_the_end_of_the_coda_is_dragged_and_md_follows_its_scale(measured):
    panel = showing(measured, 2)
    before = panel.table.rows[0].value
    assert "California" in panel.note.text()
    drag_mark(measured, "coda", -150)
    coda = station_codas(measured.session.committed.generic_amplitudes)[FIRST]
    assert panel.table.rows[0].value < before - 0.2
    measured.click(button(panel, "Measure"))
    assert measured.station_view.magnitude_marks.times()["coda"] == coda_end(coda)
    md = own_magnitude(measured.session.committed, "Md").value
    measured.choose("duration-scale")
    dialog = measured.dialog()
    dialog.fields.show_value(replace(dialog.fields.value, intercept=0.13))
    measured.click(dialog.go)
    assert own_magnitude(measured.session.committed, "Md").value == pytest.approx(md + 1, abs=0.002)
    assert "set by hand" in panel.note.text()


def test_moving_s_has_its_spectrum_measured_again_within_the_same_step(measured):
    session, s = measured.session, measured.pick("B0", "S")
    before = session.committed
    measured.services.picks.store("Move", edits.moved(s, s.time - SECOND // 2), follow=False)
    measured.settle()
    assert fit_at(session.committed, FIRST).window.start < fit_at(before, FIRST).window.start
    assert not has_outdated_readings(session.committed, session.setup)
    measured.press("Ctrl+Z")
    assert (session.committed, bool(session.review.redo_label)) == (before, True)


def test_a_reason_is_given_in_full(measured):
    measured.services.relocating.change_setup(
        "Forget", station_list=tuple(replace(each, channels=()) for each in measured.session.setup.station_list)
    )
    measured.settle()
    for index, kind in enumerate(("ML", "Mw")):
        note = showing(measured, index).note
        assert note.text() == f"No {kind}, since every station is left out (4 of 4: no response for HHN)."
        assert note.height() >= note.heightForWidth(note.width())
    assert measured.session.committed.magnitude.kind == "mb"


def test_a_station_that_loses_its_picks_leaves_every_magnitude(measured):
    session = measured.session
    before = session.committed
    rejected = edits.with_picks(before, map(edits.rejected, session.picks_at(FIRST)))

    def kinds_using_it(event):
        return [each.kind for each in event.magnitudes if FIRST in [one.station for one in each.stations]]

    assert kinds_using_it(before) == ["ML", "Mw", "Md"]
    session.commit_picks("Reject", rejected)
    assert not {"Mw", "Md"} & set(kinds_using_it(session.committed))
    measured.settle()
    assert (kinds_using_it(session.committed), len(session.committed.magnitudes)) == ([], 4)
    measured.press("Ctrl+Z")
    assert session.committed == before


def test_the_context_menu_ends_a_coda_and_escape_aborts_a_drag(measured):
    showing(measured, 2)
    view, before = measured.station_view, measured.session.committed
    start = QPoint(round(view.axis.x_of(view.magnitude_marks.times()["coda"])), view.heading_px + 40)
    measured.drag(view, start, there := start - QPoint(100, 0), release=False)
    measured.press("Esc")
    measured.release(view, there)
    assert measured.session.committed == before
    end = measured.pick("B0", "P").time + 25 * SECOND
    measured.services.view.menu_requested.emit(QPoint(), Pointer(end, FIRST))
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if action.text() == "End the coda here").trigger()
    menu.close()
    assert station_codas(measured.session.committed.generic_amplitudes)[FIRST].value == 25
