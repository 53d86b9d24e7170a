import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.mechanism import NodalPlane


def moment_tensor(plane):
    """North, east and down, from the plane's normal and slip."""
    strike, dip, rake = np.radians(plane)
    normal = np.array([-np.sin(dip) * np.sin(strike), np.sin(dip) * np.cos(strike), -np.cos(dip)])
    along = np.array([np.cos(strike), np.sin(strike), 0])
    slip = np.cos(rake) * along + np.sin(rake) * np.cross(normal, along)
    return np.outer(normal, slip) + np.outer(slip, normal)


def test_the_other_plane_of_a_thrust():
    assert NodalPlane(0, 30, 90).auxiliary == pytest.approx((180, 60, 90))


@given(st.floats(0, 360), st.floats(0, 90), st.floats(-180, 180))
def test_both_planes_are_one_double_couple(strike, dip, rake):
    plane = NodalPlane(strike, dip, rake)
    assert moment_tensor(plane.auxiliary) == pytest.approx(moment_tensor(plane), abs=1e-6)
