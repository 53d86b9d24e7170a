from dataclasses import dataclass, replace

import pytest
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from seisviewer.association.detection.settings import THESIS, DetectionSettings
from seisviewer.gui.base.parameter_form import ParameterForm, number_text
from seisviewer.model.event import Origin
from seisviewer.model.parameters import parameter
from seisviewer.model.velocity import Layer, VelocityModel


def on_show(dialog):
    return [name for form in dialog.forms for name, editor in form.editors.items() if editor.isVisible()]


def test_detect_says_what_it_searches_and_folds_away_the_rest(empty, continuous, monkeypatch):
    empty.open(continuous[0])
    empty.press("Ctrl+D")
    dialog = empty.dialog()
    assert dialog.plan.text().startswith("Searches 5 stations, ")
    assert "by travel time" in dialog.plan.text()
    assert "no ML" not in dialog.plan.text()
    assert on_show(dialog) == ["method", "min_stations", "min_score"]
    empty.click(dialog.more.toggle)
    assert on_show(dialog)[3:] == ["association", "chunk_minutes"]
    dialog.preset.setCurrentText("thesis")
    assert "by coincidence" in dialog.plan.text()
    assert set(on_show(dialog)) == set(DetectionSettings.__dataclass_fields__) - {"min_score"}
    dialog.forms[0].editors["threshold"].setValue(9)
    dialog.forms[2].editors["dead_s"].setValue(3)
    assert dialog.preset.currentIndex() == -1
    empty.click(dialog.more.toggle)
    assert dialog.more.toggle.text() == "More settings (9 changed)"
    monkeypatch.setattr(empty.services.detecting, "detect", (asked := []).append)
    empty.click(dialog.go)
    assert asked == [replace(THESIS, threshold=9.0, dead_s=3.0)]


def test_without_coordinates_detect_and_the_load_report_say_so(empty, continuous):
    empty.open(continuous[0] / "all.mseed")
    empty.choose("load-report")
    assert "Warnings (5)\nstations with waveforms but no coordinates" in empty.dialog().text.toPlainText()
    empty.dialog().reject()
    empty.choose("detect")
    dialog = empty.dialog()
    assert "by coincidence.\nThere are no coordinates for 5 stations." in dialog.plan.text()
    assert "no ML" in dialog.plan.text()
    assert on_show(dialog) == ["method", "min_stations", "threshold"]
    dialog.forms[1].editors["association"].setCurrentText("travel time")
    empty.click(dialog.go)
    assert dialog.isVisible()
    assert "needs coordinates" in dialog.message.text()


def test_the_load_report_leads_with_faults_by_cause_and_lists_all_on_request(empty, demo_files):
    (demo_files / "more").mkdir()
    for number in range(6):
        (demo_files / "more" / f"{number}.sac").touch()
    empty.open(demo_files)
    empty.choose("load-report")
    dialog = empty.dialog()
    text = dialog.text.toPlainText()
    assert text.count(str(demo_files)) == 1
    assert "Skipped (6)\nis empty\nmore/0.sac; more/1.sac; more/2.sac and 3 more\nRead (" in text
    dialog.everything.click()
    assert all(f"more/{number}.sac\n" in dialog.text.toPlainText() for number in range(6))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (8 / 3, "2.667"),
        (-0.0, "0"),
        (0.00189, "0.00189"),
        (38.12345, "38.12345"),
        (600.0, "600"),
        (1e-7 / 3, "0.00000003333"),
    ],
)
def test_numbers_in_fields_are_short(value, text):
    assert number_text(value) == text


@dataclass(frozen=True)
class Speeds:
    vs: float = parameter(8 / 3, "Vs", unit="km/s")
    vp: float = parameter(12.0, "Vp", unit="km/s", high=10)
    top: float = parameter(-0.0, "Top", low=-9)


def test_a_form_changes_only_what_was_typed(empty, qtbot):
    qtbot.addWidget(form := ParameterForm(Speeds()))
    with qtbot.waitActive(form):
        form.show()
        form.activateWindow()
    assert [editor.text() for editor in form.editors.values()] == ["2.667 km/s", "12 km/s", "0"]
    form.editors["vs"].setFocus()
    empty.press("Return", "Tab", "Tab", "3", "Return")
    assert form.value == Speeds(top=3.0)


def test_a_corner_of_none_can_be_typed_over_and_back(demo):
    demo.choose("custom-band")
    form = demo.dialog().fields
    assert form.editors["high_hz"].text() == "none"
    demo.press("Tab", "8", "Tab")
    assert form.value.high_hz == 8
    demo.press("Shift+Tab", "0", "Tab")
    assert (form.value.high_hz, form.editors["high_hz"].text()) == (0, "none")


def test_the_model_keeps_the_exact_value_of_a_cell_that_was_not_edited(demo):
    model = VelocityModel("Thirds", (Layer(-0.0, 4.8, 8 / 3), Layer(5.0, 6.0, 10 / 3)))
    demo.choose("velocity-model")
    dialog = demo.dialog()
    dialog.show_model(model)
    assert [dialog.table.item(0, column).text() for column in range(3)] == ["0", "4.8", "2.667"]
    dialog.table.item(1, 2).setText("3,4")
    assert dialog.model().layers == (model.layers[0], Layer(5.0, 6.0, 3.4))


def test_typing_starts_in_the_first_field_and_the_buttons_come_last(demo):
    demo.choose("edit-event")
    dialog = demo.dialog()
    first = QApplication.focusWidget()
    assert first.accessibleName() == "Name"
    QTest.keyClicks(first, "a b")
    assert dialog.isVisible()
    demo.press("Shift+Tab")
    assert dialog.buttons.isAncestorOf(QApplication.focusWidget())


def test_split_counts_the_picks_that_fit_an_origin_without_residuals(demo):
    event = demo.session.committed
    ours = event.origin
    bare = Origin(ours.time, latitude=ours.latitude, longitude=ours.longitude, depth_km=ours.depth_km)
    demo.session.commit("Import", [replace(event, origins=(bare,), magnitudes=())])
    demo.choose("split-event")
    fitting = int(demo.dialog().outcome.text().split()[2])
    assert fitting >= len(event.picks) - 3


def test_the_data_centre_dialog_counts_the_folded_codes(empty):
    empty.choose("fdsn")
    dialog = empty.dialog()
    assert not dialog.codes["Networks"].isVisible()
    dialog.codes["Networks"].setText("GE")
    assert dialog.more.toggle.text().endswith("(1 changed)")
