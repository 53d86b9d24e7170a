"""The Rays panel, worked with the mouse."""

from dataclasses import replace

import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtGui import QColor

from seisviewer.gui.base.theme import DARK
from seisviewer.gui.lessons.rays_player import RaysPlayer
from seisviewer.gui.views.figure import Figure
from seisviewer.gui.views.panels.rays import section_panel
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.report.figure_size import FigureSize
from seisviewer.teaching.aids import Aid


def is_p_colour_near(view, point, theme):
    image, wanted = view.grab().toImage(), QColor(theme.p).getRgb()
    around = (image.pixelColor(point.toPoint() + QPoint(x, y)).getRgb() for x in range(-2, 3) for y in range(-2, 3))
    return any(max(abs(a - b) for a, b in zip(pixel, wanted, strict=True)) < 25 for pixel in around)


def with_origin(driver, **changes):
    event = driver.session.committed
    origin = replace(event.origin, method="catalogue", arrivals=(), **changes)
    driver.session.commit("Move", [replace(event, origins=(origin,))])
    driver.settle()


def test_the_front_is_drawn_at_the_station_when_the_mouse_is_on_the_predicted_p(demo):
    panel, state, station = demo.panel("rays"), demo.services.state, demo.session.station
    predicted = state.predictions.first(station, "P")
    demo.view.detail.show(Span(predicted - 2 * SECOND, predicted + 2 * SECOND))
    state.choose_theme(DARK)
    demo.settle()
    for time, there in ((predicted - SECOND, False), (predicted, True)):
        demo.hover(demo.station_view, demo.place_of(demo.station_view, station.station, time))
        assert panel.view.time_s == pytest.approx(seconds(time - demo.session.committed.origin.time), abs=0.01)
        place = panel.view.picture.view.point(panel.view.section.rays[0].points[-1])
        assert is_p_colour_near(panel.view, place, DARK) == there


def test_it_follows_the_selection_and_works_only_in_sight(demo, monkeypatch):
    panel, traced, trace = demo.panel("rays"), [], section_panel.cross_section
    monkeypatch.setattr(section_panel, "cross_section", lambda *given: traced.append(given[1].id) or trace(*given))
    second, third = demo.session.rows[1:3]
    demo.session.select_station(second)
    demo.settle()
    assert panel.caption.text().startswith(str(second))
    demo.choose("panel-rays")
    demo.session.select_station(third)
    demo.settle()
    assert traced == [second]
    demo.choose("panel-rays")
    assert panel.view.section.station.id == third


def test_it_says_what_it_needs(demo):
    panel = demo.panel("rays")
    demo.session.commit_picks("Clear", replace(demo.session.committed, picks=()))
    demo.settle()
    assert (panel.view.section, panel.columns()) == (None, {})
    assert panel.view.message.startswith("Needs a located event")


def test_a_long_section_is_stretched_unless_true_scale_is_asked_for(demo):
    panel = demo.panel("rays")
    with_origin(demo, latitude=41.0)
    across, down = panel.view.picture.view.scale
    assert down / across == pytest.approx(panel.view.picture.exaggeration)
    assert down > across
    panel.true_scale.trigger()
    demo.settle()
    across, down = panel.view.picture.view.scale
    assert down == across


def test_a_distant_event_has_the_whole_earth_and_a_click_on_pp_shows_its_bounce(demo):
    panel = demo.panel("rays")
    with_origin(demo, latitude=-25.0, depth_km=200.0)
    assert "iasp91" in panel.caption.text()
    assert set(panel.view.picture.close_ups) == {"path"}
    demo.click(panel.view, panel.view.key["pP"][0].center().toPoint())
    assert set(panel.view.picture.close_ups) == {"source"}
    assert panel.caption.text().endswith("pP: up, then reflected at the surface")


def test_play_starts_at_the_origin_and_stops_with_the_panel(demo, qtbot):
    panel, times = demo.panel("rays"), []
    demo.view.pointer_moved.connect(lambda: times.append(panel.view.time_s))
    demo.click(panel.findChild(RaysPlayer).button)
    qtbot.waitUntil(lambda: len(times) > 2)
    assert 0 == times[0] < times[1]
    demo.choose("panel-rays")
    assert not demo.services.classroom.player.playing
    assert demo.view.pointer is None


def test_a_lesson_can_withhold_the_figures_and_the_fronts(demo):
    panel = demo.panel("rays")
    panel.view.grab()
    on_ray = panel.view.picture.view.point(panel.view.section.rays[0].at(panel.view.time_s))
    assert is_p_colour_near(panel.view, on_ray, demo.view.theme)
    for aid in (Aid.MARKS, Aid.READOUTS):
        demo.view.adjust(withheld=frozenset({aid}))
        demo.settle()
        assert aid is Aid.READOUTS or not is_p_colour_near(panel.view, on_ray, demo.view.theme)
        assert not any(letter.isdigit() for _, text in panel.view.key.values() for letter in text)
        assert not panel.columns()
    assert "km" not in panel.caption.text()


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_a_figure_keeps_the_fronts_where_the_pointer_left_them(demo, tmp_path, suffix):
    panel = demo.panel("rays")
    demo.hover(demo.station_view, demo.station_view.rect().center())
    time_s, drawn = panel.view.time_s, []
    subject = panel.as_subject()
    subject = replace(subject, refresh=lambda given=subject.refresh: (given(), drawn.append(panel.view.time_s)))
    Figure(demo.services.state, subject, FigureSize(170, 80, 150, 8)).write(path := tmp_path / f"rays.{suffix}")
    assert set(drawn) == {time_s}
    assert path.stat().st_size > 5000
