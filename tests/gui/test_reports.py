import threading

from lxml import html
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog

from seisviewer.model.event import EventState
from seisviewer.report import writing


def ask_for_report(driver, path, monkeypatch, scope=None):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (str(path), ""))
    driver.choose("report")
    dialog = driver.dialog()
    if scope:
        dialog.scope.setCurrentIndex(dialog.scope.findData(scope))
    return dialog


def test_the_confirmed_events_are_reported_with_their_waveforms(empty, continuous, tmp_path, monkeypatch):
    empty.open(continuous[0])
    empty.services.detecting.detect(empty.services.detecting.settings)
    empty.settle()
    first, _, last = empty.session.review.in_time_order()
    for event in (first, last):
        empty.session.show_event(event.id)
        empty.choose("confirm")
    assert empty.session.review.summaries[last.id].state is EventState.CONFIRMED
    dialog = ask_for_report(empty, tmp_path / "r.html", monkeypatch, "confirmed")
    QTest.keyClicks(dialog.title, "Our <week>")
    empty.click(dialog.go)
    page = html.parse(tmp_path / "r.html")
    assert [each.text for each in page.iter("h1")] == ["Our <week>", f"Event 1: {first.name}", f"Event 2: {last.name}"]
    assert "Confirmed events only: 2 of 3." in page.getroot().text_content()
    assert len(page.xpath("//svg[@aria-label='Record section']")) == 2
    assert f"Wrote {tmp_path / 'r.html'}." in empty.notices


def test_the_window_works_on_during_a_report_and_can_cancel_it(demo, tmp_path, monkeypatch, qtbot):
    reached, go_on, real = threading.Event(), threading.Event(), writing.record_section

    def held(*given):
        reached.set()
        assert go_on.wait(60)
        return real(*given)

    monkeypatch.setattr(writing, "record_section", held)
    ask_for_report(demo, tmp_path / "r.pdf", monkeypatch).go.click()
    qtbot.waitUntil(reached.is_set, timeout=120_000)
    assert demo.services.jobs.labels == ["Writing r.pdf"]
    demo.services.jobs.cancel_labelled()
    go_on.set()
    demo.settle()
    assert not list(tmp_path.glob("*.pdf"))
