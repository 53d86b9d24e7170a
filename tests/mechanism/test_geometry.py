import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from obspy.imaging.beachball import MomentTensor, mt2axes

from seisviewer.model.mechanism import NodalPlane
from seisviewer.source.mechanism.double_couple import (
    frame_of,
    kagan_angle_deg,
    normal_and_slip,
    p_radiation,
    plane_of,
    principal_axes,
    ray_directions,
)
from seisviewer.source.mechanism.focal_sphere import beach_ball, project_rays

# Whole steps reach the planes that are exactly vertical or horizontal.
PLANES = st.builds(
    NodalPlane,
    st.floats(0, 360),
    st.floats(0, 90) | st.sampled_from([0, 45, 90]),
    st.floats(-180, 180) | st.sampled_from([-180, -90, 0, 90]),
)


def test_rays_plot_where_a_schmidt_net_has_them():
    points = project_rays([0, 0, 90, 90, 90], [0, 90, 90, 60, 120])
    half = np.sqrt(0.5)
    assert points == pytest.approx(np.array([[0, 0], [0, 1], [1, 0], [half, 0], [-half, 0]]))


def test_the_axes_of_a_thrust_and_of_a_left_lateral_fault():
    thrust = principal_axes(NodalPlane(0, 30, 90))
    assert (thrust.p, thrust.t) == (pytest.approx((270, 15)), pytest.approx((90, 75)))
    sinistral = principal_axes(NodalPlane(0, 90, 0))
    assert (sinistral.t.trend % 180, sinistral.p.trend % 180) == pytest.approx((45, 135))


def test_the_axes_are_obspys():
    plane = NodalPlane(138, 46, 131)
    normal, slip = normal_and_slip(plane)
    m = np.outer(normal, slip) + np.outer(slip, normal)
    t, null, p = mt2axes(MomentTensor(m[2, 2], m[0, 0], m[1, 1], m[0, 2], -m[1, 2], -m[0, 1], 0))
    expected = np.array([(axis.strike, axis.dip) for axis in (t, p, null)])
    assert np.array(principal_axes(plane)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("one", "other", "angle"),
    [((0, 90, 0), (30, 90, 0), 30), ((0, 45, 90), (0, 45, -90), 90), ((0, 90, 0), (45, 45, 90), 90)],
)
def test_kagan_angles(one, other, angle):
    assert kagan_angle_deg(NodalPlane(*one), NodalPlane(*other)) == pytest.approx(angle)


@given(PLANES)
def test_a_plane_its_auxiliary_and_its_frame_are_one_double_couple(plane):
    assert kagan_angle_deg(plane, plane.auxiliary) < 1e-3
    assert kagan_angle_deg(plane, plane_of(frame_of(plane))) < 1e-3


@given(PLANES)
@settings(deadline=None, derandomize=True)
def test_a_beach_ball_is_filled_just_where_p_is_a_compression(plane):
    random = np.random.default_rng(1)
    azimuths, takeoffs = random.uniform(0, 360, 400), random.uniform(0, 180, 400)
    radiation = p_radiation(frame_of(plane), ray_directions(azimuths, takeoffs))
    points = project_rays(azimuths, takeoffs)
    ball = beach_ball(plane)
    filled = np.any([Path(outline).contains_points(points) for outline in ball.compressional], axis=0)
    clear = (np.abs(radiation) > 0.01) & (np.abs(takeoffs - 90) > 0.1)
    assert (filled == (radiation > 0))[clear].all()


def test_the_nodal_lines_of_a_thrust_bow_towards_their_dips():
    fault, auxiliary = beach_ball(NodalPlane(0, 30, 90)).nodal_lines
    assert np.abs(fault[[0, -1]]) == pytest.approx(np.array([[0, 1], [0, 1]]))
    assert fault[:, 0].max() == pytest.approx(np.sqrt(2) * np.sin(np.radians(30)))
    assert auxiliary[:, 0].min() == pytest.approx(-np.sqrt(2) * np.sin(np.radians(15)))
