"""Nothing in the window is cut into something else, or covered."""

import re
from dataclasses import replace
from itertools import combinations

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFontMetrics
from PyQt6.QtWidgets import QApplication, QCheckBox, QVBoxLayout, QWidget

from seisviewer.gui.base.theme import DARK
from seisviewer.gui.base.widgets import elided
from seisviewer.gui.views.common.points import symbol_box
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.model import edits
from seisviewer.model.event import Magnitude
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.times import SECOND
from seisviewer.report.canvas import Canvas, new_figure, report_style
from seisviewer.report.catalogue_plots import catalogue_map


def delay(driver, seconds, *names):
    picks = [driver.pick(*name.split()) for name in names]
    late = [replace(pick, time=pick.time + round(seconds * SECOND), auto_time=None) for pick in picks]
    driver.session.commit_picks("Mispick", edits.with_picks(driver.session.committed, late))
    driver.settle()


@pytest.mark.parametrize(
    ("text", "allowed"),
    [
        ("+10.52", {"…"}),
        ("1,234 km", {"…"}),
        ("17:04:06.39", {"…"}),
        ("t₀ 20.36±0.15 s", {"…", "t…", "t₀…"}),
        ("at 2.5 ± 0.25 km", {"…", "a…", "at…"}),
        ("M −0.52, in 12 min", {"…", "M…", "M −0.52,…", "M −0.52, i…", "M −0.52, in…"}),
    ],
)
def test_a_number_is_shown_whole_or_not_at_all(qtbot, text, allowed):
    metrics = QFontMetrics(QApplication.font())
    shown = {elided(metrics, text, width) for width in range(metrics.horizontalAdvance(text) + 5)}
    assert text in shown
    assert shown - {text} <= allowed


def test_the_pick_table_holds_a_large_residual_without_scrolling_sideways(demo, painted):
    delay(demo, 10.52, "MAPL S")
    table = demo.panel("picks").table
    table.show_selected(demo.pick("MAPL", "S").id)
    demo.settle()
    table.grab()
    assert any(re.fullmatch(r"\+10\.5\d", text) for text in painted)
    assert table.horizontalScrollBar().maximum() == 0
    assert table.isColumnHidden(len(table.columns) - 1)
    dock = demo.window.docks.by_id["picks"]
    dock.setFloating(True)
    dock.resize(900, 400)
    demo.settle()
    assert not table.isColumnHidden(len(table.columns) - 1)


def test_a_cut_cell_has_its_whole_in_the_tooltip_and_a_wrapped_one_is_not_cut(qtbot):
    reason = "too little above the noise or coda before P"
    columns = [
        Column("Cut", "", "0" * 12, lambda row: row),
        Column("Wrapped", "", "0" * 12, lambda row: row, wraps=True),
        Column("Far", "", "0" * 14, lambda row: "12345678901.25", numeric=True),
    ]
    qtbot.addWidget(table := TableView("Reasons", columns, str))
    table.resize(260, 200)
    table.show_rows([reason, "clipped"])
    table.show()
    table.grab()
    assert table.shown_text(0, 0).endswith("…")
    assert reason in table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert table.rowHeight(0) > 2 * table.fontMetrics().height() > table.rowHeight(1)
    assert table.columnViewportPosition(2) < table.viewport().width()
    assert table.shown_text(0, 2) == "…"


@pytest.mark.parametrize("panel_id", ["map", "residuals", "wadati"])
def test_labels_cover_no_point_and_no_other_label(demo, panel_id):
    stations = [station.station for station in demo.session.rows]
    delay(demo, 1.0, *(f"{station} S" for station in stations[4:8]))
    plot = demo.panel(panel_id).plot
    plot.grab()
    boxes = [box.adjusted(1, 1, -1, -1) for _, box in plot.labels]
    symbols = [symbol_box(point, plot.position_of(point)) for point in plot.points]
    assert len(boxes) >= 3
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    assert not any(box.intersects(symbol) for box in boxes for symbol in symbols)


def test_the_beach_ball_covers_no_label(demo):
    panel, event = demo.panel("map"), demo.session.committed
    demo.session.commit("Mechanism", [replace(event, mechanisms=(Mechanism(NodalPlane(0, 45, 90), quality="A"),))])
    for height in range(600, 770, 24):
        demo.window.resize(1366, height)
        demo.settle()
        panel.plot.grab()
        ball = panel.plot.position_of(panel.plot.points[-1]) + panel.ball_offset
        assert not any(box.adjusted(-10, -10, 10, 10).contains(ball) for _, box in panel.plot.labels)


@pytest.mark.parametrize(("panel_id", "ceiling_s"), [("residuals", 1), ("wadati", 15)])
def test_a_wild_pick_waits_at_the_edge_instead_of_flattening_the_rest(demo, panel_id, ceiling_s):
    delay(demo, 60, "MAPL S")
    plot = demo.panel(panel_id).plot
    plot.grab()
    assert plot.viewRange()[1][1] < ceiling_s
    assert any(re.search(r"MAPL.* \+?[56]\d\.\d s", text) for text, _ in plot.labels)
    demo.click(plot, plot.position_of(max(plot.points, key=lambda point: point.y)).toPoint())
    assert demo.session.pick_id == demo.pick("MAPL", "S").id


def test_a_teleseism_has_distances_in_degrees_and_no_wadati_line(demo):
    event = demo.session.committed
    far = replace(event.origin, latitude=event.origin.latitude - 80, method="", arrivals=())
    demo.session.commit("Far", [replace(event, origins=(far,))])
    wadati = demo.panel("wadati")
    assert "no one Vp/Vs" in wadati.plot.message
    assert not wadati.reject.isVisible()
    assert [point.x for point in demo.panel("travel-times").plot.points] == pytest.approx([80] * 28, abs=1)


def test_stations_without_an_amplitude_stay_listed_when_their_reasons_are_forgotten(demo):
    event = demo.session.committed
    lacking = event.amplitudes[0].channel.station_id
    others = tuple(each for each in event.amplitudes if each.channel.station_id != lacking)
    demo.session.commit("Fewer", [replace(event, amplitudes=others)])
    notes = {row.station: row.note for row in demo.panel("magnitude").table.rows}
    assert "Measure says why" in notes[lacking]


def test_one_epicentre_gets_no_section_line(demo):
    demo.choose("layout-Catalogue")
    assert demo.panel("depth-section").plot.message == "Draw a section on the map."


def test_an_imported_magnitude_is_shown_first_and_its_amplitudes_are_not_denied(demo):
    demo.session.commit("Import", [replace(demo.session.committed, magnitudes=(Magnitude(1.8, agency="ABC"),))])
    panel = demo.panel("magnitude")
    assert "ML 1.80 (ABC)" in panel.shown.currentText()
    panel.show_magnitude("ML")
    demo.settle()
    assert panel.table.rows[0].reading
    assert "no amplitudes" not in panel.note.text()


def test_the_key_of_the_reports_map_lies_outside_it(demo):
    with report_style():
        figure = new_figure(180, 120)
        catalogue_map(demo.services.state.listing.every, demo.session.setup, None).draw(Canvas(figure, 0, 0, 180, 120))
        (axes,) = figure.axes
        key = axes.get_legend().get_window_extent()
    assert axes.bbox.y1 <= key.y0 < key.y1 <= figure.bbox.y1


def test_an_unticked_box_can_be_seen_in_the_dark_theme(empty, qtbot):
    empty.view.set_theme(DARK)
    qtbot.addWidget(holder := QWidget())
    QVBoxLayout(holder).addWidget(QCheckBox())
    image = holder.grab().toImage()
    greys = [image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())]
    assert max(greys) > greys[0] + 40
