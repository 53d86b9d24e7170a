import csv

import pytest
from PyQt6.QtCore import QEvent, QObject, QPoint
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QAbstractSlider, QApplication, QComboBox, QFileDialog, QLineEdit

from seisviewer.cli.main import main
from seisviewer.gui.app.actions.learn_menu import start_lesson
from seisviewer.gui.lessons.parts import rich
from seisviewer.gui.state.display import Frame
from seisviewer.model.times import SECOND, nanoseconds, seconds
from tests.teaching.shipped import LESSONS
from tests.teaching.teacher import prepared_review


def page_of(driver):
    driver.settle()
    return driver.window.docks.by_id["learn"].panel.page


def lesson(driver, name, step=0):
    start_lesson(driver.services.classroom, name)
    page = page_of(driver)
    for _ in range(step):
        driver.click(page.next)
    return page


def place(driver, key, time):
    driver.view.detail.place(time, length=3 * SECOND)
    driver.hover(driver.station_view, driver.place_of(driver.station_view, driver.session.station.station, time))
    driver.press(key)


def open_panels(driver):
    return {id_ for id_ in driver.window.docks.by_id if driver.window.docks.is_open(id_)}


def rows_in(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def undescribed(page):
    controls = page.findChildren((QAbstractButton, QAbstractSlider, QComboBox, QLineEdit))
    return [each for each in controls if each.isVisible() and not (each.toolTip() and each.accessibleName())]


def test_a_student_takes_the_first_lesson_from_the_start_page(empty):
    empty.choose("lessons")
    empty.click(empty.dialog().contents.buttons["p-and-s"])
    empty.window.activateWindow()
    page = page_of(empty)
    p, s = page.run.ready.material.reference.picks

    def check():
        empty.click(page.check)
        return page.feedback.words

    choices = page.run.ready.step.task.choices
    for option, choice in sorted(zip(page.options, choices, strict=True), key=lambda pair: pair[1].right):
        empty.click(option)
        assert (choice.why in check(), page.run.work.passed) == (True, choice.right)
    empty.click(page.next)
    place(empty, "P", p.time - SECOND)
    assert "That is noise" in check()
    empty.click(page.solve)
    assert empty.view.shading["reference P"].holds(p.time)
    place(empty, "P", p.time)
    assert "Right" in check()
    empty.click(page.next)
    assert not empty.view.shading
    empty.click(empty.station_view, empty.marker(empty.station_view, p))
    empty.press("U")
    assert "Right" in check()
    empty.click(page.next)
    place(empty, "S", s.time)
    assert "Right" in check()
    empty.click(page.next)
    empty.click(page.number)
    empty.press("4", "9", "Return")
    assert (page.run.tally, page.number.hasFocus()) == ((5, 5), False)
    empty.click(page.back)
    assert empty.pick("SYN", "S").method == "manual"
    empty.click(page.next)
    empty.click(page.next)
    assert "✓" in empty.dialog().contents.buttons["p-and-s"].text()


@pytest.mark.parametrize("name", LESSONS)
def test_every_step_sets_its_scene_and_fits_a_small_screen(empty, name):
    page = lesson(empty, name)
    for number, ready in enumerate(page.run.steps):
        if number:
            empty.click(page.next)
        assert open_panels(empty) == {"learn", *ready.step.scene.panels}
        assert (empty.view.detail.span, empty.session.station) == (ready.zoom, ready.station)
        assert empty.session.committed.picks == ready.event.picks
        assert (empty.window.width(), empty.window.height()) == (1366, 768)
        assert page.scroller.verticalScrollBar().maximum() == 0
        assert all(empty.window.docks.by_id[id_].height() > 300 for id_ in ready.step.scene.panels)
        assert empty.station_view.height() > 220
        assert not undescribed(page)


@pytest.mark.parametrize(
    ("name", "step", "action"),
    [("particle-motion", 2, "frame-ZRT"), ("surface-waves", 0, "filtered"), ("filters", 0, "band-1–20 Hz")],
)
def test_the_menu_entry_that_a_task_names_does_it(empty, name, step, action):
    page = lesson(empty, name, step)
    empty.click(page.check)
    assert not page.run.work.passed
    empty.choose(action)
    empty.click(page.check)
    assert page.run.work.passed


def test_leaving_gives_back_the_analysts_review_display_and_layout(demo):
    demo.press("Tab", "Tab", "Tab", "Return")
    demo.view.adjust(frame=Frame.LQT, gain=4)

    def state():
        view, session = demo.view, demo.session
        shown = view.display, view.section.span, view.detail.span, open_panels(demo), demo.window.docks.current.name
        return session.review, session.committed, session.station, demo.services.automatic.on_arrival, shown

    before = state()
    page = lesson(demo, "surface-waves", 1)
    assert demo.view.shading
    demo.press("F7")
    demo.click(page.leave)
    assert (state(), demo.view.shading) == (before, {})
    assert demo.services.preferences.get("layout", "") == "Review"
    demo.press("F7")
    assert demo.section.height() > 100
    assert "p-and-s" in page_of(demo).buttons


def test_opening_a_file_ends_the_lesson_and_picks_as_usual(empty, demo_files):
    lesson(empty, "filters")
    empty.open(demo_files)
    assert empty.services.classroom.activity is None
    assert (empty.window.docks.current.name, str(empty.view.display.band)) == ("Review", "Above 1 Hz")
    assert len(empty.session.committed.picks) > 20


def test_closing_the_window_in_practice_keeps_the_picks_and_the_users_layout(demo):
    demo.choose("practice")
    place(demo, "P", page_of(demo).run.exercise.material.reference.picks[0].time)
    demo.window.close()
    assert rows_in(demo.services.classroom.results.path)[0]["score"] == "100"
    assert demo.services.preferences.get("layout", "") == "Review"


def test_lesson_text_holds_no_markup_of_its_own():
    text = rich('<img src="x.png"> **<a href="y">bold</a>** T_c')
    assert "<img" not in text
    assert "<a " not in text
    assert "<b>&lt;a" in text
    assert "T<sub>c</sub>" in text


def test_practice_hides_the_answer_until_it_is_submitted(empty, tmp_path, monkeypatch):
    empty.choose("practice")
    page, session = page_of(empty), empty.session
    p, s = page.run.exercise.material.reference.picks
    assert (session.committed.picks, page.submit.isEnabled(), undescribed(page)) == ((), False, [])
    empty.click(page.name)
    empty.press("P", "S", "Return")
    place(empty, "P", s.time + nanoseconds(0.02))
    assert (len(session.committed.picks), session.committed.origins, empty.view.shading) == (1, (), {})
    assert session.ghost(empty.pick("SYN", "P")) is None
    empty.click(page.submit)
    assert "That is S" in page.marks.hint.words
    assert (session.ghost(empty.pick("SYN", "P")), empty.pick("SYN", "S").time) == (p.time, s.time)
    assert empty.view.detail.span.holds(p.time)
    empty.click_row(page.marks.table, 1)
    assert "S is not picked" in page.marks.hint.words

    empty.click(page.next)
    assert (page.run.level, session.committed.picks, empty.view.shading) == (0, (), {})
    for reference in page.run.exercise.material.reference.picks:
        place(empty, reference.phase, reference.time)
    empty.click(page.submit)
    empty.click(page.next)
    assert page.run.level == 1
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out.csv"), ""))
    empty.click(page.export)
    rows = rows_in(tmp_path / "out.csv")
    assert [(row["student"].upper(), row["score"], row["assisted"]) for row in rows] == [
        ("PS", score, "") for score in ("0", "0", "100", "100")
    ]


@pytest.mark.parametrize(
    ("action", "aid"), [("auto-pick", "auto-pick"), ("refine", "refine"), ("panel-tc", "tc panel")]
)
def test_help_is_recorded_even_when_undone_and_unsubmitted_picks_are_kept(empty, action, aid):
    empty.choose("practice")
    page = page_of(empty)
    place(empty, "P", page.run.exercise.material.reference.picks[0].time + nanoseconds(0.08))
    empty.choose(action)
    empty.choose(action if action.startswith("panel") else "undo")
    empty.click(page.leave)
    row = rows_in(empty.services.classroom.results.path)[0]
    assert (row["assisted"], row["submitted"]) == (aid, "no")
    assert empty.window.welcome.isVisible()
    assert open_panels(empty) == set()


def test_practice_on_a_teachers_review_locates_nothing_and_never_writes_it(empty, tmp_path, monkeypatch):
    path, event = prepared_review(tmp_path)
    before = path.read_bytes()
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    empty.choose("practice-review")
    page = page_of(empty)
    for reference in event.picks:
        empty.session.select_station(reference.station_id)
        place(empty, reference.phase, reference.time)
    assert (empty.session.committed.origin, empty.session.assessment.arrivals) == (None, {})
    empty.click(page.submit)
    assert "Score 100" in page.verdict.words
    assert not page.next.isEnabled()
    assert path.read_bytes() == before


class Frames(QObject):
    """Notes, at each paint of the station view, its time span and whether its traces are there."""

    def __init__(self, driver):
        super().__init__()
        self.driver, self.seen = driver, []
        driver.station_view.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            span, station = self.driver.view.detail.span, self.driver.session.station
            strips = self.driver.services.state.traces.strips(self, [(station, row, span) for row in range(3)], 0)
            self.seen.append((span, all(strips)))
        return False


def test_the_sandbox_follows_a_slider_with_no_blank_frame_and_a_still_axis(empty, qtbot):
    empty.choose("sandbox")
    page = page_of(empty)
    curves = empty.panel("tc")
    assert not undescribed(page)
    span, frames, slider = empty.view.detail.span, Frames(empty), page.sliders["distance_km"]

    def rest():
        qtbot.waitUntil(lambda: page.run.at_rest, timeout=20_000)
        empty.settle()

    grip = QPoint(round(slider.width() * 0.21), slider.height() // 2)
    empty.drag(slider, grip, grip + QPoint(8, 0), release=False)
    for step in range(8, 100, 9):
        QTest.mouseMove(slider, grip + QPoint(step, 0))
        QTest.qWait(30)
    rest()
    assert len(frames.seen) > 1
    assert set(frames.seen) == {(span, True)}
    s = empty.pick("SYN", "S")
    assert seconds(s.time - empty.pick("SYN", "P").time) == pytest.approx(page.run.settings.distance_km / 8.3, rel=0.1)
    assert curves.view.chart.picks["S"] == pytest.approx(s.time, abs=SECOND)
    assert not span.holds(s.time)
    empty.release(slider, grip + QPoint(100, 0))
    rest()
    assert empty.view.detail.span.holds(empty.pick("SYN", "S").time)


def test_play_moves_the_cursor_and_the_particle_motion_until_paused(empty, qtbot):
    # The page before must leave no listener behind.
    empty.choose("practice")
    empty.choose("sandbox")
    page, hodogram = page_of(empty), empty.panel("particle-motion").view
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    empty.click(page.play_bar.play)
    qtbot.waitUntil(lambda: hodogram.dot is not None)
    first, dot = empty.view.pointer.time, hodogram.dot
    qtbot.waitUntil(lambda: empty.view.pointer.time > first and (hodogram.dot != dot).any())
    empty.click(page.play_bar.play)
    paused = empty.view.pointer
    QTest.qWait(80)
    assert empty.view.pointer == paused


def test_snapshot_draws_a_lesson_and_names_the_lessons_for_an_unknown_one(qapp, tmp_path, capsys):
    assert main(["snapshot", "--lesson", "wadati-and-location", "-o", str(tmp_path / "x.png")]) == 0
    assert (tmp_path / "x.png").stat().st_size > 30_000
    assert main(["snapshot", "--lesson", "nope", "-o", str(tmp_path / "y.png")]) != 0
    assert "p-and-s" in capsys.readouterr().err
