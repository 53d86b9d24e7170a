"""The papers' figures, worked in the real window."""

import csv
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from seisviewer.association.detection.settings import COINCIDENCE, DetectionSettings
from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.gui.state.display import Frame
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.panels import panel as panel_module
from seisviewer.gui.views.panels.papers import picker_residuals, rescaled_range
from seisviewer.model import edits
from seisviewer.model.event import EventState
from seisviewer.model.times import SECOND, Span
from seisviewer.pipeline.detection import detect
from seisviewer.synthetic.station import synthetic_station


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """The rows of a panel's CSV."""

    def export(panel, entry="Export as CSV"):
        monkeypatch.setattr(panel_module, "choose_output", lambda *_: tmp_path / "figure.csv")
        next(action for action in panel.menu.actions() if action.text().startswith(entry)).trigger()
        with (tmp_path / "figure.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return export


def drawn(driver, panel_id):
    """Opened from the menu, and painted."""
    driver.choose(f"panel-{panel_id}")
    panel = driver.panel(panel_id)
    panel.grab()
    return panel


def select(driver, code):
    driver.session.select_station(next(row for row in driver.session.rows if row.station == code))
    driver.settle()


def choose(driver, box, text):
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    driver.settle()
    assert box.currentText() == text


def click_at(driver, plot, x, y):
    driver.click(plot, plot.position_of(Point(x, y, "")).toPoint())


def test_the_menu_groups_the_figures_by_paper_and_start_up_imports_none_of_them(empty):
    texts = [action.text() for action in empty.window.menus.menu("Panels/Paper figures").actions() if action.text()]
    assert [text.split(":")[0] for text in texts] == [*["Al-Hashmi"] * 3, *["Kim"] * 2, *["Kutlu"] * 2, "Liao", "Padhy"]
    code = "import sys, seisviewer.gui.app.window; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert [name.rpartition(".")[2] for name in modules if ".papers." in name] == ["catalogue"]


def test_each_figure_says_what_it_needs(demo):
    demo.session.commit("Clear", [replace(demo.session.committed, picks=(), origins=())])
    select(demo, "JUNP")
    needs = {
        "varimax": "three components",
        "picker-residuals": "accepted P picks",
        "declaration": "an event that Detect found",
        "composite-wadati": "P and S at 3 or more stations",
        "surface-filters": "three components",
        "surface-angles": "three components",
        "noise-ladder": "a P pick",
        "rescaled-range": "a P pick",
    }
    for panel_id, need in needs.items():
        panel = drawn(demo, panel_id)
        assert need in panel.message
        assert (panel.columns(), panel.caption.text()) == ({}, "")


def test_both_surface_wave_filters_follow_the_station_view(empty, tmp_path, exported):
    made = synthetic_station(300, magnitude=4.5, surface_waves=True, rate=20)
    (folder := tmp_path / "regional").mkdir()
    write_miniseed(made.records, folder / "one.mseed")
    write_stations(made.stations, folder / "stations.xml")
    empty.open(folder)
    empty.session.commit("Truth", [replace(made.truth, id=empty.session.event_id)])
    empty.view.detail.show(made.truth.span)
    panel = drawn(empty, "surface-filters")
    choose(empty, panel.periods, "2–20 s")
    assert "periods 2–20 s, rotated by 60° from the origin" in panel.caption.text()
    rows = exported(panel)
    for stack, name in zip(panel.stacks, ("former", "new"), strict=True):
        kept, whole = (sum(float(row[f"T {each}"]) ** 2 for row in rows) for each in (name, "original"))
        assert stack.lanes[2].note == f"{kept / whole:.0%} kept"
    empty.view.detail.show(Span(made.truth.span.start, made.truth.span.start + 30 * SECOND))
    empty.settle()
    assert len(exported(panel)) == 600
    angles = exported(drawn(empty, "surface-angles"))
    assert sum(float(row["beta_energy_share"]) for row in angles) == pytest.approx(1)
    assert float(angles[8]["beta_love_new"]) > 5 * float(angles[8]["beta_love_former"])


def test_particle_motion_names_the_surface_wave_filter_and_the_next_data_set_is_without_it(demo, demo_files, tmp_path):
    motion, before = demo.panel("particle-motion"), demo.view.display
    demo.view.start_surface_filter(SurfaceWaveFilter())
    demo.settle()
    assert motion.view.path.note == "Love/Rayleigh filter"
    demo.services.files.visit(type(demo.session.review)(), demo.session.waveforms)
    demo.services.files.come_back()
    assert (demo.view.display.frame, demo.view.display.surface_filter) == (Frame.ZRT, SurfaceWaveFilter())
    demo.open(demo_files, review=tmp_path / "next.seisviewer")
    assert demo.view.display == before
    assert motion.view.path.note == "Above 1 Hz"


def test_a_declaration_shows_the_rule_that_made_it(empty, continuous, exported):
    empty.open(continuous[0])
    session, first = empty.session, Span(continuous[1][0].time, continuous[1][0].time).padded(5, 20)
    settings = DetectionSettings(association=COINCIDENCE, threshold=6.0)
    by_trigger, by_time = (
        next(detect(session.waveforms, session.setup, each, span=first)) for each in (settings, DetectionSettings())
    )
    session.commit("Detect", [by_trigger, replace(by_time, id="by time")])
    session.show_event(by_trigger.id)
    panel = drawn(empty, "declaration")
    assert panel.caption.text().startswith("5 stations rose through 6 in the shaded 6 s (4 needed)")
    assert "other triggers" not in panel.caption.text()
    marked = [row for row in exported(panel) if row["trigger"] == "1"]
    assert len(marked) == len(by_trigger.declaration.coincidence.triggers)
    assert all(float(row["sta_lta"]) >= 6 for row in marked)
    click_at(empty, panel.stack, 1, 3.5)
    assert session.station.station == panel.stack.lanes[3].name
    session.show_event("by time")
    empty.settle()
    panel.grab()
    score = max(float(row["running_score"]) for row in exported(panel))
    assert "Declared by travel time" in panel.caption.text()
    assert f"a score of {score:.1f}, where 23 was needed" in panel.caption.text()


def test_a_point_of_the_composite_wadati_diagram_selects_its_pick_and_follows_edits(demo, truth, exported):
    later = [replace(pick, time=pick.time + 500 * SECOND, id=f"later {pick.id}") for pick in truth.picks]
    wrong = next(pick for pick in later if (pick.channel.station, pick.phase) == ("FIRS", "S"))
    other = edits.with_picks(
        replace(truth, id="other", picks=tuple(later)), [replace(wrong, time=wrong.time + 2 * SECOND)]
    )
    demo.session.commit("Add", [other])
    panel = drawn(demo, "composite-wadati")
    assert "of 2 events" in panel.caption.text()
    worst = max(exported(panel), key=lambda row: float(row["residual_s"]))
    assert (worst["outlier"], float(worst["residual_s"])) == ("1", pytest.approx(2, abs=0.1))
    click_at(demo, panel.plots[0], float(worst["p_after_t0_s"]), float(worst["s_minus_p_s"]))
    assert (demo.session.event_id, demo.session.pick_id) == ("other", wrong.id)
    demo.press("X")
    assert max(float(row["residual_s"]) for row in exported(panel)) < 1
    demo.session.commit("False", [replace(demo.session.committed, state=EventState.FALSE)])
    demo.settle()
    assert "of 1 event." in panel.caption.text()


def test_picks_accepted_unmoved_are_left_out_of_the_comparison_or_named(demo, exported, monkeypatch):
    monkeypatch.setattr(picker_residuals, "methods", lambda: ["auto", "allen"])
    unmoved, moved = demo.pick("ALDR", "P"), demo.pick("BRCH", "P")
    changed = [edits.accepted(unmoved), edits.moved(moved, moved.time + SECOND // 2)]
    demo.session.commit("Review", [edits.with_picks(demo.session.committed, changed)])
    panel = drawn(demo, "picker-residuals")
    assert panel.message == "Press Run to try every method on 1 record."
    demo.click(panel.go)
    auto = panel.table.rows[0]
    assert (auto.picked, auto.own, auto.mean_s) == (1, 0, pytest.approx(-0.5, abs=0.02))
    assert "Left out: 1 accepted unmoved" in panel.caption.text()
    click_at(demo, panel.plot, panel.figure.x[0], panel.figure.y[0])
    assert demo.session.pick_id == moved.id
    choose(demo, panel.which, "All accepted")
    assert "1 record still to run" in panel.caption.text()
    demo.click(panel.go)
    assert "* Included: 1 accepted unmoved" in panel.caption.text()
    assert panel.table.as_columns()["Method"] == ["auto *", "allen"]
    assert [(row["picked"], row["own"]) for row in exported(panel, "Export the statistics")] == [("2", "1"), ("2", "0")]
    assert [row["accepted_unmoved_from"] for row in exported(panel) if row["station"].endswith("ALDR")] == ["auto"] * 2


def test_the_noise_ladder_runs_on_the_selected_record_with_the_chosen_seed(demo, exported):
    panel = drawn(demo, "noise-ladder")
    choose(demo, panel.method, "allen")
    rows = exported(panel)
    assert [lane.name for lane in panel.stack.lanes][1:] == ["20", "10", "5", "3", "1.5"]
    assert float(rows[1]["from_your_p_s"]) == pytest.approx(0, abs=0.1)
    QTest.keyClick(panel.seed, Qt.Key.Key_Up)
    demo.settle()
    assert exported(panel) != rows
    QTest.keyClick(panel.seed, Qt.Key.Key_Down)
    demo.settle()
    assert exported(panel) == rows


def test_rescaled_range_is_worked_out_in_the_background_and_follows_the_pick(demo, exported, monkeypatch):
    threads, work = [], rescaled_range.noise_and_signal

    def noting(*arguments):
        threads.append(threading.current_thread())
        return work(*arguments)

    monkeypatch.setattr(rescaled_range, "noise_and_signal", noting)
    panel, pick = drawn(demo, "rescaled-range"), demo.pick(demo.session.station.station, "P")
    first = exported(panel)[0]
    assert float(first["signal_h"]) + float(first["signal_d"]) == pytest.approx(2)
    demo.session.select_pick(pick)
    demo.press("Shift+Left")
    assert panel.figure.signal.window.start == pick.time - SECOND // 10
    assert len(threads) == 2
    assert threading.main_thread() not in threads


def test_the_wavelet_figures_follow_the_methods_variant(demo, exported):
    scales, varimax = drawn(demo, "wavelet-scales"), drawn(demo, "varimax")
    assert len(scales.view.chart.rows) == 6
    assert scales.view.axis == demo.station_view.axis
    tuned = exported(varimax)
    (chosen,) = (row for row in tuned if row["chosen"] == "1")
    assert f"{float(chosen['window_s']):.3g} s" in varimax.caption.text()
    demo.click(next(side for variant, side in varimax.settings.switch.items() if variant == "published"))
    assert exported(varimax) != tuned


def test_the_map_shows_and_exports_an_events_other_origins(demo, exported):
    event = demo.session.committed
    far = replace(event.origin, latitude=event.origin.latitude + 2, depth_km=30.0, method="agency", id="far")
    demo.session.commit("Import", [replace(event, origins=(event.origin, far))])
    panel = demo.panel("map")
    (star,) = (point for point in panel.plot.points if point.label == "#2")
    assert panel.plot.rect().contains(panel.plot.position_of(star).toPoint())
    lowest_km = panel.plot.viewRange()[1][0]
    next(action for action in panel.menu.actions() if action.text().startswith("Zoom to all")).trigger()
    assert panel.plot.viewRange()[1][0] != lowest_km
    assert "222 km away" in star.tip
    rows = exported(panel, "Export the origins")
    assert [row["method"] for row in rows] == ["seisviewer", "agency"]
    assert float(rows[1]["deeper_km"]) == pytest.approx(30 - event.origin.depth_km)
