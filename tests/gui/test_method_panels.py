"""The curve panels, worked in the real window."""

import csv
import threading
from dataclasses import dataclass

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox

from seisviewer.gui.base.theme import DARK
from seisviewer.gui.state.view_state import Pointer
from seisviewer.gui.views.panels import panel as panel_module
from seisviewer.gui.views.panels.methods import catalogue, method_runner
from seisviewer.gui.views.panels.methods.catalogue import method_panels
from seisviewer.gui.views.panels.methods.controls import ParameterPopover
from seisviewer.gui.views.panels.methods.task import Task
from seisviewer.model.parameters import parameter
from seisviewer.model.times import SECOND, Span, parse_iso_time
from seisviewer.picking import registry
from seisviewer.picking.method import Curve, Method, Preset, Result, Variant

SAMPLE = SECOND // 100
CURVE_PANELS = ("gamma", "dimension", "rectilinearity", "tc", "characteristic", "likelihood")


def select(driver, code):
    driver.session.select_station(next(row for row in driver.session.rows if row.station == code))
    driver.settle()


def curves(panel):
    return {line.name: line.curve for row in panel.view.chart.rows for line in row.lines}


def bar(view, name, share=0.5):
    """A point of a window's bar."""
    window = view.windows[name]
    return QPoint(round(view.axis.x_of(window.start + round(share * (window.end - window.start)))), view.line_px + 6)


@pytest.fixture
def runs(monkeypatch):
    """Every task that is carried out, with its thread."""
    done, run = [], Task.run

    def noting(task):
        done.append((task, threading.current_thread()))
        return run(task)

    monkeypatch.setattr(Task, "run", noting)
    return done


def test_each_curve_panel_lines_up_with_the_traces_and_picks_the_true_p(demo, truth):
    demo.window.docks.choose("Methods")
    true_p = next(pick.time for pick in truth.picks if (pick.station_id, pick.phase) == (demo.session.station, "P"))
    for panel_id in CURVE_PANELS:
        view = demo.panel(panel_id).view
        assert view.axis == demo.station_view.axis
        assert view.mapToGlobal(QPoint()).x() == demo.station_view.mapToGlobal(QPoint()).x()
        assert view.chart.picks["P"] == pytest.approx(true_p, abs=10 * SAMPLE), panel_id
    assert demo.window.height() == 768


def test_every_panel_draws_every_kind_of_station_and_names_its_controls(demo):
    demo.window.docks.choose("Methods")
    demo.services.state.choose_theme(DARK)
    for code in ("IVYS", "JUNP"):
        select(demo, code)
        demo.press("Home")
        for kind in method_panels(demo.services.state, demo.services.method_runner):
            panel = demo.panel(kind.id)
            assert panel.hint.text()
            assert bool(panel.columns()) != ((code, kind.id) in {("JUNP", "tc"), ("JUNP", "particle-motion")})
            for control in panel.findChildren((QAbstractButton, QComboBox)):
                assert (control.toolTip() and control.accessibleName()) or not control.isVisible()
    assert "T_c needs three components" in demo.panel("tc").view.message
    assert "JUNP has only HHZ" in demo.panel("particle-motion").view.message


def test_only_visible_panels_compute_off_the_gui_thread_and_share_their_runs(demo, runs):
    demo.window.docks.by_id["why"].close()
    demo.panel("gamma")
    assert {(task.analysis.name, task.data_window.station_id) for task, _ in runs} == {
        ("fractal", demo.session.station)
    }
    assert threading.main_thread() not in {thread for _, thread in runs}
    count = len(runs)
    assert "D" in curves(demo.panel("dimension"))
    for panel_id in ("gamma", "dimension"):
        assert "P search" in demo.view.shading
        demo.window.docks.by_id[panel_id].close()
    select(demo, "FIRS")
    assert (len(runs), demo.view.shading) == (count, {})


def test_quick_changes_of_station_end_on_the_last_and_the_cache_stays_bounded(demo, monkeypatch):
    monkeypatch.setattr(method_runner, "_MOST_RUNS", 3)
    demo.window.docks.by_id["why"].close()
    panel = demo.panel("characteristic")
    for _ in range(5):
        demo.press("Down")
    demo.press("Down", "Down", "Up")
    assert panel.view.chart.picks["P"] == pytest.approx(
        demo.pick(demo.session.station.station, "P").time, abs=SECOND / 5
    )
    assert len(panel.runner.outcomes) == 3


def test_the_fit_follows_the_pointer_and_matches_the_curve(demo):
    panel = demo.panel("dimension")
    view, curve = panel.view, curves(panel)["D"]
    index = round((demo.pick("ALDR", "S").time - curve.start) / SECOND / curve.step_s)
    time = curve.start + round(index * curve.step_s * SECOND)
    demo.view.point_at(Pointer(time, demo.session.station))
    demo.view.point_at(None)
    assert 2 - view.card.fits[0].line.slope == pytest.approx(curve.values[index])

    point = view.rows_area.center().toPoint()
    demo.hover(view, point)
    assert view.card.window.end == pytest.approx(view.axis.time_at(point.x()), abs=2 * SAMPLE)
    assert panel.band.height() > 80
    assert not panel.band.geometry().intersects(view.geometry())


def test_the_switch_and_parameters_are_shared_by_a_methods_panels(demo):
    gamma, dimension = demo.panel("gamma"), demo.panel("dimension")
    tuned = dimension.view.card.window.duration_s
    demo.click(gamma.settings.switch[Variant.PUBLISHED])
    assert dimension.settings.switch[Variant.PUBLISHED].isChecked()
    assert dimension.view.chart.opinions[0].task.variant == Variant.PUBLISHED
    assert gamma.view.card.window.duration_s == pytest.approx(gamma.view.chart.span.duration_s / 8, abs=0.02)

    demo.click(gamma.settings.switch[Variant.TUNED])
    demo.click(gamma.settings.parameters)
    popover = gamma.findChild(ParameterPopover)
    assert all(box.toolTip() and box.accessibleName() for box in popover.findChildren(QAbstractSpinBox))
    popover.form.editors["dimension_window_s"].setValue(2)
    demo.settle()
    assert dimension.view.card.window.duration_s == pytest.approx(2)
    assert dimension.settings.parameters.text().endswith("●")
    demo.click(popover.reset)
    popover.close()
    assert dimension.view.card.window.duration_s == pytest.approx(tuned)

    gamma.settings.distance_class.activated.emit(1 + list(Preset).index(Preset.REGIONAL))
    demo.settle()
    assert dimension.view.card.window.duration_s > tuned
    assert dimension.view.searches["P"].duration_s > 5


def test_dragging_p_in_the_tc_panel_moves_the_pick_and_recomputes(demo):
    panel = demo.panel("tc")
    view, before, own_p = panel.view, curves(panel)["I_c"].values, panel.view.chart.picks["P"]
    start = demo.marker(view, demo.pick("ALDR", "P"))
    demo.drag(view, start, start + QPoint(60, 0))
    assert view.windows["P-window"].start == demo.pick("ALDR", "P").time > own_p + 10 * SAMPLE
    assert not np.allclose(before[:200], curves(panel)["I_c"].values[:200], equal_nan=True)
    assert view.chart.picks["P"] == own_p
    assert {"Cf", "P score", "CT"} <= set(curves(demo.panel("rectilinearity")))


def test_tc_windows_move_resize_and_reset_without_touching_a_pick(demo):
    panel = demo.panel("tc")
    view, event, chosen, pixel = panel.view, demo.session.committed, panel.view.windows, panel.view.axis.pixel
    start = bar(view, "S-window")
    demo.drag(view, start, start + QPoint(50, 0))
    moved = view.chart.windows["S-window"]
    assert moved == pytest.approx([edge + 50 * pixel for edge in chosen["S-window"]], abs=SAMPLE)

    start = bar(view, "P-window", 1)
    demo.drag(view, start, start + QPoint(30, 0))
    p_window = chosen["P-window"]
    assert view.chart.windows["P-window"] == pytest.approx((p_window.start, p_window.end + 30 * pixel), abs=SAMPLE)
    assert demo.view.shading["S-window"] == moved

    start = bar(view, "S-window")
    demo.drag(view, start, start - QPoint(900, 0), release=False)
    assert p_window.start < view.windows["S-window"].start < moved.start
    demo.press("Escape")
    demo.release(view, start)
    assert view.windows["S-window"] == moved

    demo.click(panel.release)
    assert (view.windows, demo.session.committed, panel.release.isVisible()) == (chosen, event, False)


def test_a_pick_off_screen_is_named_at_the_edge_and_a_click_goes_there(demo):
    panel = demo.panel("likelihood")
    view = panel.view
    p, s = view.chart.picks["P"], view.chart.picks["S"]
    demo.view.detail.show(Span(p - SECOND, s - SECOND))
    (caption,) = [caption for caption in panel.captions.captions() if caption.text.startswith("S")]
    assert caption.text == "S +0.00 ✓ ▸"
    demo.click(view, caption.box.center().toPoint())
    assert demo.view.detail.centre == s


def test_curves_export_as_csv_on_one_time_column(demo, tmp_path, monkeypatch):
    panel, path = demo.panel("dimension"), tmp_path / "curves.csv"
    monkeypatch.setattr(panel_module, "choose_output", lambda *_: path)
    panel.menu.actions()[0].trigger()
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    curve, with_d = curves(panel)["D"], [row for row in rows if row["D"]]
    assert list(rows[0]) == ["time", "seconds", "D", "P score"]
    assert [float(row["D"]) for row in with_d] == pytest.approx(curve.values)
    assert parse_iso_time(with_d[0]["time"]) == pytest.approx(curve.start, abs=1000)


def test_continuous_data_is_analysed_in_a_window_round_the_view(empty, continuous, runs):
    folder, (_, true, _) = continuous
    empty.open(folder)
    assert empty.session.committed is None
    p = next(pick.time for pick in true.picks if (pick.station_id, pick.phase) == (empty.session.station, "P"))
    empty.view.detail.place(p, length=20 * SECOND)
    view = empty.panel("characteristic").view
    assert view.chart.span.duration_s == pytest.approx(120)
    assert view.chart.picks["P"] == pytest.approx(p, abs=10 * SAMPLE)
    assert len(runs) == 1
    empty.view.detail.pan(400 * SECOND)
    empty.settle()
    assert view.chart.span.holds(empty.view.detail.centre)


@dataclass(frozen=True)
class Loudness:
    power: int = parameter(2, "Power", low=-1)


def _loudness(motion, parameters, given):
    if parameters.power < 0:
        raise ValueError("<b>negative</b>")
    odd = Curve(motion.start, 1.0, np.array([np.nan, np.inf, -3.0]))
    loudness = Curve(motion.start, 1 / motion.rate, motion.samples[0] ** parameters.power)
    return Result(curves={"loudness": loudness, "odd": odd, "empty": Curve(motion.start, 1.0, np.empty(0))})


def test_a_plug_in_gets_a_panel_that_survives_its_failures(new_window, demo_files, monkeypatch):
    plug_in = Method("loud", "Loudness", lambda variant, preset: Loudness(), _loudness)
    for module in (registry, catalogue):
        monkeypatch.setattr(module, "plugins", lambda: {"loud": plug_in})
    driver = new_window()
    driver.open(demo_files)
    panel = driver.panel("picker-loud")
    assert list(curves(panel)) == ["loudness", "odd"]
    assert panel.settings.switch[Variant.PUBLISHED].isHidden()
    driver.services.method_runner.edit("loud", frozenset({(Preset.LOCAL, "power", -1)}))
    driver.settle()
    assert panel.view.message.endswith("loud failed: <b>negative</b>.")
