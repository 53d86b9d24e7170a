import pytest
from PyQt6.QtCore import QPoint

from seisviewer.gui.views.common.points import Shape
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.event import EventState
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND


def point_named(panel, label):
    return next(point for point in panel.plot.points if point.label == label)


def spoil(driver, station, phase, pixels=70, release=True):
    start = driver.marker(driver.section, driver.pick(station, phase))
    driver.drag(driver.section, start, start + QPoint(pixels, 0), release=release)
    return start + QPoint(pixels, 0)


def test_the_demo_is_located_and_sized_on_opening(demo, truth):
    event = demo.session.committed
    assert distance_azimuth(*event.origin.epicentre, *truth.origin.epicentre)[0] < 0.5
    assert event.magnitude.value == pytest.approx(truth.magnitude.value, abs=0.2)
    assert "Vp/Vs 1.7" in demo.panel("wadati").figures.text()
    true_p = next(pick for pick in truth.picks if pick.phase == "P")
    assert demo.services.state.predictions.first(true_p.station_id, "P") == pytest.approx(true_p.time, abs=SECOND // 10)


def test_wadati_and_the_map_move_during_a_drag(demo):
    wadati, map_ = demo.panel("wadati"), demo.panel("map")
    before, stored = point_named(wadati, "ALDR"), demo.session.committed
    star = next(point for point in map_.plot.points if point.shape is Shape.STAR)
    end = spoil(demo, "ALDR", "S", 4, release=False)
    assert point_named(wadati, "ALDR").y > before.y
    assert next(point for point in map_.plot.points if point.shape is Shape.STAR).x != star.x
    assert demo.session.committed == stored
    demo.release(demo.section, end)
    assert demo.session.committed.origin != stored.origin


@pytest.mark.parametrize("panel_id", ["wadati", "map", "residuals", "travel-times"])
def test_a_point_in_any_panel_selects_its_pick(demo, panel_id):
    plot = demo.panel(panel_id).plot
    point = max((point for point in plot.points if "YEWS" in point.tip), key=lambda point: point.y)
    demo.click(plot.viewport(), plot.position_of(point).toPoint())
    assert demo.session.selected_pick.channel.station == "YEWS"
    assert len(next(iter(demo.panel(panel_id).columns().values()))) > 10


def test_without_coordinates_wadati_works_and_the_map_says_what_it_needs(empty, demo_files):
    empty.open(demo_files / "synthetic-demo.mseed")
    assert "Vp/Vs 1.7" in empty.panel("wadati").figures.text()
    assert "no station coordinates" in empty.window.traces.summary.text()
    empty.open(demo_files / "stations.xml")
    assert empty.session.committed.magnitude
    empty.press("Ctrl+Z")
    assert (empty.session.committed.origin, len(empty.session.setup.stations)) == (None, 0)


def test_an_amplitude_marker_drags_and_a_station_can_be_dropped_from_ml(demo):
    panel = demo.panel("magnitude")
    demo.click_row(panel.table, 0)
    station, before = demo.session.station, panel.table.rows[0].value
    amplitude, centre = demo.station_view.amplitude_marks()[0]
    demo.drag(demo.station_view, centre.toPoint(), QPoint(demo.station_view.axis.right - 5, round(centre.y())))
    moved = next(each for each in demo.session.committed.amplitudes if each.id == amplitude.id)
    assert (moved.status, moved.time > amplitude.time) == (Status.ACCEPTED, True)
    assert panel.table.rows[0].value < before
    demo.click(panel.drop)
    assert station not in [each.station for each in demo.session.committed.magnitude.stations]


def test_editing_the_model_relocates_and_a_bad_layer_is_refused(demo):
    before = demo.session.committed.origin
    demo.choose("velocity-model")
    dialog = demo.dialog()
    dialog.table.item(0, 1).setText("fast")
    demo.click(dialog.go)
    assert "“fast” is not a number" in dialog.message.text()
    dialog.table.item(0, 1).setText("7,5")
    demo.click(dialog.go)
    assert demo.session.setup.model.layers[0].vp == 7.5
    assert demo.session.committed.origin.rms_s > before.rms_s
    demo.choose("undo")
    assert demo.session.committed.origin == before


def test_continuous_data_is_detected_then_judged_by_key(empty, continuous):
    folder, truths = continuous
    empty.open(folder)
    assert empty.session.committed is None
    empty.press("Ctrl+D")
    empty.click(empty.dialog().go)
    events = empty.session.review.in_time_order()
    assert [round((found.time - true.time) / SECOND) for found, true in zip(events, truths, strict=True)] == [0, 0, 0]
    assert empty.panel("events").table.rows == events

    empty.press("C", "Shift+X")
    empty.choose("type-quarry blast")
    judged = [(event.state, event.kind) for event in empty.session.review.events()]
    assert judged == [(EventState.CONFIRMED, ""), (EventState.FALSE, ""), (EventState.UNREVIEWED, "quarry blast")]

    overview = empty.window.traces.overview
    empty.click(overview, QPoint(round(overview.axis.x_of(events[0].time)), 5))
    assert empty.session.event_id == events[0].id
    empty.click_row(empty.panel("events").table, 2)

    span = empty.session.span
    empty.choose("delete-event")
    empty.view.section.show(span)
    empty.press("N")
    assert abs(empty.session.committed.time - truths[2].time) < SECOND
    empty.press("Ctrl+PgUp")
    assert empty.session.event_id == events[1].id
