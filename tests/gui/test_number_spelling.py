"""No number in the window or its report is spelled as only a computer would."""

import re
from dataclasses import replace

import pytest
from lxml import html
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QHelpEvent
from PyQt6.QtWidgets import QApplication, QComboBox, QTableView, QTextBrowser, QToolTip, QWidget

from seisviewer.gui.views.common.plot import Plot
from seisviewer.model.event import Ellipse, Magnitude, Origin, StationMagnitude
from seisviewer.model.mechanism import Mechanism, NodalPlane
from tests.gui.test_reports import ask_for_report

# A negative zero, a full turn for north, and a float as Python prints it.
UGLY = re.compile(r"(?<![\w.:])[-−]0(\.0+)?(?!\.?\d)|\b360[°/]|\d\.\d{7}")


def shown_texts(window, painted):
    """What is painted, and every label, tooltip, list entry and cell of what is in sight."""
    window.grab()
    yield from painted
    for widget in filter(QWidget.isVisible, window.findChildren(QWidget)):
        middle = widget.rect().center()
        QApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, middle, widget.mapToGlobal(middle)))
        yield from (QToolTip.text(), widget.toolTip(), str(widget.property("text")))
        if isinstance(widget, QTextBrowser):
            yield widget.toPlainText()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, Plot):
            yield from (point.tip for point in widget.points)
        elif isinstance(widget, QTableView):
            model, roles = widget.model(), (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole)
            cells = [model.index(row, n) for row in range(model.rowCount()) for n in range(model.columnCount())]
            yield from (str(cell.data(role)) for cell in cells for role in roles)


@pytest.fixture
def awkward(demo):
    """Every figure rounds to zero from below, or to north from the west, or has endless decimals."""
    event, stations = demo.session.committed, demo.session.assessment.places
    station, place = next(iter(stations.items()))
    origin = Origin(
        event.origin.time,
        place.latitude + 0.1,
        place.longitude - 0.0003,
        depth_km=-0.02,
        depth_error_km=8 / 3,
        ellipse=Ellipse(8 / 3, 1 / 3, 359.8, 0.68),
        rms_s=1 / 3,
    )
    magnitude = Magnitude(-0.002, "Mw", 1 / 3, (StationMagnitude(station, -0.002),), origin.id)
    mechanism = Mechanism(NodalPlane(359.8, 200 / 3, -0.2), quality="A")
    demo.session.commit("Odd", [replace(event, origins=(origin,), magnitudes=(magnitude,), mechanisms=(mechanism,))])
    demo.session.select_station(station)
    demo.settle()
    assert 359.5 < demo.session.assessment.bearings[station].back_azimuth_deg < 360
    return demo


def test_no_panel_shows_a_negative_zero_a_full_turn_or_a_raw_float(awkward, painted):
    window, texts = awkward.window, set()
    awkward.view.adjust(frame="ZRT")
    for panel in window.docks.by_id:
        awkward.panel(panel)
        texts |= set(shown_texts(window, painted))
    awkward.choose("layout-Catalogue")
    texts |= set(shown_texts(window, painted))
    assert any("back azimuth" in text for text in painted)
    assert any("strike 0°" in text for text in texts)
    assert sorted(filter(UGLY.search, texts)) == []


def test_nor_does_the_velocity_model_or_the_report(awkward, painted, tmp_path, monkeypatch):
    model = awkward.session.setup.model
    layers = (model.layers[0]._replace(vs=8 / 3), *model.layers[1:])
    awkward.services.relocating.change_setup("Model", model=replace(model, layers=layers))
    awkward.choose("velocity-model")
    texts = set(shown_texts(awkward.dialog(), painted))
    awkward.dialog().reject()
    awkward.click(ask_for_report(awkward, tmp_path / "r.html", monkeypatch).go)
    texts |= set(html.parse(tmp_path / "r.html").xpath("//body//text()[not(ancestor::style)]"))
    assert any("towards 0°" in text for text in texts)
    assert sorted(filter(UGLY.search, texts)) == []
