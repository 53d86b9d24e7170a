"""Exporting some of the events, and sending them through another program."""

from dataclasses import replace

import pytest
from PyQt6.QtWidgets import QFileDialog

from seisviewer.formats.picks.registry import read_events
from seisviewer.model.event import OWN_METHOD, EventState
from seisviewer.pipeline import solution
from tests.formats.runs.programs import write_results
from tests.gui.catalogue import write_catalogue


@pytest.fixture
def catalogue(empty, tmp_path):
    """Of six events, the first two are confirmed, and the second to the fourth selected."""
    tables = write_catalogue(tmp_path / "tables", 6)
    empty.open(tables / "picks.csv", stations=tables / "stations.csv", model=tables / "slow.csv")
    events = [solution.relocated(event, empty.session.setup) for event in empty.session.review.events()]
    empty.session.commit("Locate", events)
    empty.session.commit("Confirm", [replace(event, state=EventState.CONFIRMED) for event in events[:2]])
    empty.window.services.state.selection.select(event.id for event in events[1:4])
    empty.settle()
    return empty


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("The whole review (6 events)", range(6)),
        ("Confirmed only (2 events)", [0, 1]),
        ("The selection (3 events)", [1, 2, 3]),
        ("Confirmed in the selection (1 event)", [1]),
    ],
)
def test_only_the_chosen_events_are_written(catalogue, tmp_path, monkeypatch, text, numbers):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (str(tmp_path / "out.xml"), ""))
    catalogue.press("Ctrl+E")
    dialog = catalogue.dialog()
    assert dialog.scope.currentText() == "The selection (3 events)"
    dialog.scope.setCurrentIndex(dialog.scope.findText(text))
    catalogue.click(dialog.go)
    names = [summary.name for summary in catalogue.session.review.in_time_order()]
    assert [event.name for event in read_events(tmp_path / "out.xml")] == [names[number] for number in numbers]


def test_a_run_goes_into_a_new_folder_and_its_results_come_back_behind_our_origins(catalogue, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *asked: str(tmp_path / "tables"))
    catalogue.press("Ctrl+E")
    dialog = catalogue.dialog()
    dialog.format.setCurrentText("hypoDD run folder")
    dialog.scope.setCurrentIndex(dialog.scope.findData("one"))
    catalogue.settle()
    assert "Nothing can be written: hypoDD relocates events against each other" in dialog.losses.toPlainText()
    dialog.scope.setCurrentIndex(dialog.scope.findData("selected"))
    catalogue.click(dialog.go)
    run, review = tmp_path / "tables/hypodd-run", catalogue.session.review
    assert any(str(run) in text for text in catalogue.notices)
    before = list(review.events())
    write_results(run, [replace(event.origin, depth_km=3.0) for event in before[1:4]])
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *asked: ([str(run / "hypoDD.reloc")], ""))
    catalogue.press("Ctrl+I")
    after = list(review.events())
    assert [event.picks for event in after] == [event.picks for event in before]
    methods = [[origin.method for origin in event.origins] for event in after]
    assert methods == [[OWN_METHOD], *[[OWN_METHOD, "hypoDD"]] * 3, [OWN_METHOD], [OWN_METHOD]]
