from dataclasses import replace

import pytest

from seisviewer.batch.review_file import write_review
from seisviewer.formats.first_motions import read_first_motions
from seisviewer.formats.picks.registry import FORMATS, read_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.formats.tables import write_columns
from seisviewer.gui.views.common.points import Shape
from seisviewer.gui.views.panels.mechanism import panel as panel_module
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Polarity
from seisviewer.pipeline.mechanism import focal_solution
from seisviewer.source.mechanism.double_couple import kagan_angle_deg
from seisviewer.source.mechanism.solver import solve
from tests.mechanism.sources import STYLES, picked_event

OBLIQUE = STYLES["oblique reverse"]


@pytest.fixture
def opened(empty, tmp_path):
    def open_events(events, setup):
        write_review(tmp_path / "r.seisviewer", events, setup, [])
        empty.open(review=tmp_path / "r.seisviewer")
        return empty

    return open_events


@pytest.fixture
def window(opened):
    event, setup = picked_event(OBLIQUE)
    return opened([event], setup)


def point_of(panel, station):
    return next(point for point in panel.plot.points if point.tip.startswith(f"SY.{station}:"))


def is_current(panel, session):
    return panel.solution.mechanisms == focal_solution(session.shown, session.setup).mechanisms


@pytest.mark.parametrize("at_once", [80, 0], ids=["at once", "in the background"])
def test_a_click_selects_a_pick_and_flipping_it_updates_the_solution(window, monkeypatch, at_once):
    monkeypatch.setattr(panel_module, "_SOLVED_AT_ONCE", at_once)
    panel = window.panel("mechanism")
    before = panel.solution.mechanisms[0]
    assert kagan_angle_deg(before.plane, OBLIQUE) <= before.uncertainty_deg
    assert f"Quality {before.quality}" in panel.text.toPlainText()
    window.click(panel.plot, panel.plot.position_of(point_of(panel, "S01")).toPoint())
    pick = window.pick("S01", "P")
    assert window.session.selected_pick == pick
    window.press("D" if pick.polarity is Polarity.UP else "U")
    assert "Disagrees" in point_of(panel, "S01").tip
    assert panel.solution.mechanisms[0].misfit > before.misfit
    assert is_current(panel, window.session)
    window.press("X")
    assert panel.solution.mechanisms[0].polarity_count == 35
    window.press("Ctrl+Z", "Ctrl+Z")
    assert panel.solution.mechanisms[0] == before


def test_the_rays_follow_a_dragged_pick(demo):
    panel = demo.panel("mechanism")
    before, start = panel.solution.first_motions, demo.marker(demo.section, demo.pick("ALDR", "P"))
    end = start + type(start)(3, 0)
    demo.drag(demo.section, start, end, release=False)
    assert panel.solution.first_motions != before
    demo.release(demo.section, end)
    assert is_current(panel, demo.session)


def test_too_few_give_the_reason_and_the_unread_can_be_chosen(opened):
    event, setup = picked_event(OBLIQUE, count=8)
    window = opened(
        [replace(event, picks=(replace(event.picks[0], polarity=Polarity.UNKNOWN), *event.picks[1:]))], setup
    )
    panel = window.panel("mechanism")
    assert "Needs 8 P first motions; has 7." in panel.text.toPlainText()
    assert point_of(panel, "S01").shape is Shape.CROSS
    window.click(panel.plot, panel.plot.position_of(point_of(panel, "S01")).toPoint())
    window.press("U")
    assert panel.solution.mechanisms[0].polarity_count == 8


def test_an_imported_mechanism_is_compared_and_its_text_stays_text(opened):
    event, setup = picked_event(OBLIQUE)
    panel = opened([replace(event, mechanisms=(Mechanism(OBLIQUE, method="<b>X"),))], setup).panel("mechanism")
    apart = kagan_angle_deg(panel.solution.mechanisms[0].plane, OBLIQUE)
    assert f"imported (<b>X): 254/60/46, {apart:.0f}° from this" in panel.text.toPlainText()


def test_nothing_is_solved_while_it_is_hidden_and_an_export_is_still_current(window, monkeypatch, tmp_path):
    window.panel("mechanism")
    window.panel("map")
    with monkeypatch.context() as patch:
        patch.setattr(panel_module, "focal_solution", lambda *_: pytest.fail("solved while hidden"))
        window.session.select_pick(window.pick("S01", "P"))
        window.press("X")
    window.services.exporting.export(tmp_path / "out.xml", FORMATS["quakeml"], Selection.EVERYTHING)
    window.settle()
    exported = read_events(tmp_path / "out.xml")[0].mechanisms
    assert exported == window.panel("mechanism").solution.mechanisms
    assert exported[0].polarity_count == 35


def test_its_table_is_one_that_the_command_reads(window, tmp_path):
    panel = window.panel("mechanism")
    write_columns(tmp_path / "t.csv", panel.columns())
    again = solve(read_first_motions(tmp_path / "t.csv", [])["quake"])
    assert kagan_angle_deg(again.mechanisms[0].plane, panel.solution.mechanisms[0].plane) < 6
