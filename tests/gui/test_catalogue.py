import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QColor
from PyQt6.QtTest import QTest

from seisviewer.batch.review_file import write_review
from seisviewer.gui.views.figure import Figure
from seisviewer.location.local_grid import grid_to_degrees
from seisviewer.location.map_projection import Globe
from seisviewer.model.event import EventState
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.pick import Polarity
from seisviewer.model.times import SECOND, clock_time
from seisviewer.report.figure_size import FigureSize
from seisviewer.review.review import Review
from seisviewer.source.mechanism.double_couple import kagan_angle_deg
from tests.gui.catalogue import write_catalogue
from tests.gui.driver import LEFT, NO_MODIFIER
from tests.mechanism.sources import STYLES, picked_event
from tests.review.catalogues import awkward_events, located, sequence
from tests.review.samples import START

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


class Layout:
    """The Catalogue layout of a driver's window."""

    def __init__(self, driver):
        driver.press("F8")
        self.driver, self.selection = driver, driver.services.state.selection
        self.page = driver.window.docks.centre.panel
        self.table = self.page.table
        names = ("epicentres", "depth-section", "timeline", "frequency-magnitude")
        self.map, self.section, self.timeline, self.counts = (driver.window.docks.by_id[n].panel for n in names)

    def cell(self, name):
        return self.table.visualRect(self.table.model().index(self.table.ids.index(name), 1)).center()

    def text(self, name, title):
        return self.table.as_columns()[title][self.table.ids.index(name)]

    def symbol(self, panel, name):
        symbols = panel.plot.symbols
        row = list(symbols.ids).index(name)
        return panel.plot.to_widget().map(QPointF(symbols.x[row], symbols.y[row])).toPoint()

    def on_map(self, latitude, longitude):
        return (
            self.map.plot.to_widget()
            .map(QPointF(*map(float, self.map.projection.to_km(latitude, longitude))))
            .toPoint()
        )

    def click(self, widget, point, modifier=NO_MODIFIER):
        QTest.mouseClick(widget.viewport(), LEFT, modifier, point)
        self.driver.settle()

    def drag(self, plot, start, end, modifier):
        QTest.mousePress(plot.viewport(), LEFT, modifier, start)
        QTest.mouseMove(plot.viewport(), end)
        self.driver.release(plot, end)

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        self.driver.press("Return")

    def states(self, state):
        return {summary.name for summary in self.driver.session.review.summaries.values() if summary.state is state}


@pytest.fixture
def layout_of(empty, tmp_path):
    def show(events):
        review = Review()
        review.change("Add", events)
        review.forget_history()
        review.save_as(tmp_path / "events.seisviewer")
        review.close()
        empty.open(review=tmp_path / "events.seisviewer")
        return Layout(empty)

    return show


@pytest.fixture
def awkward(layout_of):
    return layout_of(awkward_events())


def test_nothing_unknown_is_plotted_as_known(awkward):
    assert awkward.page.hint.text() == "11 events  ·  1 confirmed  ·  1 false"
    assert not {"noise", "nowhere", "blank"} & set(awkward.map.plot.symbols.ids)
    assert awkward.map.note.text() == "Left out: 1 false, 2 unlocated."
    assert {"depth unresolved", "no magnitude"} < set(awkward.map.key.texts)
    assert "1 without depth" in awkward.section.note.text()
    assert {"ML", "Mw", "Md", "1 without magnitude"} < set(awkward.timeline.key.texts)
    assert awkward.counts.result == []
    assert awkward.counts.note.text().startswith("Too few events for Mc and b: 6")
    assert (awkward.text("fixed", "Depth"), awkward.text("fixed", "±Z")) == ("(10.0)", "")
    # Across the antimeridian, west is still to the left and near.
    assert awkward.symbol(awkward.map, "west").x() < awkward.symbol(awkward.map, "east").x()
    assert np.ptp(awkward.map.plot.symbols.x) < 100


def test_a_selection_anywhere_shows_everywhere_and_a_double_click_opens_it(awkward):
    driver, plots = awkward.driver, (awkward.map, awkward.section, awkward.timeline, awkward.counts)
    views = [awkward.table.viewport(), *(panel.plot for panel in plots)]
    for panel, name in zip(plots, ("east", "fixed", "large"), strict=False):
        before = [view.grab().toImage() for view in views]
        awkward.click(panel.plot, awkward.symbol(panel, name))
        assert (awkward.selection.ids, driver.session.event_id) == ({name}, name)
        assert all(view.grab().toImage() != image for view, image in zip(views, before, strict=True))
    awkward.click(awkward.map.plot, awkward.symbol(awkward.map, "coda"), CTRL)
    assert awkward.selection.ids == {"large", "coda"}
    awkward.click(awkward.counts.plot, awkward.counts.plot.to_widget().map(QPointF(2.6, -0.1)).toPoint())
    assert awkward.selection.ids == {"east"}

    corner, other = awkward.symbol(awkward.timeline, "east"), awkward.symbol(awkward.timeline, "fixed")
    awkward.drag(awkward.timeline.plot, corner + QPoint(-8, 4), QPoint(other.x() + 8, 1), SHIFT)
    assert awkward.selection.ids == {"east", "large", "fixed"}
    driver.press("Esc")
    assert not awkward.selection.ids

    QTest.mouseDClick(awkward.map.plot.viewport(), LEFT, NO_MODIFIER, awkward.symbol(awkward.map, "coda"))
    driver.settle()
    assert (driver.window.docks.current.name, driver.session.event_id) == ("Review", "coda")
    assert driver.window.traces.isVisible()
    assert not awkward.page.isVisible()


def test_many_events_are_judged_and_deleted_in_one_step_each(awkward):
    driver = awkward.driver
    awkward.click(awkward.table, awkward.cell("east"))
    awkward.click(awkward.table, awkward.cell("fixed"), SHIFT)
    awkward.click(awkward.table, awkward.cell("coda"), CTRL)
    driver.press("C")
    assert awkward.states(EventState.CONFIRMED) == {"west", "east", "large", "fixed", "coda"}
    driver.choose("delete-event")
    assert (len(awkward.table.ids), awkward.selection.ids) == (7, set())
    driver.press("Ctrl+Z", "Ctrl+Z")
    assert (len(awkward.table.ids), awkward.states(EventState.CONFIRMED)) == (11, {"west"})
    assert [entry.label for entry in driver.session.review.history] == ["Confirm 4 events", "Delete 4 events"]


def test_the_table_sorts_with_unknowns_last_and_the_keys_walk_it(awkward):
    heading = awkward.table.heading
    for first in ("no depth", "large"):
        awkward.click(heading, QPoint(heading.sectionViewportPosition(5) + 12, 5))
        assert (awkward.table.ids[0], set(awkward.table.ids[-2:])) == (first, {"no size", "blank"})
    awkward.driver.press("Down", "Down", "Shift+Down")
    assert awkward.selection.ids == {"noise", "fixed"}
    awkward.driver.press("Home", "Return")
    assert (awkward.driver.window.docks.current.name, awkward.driver.session.event_id) == ("Review", "large")


def test_a_filter_narrows_every_view_and_hidden_events_are_not_acted_on(awkward):
    awkward.driver.press("Ctrl+A")
    awkward.driver.click(awkward.page.limits_button)
    awkward.type(awkward.page.limits.fields["magnitude"][0], "3")
    assert awkward.page.hint.text() == "3 of 11 events  ·  3 selected  ·  1 false  ·  2 hidden for lack of a value"
    assert set(awkward.map.plot.symbols.ids) == set(awkward.timeline.plot.symbols.ids) == {"large", "fixed"}
    assert awkward.counts.note.text().endswith("Filtered to 3 of 11.")
    awkward.click(awkward.table, awkward.cell("fixed"))
    awkward.driver.press("Ctrl+PgDown")
    assert (awkward.driver.session.event_id, awkward.selection.ids) == ("no size", set())
    awkward.driver.press("Ctrl+A")
    awkward.type(awkward.page.limits.fields["time_s"][1], "2024-01-01 00:02")
    awkward.driver.press("Shift+X")
    assert awkward.states(EventState.FALSE) == {"noise", "large", "fixed"}
    awkward.type(awkward.page.limits.fields["magnitude"][0], "big")
    assert "Magnitude is not limited" in awkward.page.complaint.text()
    awkward.type(awkward.page.search, "no such thing")
    assert (awkward.table.ids, awkward.map.plot.message) == ([], "No event is listed.")


def test_a_section_drawn_across_a_fault_shows_its_dip_and_is_kept(layout_of, tmp_path):
    shown = layout_of(sequence(700))
    driver = shown.driver
    driver.click(shown.map.section_tool.button)
    shown.drag(shown.map.plot, shown.on_map(38.2, 22), shown.on_map(38.4, 22), NO_MODIFIER)
    line, symbols = shown.page.listing.section, shown.section.plot.symbols
    assert line.length_km == pytest.approx(22.2, abs=0.5)
    assert np.polyfit(symbols.y, symbols.x, 1)[0] == pytest.approx(1, abs=0.1)
    assert f"{700 - symbols.ids.size} outside the swath" in shown.section.note.text()

    driver.drag(shown.map.plot, shown.on_map(*line.end), shown.on_map(38.3, 22.3), release=False)
    assert shown.page.listing.section.azimuth_deg == pytest.approx(67, abs=2)
    driver.press("Esc")
    driver.release(shown.map.plot, shown.on_map(38.3, 22.3))
    assert shown.page.listing.section == line

    shown.type(shown.section.half_width, "200")
    assert shown.section.plot.symbols.ids.size == 700
    stored = Review.open(tmp_path / "events.seisviewer", own=False).setting("depth section", type(line), None)
    assert stored == replace(line, half_width_km=200)


def test_b_follows_the_review_and_a_crowd_is_judged_in_one_step(layout_of):
    shown = layout_of(sequence(1500))
    found = shown.counts.found
    assert abs(found.law.b - 1) < found.law.b_error
    assert found.completeness.low <= 1.5 <= found.completeness.high
    assert shown.counts.result[1] == f"b {found.law.b:.2f} ± {found.law.b_error:.2f}"
    shown.type(shown.counts.completeness, "0.8")
    assert shown.counts.result[0] == "Mc 0.8, set by hand"
    assert "straight line" in shown.counts.note.text()

    shown.table.setFocus()
    shown.driver.press("Ctrl+A", "Shift+X")
    assert (shown.counts.result, shown.counts.note.text()) == ([], "Left out: 1,500 false.")
    shown.driver.press("Ctrl+Z")
    assert not shown.states(EventState.FALSE)
    assert shown.counts.found.counts.sum() == 1500


def test_a_crowd_is_drawn_where_its_events_are(layout_of):
    shown = layout_of([*sequence(800), located("lone", 5, (38.45, 22.3), 0.0, [("ML", 0.5)])])
    image, at = shown.map.plot.grab().toImage(), shown.symbol(shown.map, "lone")
    colour = shown.map.plot.symbols.colours[list(shown.map.plot.symbols.ids).index("lone")]
    assert image.pixel(at) == colour
    assert image.pixel(at + QPoint(6, 0)) != colour


def test_an_edit_that_others_overtake_is_refused(layout_of):
    shown = layout_of(sequence(60))
    session = shown.driver.session
    shown.driver.press("Ctrl+A")
    shown.driver.services.selected_events.delete()
    session.commit("Comment", [replace(session.review.event("e7"), comment="keep")])
    shown.driver.settle()
    assert len(session.review.summaries) == 60
    assert shown.driver.notices[-1] == "Delete 60 events: not done, since some of them changed meanwhile."


def test_events_all_round_the_earth_are_all_in_sight(layout_of):
    places = [(90, 0), (-90, 0), (0, 180), (0, 0), (35, 140), (-33, -72), (61, -150)]
    shown = layout_of([located(f"e{n}", n, place) for n, place in enumerate(places)])
    assert all(shown.map.plot.rect().contains(shown.symbol(shown.map, f"e{n}")) for n in range(len(places)))
    assert shown.section.plot.message == "Draw a section on the map."
    assert not any(text.endswith("0 km") for text in shown.map.key.texts)
    assert shown.map.base.outlines[shown.map.projection].coasts[0].size


def test_a_beach_ball_has_its_quadrants_the_right_way_round(layout_of):
    # Right-lateral on a north–south plane: first motions are up to the north-west and south-east.
    mechanism = Mechanism(NodalPlane(0, 90, 180), quality="A")
    shown = layout_of(
        [located("a", mechanisms=(mechanism,)), located("b", 1, (10.1, 20.1)), located("c", 2, (9.9, 20.2))]
    )
    image, at = shown.map.plot.grab().toImage(), shown.symbol(shown.map, "a")
    ink = shown.map.plot.symbols.colours[list(shown.map.plot.symbols.ids).index("a")]
    inked = [image.pixel(at + QPoint(x, y)) == ink for x, y in ((-4, -4), (4, -4), (4, 4), (-4, 4))]
    assert inked == [True, False, True, False]


def test_the_map_is_framed_on_the_bulk_and_its_beach_balls_do_not_overlap(layout_of):
    mechanisms = (Mechanism(NodalPlane(0, 90, 180), quality="A"),)
    cluster = [located(f"e{n}", n, (10 + n / 1000, 20), mechanisms=mechanisms) for n in range(40)]
    panel = layout_of([*cluster, located("far", 50, (8, 20))]).map
    panel.plot.grab()
    assert set(panel.plot.symbols_in_sight().ids) == {event.id for event in cluster}
    assert "1 far-off event" in panel.note.text()
    centres = [centre for centre, _ in panel.balls.drawn]
    assert len(centres) > 5
    assert min(math.dist(*pair) for pair in combinations(centres, 2)) >= 16
    panel.fits_strays.trigger()
    panel.refresh_now()
    assert "far" in panel.plot.symbols_in_sight().ids
    assert "far-off" not in panel.note.text()


def test_no_key_edits_a_pick_out_of_sight_and_no_plot_is_made_before_it_is_wanted(demo):
    demo.press("Tab")
    before = demo.session.committed
    assert "listing" not in vars(demo.services.state)
    Layout(demo)
    demo.press("X", "Del", "U", "Left", "2", "A", "C")
    assert demo.session.committed == before
    demo.press("F5", "X")
    assert demo.session.selected_pick.rejected


def test_warned_picks_are_counted_and_outdated_origins_withheld(empty, tmp_path):
    folder = write_catalogue(tmp_path / "in", 3)
    empty.open(folder / "picks.csv", folder / "stations.csv", folder / "right.csv")
    session = empty.session
    for summary in session.review.in_time_order():
        session.show_event(summary.id)
        empty.press("L")
    late = replace(session.committed.picks[2], time=session.committed.picks[2].time + 2 * SECOND)
    picks = tuple(late if pick.id == late.id else pick for pick in session.committed.picks)
    session.commit_picks("Move", replace(session.committed, picks=picks))
    shown = Layout(empty)
    assert shown.text(session.event_id, "Warnings").startswith(f"{len(session.assessment.warnings)} ⚠")
    QTest.keyClicks(shown.page.shown, "With w")
    empty.settle()
    assert shown.table.ids == [session.event_id]

    QTest.keyClick(shown.page.shown, Qt.Key.Key_Home)
    empty.services.relocating.change_setup("Model", model=replace(session.setup.model, name="other"))
    empty.services.jobs.cancel_labelled()
    empty.settle()
    assert shown.map.note.text() == "Left out: 2 waiting to be relocated."
    assert shown.table.as_columns()["Lat."][:2] == ["…", "…"]


def go_to(driver, text):
    driver.press("Ctrl+G")
    QTest.keyClicks(driver.dialog().focusWidget(), text)
    driver.click(driver.dialog().go)


def test_go_to_time_shows_the_traces_and_their_event(empty, continuous):
    folder, truths = continuous
    empty.open(folder)
    names = [f"e{n}" for n in range(3)]
    events = [located(name, (true.time - START) / SECOND) for name, true in zip(names, truths, strict=True)]
    empty.session.commit("Add", events)
    empty.session.show_event("e0")
    wanted = truths[2].time + 20 * SECOND
    go_to(empty, clock_time(wanted, 0))
    assert empty.session.event_id == "e2"
    assert abs(empty.view.section.centre - wanted) < SECOND
    go_to(empty, "1999-01-01")
    assert empty.session.event_id == "e0"
    assert "no waveforms at 1999-01-01" in empty.window.status.message.text()
    go_to(empty, "noon")
    assert "is not a time" in empty.dialog().message.text()
    empty.dialog().reject()
    empty.settle()

    shown = Layout(empty)
    go_to(empty, clock_time(truths[1].time + 100 * SECOND, 0, date=True))
    assert shown.selection.ids == {"e1"}


def test_the_event_map_keeps_its_key_and_beach_ball_off_the_stations(demo):
    panel, event = demo.panel("map"), demo.session.committed
    assert not panel.key.geometry().intersects(panel.plot.geometry())
    assert panel.key.texts[0].endswith("km")
    demo.session.commit("Mechanism", [replace(event, mechanisms=(Mechanism(NodalPlane(0, 45, 90), quality="A"),))])
    demo.settle()
    image = panel.plot.grab().toImage()
    ball = panel.plot.position_of(panel.plot.points[-1]) + panel.ball_offset
    assert image.pixelColor(ball.toPoint()) == QColor(demo.view.theme.alert)
    assert min((panel.plot.position_of(point) - ball).manhattanLength() for point in panel.plot.points) > 20


@pytest.mark.parametrize(("away_deg", "is_globe"), [(80, True), (170, False)])
def test_a_teleseism_is_shown_on_the_whole_earth(demo, away_deg, is_globe):
    panel, event = demo.panel("map"), demo.session.committed
    far = replace(event.origin, latitude=event.origin.latitude - away_deg, method="", arrivals=())
    if far.latitude < -90:
        far = replace(far, latitude=-180 - far.latitude, longitude=far.longitude % 360 - 180)
    demo.session.commit("Far", [replace(event, origins=(far,), picks=())])
    demo.settle()
    (projection,) = panel.base.outlines
    assert isinstance(projection, Globe) == is_globe
    assert len(panel.paths) == len(demo.session.assessment.places)
    assert all(panel.plot.rect().contains(panel.plot.position_of(point).toPoint()) for point in panel.plot.points)
    assert panel.key.texts[0].endswith("° away")


def test_our_own_mechanisms_are_solved_for_both_maps_and_follow_the_picks(empty, tmp_path, qtbot):
    truth = STYLES["oblique reverse"]
    event, setup = picked_event(truth)
    write_review(tmp_path / "r.seisviewer", [event], setup, [])
    empty.open(review=tmp_path / "r.seisviewer")
    panel, session = empty.panel("map"), empty.session
    qtbot.waitUntil(lambda: panel.mechanism is not None, timeout=60_000)
    assert kagan_angle_deg(panel.mechanism.plane, truth) < 25

    balls = Layout(empty).map.balls.mechanisms
    assert balls.of(session.review.summaries[event.id]) == panel.mechanism
    flipped = {Polarity.UP: Polarity.DOWN, Polarity.DOWN: Polarity.UP, Polarity.UNKNOWN: Polarity.UNKNOWN}
    picks = tuple(replace(pick, polarity=flipped[pick.polarity]) for pick in session.committed.picks)
    session.commit_picks("Flip", replace(session.committed, picks=picks))
    assert panel.mechanism is None
    empty.settle()
    opposite = truth._replace(rake=truth.rake - 180)
    assert kagan_angle_deg(balls.of(session.review.summaries[event.id]).plane, opposite) < 25


def test_a_local_grid_is_read_in_metres_and_is_nowhere_on_earth(layout_of, tmp_path):
    table = tmp_path / "stations.csv"
    table.write_text("station,x_m,y_m,z_m\nA,1000,5000,0\nB,1400,5000,0\nC,1000,5400,0\nD,1400,5400,-50\n")
    places = {"a": (1100, 5300), "b": (1250, 5150), "c": (1300, 5120)}
    shown = layout_of([located(name, 0, grid_to_degrees(*xy, (0, 0)), 0.123) for name, xy in places.items()])
    shown.driver.services.files.open_paths([str(table)])
    shown.driver.settle()
    assert [shown.text("a", title) for title in ("x", "y", "Depth")] == ["1100", "5300", "0.123"]
    assert shown.map.key.texts[-1].endswith("0 m")
    image = shown.map.plot.grab().toImage()
    top = {image.pixel(x, y) for x in range(image.width() // 4) for y in range(4, 16)}
    assert top == {QColor(shown.driver.view.theme.paper).rgba()}
    shown.driver.click(shown.page.limits_button)
    shown.type(shown.page.limits.fields["east"][0], "1200")
    assert shown.table.ids == ["b", "c"]


def test_a_figure_of_a_plot_is_vector_and_has_its_results_but_no_selection(layout_of, tmp_path):
    shown = layout_of(sequence(700))

    def drawn(panel):
        Figure(shown.driver.services.state, panel.as_subject(), FigureSize(140, 100, 100, 8)).write(tmp_path / "a.svg")
        return (tmp_path / "a.svg").read_text()

    plain = drawn(shown.map)
    assert "<image" not in plain
    shown.selection.select(["e1", "e2"])
    assert len(drawn(shown.map)) == len(plain)
    assert shown.counts.result[1] in drawn(shown.counts)


def test_a_programs_origins_are_preferred_for_the_selection_in_one_step(layout_of):
    events = sequence(4)
    runs = [replace(event.origin, id=f"smi:run/{event.name}", depth_km=33.0, method="hypoDD") for event in events]
    shown = layout_of(
        [*(replace(e, origins=(e.origin, run)) for e, run in zip(events[:3], runs, strict=False)), events[3]]
    )

    def are_hypodds():
        return [shown.driver.session.review.event(event.id).origin.method == "hypoDD" for event in events]

    shown.driver.press("Ctrl+A")
    shown.driver.choose("prefer-origins-nonlinloc")
    assert are_hypodds() == [False] * 4
    shown.driver.choose("prefer-origins-hypodd")
    assert are_hypodds() == [True, True, True, False]
    shown.driver.press("Ctrl+Z")
    assert are_hypodds() == [False] * 4
