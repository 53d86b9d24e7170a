import shutil
from dataclasses import replace

import pytest
from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QFileDialog

from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.gui.app.failures import reporting_failures
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Status
from seisviewer.review.recent import recent_reviews
from seisviewer.synthetic.demo import demo_event
from tests.formats.fdsn_server import LOGIN, fdsn_server  # noqa: F401
from tests.gui.driver import LEFT, NO_MODIFIER, button


@pytest.fixture
def save_to(monkeypatch):
    return lambda path: monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (str(path), ""))


def statuses(driver):
    return [pick.status for pick in driver.session.committed.picks]


def test_the_start_page_offers_both_examples(empty):
    assert empty.window.welcome.isVisible()
    empty.choose("obspy-example")
    assert [pick.phase for pick in empty.session.committed.picks] == ["P", "S"]
    empty.choose("demo")
    assert len(empty.session.rows) == 14
    assert "Synthetic" in empty.notices[0]


def test_an_unnamed_review_is_offered_at_the_next_start(empty, new_window, demo_files, user_folder):
    empty.open(demo_files)
    empty.press("Tab", "Return")
    event, path = empty.session.committed, empty.session.review.path
    assert user_folder in path.parents
    empty.session.review.close()

    later = new_window()
    recent = later.window.welcome.recent
    later.click(recent.viewport(), recent.visualItemRect(recent.topLevelItem(0)).center())
    assert (later.session.review.path, later.session.committed) == (path, event)
    later.open(demo_files)
    assert "reviewed these files before" in later.notices[0]


def test_save_as_names_the_review_and_edits_go_on_there(empty, demo_files, tmp_path, save_to):
    empty.open(demo_files)
    save_to(tmp_path / "named")
    empty.press("Ctrl+S", "Tab", "Return", "Ctrl+W")
    assert recent_reviews() == [tmp_path / "named.seisviewer"]
    empty.open(tmp_path / "named.seisviewer")
    assert statuses(empty).count(Status.ACCEPTED) == 1


def test_the_same_command_again_resumes_without_bringing_deleted_picks_back(empty, demo_files, truth, tmp_path):
    write_events([truth], demo_files / "picks.csv")
    empty.open(demo_files, review=tmp_path / "r.seisviewer")
    empty.press("Tab", "Del", "Tab", "Right")
    event = empty.session.committed
    for reopen in (["Ctrl+W"], []):
        empty.press(*reopen)
        empty.open(demo_files, review=tmp_path / "r.seisviewer")
        assert list(empty.session.review.events()) == [event]


def test_dropped_files_open_and_a_bad_one_is_reported(empty, demo_files):
    (demo_files / "<b>broken.mseed").write_bytes(b"\x01\x02" * 300)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in demo_files.iterdir()])
    empty.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, NO_MODIFIER))
    empty.settle()
    assert len(empty.session.rows) == 14
    assert empty.notices[0].startswith("Skipped <b>broken.mseed")
    empty.choose("load-report")
    assert "Skipped (1)" in empty.dialog().text.toPlainText()


def test_opening_nothing_readable_keeps_the_review(demo, tmp_path):
    event = demo.session.committed
    demo.open(tmp_path / "absent.mseed")
    assert "absent.mseed" in demo.notices[0]
    assert demo.session.committed == event


def test_imported_picks_compare_with_automatic_ones_and_one_without_a_trace_is_shown(demo, truth, tmp_path):
    automatic = demo.pick("ALDR", "P")
    stray = Pick(ChannelId("", "<i>X"), "P", automatic.time, status=Status.ACCEPTED)
    write_events([Event("theirs", (*truth.picks, stray))], tmp_path / "theirs.csv")
    demo.open(tmp_path / "theirs.csv")
    assert len(demo.session.review.summaries) == 1
    assert (demo.pick("ALDR", "P").status, demo.session.ghost(demo.pick("ALDR", "P"))) == (
        Status.ACCEPTED,
        automatic.time,
    )
    assert demo.section.lanes()[-1].station.station == "<i>X"
    demo.click(demo.section, demo.marker(demo.section, stray))
    demo.press("Right")
    assert demo.pick("<i>X", "P").time > stray.time


@pytest.mark.parametrize(("selection", "count"), [("Accepted only", 1), ("All unrejected", -1)])
@pytest.mark.parametrize(("format_name", "suffix"), [("quakeml", ".xml"), ("csv", ".csv")])
def test_export_writes_the_chosen_picks(demo, tmp_path, save_to, format_name, suffix, selection, count):
    demo.press("Tab", "Return", "X", "Ctrl+E")
    dialog = demo.dialog()
    dialog.format.setCurrentIndex(dialog.format.findData(format_name))
    dialog.selection.setCurrentText(selection)
    demo.settle()
    assert "1 rejected pick left out" in dialog.losses.toPlainText()
    save_to(tmp_path / "out")
    demo.click(dialog.go)
    (event,) = read_events(tmp_path / f"out{suffix}")
    assert len(event.picks) == count % len(demo.session.committed.picks)


def test_export_never_overwrites_an_input(demo, demo_files, save_to):
    before = (demo_files / "stations.xml").read_bytes()
    save_to(demo_files / "stations.xml")
    demo.press("Ctrl+E")
    demo.click(demo.dialog().go)
    assert "input file" in demo.notices[0]
    assert (demo_files / "stations.xml").read_bytes() == before


def test_missing_waveforms_are_relinked_while_the_picks_stay(demo, demo_files, tmp_path, monkeypatch):
    event = demo.session.committed
    demo.press("Ctrl+W")
    shutil.move(demo_files, tmp_path / "moved")
    demo.open(tmp_path / "demo.seisviewer")
    (name,) = (path.name for path in (tmp_path / "moved").glob("*.mseed"))
    assert demo.notices == [f"Cannot find 1 waveform file, last seen in {demo_files}: {name}. The picks are safe."]
    assert (demo.session.committed, demo.session.coverage.span) == (event, None)
    (tmp_path / "wrong").mkdir()
    (tmp_path / "wrong" / name).write_text("not it")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *asked: str(tmp_path / "wrong"))
    demo.click(button(demo.window.banner, "Locate files"))
    assert demo.notices[0].startswith("Cannot find 1 waveform file")
    assert demo.notices[1].startswith(f"Found 0 of 1 missing file. {name}: ")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *asked: str(tmp_path / "moved"))
    demo.choose("relink")
    assert demo.notices == ["Found 1 of 1 missing file."]
    demo.press("Ctrl+W")
    demo.open(tmp_path / "demo.seisviewer")
    assert (demo.session.committed, demo.notices) == (event, [])
    assert demo.session.coverage.span


def test_a_second_window_is_told_and_cannot_close_without_a_word(demo, new_window, tmp_path, save_to, monkeypatch):
    second = new_window()
    second.open(tmp_path / "demo.seisviewer")
    assert "another window" in second.notices[0]
    second.press("Tab", "Return")
    assert second.window.status.saved.text() == "not saved"
    monkeypatch.setattr("seisviewer.gui.app.window.ask", lambda *asked: None)
    assert not second.window.close()
    save_to(tmp_path / "mine.seisviewer")
    second.press("Ctrl+S")
    assert (second.notices, second.window.close()) == ([], True)
    assert Status.ACCEPTED not in statuses(demo)


def test_a_review_that_cannot_be_started_where_asked_is_kept_elsewhere(empty, demo_files, tmp_path, user_folder):
    empty.open(demo_files, review=tmp_path / "nowhere" / "r.seisviewer")
    assert "folder does not exist" in empty.notices[0]
    assert user_folder in empty.session.review.path.parents


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_and_logged_and_the_window_lives(demo, user_folder, monkeypatch):
    monkeypatch.setattr("seisviewer.model.edits.rejected", lambda *given: 1 / 0)
    with reporting_failures(demo.services.notices):
        demo.press("Tab", "X", "Return")
    assert "ZeroDivisionError" in demo.notices[0]
    assert "Traceback" in (user_folder / "seisviewer.log").read_text()
    assert statuses(demo).count(Status.ACCEPTED) == 1


def test_an_sds_archive_opens_by_time_and_station(empty, tmp_path, qtbot):
    for record in demo_event().records[:3]:
        for channel in record.channels:
            folder = tmp_path / "2024" / "SY" / record.station.station / f"{channel.id.channel}.D"
            folder.mkdir(parents=True)
            write_miniseed([replace(record, channels=(channel,))], folder / f"{channel.id}.D.2024.074")
    empty.choose("sds")
    dialog = empty.dialog()
    for field, text in zip(
        (dialog.root, dialog.times.start, dialog.times.end, dialog.stations),
        (str(tmp_path), "2024-03-14 09:26:15", "yesterday", "ALDR, SY.BR*"),
        strict=True,
    ):
        field.setText(text)
    empty.click(dialog.go)
    assert "“yesterday” is not a time" in dialog.message.text()
    dialog.times.end.setText("2024-03-14 09:26:45")
    empty.click(dialog.go)
    assert [station.station for station in empty.session.rows] == ["ALDR", "BRCH"]
    assert (empty.session.span.duration_s, len(empty.session.committed.picks)) == (30, 4)


@pytest.fixture
def fdsn_dialog(empty, fdsn_server):  # noqa: F811
    event = demo_event()
    fdsn_server.events = [replace(event.truth, picks=())]
    fdsn_server.stations, fdsn_server.records = list(event.stations), event.records
    empty.choose("fdsn")
    dialog = empty.dialog()
    dialog.server.setCurrentText(fdsn_server.url)
    dialog.times.start.setText("2024-03-14")
    dialog.times.end.setText("2024-03-15")
    return dialog


def test_the_fdsn_dialog_finds_an_event_and_opens_a_partial_download(empty, fdsn_dialog, fdsn_server):  # noqa: F811
    empty.click(fdsn_dialog.search_button)
    assert fdsn_dialog.message.text() == "The data centre has no such events."
    fdsn_dialog.search.editors["magnitude"].setValue(2)
    fdsn_dialog.fetch.editors["max_stations"].setValue(4)
    empty.click(fdsn_dialog.search_button)
    fdsn_server.faults["dataselect", "BRCH"] = 500
    empty.click(fdsn_dialog.go)
    assert (len(empty.session.rows), len(empty.session.committed.picks)) == (3, 6)
    assert empty.notices[0].startswith("Waveforms for 3 of 4 stations")


def test_the_fdsn_dialog_logs_in_and_keeps_no_password(empty, fdsn_dialog, fdsn_server, user_folder):  # noqa: F811
    fdsn_server.closed = {station.id.station for station in fdsn_server.stations}
    fdsn_dialog.fetch.editors["max_stations"].setValue(2)
    empty.click(fdsn_dialog.go)
    assert "a login is needed" in fdsn_dialog.message.text()
    fdsn_dialog.user.setText(LOGIN[0])
    fdsn_dialog.password.setText(LOGIN[1])
    empty.click(fdsn_dialog.go)
    assert len(empty.session.rows) == 2
    assert LOGIN[1] not in (user_folder / "preferences.ini").read_text()


def test_the_fdsn_dialog_can_be_stopped_and_tells_of_a_time_out(empty, fdsn_dialog, fdsn_server, qtbot):  # noqa: F811
    fdsn_server.faults["event"] = "stall"
    qtbot.mouseClick(fdsn_dialog.search_button, LEFT)
    empty.click(fdsn_dialog.stop)
    assert fdsn_dialog.message.text() == "Stopped."
    fdsn_dialog.fetch.editors["timeout_s"].setValue(0.2)
    empty.click(fdsn_dialog.search_button)
    assert "0.2 s" in fdsn_dialog.message.text()
