import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.geodetics import gps2dist_azimuth

from seisviewer.location.geodesy import Projection, azimuthal_gap, distance_azimuth


@pytest.mark.parametrize(
    ("points", "tolerance"),
    [
        ((35.7, -117.5, 35.8, -117.6), 1e-6),
        ((-17.0, 179.9, -17.3, -179.6), 1e-6),
        ((89.5, 10.0, 89.2, -150.0), 1e-6),
        ((48.0, 8.0, 52.0, 13.0), 1e-5),
        ((30.0, 139.0, 34.0, -118.0), 1e-3),
    ],
)
def test_agrees_with_vincenty(points, tolerance):
    metres, azimuth, back = gps2dist_azimuth(*points)
    km, *angles = distance_azimuth(*points)
    assert km == pytest.approx(metres / 1000, rel=tolerance)
    assert angles == pytest.approx([azimuth, back], abs=0.1)


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(-800, 800), st.floats(-800, 800))
def test_projection_round_trip(latitude, longitude, east, north):
    projection = Projection(latitude, longitude)
    assert projection.to_km(*projection.to_degrees(east, north)) == pytest.approx((east, north), abs=1e-3)


def test_centre_of_points_across_the_antimeridian():
    centre = Projection.around([10, 10], [179, -179])
    assert abs(centre.longitude) == pytest.approx(180)


def test_gap_wraps_through_north():
    assert azimuthal_gap([100, 180, 260]) == 200
    assert azimuthal_gap(np.array([42.0])) == 360
