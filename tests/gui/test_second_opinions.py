"""“Why this pick?”, the four curves, and the windows in which the panels search."""

from dataclasses import replace

import pytest
from PyQt6.QtCore import QPoint

from seisviewer.model import edits
from seisviewer.model.evidence import Evidence, MissingPick, Refinement, Rival, Rule
from seisviewer.model.pick import MANUAL, Status
from seisviewer.model.times import SECOND, Span
from seisviewer.picking.choice import REASONS
from seisviewer.picking.second_opinion import PAPER_METHODS
from tests.gui.test_method_panels import SAMPLE, select
from tests.gui.test_method_panels_views import cell


def put(driver, pick):
    driver.session.commit("Set", [edits.with_picks(driver.session.committed, [pick])])
    driver.session.select_pick(pick)
    driver.settle()


def remove(driver, pick, **changes):
    driver.session.commit("Remove", [replace(edits.without_picks(driver.session.committed, {pick.id}), **changes)])
    driver.settle()


def drawn(panel):
    return {mark.label: mark.time for pane in panel.plot.panes for mark in pane.marks}


def signs(panel):
    return "".join(mark.text()[:1] for mark in panel.marks.values())


def test_why_draws_what_was_stored_and_says_when_the_pick_has_moved(demo):
    panel, p = demo.window.docks.by_id["why"].panel, demo.pick("FIRS", "P")
    # No rerun could give this time or these rivals.
    time = p.time - 4 * SECOND
    evidence = replace(
        p.evidence,
        reason=REASONS[Rule.LOCATION],
        score=0.4,
        rivals=(Rival(time + 9 * SECOND, 0.93),),
        predicted_time=time - SECOND // 4,
        refinement=Refinement(time + 5 * SAMPLE, time, Span(time, time).padded(0.4, 0.3)),
    )
    put(demo, replace(p, time=time, auto_time=time, evidence=evidence))
    assert panel.reason.text().endswith("0.25 s later than predicted; a stronger candidate is 9.00 s later.")
    stored = {"chosen 0.40": time, "0.93": time + 9 * SECOND, "predicted": time - SECOND // 4, "likeliest": time}
    assert stored.items() <= drawn(panel).items()
    assert "✓" not in signs(panel)
    assert panel.plot.height() > 60

    put(demo, edits.moved(demo.pick("FIRS", "P"), p.time))
    assert panel.reason.text().startswith("Moved +4.00 s since")
    assert (stored | {"now": p.time}).items() <= drawn(panel).items()
    assert signs(panel) == "✓" * len(PAPER_METHODS)

    comparison = demo.panel("comparison")
    text, middle = cell(comparison, "auto", "", "P")
    assert text == "−4.00 ●"
    demo.click(comparison.table.viewport(), middle)
    assert (demo.pick("FIRS", "P").time, demo.pick("FIRS", "P").evidence) == (time, evidence)


def test_why_says_when_there_is_no_evidence_or_no_pick(demo):
    panel, p, s = demo.panel("why"), demo.pick("ALDR", "P"), demo.pick("ALDR", "S")
    for changes, words in (
        ({"method": MANUAL, "auto_time": None}, "made by hand"),
        ({"method": "theirs", "auto_time": None}, "this pick was imported"),
        ({}, "a release that kept none"),
    ):
        put(demo, replace(p, evidence=None, **changes))
        assert panel.reason.text().startswith("No evidence")
        assert words in panel.reason.text()
        assert not drawn(panel)

    why_not = Evidence("<b>too faint</b>", rivals=(Rival(s.time, 0.1),))
    remove(demo, s, missing_picks=(MissingPick(s.station_id, "S", why_not),))
    demo.click(panel.phases["S"])
    assert (panel.hint.text(), panel.reason.text()) == ("No S at SY.ALDR", "<b>too faint</b>.")
    assert (drawn(panel), signs(panel)) == ({"0.10": s.time}, "")


def test_all_four_curves_are_readable_at_once_and_each_opens_its_detail(demo):
    demo.choose("layout-Methods")
    view = demo.window.docks.by_id["curves"].panel.view
    assert [row.row.lines[0].name[:2].strip() for row in view.rows()] == ["γ", "D", "Cf", "T_"]
    assert min(row.area.height() for row in view.rows()) >= 60
    assert (view.axis, demo.window.height()) == (demo.station_view.axis, 768)
    assert demo.station_view.height() >= 150
    demo.window.docks.by_id["tc"].close()
    for row in view.chart.rows:
        demo.panel("curves")
        name = next(label for label in view.labels.labels() if label.text.startswith(row.title))
        demo.click(view, name.box.center().toPoint())
        detail = demo.window.docks.by_id[row.detail_panel].panel
        assert detail.isVisible()
        assert detail.height() > 300


def test_a_dragged_search_window_is_shared_and_its_result_can_be_adopted(demo):
    demo.choose("layout-Methods")
    select(demo, "FIRS")
    true_p = demo.pick("FIRS", "P")
    put(demo, edits.moved(true_p, true_p.time - 3 * SECOND))
    demo.view.detail.show(Span(true_p.time, true_p.time).padded(7, 7))
    panel, before = demo.panel("curves"), demo.session.committed
    view, window = panel.view, panel.view.searches["P"]
    assert window.holds(true_p.time - 3 * SECOND)
    assert not any(each.time and abs(each.time - true_p.time) < SECOND for each in view.chart.opinions[:2])

    start = QPoint(round(view.axis.x_of(window.start + SECOND // 5)), round(view.rows_area.bottom()) + 6)
    demo.drag(view, start, start + QPoint(round(3 * SECOND / view.axis.pixel), 0))
    assert view.searches["P"] == pytest.approx([edge + 3 * SECOND for edge in window], abs=view.axis.pixel)
    assert demo.session.committed == before
    assert cell(demo.panel("comparison"), "allen", "tuned", "P")[0] in ("+2.99 ✗", "+3.00 ✗", "+3.01 ✗")

    opinion, _, pointer = view.strip.pointers()[0]
    demo.click(view, pointer.center().toPoint())
    adopted = demo.pick("FIRS", "P")
    assert (adopted.time, adopted.method, adopted.status) == (opinion.time, "fractal", Status.ACCEPTED)
    assert adopted.time == pytest.approx(true_p.time, abs=5 * SAMPLE)
    assert demo.panel("why").reason.text().startswith("Adopted by the analyst")
    assert "minimum" in drawn(demo.panel("why"))
    assert signs(demo.panel("why"))[0] == "●"
    demo.press("Ctrl+Z")
    assert demo.session.committed == before
    demo.click(panel.search.reset)
    assert view.searches["P"] == window


def test_with_no_pick_the_search_is_round_the_predicted_time(demo):
    select(demo, "FIRS")
    p = demo.pick("FIRS", "P")
    remove(demo, p)
    view = demo.panel("dimension").view
    assert view.searches["P"].holds(demo.services.state.predictions.first(p.station_id, "P"))
    assert view.searches["P"].duration_s <= 6
    assert view.chart.picks["P"] == pytest.approx(p.time, abs=10 * SAMPLE)


def test_a_layout_remembered_from_before_its_revision_gives_way_once(demo):
    docks, preferences = demo.window.docks, demo.services.preferences
    for name, new_panel in (("Methods", "curves"), ("Review", "why")):
        docks.choose(name)
        docks.by_id[new_panel].close()
        docks.choose("Teaching")
        preferences.set(f"layouts/{name} revision", None)
        docks.choose(name)
        assert docks.is_open(new_panel)
        docks.by_id[new_panel].close()
        docks.choose("Teaching")
        docks.choose(name)
        assert not docks.is_open(new_panel)
