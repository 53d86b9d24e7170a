from dataclasses import replace

from seisviewer.gui.views.descriptions import origin_text
from seisviewer.gui.views.pick_descriptions import describe_pick
from tests.formats.picks.test_arrivals import bulletin


def weight_in_origin(driver, pick):
    return next(one.weight for one in driver.session.committed.origin.arrivals if one.pick_id == pick.id)


def test_w_keeps_a_pick_with_weight_zero_until_it_is_pressed_again(demo):
    column = demo.panel("picks").table.columns[0]
    assert weight_in_origin(demo, demo.pick("MAPL", "S")) > 0
    demo.click(demo.section, demo.marker(demo.section, demo.pick("MAPL", "S")))
    demo.press("W")
    for keys in (["L"], ["X", "X"], ["A"]):
        demo.press(*keys)
        pick = demo.pick("MAPL", "S")
        assert (column.text(pick), weight_in_origin(demo, pick)) == ("✓⊘", 0)
    assert "Weight 0" in describe_pick(pick, demo.session.assessment)
    assert demo.session.assessment.residual_s(pick) is not None
    demo.click(demo.section, demo.marker(demo.section, pick))
    demo.press("W")
    assert column.text(demo.pick("MAPL", "S")) == "✓"
    assert weight_in_origin(demo, pick) > 0


def test_choosing_an_origin_shows_its_picks(empty, tmp_path):
    (tmp_path / "event.xml").write_text(bulletin())
    empty.open(tmp_path / "event.xml")
    table = empty.panel("picks").table
    assert len(table.rows) == 13
    empty.choose("edit-event")
    dialog = empty.dialog()
    dialog.origin.setCurrentIndex(1)
    dialog.submit()
    empty.settle()
    assert len(table.rows) == 7
    empty.press("Ctrl+Z")
    assert len(table.rows) == 13


def test_the_header_says_that_a_depth_is_at_the_limit(truth):
    assert "−1.2 km deep (at limit)" in origin_text(replace(truth.origin, depth_km=-1.2, depth_at_limit=True))
