"""The Fault panel says what the sandbox's record does."""

from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest

from seisviewer.dsp.rotation import to_zrt
from seisviewer.gui.views.panels.rays.fault_panel import departure_of
from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.pick import Polarity
from seisviewer.model.times import seconds
from seisviewer.source.mechanism.double_couple import frame_of, p_radiation, ray_directions
from seisviewer.source.mechanism.radiation import far_field, radiation
from seisviewer.teaching.aids import Aid
from seisviewer.teaching.sandbox import START, random_fault, sandbox_material
from tests.gui.driver import LEFT, button
from tests.gui.test_teaching import page_of


def test_a_vertical_strike_slip_fault_radiates_as_the_textbook_says():
    for azimuth in range(0, 360, 25):
        twice = np.radians(2 * azimuth)
        assert radiation(NodalPlane(0, 90, 0), azimuth, 90) == pytest.approx(
            (np.sin(twice), 0, np.cos(twice)), abs=1e-9
        )
    assert radiation(NodalPlane(30, 45, 90), 0, 0).p == pytest.approx(1)


def test_the_lobes_are_those_of_the_beach_ball():
    plane, rays = NodalPlane(211, 38, -61), ray_directions(np.arange(0, 350, 7), np.arange(0, 150, 3))
    assert far_field(plane, rays)[0] == pytest.approx(p_radiation(frame_of(plane), rays))


def first_swings(settings):
    """What the panel says, and the first samples of P on Z and of S on R and T."""
    material = sandbox_material(settings)
    event, (station,) = material.reference, material.setup.stations
    motion = material.motion(station.id)
    zrt = to_zrt(motion.samples, settings.back_azimuth_deg)
    p, s = (round(seconds(pick.time - motion.start) * motion.rate) for pick in event.picks)
    swings = [(zrt[row, at : at + 4] - zrt[row, at - 1]).sum() for row, at in ((0, p), (1, s), (2, s))]
    return departure_of(event, material.setup, event.origin, station), swings


@pytest.mark.parametrize(("distance_km", "depth_km", "phase"), [(30, 10, "P"), (60, 50, "P"), (220, 10, "Pn")])
def test_the_record_moves_as_the_panel_says_for_any_fault(distance_km, depth_km, phase):
    place = replace(START, distance_km=distance_km, depth_km=depth_km, back_azimuth_deg=200, noise=0.0)
    departures, swings = zip(*(first_swings(replace(place, **random_fault(seed))) for seed in range(20)), strict=True)
    for departure, (up, _, _) in zip(departures, swings, strict=True):
        assert departure.p_phase == phase
        assert "nodal" in departure.first_motion or departure.first_motion.endswith("up" if up > 0 else "down")
    assert {each.first_motion.split()[-1] for each in departures} >= {"up", "down"}
    # Towards larger take-off angles is towards the source, once the ray is on its way up.
    said = np.array([each.radiation for each in departures]) * (1, -1, 1)
    for stated, recorded in zip(said.T, np.transpose(swings), strict=True):
        # Sn lies in the coda of Pg, which is the same for every fault.
        gain, coda = np.polyfit(stated, recorded, 1)
        assert gain > 0
        assert (recorded - coda) / gain == pytest.approx(stated, abs=0.08)


@pytest.fixture
def sandbox(empty, qtbot):
    """Its page, and a function that waits for the record to follow it."""
    empty.choose("sandbox")
    page = page_of(empty)

    def rest():
        qtbot.waitUntil(lambda: page.run.at_rest, timeout=20_000)
        empty.settle()

    rest()
    return page, rest


def test_turning_the_fault_flips_the_first_motion_in_the_panel_and_on_the_traces(empty, sandbox):
    page, rest = sandbox
    fault, rays = (empty.window.docks.by_id[id_].panel for id_ in ("fault", "rays"))
    assert fault.in_sight
    assert rays.in_sight
    assert not page.scroller.verticalScrollBar().isVisible()
    assert (fault.verdict.text(), empty.pick("SYN", "P").polarity) == (
        "P is a compression: first motion up",
        Polarity.UP,
    )
    slider = page.sliders["strike"]
    grip = QPoint(round(slider.width() * 0.06), slider.height() // 2)
    empty.drag(slider, grip, grip + QPoint(slider.width() // 4, 0))
    rest()
    assert 90 < page.run.settings.strike < 125
    assert fault.verdict.text() == "P is a dilatation: first motion down"
    assert empty.pick("SYN", "P").polarity is Polarity.DOWN
    empty.click(button(page, "Normal"))
    rest()
    assert fault.angles.text().endswith("dip 60°, rake −90°")
    assert page.sliders["dip"].value() == 60
    empty.click(button(page, "Zoom on P"))
    assert empty.view.detail.span.duration_s < 3
    assert empty.view.detail.span.holds(empty.pick("SYN", "P").time)


def test_a_drag_turns_the_view_and_a_lesson_can_withhold_the_answer(empty, sandbox):
    fault = empty.panel("fault")
    before, centre = fault.view.grab().toImage(), fault.view.rect().center()
    empty.drag(fault.view, centre, centre + QPoint(40, 20))
    assert fault.view.grab().toImage() != before
    QTest.mouseDClick(fault.view, LEFT)
    assert fault.view.grab().toImage() == before
    assert list(fault.columns()["radiation"]) == list(fault.view.departure.radiation)
    empty.view.adjust(withheld=frozenset({Aid.READOUTS}))
    empty.settle()
    assert (fault.verdict.text(), fault.columns()) == ("", {})
    assert "strike" not in fault.angles.text()


def test_surface_waves_move_the_sandbox_out_to_where_they_are_marked(empty, sandbox):
    page, rest = sandbox
    predictions, station = empty.services.state.predictions, empty.session.station
    assert not predictions.windows(station)
    empty.click(page.surface_waves, QPoint(6, page.surface_waves.height() // 2))
    rest()
    assert [window.wave for window in predictions.windows(station)] == ["Love", "Rayleigh"]
    assert all(empty.view.detail.span.holds(window.span.end) for window in predictions.windows(station))
    assert [phase for phase, _ in predictions.at(station)] == ["Pn", "Pg", "Sn", "Sg"]
    assert empty.pick("SYN", "Pn").time == pytest.approx(predictions.first(station, "P"), abs=1e4)


def test_without_a_stored_mechanism_it_takes_that_of_the_first_motions_or_says_why_not(demo):
    fault = demo.panel("fault")
    assert "either plane may be the fault" in fault.doubt.text()
    assert fault.view.departure.station == demo.session.station.station
    unread = tuple(replace(pick, polarity=Polarity.UNKNOWN) for pick in demo.session.committed.picks)
    demo.session.commit_picks("Clear", replace(demo.session.committed, picks=unread))
    demo.settle()
    assert fault.view.departure is None
    assert fault.view.message.startswith("Needs a focal mechanism")
