import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from obspy.signal import rotate

from seisviewer.dsp.rotation import axis, to_lqt, to_zne, to_zrt

ZNE = np.random.default_rng(0).standard_normal((3, 20))


@given(st.floats(0, 360), st.floats(0, 90))
def test_ray_frames_agree_with_obspy(back_azimuth, incidence):
    np.testing.assert_allclose(to_zrt(ZNE, back_azimuth)[1:], rotate.rotate_ne_rt(*ZNE[1:], back_azimuth), atol=1e-12)
    expected = rotate.rotate_zne_lqt(*ZNE, back_azimuth, incidence)
    np.testing.assert_allclose(to_lqt(ZNE, back_azimuth, incidence), expected, atol=1e-12)


@given(st.floats(0, 270), st.sampled_from([-90, 90]))
def test_orienting_agrees_with_obspy(azimuth, dip):
    angles = [(0, dip), (azimuth, 0), (azimuth + 90, 0)]
    expected = rotate.rotate2zne(*(value for row, pair in zip(ZNE, angles, strict=True) for value in (row, *pair)))
    np.testing.assert_allclose(to_zne(ZNE, [axis(*pair) for pair in angles]), expected, atol=1e-8)


def test_parallel_components_cannot_be_oriented():
    assert to_zne(ZNE, [axis(0, -90), axis(10, 0), axis(12, 0)]) is None
