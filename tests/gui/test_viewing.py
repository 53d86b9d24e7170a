import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollBar,
    QWidget,
)

from seisviewer.gui.base.theme import DARK
from seisviewer.gui.state.display import BANDS, Band
from seisviewer.model.times import SECOND, Span


def picture(widget):
    image = widget.grab().toImage()
    return np.frombuffer(image.bits().asstring(image.sizeInBytes()), np.uint32).reshape(image.height(), -1)


def ink(driver):
    """Pixels of the record section in the colour of traces."""
    return np.count_nonzero(picture(driver.section) == QColor(driver.view.theme.trace).rgb())


def labels_of_components(driver):
    wanted = [(driver.session.station, row, driver.view.detail.span) for row in range(3)]
    strips = driver.services.state.traces.strips(driver.station_view, wanted, driver.station_view.axis.pixel)
    return [(strip.label, strip.unit) for strip in strips]


def test_the_wheel_zooms_at_the_pointer_down_to_single_samples_and_home_fits_all(demo):
    point = demo.marker(demo.section, demo.pick("FIRS", "P"))
    time = demo.section.axis.time_at(point.x())
    demo.wheel(demo.section, point, 24)
    assert demo.view.section.span.duration_s < 0.1
    assert demo.section.axis.x_of(time) == pytest.approx(point.x(), abs=1)
    demo.press("Home")
    assert demo.view.section.span == demo.session.committed.span


def test_dragging_the_background_pans_and_so_do_the_arrows_with_no_pick_selected(demo):
    before, pixel, event = demo.view.section.span, demo.section.axis.pixel, demo.session.committed
    start = QPoint(demo.section.axis.right - 20, 10)
    demo.drag(demo.section, start, start - QPoint(100, 0))
    assert demo.view.section.span.start - before.start == pytest.approx(100 * pixel, rel=1e-3)
    start = demo.view.section.span.start
    demo.press("Left")
    assert demo.view.section.span.start < start
    assert demo.session.committed == event


def test_gain_filter_and_scale_change_the_picture(demo):
    plain = ink(demo)
    demo.press("+")
    assert ink(demo) > plain > 0
    demo.wheel(demo.section, QPoint(300, 50), -2, Qt.KeyboardModifier.ControlModifier)
    assert ink(demo) == pytest.approx(plain, rel=0.02)
    demo.press("M")
    assert ink(demo) < plain
    demo.press("M", "F")
    assert (demo.view.display.active_band, demo.window.toolbar.buttons["Filter"].text()) == (None, "Unfiltered ▾")
    assert ink(demo) != plain
    demo.press("]")
    assert demo.view.display.active_band == BANDS[1]


def test_traces_in_sight_are_kept_even_over_the_memory_budget(demo, monkeypatch):
    monkeypatch.setattr("seisviewer.gui.state.strips.strip_cache._BUDGET_BYTES", 1)
    demo.press("]")
    assert demo.services.state.strips.complete
    assert ink(demo) > 1000


def test_a_row_aligned_past_the_end_of_its_data_comes_to_rest(demo):
    demo.choose("align-S")
    end = demo.session.recording.end
    demo.view.section.show(Span(end - SECOND, end))
    demo.press("]")
    assert demo.view.section.span.start + demo.section.lanes()[-1].shift > end
    assert demo.services.state.strips.complete


def test_stations_page_and_the_selection_stays_in_sight(demo):
    demo.choose("rows-6")
    rows = demo.session.rows
    demo.press("PgDown", "Down")
    assert demo.session.station == rows[7]
    assert [lane.station for lane in demo.section.lanes()] == rows[6:12]
    demo.wheel(demo.section, QPoint(300, 50), 1, Qt.KeyboardModifier.ShiftModifier)
    assert demo.section.lanes()[0].station == rows[3]


def test_rows_sort_by_distance_azimuth_or_name(demo):
    bearings = demo.session.assessment.bearings
    for action, key in (("Distance", lambda s: bearings[s][0]), ("Azimuth", lambda s: bearings[s][1]), ("Name", str)):
        demo.choose(f"sort-{action}")
        assert [lane.station for lane in demo.section.lanes()] == sorted(bearings, key=key)


@pytest.mark.parametrize("phase", ["P", "S"])
def test_aligning_lines_a_phase_up_and_its_markers_still_drag(demo, phase):
    demo.choose(f"align-{phase}")
    picks = [pick for pick in demo.session.committed.picks if pick.phase == phase]
    assert len({demo.marker(demo.section, pick).x() for pick in picks}) == 1
    pick, pixel = demo.pick("YEWS", phase), demo.section.axis.pixel
    start = demo.marker(demo.section, pick)
    demo.drag(demo.section, start, start + QPoint(10, 0))
    assert demo.pick("YEWS", phase).time - pick.time == pytest.approx(10 * pixel, abs=SECOND // 100)


def test_rotation_and_ground_units_are_named_on_the_traces(demo):
    back_azimuth = demo.session.assessment.bearings[demo.session.station].back_azimuth_deg
    demo.choose("frame-ZRT")
    demo.choose("units-velocity")
    assert labels_of_components(demo) == [("HHZ", "m/s"), (f"HHR {back_azimuth:.0f}°", "m/s"), ("HHT", "m/s")]


def test_the_surface_wave_filter_turns_to_zrt_and_changes_the_traces(demo):
    demo.choose("frame-ZRT")
    demo.press("F")
    before = picture(demo.station_view)
    demo.choose("surface-filter")
    demo.click(demo.dialog().go)
    assert demo.view.display.surface_filter
    assert (picture(demo.station_view) != before).any()


def test_a_custom_zero_phase_band_warns_and_is_kept_as_a_preset(demo, new_window):
    demo.choose("custom-band")
    dialog = demo.dialog()
    dialog.fields.editors["high_hz"].setValue(0.5)
    demo.click(dialog.go)
    assert "low corner below" in dialog.message.text()
    dialog.fields.editors["high_hz"].setValue(7)
    dialog.fields.editors["zero_phase"].setChecked(True)
    demo.click(dialog.go)
    assert demo.view.display.band == Band(1, 7, True)
    assert any("ahead of an onset" in notice for notice in demo.notices)
    assert new_window().window.menus.action("band-1–7 Hz, zero phase")


def test_preferences_persist_and_a_rebound_key_works(demo, new_window, qtbot):
    demo.choose("preferences")
    dialog = demo.dialog()
    qtbot.keyClicks(dialog.analyst, "A. P. Sx")
    dialog.theme.setCurrentText("Dark")
    dialog.choose(next(row for row in dialog.commands.rows if row.id == "reject"))
    dialog.bind("U")
    assert "First motion up" in dialog.message.text()
    demo.click(dialog.go)
    demo.press("Tab", "X")
    assert not demo.session.selected_pick.rejected
    demo.press("U")
    assert (demo.session.selected_pick.rejected, demo.session.selected_pick.author) == (True, "A. P. Sx")
    later = new_window()
    assert (later.view.theme, later.window.menus.action("reject").shortcut().toString()) == (DARK, "U")


def test_no_key_does_two_things_and_the_help_sheet_lists_them(demo):
    keys = [key.toString() for action in demo.window.actions() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
    demo.press("?")
    assert "Accept and go to the next" in demo.dialog().sheet.toPlainText()


def test_a_layout_is_remembered(demo, new_window, demo_files):
    demo.choose("panel-map")
    demo.choose("layout-Methods")
    demo.choose("layout-Review")
    assert not demo.window.docks.is_open("map")
    demo.window.close()
    later = new_window()
    later.open(demo_files)
    assert (later.window.docks.is_open("map"), later.window.docks.is_open("wadati")) == (False, True)
    later.choose("reset-layout")
    assert later.window.docks.is_open("map")


def test_every_control_has_a_tooltip_and_an_accessible_name(demo):
    for panel in demo.window.docks.by_id:
        demo.panel(panel)
    dialogs = ("export", "sds", "fdsn", "preferences", "velocity-model", "magnitude-scale", "edit-event", "detect")
    for name in (*dialogs, "custom-band", "surface-filter", "load-report", "help"):
        demo.choose(name)
    kinds = QAbstractButton | QComboBox | QLineEdit | QAbstractSlider | QAbstractItemView

    def is_part_of_another(widget):
        parent = widget.parentWidget()
        inner = isinstance(widget, QScrollBar | QHeaderView) or parent.inherits("QComboBoxPrivateContainer")
        return inner or any(
            map(parent.inherits, ("QAbstractSpinBox", "QComboBox", "QTabBar", "QTableView", "QMenuBar"))
        )

    controls = [w for w in demo.window.findChildren(QWidget) if isinstance(w, kinds) and not is_part_of_another(w)]
    assert len(controls) > 100
    bare = [(type(w), type(w.parentWidget())) for w in controls if not (w.toolTip() and w.accessibleName())]
    assert bare == []


def test_each_layout_comes_back_with_just_its_own_panels(demo, new_window, demo_files):
    def open_panels(driver):
        return {name for name in driver.window.docks.by_id if driver.window.docks.is_open(name)}

    first_seen = {}
    for key in ("F5", "F6", "F7", "F5", "F6", "F7", "F5", "F6"):
        demo.press(key)
        assert open_panels(demo) == first_seen.setdefault(key, open_panels(demo))
        assert (demo.window.width(), demo.window.height()) == (1366, 768)
    later = new_window()
    later.open(demo_files)
    assert open_panels(later) == first_seen["F6"]
