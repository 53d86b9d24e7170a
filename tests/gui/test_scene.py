"""The mouse, as pyqtgraph's scene delivers it to the views' layers."""

import sys

import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QColor, QContextMenuEvent, QDragEnterEvent, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.model.times import SECOND, Span
from tests.gui.driver import LEFT, NO_MODIFIER


def test_a_slow_click_that_slips_moves_no_pick_and_three_pixels_do(demo):
    view, pick, event = demo.section, demo.pick("FIRS", "P"), demo.session.committed
    start = demo.marker(view, pick)
    QTest.mousePress(view.viewport(), LEFT, NO_MODIFIER, start)
    QTest.qWait(600)
    QTest.mouseMove(view.viewport(), start + QPoint(2, 0))
    demo.release(view, start + QPoint(2, 0))
    assert (demo.session.selected_pick, demo.session.committed) == (pick, event)
    demo.drag(view, start, start + QPoint(3, 0))
    assert demo.pick("FIRS", "P").time - pick.time == pytest.approx(3 * view.axis.pixel, abs=SECOND // 100)


def test_the_gutter_and_the_axis_pan_zoom_and_select_and_escape_takes_a_pan_back(demo):
    view, window = demo.section, demo.view.section
    before, lane = window.span, view.lanes()[3]
    demo.click(view, QPoint(40, lane.top + 4))
    assert demo.session.station == lane.station
    for start in (QPoint(40, lane.top + 4), QPoint(400, view.height() - 5)):
        demo.drag(view, start, start + QPoint(40, 0), release=False)
        assert before.start - window.span.start == pytest.approx(40 * view.axis.pixel, rel=1e-6)
        demo.press("Esc")
        QTest.mouseMove(view.viewport(), start + QPoint(60, 0))
        demo.release(view, start + QPoint(60, 0))
        assert (window.span, demo.view.dragging) == (before, False)
    demo.wheel(view, QPoint(40, 20), 1)
    assert window.span.start - before.start == pytest.approx(0, abs=2)
    assert window.span.duration_s == pytest.approx(before.duration_s / 1.3)


def test_zooming_past_the_closest_view_does_not_drift_and_a_sideways_wheel_pans(demo):
    view, point = demo.station_view, QPoint(200, 100)
    time = view.axis.time_at(point.x())
    for _ in range(3):
        demo.wheel(view, point, 30)
    before = demo.view.detail.span
    assert (before.duration_s, view.axis.x_of(time)) == pytest.approx((0.01, point.x()), rel=1e-4)
    where = QPointF(point), QPointF(view.mapToGlobal(point))
    rest = Qt.MouseButton.NoButton, NO_MODIFIER, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view.viewport(), QWheelEvent(*where, QPoint(), QPoint(-120, 0), *rest))
    assert demo.view.detail.span.start - before.start == SECOND // 1000


def test_a_curve_panel_moves_the_traces_even_from_its_value_axis(demo):
    view, before = demo.panel("dimension").view, demo.view.detail.span
    demo.wheel(view, QPoint(view.axis.left - 10, round(view.rows()[0].area.center().y())), 1)
    assert demo.view.detail.span.duration_s == pytest.approx(before.duration_s / 1.3)
    assert demo.station_view.box.viewRange()[0] == view.box.viewRange()[0]


def test_a_drag_works_after_a_menu_has_taken_the_release_of_the_right_button(demo):
    view, pick, asked = demo.station_view, demo.pick("ALDR", "P"), []
    start = demo.marker(view, pick)
    demo.view.menu_requested.disconnect()
    demo.view.menu_requested.connect(lambda _, pointer: asked.append(pointer.station))
    QTest.mousePress(view.viewport(), Qt.MouseButton.RightButton, NO_MODIFIER, start)
    QApplication.sendEvent(view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, start, start))
    QTest.mouseRelease(demo.window.status, Qt.MouseButton.RightButton)
    assert (asked[-1], demo.session.selected_pick) == (pick.station_id, pick)
    demo.drag(view, start, start + QPoint(40, 0))
    assert demo.pick("ALDR", "P").time - pick.time == pytest.approx(40 * view.axis.pixel, abs=SECOND // 100)


def test_no_move_of_the_mouse_is_dropped_however_quick(demo):
    view = demo.station_view
    QTest.mousePress(view.viewport(), LEFT, NO_MODIFIER, start := demo.marker(view, demo.pick("ALDR", "P")))
    for step in range(1, 4):
        QTest.mouseMove(view.viewport(), start + QPoint(0, step % 2))
        assert demo.view.pointer is not None
        demo.view.point_at(None)
    demo.release(view, start)


def test_the_overview_moves_the_section_at_the_press_and_with_the_drag(demo):
    overview, window = demo.window.traces.overview, demo.view.section
    window.place(demo.session.recording.start, 0, 2 * SECOND)
    start = QPoint(400, 25)
    QTest.mousePress(overview.viewport(), LEFT, NO_MODIFIER, start)
    assert window.centre == overview.axis.time_at(400)
    QTest.mouseMove(overview.viewport(), QPoint(450, 25))
    demo.release(overview, QPoint(450, 25))
    assert (window.centre, overview.axis.span) == (overview.axis.time_at(450), demo.session.recording)


def test_files_dropped_on_the_traces_reach_the_window(demo, demo_files):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(demo_files))])
    event = QDragEnterEvent(QPoint(300, 50), Qt.DropAction.CopyAction, data, LEFT, NO_MODIFIER)
    QApplication.sendEvent(demo.section.viewport(), event)
    assert event.isAccepted()


class Flag(DraggableLayer):
    """All that a new overlay has to be."""

    def __init__(self, view, time):
        super().__init__(view)
        self.time = time

    def draw(self, painter, axis):
        painter.fillRect(round(axis.x_of(self.time)) - 2, 0, 5, self.view.height(), QColor("#ff00ff"))

    def drag_at(self, position):
        return FlagDrag(self) if abs(self.view.axis.x_of(self.time) - position.x()) < 3 else None


class FlagDrag(Drag):
    tip = "A flag"

    def __init__(self, flag):
        self.flag = flag

    def move(self, position, axis):
        self.flag.time = axis.time_at(position.x())
        self.flag.invalidate()

    def finish(self):
        raise OSError("disk full")


def test_a_new_layer_is_drawn_and_dragged_and_its_failure_is_reported(demo, monkeypatch):
    view, failures = demo.station_view, []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: failures.append(str(error)))
    before, start, end = demo.view.detail.span, QPoint(view.axis.left + 10, 60), QPoint(view.axis.left + 30, 60)
    Flag(view, view.axis.time_at(start.x()))
    assert view.tip_at(QPointF(start)) == "A flag"
    demo.drag(view, start, end)
    assert view.grab().toImage().pixelColor(end + QPoint(1, 0)).name() == "#ff00ff"
    assert (demo.view.detail.span, failures, demo.view.dragging) == (before, ["disk full"], False)


def test_shading_stays_until_no_owner_wants_it(empty):
    view, first, second = empty.view, object(), object()
    view.shade(first, {"interval": Span(0, 1), "noise": Span(2, 3)})
    view.shade(second, {"interval": Span(4, 5)})
    assert view.shading == {"interval": Span(4, 5), "noise": Span(2, 3)}
    view.shade(second, {})
    assert view.shading["interval"] == Span(0, 1)
    view.shade(first, {})
    assert view.shading == {}
