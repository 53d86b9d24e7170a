"""Ordinary days on which an analyst's work must be neither lost nor changed behind their back."""

import gc
import shutil
import threading
from contextlib import closing
from dataclasses import replace

import pytest
from PyQt6.QtCore import QEvent, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QFileDialog

from seisviewer.cli.main import main
from seisviewer.formats import atomic
from seisviewer.formats.loading import load_model
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.model.event import EventState
from seisviewer.model.pick import Onset, Status
from seisviewer.picking.method import Preset, Variant
from seisviewer.pipeline import solution
from seisviewer.review.imports import plan
from seisviewer.review.review import Review
from tests.gui.catalogue import DEPTH_KM, write_catalogue
from tests.gui.driver import LEFT, button


@pytest.fixture
def save_to(monkeypatch):
    return lambda path: monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (str(path), ""))


@pytest.fixture
def tables(tmp_path):
    return write_catalogue(tmp_path / "tables", 40)


@pytest.fixture
def located(tables, tmp_path):
    """A review of 40 events, located in the slow model."""
    setup = ["--stations", tables / "stations.csv", "--model", tables / "slow.csv"]
    assert main(["locate", *map(str, [tables / "picks.csv", *setup, "-o", tmp_path / "located.seisviewer"])]) == 0
    return tmp_path / "located.seisviewer"


@pytest.fixture
def slow_disk(monkeypatch):
    """Holds every export back until it is set."""
    let_go, sync = threading.Event(), atomic.os.fsync

    def held(file):
        if threading.current_thread().name.startswith("export"):
            let_go.wait(60)
        sync(file)

    monkeypatch.setattr(atomic.os, "fsync", held)
    yield let_go
    let_go.set()


def start_export(driver, path, format_name="quakeml"):
    driver.press("Ctrl+E")
    dialog = driver.dialog()
    dialog.format.setCurrentIndex(dialog.format.findData(format_name))
    dialog.selection.setCurrentIndex(dialog.selection.findData("everything"))
    driver.settle()
    dialog.write(path)


def export(driver, path, format_name="quakeml"):
    start_export(driver, path, format_name)
    driver.settle()


def add(driver, path):
    driver.services.files.add_paths([path])
    driver.settle()


def quit_window(driver):
    assert driver.window.close()
    driver.session.review.close()


def accepted_in(path):
    with closing(Review.open(path, own=False)) as review:
        return sum(pick.status is Status.ACCEPTED for event in review.events() for pick in event.picks)


def change_model(driver, path):
    driver.services.relocating.change_setup("Change the velocity model", model=load_model(path))


def test_a_second_window_does_not_delete_the_first_ones_unnamed_review(
    empty, new_window, demo_files, tmp_path, save_to
):
    empty.open(demo_files)
    unnamed = empty.session.review.path
    second = new_window()
    second.open(review=unnamed)
    empty.services.picks.accept_up_to_quality(4)
    quit_window(empty)
    save_to(tmp_path / "mine.seisviewer")
    second.choose("save-as")
    assert (accepted_in(unnamed), accepted_in(tmp_path / "mine.seisviewer")) == (28, 0)


def test_a_file_copied_over_the_review_is_told_of_at_the_next_edit(empty, located, tmp_path):
    other = shutil.copy(located, tmp_path / "other.seisviewer")
    empty.open(review=other)
    empty.press("Tab", "Return", "Return", "C", "Tab", "Return", "Ctrl+W")
    empty.open(review=located)
    empty.press("Tab", "Return")
    shutil.copyfile(other, located)
    empty.press("Return")
    assert "replaced it" in empty.notices[0]
    assert empty.window.status.saved.text() == "not saved"
    assert located.read_bytes() == other.read_bytes()
    assert accepted_in(empty.session.review.rescued) == 2


def test_coming_back_to_the_window_tells_of_it_too(empty, new_window, located, qtbot):
    empty.open(review=located)
    new_window()
    located.unlink()
    with qtbot.waitActive(empty.window):
        empty.window.activateWindow()
    assert empty.window.status.saved.text() == "not saved"


@pytest.mark.parametrize("left", [0, 9000])
def test_a_damaged_review_offers_its_backup(empty, located, left):
    empty.open(review=located)
    empty.press("Tab", "Return", "Return", "Ctrl+W")
    located.write_bytes(damaged := located.read_bytes()[:left])
    empty.open(review=located)
    assert "a backup of" in empty.notices[0]
    empty.click(button(empty.window.banner, "Open the backup"))
    assert (accepted_in(empty.session.review.path), empty.notices, located.read_bytes()) == (2, [], damaged)


def test_resuming_keeps_an_edited_model(empty, tables, tmp_path):
    same = {"stations": tables / "stations.csv", "model": tables / "slow.csv", "review": tmp_path / "r.seisviewer"}
    empty.open(tables / "picks.csv", **same)
    change_model(empty, tables / "right.csv")
    for reopening in (["Ctrl+W"], []):
        empty.press(*reopening)
        empty.open(tables / "picks.csv", **same)
        assert empty.session.setup.model.layers[0].vp == 6
        assert empty.session.committed.origin.depth_km == pytest.approx(DEPTH_KM, abs=0.2)
        assert "keeps its own velocity model" in empty.notices[0]
    empty.click(button(empty.window.banner, "Compare anyway"))
    empty.click(empty.dialog().take_all)
    empty.click(empty.dialog().go)
    assert empty.session.setup.model.layers[0].vp == 5.2


def test_resuming_reads_a_pick_file_that_has_appeared(demo, demo_files, truth, tmp_path):
    demo.press("Ctrl+W")
    write_events([truth], demo_files / "new.csv")
    demo.open(demo_files, review=tmp_path / "demo.seisviewer")
    assert demo.pick("ALDR", "P").status is Status.ACCEPTED
    assert len(demo.session.review.summaries) == 1


def test_resuming_does_not_bring_back_a_deleted_recording(demo, demo_files, tmp_path):
    demo.choose("delete-event")
    demo.press("Ctrl+W")
    demo.open(demo_files, review=tmp_path / "demo.seisviewer")
    assert demo.session.review.summaries == {}


def test_a_daily_export_into_the_data_folder_never_becomes_an_input(empty, demo_files):
    for _ in range(2):
        empty.open(demo_files, review=demo_files / "r.seisviewer")
        empty.press("Tab", "Right")
        export(empty, demo_files / "picks.xml")
        empty.press("Right")
        assert empty.notices == []
        empty.press("Ctrl+W")


@pytest.mark.parametrize(("name", "suffix"), [("nonlinloc", "obs"), ("hypo71", "phs"), ("hypodd", "pha"), ("sac", "")])
@pytest.mark.parametrize("by", ["window", "command"])
def test_our_own_export_accepts_nothing(demo, tmp_path, name, suffix, by):
    picks, path = demo.session.committed.picks, tmp_path / f"out{suffix and '.'}{suffix}"
    if by == "window":
        export(demo, path, name)
    else:
        assert main(["convert", str(demo.session.review.path), "-o", str(path), "--format", name]) == 0
    add(demo, path)
    assert [event.picks for event in demo.session.review.events()] == [picks]
    assert demo.services.importing.undecided == []


@pytest.fixture
def corrected(demo, new_window, demo_files, tmp_path, qtbot):
    """The demo is accepted and sent. A colleague moves one pick, rejects the next, and marks the event false."""
    demo.services.picks.accept_up_to_quality(4)
    export(demo, tmp_path / "sent.xml")
    colleague = new_window()
    colleague.open(demo_files, tmp_path / "sent.xml", review=tmp_path / "theirs.seisviewer")
    colleague.press("Tab", "Shift+Right", "Tab", "X", "Shift+X")
    export(colleague, tmp_path / "back.xml")
    event = colleague.session.committed
    quit_window(colleague)
    with qtbot.waitActive(demo.window):
        demo.window.activateWindow()
    return event


def test_a_colleagues_corrections_are_shown_and_taken_as_one_step(demo, corrected, tmp_path):
    mine = demo.session.committed
    add(demo, tmp_path / "back.xml")
    dialog = demo.dialog()
    assert [row.text.what for row in dialog.table.rows] == ["SY.ALDR P", "SY.ALDR S", "State"]
    assert "(+0.100 s)" in dialog.table.rows[0].text.theirs
    assert (demo.session.committed, demo.session.selected_pick) == (mine, demo.pick("ALDR", "P"))
    demo.press("Right", "Left", "Return")
    assert demo.session.committed == mine
    demo.press("Ctrl+Return")
    theirs = next(pick for pick in corrected.picks if pick.id == demo.pick("ALDR", "P").id)
    assert (demo.pick("ALDR", "P").time, demo.pick("ALDR", "S").rejected) == (theirs.time, False)
    assert (demo.session.committed.state, demo.notices) == (EventState.FALSE, [])
    assert demo.session.committed.origin != mine.origin
    demo.press("Ctrl+Z")
    assert (demo.session.committed, demo.notices) == (mine, [])


def test_differences_left_for_later_are_there_after_reopening(demo, corrected, tmp_path):
    add(demo, tmp_path / "back.xml")
    demo.press("Esc")
    demo.press("Ctrl+W")
    demo.open(tmp_path / "demo.seisviewer")
    assert demo.notices == ["3 differences from back.xml not taken yet. Your own work stands."]
    demo.choose("compare")
    demo.click(demo.dialog().go)
    assert demo.pick("ALDR", "S").rejected


def test_the_command_line_reports_what_it_did_not_take(demo, corrected, tmp_path, capsys):
    paths = [str(tmp_path / name) for name in ("demo.seisviewer", "back.xml")]
    assert main(["convert", *paths, "-o", str(tmp_path / "all.csv")]) == 0
    told = capsys.readouterr().err
    assert "SY.ALDR S differs from the review's, which is kept: rejected, against accepted" in told
    assert told.count("which is kept") == 3
    assert [pick.status for pick in read_events(tmp_path / "all.csv")[0].picks] == [Status.ACCEPTED] * 28


def test_an_import_is_compared_off_the_windows_thread_and_again_after_an_edit(empty, located, tmp_path, monkeypatch):
    empty.open(review=located)
    empty.press("Tab")
    write_events([replace(event, comment="theirs") for event in empty.session.review.events()], tmp_path / "b.xml")
    threads, edited, compare = [], threading.Event(), plan.partners

    def watched(*arguments):
        threads.append(threading.current_thread())
        edited.wait(60)
        return compare(*arguments)

    monkeypatch.setattr(plan, "partners", watched)
    empty.services.files.add_paths([tmp_path / "b.xml"])
    QTest.keyClick(QApplication.focusWidget(), "4")
    edited.set()
    empty.settle()
    assert threads
    assert threading.main_thread() not in threads
    assert (empty.session.committed.comment, empty.pick("A0", "P").quality) == ("theirs", 4)


def test_matching_reads_a_bounded_number_of_events_for_each(tmp_path):
    def events_read(count):
        events = read_events(write_catalogue(tmp_path / str(count), count) / "picks.csv")
        with closing(Review()) as review:
            review.change("Import", events)
            strangers, read = [replace(e, name=f"other {n}", id=str(n)) for n, e in enumerate(events)], []
            matched = plan.partners(
                strangers, review.summaries.values(), lambda id_: read.append(id_) or review.event(id_)
            )
        assert list(map(matched.get, range(count))) == [event.id for event in events]
        return len(read)

    assert events_read(300) < 12 * events_read(30)


def test_quitting_waits_for_an_export(empty, located, tmp_path, slow_disk):
    empty.open(review=located)
    (path := tmp_path / "catalogue.xml").write_text("yesterday's")
    start_export(empty, path)
    QTimer.singleShot(50, slow_disk.set)
    assert empty.window.close()
    assert len(read_events(path)) == 40


@pytest.mark.parametrize(("answer", "closes"), [("Stay", False), ("Give it up", True)])
def test_the_analyst_need_not_wait(empty, located, tmp_path, slow_disk, answer, closes):
    empty.open(review=located)
    start_export(empty, tmp_path / "catalogue.xml")

    def choose():
        QTest.mouseClick(button(QApplication.activeModalWidget(), answer), LEFT)
        slow_disk.set()

    QTimer.singleShot(0, choose)
    assert empty.window.close() is closes


def test_the_window_stays_if_the_last_export_fails(empty, located, tmp_path):
    empty.open(review=located)
    start_export(empty, tmp_path / "nowhere" / "catalogue.xml")
    assert not empty.window.close()
    assert "folder does not exist" in empty.notices[0]


def test_a_relocation_cut_short_goes_on_after_reopening(empty, new_window, located, tables, tmp_path):
    empty.open(review=located)
    before = list(empty.session.review.events())
    change_model(empty, tables / "right.csv")
    quit_window(empty)
    assert main(["convert", str(located), "-o", str(tmp_path / "meanwhile.xml")]) == 0
    later = new_window()
    later.open(review=located)
    review = later.session.review
    for events in (read_events(tmp_path / "meanwhile.xml"), map(review.event, review.summaries)):
        assert [event.origin.depth_km for event in events] == pytest.approx([DEPTH_KM] * 40, abs=0.2)
    later.press("Ctrl+Z")
    assert [review.event(event.id) for event in before] == before


def test_an_event_is_never_shown_in_the_old_model(empty, located, tables):
    empty.open(review=located)
    events = empty.panel("events").table
    change_model(empty, tables / "right.csv")
    empty.click(empty.window.status.cancel)
    assert empty.notices[0].startswith("39 events still to relocate")
    assert events.as_columns()["RMS"] == ["0.00"] + ["…"] * 39
    empty.press("Ctrl+PgDown")
    assert empty.session.shown.origin.depth_km == pytest.approx(DEPTH_KM, abs=0.2)
    empty.click(button(empty.window.banner, "Relocate now"))
    assert (events.as_columns()["RMS"], empty.notices) == (["0.00"] * 40, [])


def test_a_restored_pick_keeps_its_edits_after_reopening(demo, new_window, tmp_path):
    demo.press("Tab", "4", "E", "X")
    quit_window(demo)
    demo = new_window()
    demo.open(tmp_path / "demo.seisviewer")
    demo.session.select_pick(demo.pick("ALDR", "P"))
    demo.press("X", "A")
    pick = demo.pick("ALDR", "P")
    assert (pick.status, pick.quality, pick.onset) == (Status.ACCEPTED, 4, Onset.EMERGENT)


def test_the_panels_settings_are_the_reviews(demo, new_window, tmp_path):
    runner, edits = demo.services.method_runner, frozenset({(Preset.LOCAL, "min_snr", 7.5)})
    runner.choose_variant("wavelet", Variant.PUBLISHED)
    runner.choose_preset(Preset.REGIONAL)
    runner.edit("allen", edits)
    demo.view.adjust(fixed_vp_vs=1.8)
    demo.press("Ctrl+W")
    assert (runner.preset, demo.view.display.fixed_vp_vs) == (None, None)
    later = new_window()
    later.open(tmp_path / "demo.seisviewer")
    runner = later.services.method_runner
    assert (runner.variant("wavelet"), runner.preset) == (Variant.PUBLISHED, Preset.REGIONAL)
    assert (runner.edits("allen", Variant.TUNED), later.view.display.fixed_vp_vs) == (edits, 1.8)


def test_a_fixed_depth_outlasts_losing_the_origin(empty, located):
    empty.open(review=located)
    empty.services.locating.locate_at_depth(3.0)
    empty.press(*["Tab", "X"] * 9)
    assert empty.session.committed.origin is None
    empty.press(*["Shift+Tab", "X"] * 8)
    assert empty.session.committed.origin.depth_km == solution.fixed_depth_km(empty.session.committed) == 3.0


@pytest.mark.parametrize("name", ["stations.xml", "model.csv"])
def test_an_input_is_protected_for_the_reviews_life(empty, demo_files, tables, tmp_path, name, capsys):
    shutil.copy(tables / "right.csv", tmp_path / "model.csv")
    path = next(tmp_path.rglob(name))
    before = path.read_bytes()
    empty.open(demo_files, model=tmp_path / "model.csv", review=tmp_path / "r.seisviewer")
    empty.press("Ctrl+W")
    empty.open(tmp_path / "r.seisviewer")
    export(empty, path)
    assert "is an input file" in empty.notices[0]
    assert main(["convert", str(tmp_path / "r.seisviewer"), "-o", str(path)]) != 0
    assert ("is an input file" in capsys.readouterr().err, path.read_bytes()) == (True, before)


def test_a_commands_inputs_are_its_reviews_inputs(empty, located, tables):
    empty.open(review=located)
    export(empty, tables / "picks.csv", "csv")
    assert "is an input file" in empty.notices[0]


def test_the_history_says_who_and_when_after_reopening(demo, tmp_path):
    demo.services.preferences.set("analyst", "<b>me")
    demo.press("Tab", "X", "Ctrl+W")
    demo.open(tmp_path / "demo.seisviewer")
    demo.press("Ctrl+Z")
    assert not demo.pick("ALDR", "P").rejected
    demo.choose("history")
    columns = demo.dialog().table.as_columns()
    assert (columns["Who"][0], columns["Step"]) == ("<b>me", ["Reject SY.ALDR P (undone)", "Auto-pick"])


def test_a_collection_while_the_comparison_is_being_deleted_does_no_harm(demo, corrected, tmp_path):
    """Any worker thread can set one off then. It clears the functions that the dying widgets are connected to."""
    add(demo, tmp_path / "back.xml")
    collected = []

    def collect():
        collected.append(gc.collect())

    demo.dialog().destroyed.connect(collect)
    demo.press("Esc")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert len(collected) == 1
