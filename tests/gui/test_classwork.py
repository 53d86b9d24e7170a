"""A class from start to end: the lecturer makes an exercise, students do it, and the lecturer marks it."""

import shutil

import pytest
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QColor
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog

from seisviewer.gui.lessons import exercise_page
from seisviewer.model.times import nanoseconds
from seisviewer.teaching.classwork.hand_in import read_hand_in
from tests.gui.test_teaching import page_of, place, rows_in, undescribed
from tests.teaching.teacher import two_event_review


@pytest.fixture
def save_to(monkeypatch):
    def choose(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(path), ""))
        return path

    return choose


@pytest.fixture
def lab(empty, tmp_path, save_to):
    """Makes the exercise in the window, and removes what it was made from. Gives its path and the true events."""

    def make(*, feedback=True):
        (folder := tmp_path / "lecturer").mkdir()
        review, events = two_event_review(folder)
        empty.open(review)
        empty.choose("make-exercise")
        dialog = empty.dialog()
        QTest.keyClicks(dialog.focusWidget(), "<b>Lab</b> 1")
        QTest.keyClicks(dialog.instructions, "Mind the coda")
        dialog.feedback.setChecked(feedback)
        path = save_to(tmp_path / "lab.seisviewer-exercise")
        empty.click(dialog.go)
        assert "2 events, 3 stations, 12 picks" in empty.notices[-1]
        empty.services.files.close()
        shutil.rmtree(folder)
        return path, events

    return make


def start(driver, path, student):
    driver.open(path)
    dialog = driver.dialog()
    QTest.keyClicks(dialog.name, student)
    earlier = dialog.earlier.text().strip()
    driver.click(dialog.go)
    driver.window.activateWindow()
    return page_of(driver), earlier


def pick_all(driver, picks, late_s=0.0):
    for pick in picks:
        driver.session.select_station(pick.station_id)
        place(driver, pick.wave, pick.time + nanoseconds(late_s))


def test_a_student_picks_blind_submits_once_and_hands_in_no_answers(empty, lab, save_to, tmp_path, monkeypatch):
    path, (event, _) = lab()
    page, _ = start(empty, path, "one")
    assert (page.instructions.words, empty.session.committed.picks, undescribed(page)) == ("Mind the coda", (), [])
    shown = [pick for pick in event.picks if pick.station_id == empty.session.station]
    assert all(empty.view.shading["this earthquake"].holds(pick.time) for pick in shown)
    pick_all(empty, event.picks[1:], 0.15)
    assert (empty.session.committed.origin, page.marks.isVisible()) == (None, False)
    assert page.to_do.text().split() == [
        "Still",
        "to",
        "pick:",
        event.picks[0].channel.station,
        f"{event.picks[0].wave}.",
    ]
    for answer in (None, "Submit"):
        monkeypatch.setattr(exercise_page, "ask", lambda *_, answer=answer: answer)
        empty.click(page.submit)
        assert page.marks.isVisible() == bool(answer)
    pick_all(empty, event.picks)
    out = save_to(tmp_path / "one.seisviewer-hand-in")
    empty.click(page.hand_in)
    (attempt,) = read_hand_in(out).attempts
    assert (attempt.submitted, len(attempt.picks)) == (True, 5)
    assert not any(str(pick.time) in out.read_text() for pick in event.picks)
    assert "Give that file" in page.kept.text()
    empty.click(page.next)
    place(empty, "P", empty.view.detail.span.start + nanoseconds(3))
    assert "hand in again" in page.kept.text()


def test_work_is_there_again_in_a_new_window_and_only_under_its_name(empty, new_window, lab):
    path, (event, _) = lab(feedback=False)
    page, _ = start(empty, path, "one")
    pick_all(empty, event.picks[:2])
    empty.choose("refine")
    made = [(pick.channel, pick.time) for pick in empty.session.committed.picks]
    assert not page.submit.isVisible()
    other = new_window()
    page, earlier = start(other, path, "two")
    assert (earlier, other.session.committed.picks, page.aids.isVisible()) == ("", (), False)
    page, earlier = start(other, path, "One")
    assert ("2 picks" in earlier, page.aids.text()) == (True, "Recorded as assisted: refine.")
    assert [(pick.channel, pick.time) for pick in other.session.committed.picks] == made


def test_picks_that_cannot_be_kept_are_not_said_to_be_and_still_go_into_the_hand_in(
    empty, lab, save_to, tmp_path, user_folder
):
    path, (event, _) = lab()
    (user_folder / "classwork").write_text("in the folder's way")
    page, _ = start(empty, path, "one")
    pick_all(empty, event.picks[:2])
    assert ("not being kept" in page.fault.words, page.kept.text()) == (True, "Not handed in yet.")
    out = save_to(tmp_path / "one.seisviewer-hand-in")
    empty.click(page.hand_in)
    assert read_hand_in(out).pick_count == 2


def test_the_lecturer_sees_the_marks_and_the_spread(empty, lab, save_to, tmp_path):
    path, (event, _) = lab(feedback=False)
    (folder := tmp_path / "hand-ins").mkdir()
    lateness = {"<i>early</i>": -0.2, "late": 0.3, "prompt": 0.04}
    for number, (student, late_s) in enumerate(lateness.items()):
        page, _ = start(empty, path, student)
        pick_all(empty, event.picks, late_s)
        save_to(folder / f"{number}.seisviewer-hand-in")
        empty.click(page.hand_in)
    (folder / "cut.seisviewer-hand-in").write_text("{")
    empty.open(folder)
    page = page_of(empty)
    shown = page.students.as_columns()
    assert [float(text) for text in shown["P, s"]] == pytest.approx(list(lateness.values()), abs=0.011)
    assert (shown["Student"], shown["Missed"]) == ([f"* {student}" for student in lateness], ["6"] * 3)
    assert ("Not marked: cut" in page.faults.text(), undescribed(page)) == (True, [])
    assert {pick.time for pick in empty.session.committed.picks} == {pick.time for pick in event.picks}

    empty.click_row(page.arrivals, 1)
    arrival, view = page.run.selected_arrival, empty.station_view
    assert (arrival.reference.wave, arrival.median_error_s) == ("S", pytest.approx(0.04, abs=0.011))

    def dot_colours():
        image, bottom = view.grab().toImage(), view.lanes()[0].bottom
        return [image.pixelColor(round(view.axis.x_of(m.pick.time)), bottom - 6) for m in arrival.marks.values()]

    hue, chosen = QColor(empty.view.theme.s), QColor(empty.view.theme.text)
    assert dot_colours() == [hue] * 3
    earliest = min(mark.pick.time for mark in arrival.marks.values())
    assert "<i>early</i>: S 0.20 s early" in view.tip_at(QPointF(view.axis.x_of(earliest), view.lanes()[0].bottom - 6))
    empty.click_row(page.students, 1)
    assert (dot_colours(), "late." in page.details.text()) == ([hue, chosen, hue], True)

    assert not page.edited.isVisible()
    empty.window.activateWindow()
    empty.section.setFocus()
    empty.settle()
    empty.press("Right")
    out = save_to(tmp_path / "marks.csv")
    empty.click(page.export)
    assert (page.edited.isVisible(), [row["student"] for row in rows_in(out)]) == (True, list(lateness))


def test_a_damaged_exercise_is_refused_by_name_and_leaves_the_review_open(demo, tmp_path, monkeypatch):
    (path := tmp_path / "lab.seisviewer-exercise").write_bytes(b"<html>Please log in</html>")
    review = demo.session.review
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    demo.choose("open-exercise")
    assert f"{path.name}: is a damaged or incomplete exercise" in demo.notices[-1]
    assert demo.session.review is review


def test_a_folder_of_data_with_a_hand_in_in_it_opens_as_data(empty, demo_files):
    (demo_files / "one.seisviewer-hand-in").write_text('{"seisviewer_hand_in": 1}')
    empty.open(demo_files)
    assert (empty.session.visiting, len(empty.session.rows) > 3) == (False, True)
    assert any("is a student's hand-in, whose picks are not imported" in text for text in empty.notices)
