"""What is spared from being drawn again must be what a full repaint would have drawn."""

from dataclasses import replace

import pytest
from PyQt6.QtCore import QEvent, QObject, QPoint
from PyQt6.QtWidgets import QApplication

from seisviewer.gui.state.display import Frame
from seisviewer.gui.views.panels.methods.task import Task
from seisviewer.gui.views.traces import section
from seisviewer.model import edits
from seisviewer.model.times import SECOND


def on_screen(driver):
    """As last painted: grabbing a widget would paint it anew."""
    QApplication.processEvents()
    area = driver.window.traces
    picture = driver.window.screen().grabWindow(driver.window.winId()).toImage()
    return picture.copy(area.rect().translated(area.mapTo(driver.window, QPoint())))


def assert_up_to_date(driver, before):
    shown = on_screen(driver)
    assert shown != before
    driver.services.state.traces._forget()
    for view in (driver.section, driver.station_view):
        view.invalidate()
    driver.settle()
    assert on_screen(driver) == shown


@pytest.fixture
def rastered(monkeypatch):
    calls, paint = [], section.paint_traces
    monkeypatch.setattr(section, "paint_traces", lambda *args, **named: calls.append(1) or paint(*args, **named))
    return calls


@pytest.mark.parametrize("frame", [Frame.ZNE, Frame.LQT])
def test_an_edit_draws_the_traces_again_only_if_they_turn_with_the_origin(demo, rastered, frame):
    demo.view.adjust(frame=frame, section_row=1)
    demo.settle()
    before, event = on_screen(demo), demo.session.committed
    rastered.clear()
    moved = [
        edits.moved(pick, pick.time + SECOND, "") for pick in event.picks if pick.station_id in demo.session.rows[::2]
    ]
    demo.session.commit_picks("Move", edits.with_picks(event, moved))
    demo.settle()
    assert bool(rastered) == (frame is Frame.LQT)
    assert_up_to_date(demo, before)


def test_another_event_s_picks_appear_on_the_traces(demo):
    before, event = on_screen(demo), demo.session.committed
    picks = tuple(replace(pick, id=f"later {pick.id}", time=pick.time + SECOND) for pick in event.picks)
    demo.session.commit("Add", [replace(event, id="later", picks=picks, origins=(), magnitudes=(), amplitudes=())])
    demo.settle()
    assert_up_to_date(demo, before)


class _PaintedHeights(QObject):
    def __init__(self, widget):
        super().__init__(widget)
        self.heights = []
        widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            self.heights.append(event.rect().height())
        return False


def test_a_drag_paints_one_row_of_the_section_and_leaves_nothing_behind(demo):
    demo.press("Tab")
    view, session = demo.station_view, demo.session
    start = demo.marker(view, session.selected_pick)
    demo.drag(view, start, start + QPoint(20, 0), release=False)
    before, painted = on_screen(demo), _PaintedHeights(demo.section.viewport())
    pick = session.selected_pick
    session.preview(edits.with_picks(session.committed, [edits.moved(pick, pick.time + SECOND, "")]))
    QApplication.sendPostedEvents()
    assert painted.heights == [demo.section.lanes()[0].height + 1]
    demo.settle()
    assert pick.id in session.assessment.warnings
    assert_up_to_date(demo, before)
    demo.press("Esc")


def test_second_opinions_wait_for_the_picture_and_are_ready_for_the_next_station(demo, monkeypatch):
    why, runner, jobs = demo.panel("why"), demo.services.method_runner, demo.services.jobs
    started, run = [], Task.run
    monkeypatch.setattr(Task, "run", lambda task: started.append(task.data_window.station_id) or run(task))
    rows = demo.session.rows
    for station in rows[2:5]:
        demo.session.select_station(station)
        why.refresh_now()
        assert jobs.idle
    demo.settle()
    assert started == [rows[4]] * 5 + [rows[5]] * 5
    demo.session.select_station(rows[5])
    why.refresh_now()
    assert all(task in runner.outcomes for task in why.awaited)
    assert [mark.text()[0] in "✓✗–" for mark in why.marks.values()] == [True] * 5
