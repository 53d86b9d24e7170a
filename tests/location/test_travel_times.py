import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from seisviewer.location.travel_times import trace_rays, travel_time
from seisviewer.model.velocity import Layer, VelocityModel
from tests.location.jeju import MODEL

ONE_LAYER = VelocityModel("half-space", (Layer(0, 6, 3.5),))
TWO_LAYERS = VelocityModel("crust", (Layer(0, 6, 3.5), Layer(30, 8, 4.6)))
SLOW_MIDDLE = VelocityModel("inverted", (Layer(0, 5, 3), Layer(4, 6.4, 3.7), Layer(9, 5.5, 3.1), Layer(20, 7, 4)))


def fermat(model, km, depth):
    """The least time over paths of straight legs that go down to any interface, found without Snell's law."""
    tops, speeds = np.array(model.layers)[:, :2].T
    times = []
    for turn in [depth, *tops[tops > depth]]:
        legs = [np.diff(np.clip([*tops, np.inf], end, turn)) for end in (0, depth)]
        heights, slowness = np.concatenate(legs), np.tile(1 / speeds, 2)
        heights, slowness = heights[heights > 0], slowness[heights > 0]
        level = 1 / speeds[np.searchsorted(tops, turn, side="right") - 1]

        def time(widths, heights=heights, slowness=slowness, level=level):
            return np.hypot(widths, heights) @ slowness + level * np.hypot(km - widths.sum(), 1e-6)

        start = heights * km / heights.sum()
        times.append(minimize(time, 0.5 * start, method="BFGS").fun)
        exact = {"type": "eq", "fun": lambda widths: widths.sum() - km}
        times.append(minimize(time, start, constraints=exact, tol=1e-12).fun)
    return min(times)


@pytest.mark.parametrize("model", [MODEL, SLOW_MIDDLE])
@pytest.mark.parametrize(("km", "depth"), [(0, 12), (8, 1), (25, 12.5), (60, 6.01), (130, 15), (260, 15), (90, 45)])
def test_agrees_with_fermats_principle(model, km, depth):
    assert travel_time(model, "P", km, depth) == pytest.approx(fermat(model, km, depth), abs=1e-3)


def test_elevation_and_boreholes():
    assert travel_time(ONE_LAYER, "S", 4, 2, 1000) == pytest.approx(5 / 3.5)
    assert travel_time(ONE_LAYER, "P", 4, 1, -4000) == pytest.approx(5 / 6)
    assert travel_time(TWO_LAYERS, "P", [0, 12], 0) == pytest.approx([0, 2], abs=1e-6)


def test_head_wave_overtakes_unless_the_phase_is_crustal():
    head = 300 / 8 + (2 * 30 - 10) * np.sqrt(1 / 36 - 1 / 64)
    rays = trace_rays(TWO_LAYERS, False, 300, 10, 0, [False, True])
    assert rays.time_s == pytest.approx([head, np.hypot(300, 10) / 6])
    assert rays.takeoff_deg == pytest.approx(
        [np.degrees(np.arcsin(6 / 8)), 90 + np.degrees(np.arctan(10 / 300))], abs=0.01
    )


@given(st.floats(0.1, 400), st.floats(0.1, 90), st.sampled_from([MODEL, SLOW_MIDDLE]))
def test_slownesses_are_the_derivatives(km, depth, model):
    depth += 0.0123
    rays, step = trace_rays(model, True, km, depth), 1e-4
    assert (travel_time(model, "S", km + step, depth) - rays.time_s) / step == pytest.approx(
        rays.horizontal_slowness, abs=2e-3
    )
    assert (travel_time(model, "S", km, depth + step) - rays.time_s) / step == pytest.approx(
        rays.vertical_slowness, abs=2e-3
    )
