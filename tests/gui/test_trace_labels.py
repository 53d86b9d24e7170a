"""What is written on and above the traces, and how their height is shared."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.gui.state.display import Align, Frame
from seisviewer.gui.views.descriptions import amplitude_text
from seisviewer.gui.views.traces.row_heights import RowHeights
from seisviewer.model import edits
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Pick, Status
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.times import SECOND, Span
from seisviewer.synthetic.demo import demo_event
from seisviewer.synthetic.station import ORIGIN_TIME, broadband_station, synthetic_station
from seisviewer.teaching.aids import Aid


def tags(view):
    return view.tags.placed(view.lanes())


def words_by_component(driver):
    """The predicted names in the station view."""
    view = driver.station_view
    return [
        {tag.text for tag in tags(view) if not tag.bold and area.contains(QPointF(tag.box.center()))}
        for _, _, area in view.components()
    ]


def open_made(driver, folder, records, stations, event):
    (folder := folder / "made").mkdir()
    write_miniseed(records, folder / "made.mseed")
    write_stations(stations, folder / "stations.xml")
    write_events([event], folder / "event.xml")
    driver.open(folder)
    return driver


def show(driver, start_s, end_s):
    for window in (driver.view.section, driver.view.detail):
        window.show(Span(ORIGIN_TIME, ORIGIN_TIME).padded(-start_s, end_s))
    driver.settle()


@pytest.fixture
def teleseism(empty, tmp_path):
    """Noise, 86° from a deep source. SKS is due 1318 s after the origin, and S 14 s later."""
    station, random = broadband_station("FAR", 0.0, 86.0), np.random.default_rng(0)
    ids = [ChannelId(*station.id, "", f"HH{letter}") for letter in "ZNE"]
    channels = (Channel(id_, (Segment(ORIGIN_TIME, 5.0, random.integers(-99, 99, 10_000, np.int32)),)) for id_ in ids)
    pick = Pick(ids[0], "P", ORIGIN_TIME + 725 * SECOND, status=Status.ACCEPTED)
    event = Event("far", (pick,), (Origin(ORIGIN_TIME, 0.0, 0.0, 300.0),))
    open_made(empty, tmp_path, [Record(station.id, tuple(channels))], [station], event).press("Home", "Home")
    return empty


@pytest.fixture
def regional(empty, tmp_path):
    made = synthetic_station(600, 10, 359.8, 4.6, surface_waves=True, rate=20)
    return open_made(empty, tmp_path, made.records, made.stations, made.truth)


def crowd(driver):
    """Adds picks within a few samples of the first station's P, some shading, and the marks for Mw and Md."""
    p = driver.pick("ALDR", "P")
    extra = [
        replace(p, id=phase, phase=phase, time=p.time + number * SECOND // 100)
        for number, phase in enumerate(("pP", "sP", "PmP", "PcP", "PP", "PKP"))
    ]
    driver.session.commit_picks("Add", edits.with_picks(driver.session.committed, extra))
    driver.press("Shift+L")
    driver.view.shade(driver, {f"interval {n}": Span(p.time, p.time + SECOND) for n in range(3)})
    driver.view.show_s_window(Span(p.time + SECOND, p.time + 3 * SECOND))
    driver.session.select_pick(p)
    return [p, *extra]


def test_no_tag_is_printed_over_another_or_cut_by_the_edge_at_any_zoom(demo):
    picks, seen = crowd(demo), set()
    for rows in (6, 30):
        demo.view.adjust(rows_a_page=rows)
        for length_s, share in ((0.3, 0.5), (3, 0.01), (3, 0.99), (12, 0.2), (45, 0.3)):
            for view in (demo.section, demo.station_view):
                view.time_window.place(picks[0].time, share, round(length_s * SECOND))
                placed = tags(view)
                assert not [(a.text, b.text) for a, b in combinations(placed, 2) if a.box.intersects(b.box)]
                assert all(view.axis.left <= tag.box.left() and tag.box.right() <= view.axis.right for tag in placed)
                assert [tag.text[0] for tag in placed if tag.inverted] == ["P"]
                seen |= {tag.text for tag in placed}
    for kind in ("pP", "PKP", "interval 2", " mm", "Mw window", "coda "):
        assert any(kind in text for text in seen)


def test_picks_without_room_for_a_tag_are_in_the_tooltip(demo):
    picks = crowd(demo)
    view, lane = demo.section, demo.section.lanes()[0]
    shown = [tag for tag in view.tags.placed([lane]) if abs(tag.anchor[0] - view.axis.x_of(picks[0].time)) < 5]
    assert 0 < len(shown) < len(picks)
    for position in (demo.marker(view, picks[0]), shown[0].box.center()):
        assert {line.split()[0] for line in view.tip_at(QPointF(position)).splitlines()} >= {p.phase for p in picks}


def test_sks_is_not_named_on_the_transverse_nor_alone_where_s_is_as_near(teleseism):
    show(teleseism, 1290, 1370)
    assert words_by_component(teleseism) == [set(), set(), {"SKS", "S", "ScS"}]
    teleseism.view.adjust(frame=Frame.ZRT, section_row=2)
    teleseism.settle()
    assert words_by_component(teleseism) == [set(), {"SKS", "S", "ScS"}, {"S", "ScS"}]
    assert {tag.text for tag in tags(teleseism.section)} == {"S", "ScS"}
    show(teleseism, 0, 1990)
    _, radial, transverse = words_by_component(teleseism)
    assert radial & {"SKS/S/ScS", "S…"}
    assert not radial & {"SKS", "S", "ScS"}
    assert not any("K" in text or "P" in text for text in transverse)
    view, area = teleseism.station_view, teleseism.station_view.components()[1][2]
    tip = view.tip_at(QPointF(view.axis.x_of(ORIGIN_TIME + 1325 * SECOND), area.bottom() - 3))
    assert [line.split()[0] for line in tip.splitlines()] == ["SKS", "S", "ScS"]


def test_s_is_named_at_every_zoom_and_not_left_to_be_taken_for_sks(teleseism):
    for half_s in range(60, 660, 20):
        show(teleseism, 1330 - half_s, 1330 + half_s)
        assert any("S" in re.split("[/…]", text) for text in words_by_component(teleseism)[2]), half_s


def test_a_row_without_an_s_pick_is_aligned_on_s_and_not_on_the_earlier_sks(teleseism):
    teleseism.view.adjust(align=Align.S)
    due = dict(teleseism.services.state.predictions.at(teleseism.session.station))
    assert due["SKS"] < due["S"] == teleseism.services.state.alignment.zero


def surface_words(driver):
    return [{text for text in words if re.match("Love|Rayleigh", text)} for words in words_by_component(driver)]


def test_love_and_rayleigh_are_marked_on_their_components_and_follow_the_switch(regional):
    show(regional, 60, 260)
    assert set.union(*surface_words(regional)) == {"Love, filtered out", "Rayleigh, filtered out"}
    assert not any("Rayleigh" in tag.text for tag in tags(regional.section))
    regional.press("F")
    assert surface_words(regional) == [{"Rayleigh"}, {"Love", "Rayleigh"}, {"Love", "Rayleigh"}]
    regional.choose("frame-ZRT")
    assert surface_words(regional) == [{"Rayleigh"}, {"Rayleigh"}, {"Love"}]
    rayleigh = next(tag for tag in tags(regional.section) if tag.text == "Rayleigh")
    assert "3.3 to 2.6 km/s" in regional.section.tip_at(QPointF(rayleigh.box.center()))
    regional.choose("predicted")
    assert surface_words(regional) == [set(), set(), set()]


def test_a_lesson_s_record_has_surface_waves_only_if_it_says_so(regional):
    session, predictions = regional.session, regional.services.state.predictions
    regional.services.classroom.show(session.committed, session.setup, session.waveforms)
    assert predictions.windows(session.station) == []
    predictions.expect_surface_waves(True)
    assert [window.wave for window in predictions.windows(session.station)] == ["Love", "Rayleigh"]


def test_a_lesson_s_made_up_origin_is_called_true_and_not_imported(regional):
    session, heading = regional.session, regional.window.traces.summary
    assert "imported origin" in heading.text()
    regional.services.classroom.show(synthetic_station().truth, session.setup, session.waveforms)
    assert heading.text().startswith("ML 2.5 (true) · true origin")


def test_a_back_azimuth_just_west_of_north_reads_zero(regional):
    regional.choose("frame-ZRT")
    assert "back azimuth 0°" in regional.station_view.heading_texts()[1]
    assert [trace.strip.label for trace, _ in regional.station_view.traces.swings][1] == "HHR 0°"


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [(999.7e-6, "m", "±1 mm"), (2.666666667, "counts", "±2.67 counts"), (2.1e9, "counts", "±2.1 G counts")],
)
def test_amplitudes_have_no_exponent(value, unit, text):
    assert amplitude_text(value, unit) == text


def test_stations_with_waveforms_get_the_room_and_the_others_are_a_click_or_a_key_away(regional):
    session, view, event = regional.session, regional.section, regional.session.committed
    p = event.picks[0]
    bare = [replace(p, id=f"bare {n}", channel=p.channel._replace(station=f"B{n:02}")) for n in range(58)]
    session.commit("Add", [edits.with_picks(event, bare)])
    regional.settle()
    assert view.lanes()[0].height > 100
    assert view.footer.text.startswith("58 stations with picks but no waveform")
    on_footer = QPoint(60, view.plot_bottom - 5)
    regional.click(view, on_footer)
    assert view.lanes()[0].station.station == "B00"
    regional.click(view, on_footer)
    assert view.lanes()[0].station == p.station_id
    regional.press("Shift+Tab")
    assert session.station == view.lanes()[-1].station == bare[-1].station_id


@pytest.mark.parametrize("height", [40, 133, 340, 700])
@pytest.mark.parametrize(("recorded", "bare"), [(4, 58), (4, 2), (1, 1), (45, 3), (0, 58), (14, 0), (20, 4)])
def test_every_row_can_be_shown_and_any_bare_one_out_of_sight_is_told_of(recorded, bare, height):
    heights = RowHeights(recorded, bare, height, 30)
    for row in range(recorded + bare):
        edges = heights.edges(first := heights.first_to_show(row))
        assert first <= row < first + len(edges) - 1
        assert edges[-1] <= heights.room_px
    if recorded and bare and not heights.has_footer:
        assert len(heights.edges(0)) - 1 == recorded + bare


@pytest.mark.parametrize("size", [(1366, 749), (1150, 700)])
def test_a_long_name_and_the_reason_for_no_ml_leave_the_heading_whole(new_window, demo_files, tmp_path, size):
    driver = new_window(size)
    driver.open(demo_files / "synthetic-demo.mseed")
    write_stations([replace(each, channels=()) for each in demo_event().stations], table := tmp_path / "places.csv")
    driver.open(table)
    driver.session.commit("Name", [replace(driver.session.committed, name="smi:example.org/event/" + "2024" * 20)])
    driver.settle()
    heading = driver.window.traces.summary
    drawn = " ".join(heading.lines())
    assert drawn.replace(" ·", "") == heading.text().replace(" ·", "")
    assert re.search(r"no ML, since .*no instrument responses.* RMS \d\.\d\d s.* gap \d+°", drawn)
    assert heading.height() >= len(heading.lines()) * heading.fontMetrics().height()


def test_a_lesson_can_withhold_the_heading_and_the_warnings(demo):
    pick = demo.pick("FIRS", "P")
    moved = edits.moved(pick, pick.time + SECOND, "")
    demo.session.commit_picks("Move", edits.with_picks(demo.session.committed, [moved]))
    for withheld, shown in ((frozenset(Aid), False), (frozenset(), True)):
        demo.view.adjust(withheld=withheld)
        assert any(tag.warned for tag in tags(demo.section)) == ("RMS" in demo.window.traces.summary.text()) == shown


def test_a_warned_pick_far_from_the_rest_does_not_widen_the_first_view(demo):
    before, pick = demo.view.section.span, demo.pick("FIRS", "S")
    stray = replace(pick, time=pick.time + 60 * SECOND)
    event = edits.with_picks(demo.session.committed, [stray])
    demo.session.commit_picks("Move", replace(event, span=event.span.padded(0, 60)))
    demo.session.show_event(event.id)
    assert stray.id in demo.session.assessment.warnings
    assert demo.view.section.span.duration_s == pytest.approx(before.duration_s, rel=0.1)
