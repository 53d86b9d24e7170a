import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.dsp import polarization as pol

WAVE = np.exp(2j * np.pi * np.arange(200) / 20)


def polarization_of(direction):
    return pol.complex_polarization(pol.Covariances(np.outer(direction, WAVE)).of(np.array([0]), 200))


@given(st.integers(0, 1000), st.sampled_from([1e-9, 1, 1e7]))
def test_the_closed_form_agrees_with_lapack(seed, unit):
    random = np.random.default_rng(seed)
    samples = random.standard_normal((3, 3)) @ (random.standard_normal((3, 80, 2)) @ [1, 1j]) * unit
    values, vectors = np.linalg.eigh(np.cov(samples[:, 10:60]))
    elements = pol.Covariances(samples).of(np.array([10]), 50)
    found = pol.eigenvalues(elements)
    np.testing.assert_allclose(np.ravel(found), values[::-1] / values.sum(), atol=1e-8)
    assert abs(np.vdot(pol.main_axis(elements, found[0])[:, 0], vectors[:, -1])) == pytest.approx(1)


@pytest.mark.parametrize(
    ("direction", "phase_deg", "rectilinearity"),
    [((1, 1, 0), 0, 1), ((1, 0, -2), 180, 1), ((1, -1j, 0), 90, 0), ((1, 1e-9, -0.5j), 90, 0.5)],
)
def test_lines_circles_and_ellipses(direction, phase_deg, rectilinearity):
    found = polarization_of(direction)
    assert abs(np.degrees(found.phase[0])) == pytest.approx(phase_deg, abs=1e-4)
    assert (found.strength[0], found.rectilinearity[0]) == pytest.approx((1, rectilinearity), abs=1e-6)


@pytest.mark.parametrize(("direction", "product"), [((-1, 2, 0), 1), ((2, 1, 0), 0), ((1, 1j, 0), 0), ((0, 0, 0), 0)])
def test_the_filter_passes_only_linear_motion_across_p(direction, product):
    terms = pol.correlation_terms(polarization_of((2, 1, 0)), polarization_of(direction))
    assert terms.prod() == pytest.approx(product, abs=1e-6)


def test_rectilinearity_of_an_ellipse():
    samples = np.outer([2, 1j, 0], WAVE).real
    assert pol.rectilinearity(pol.Covariances(samples).of(np.array([0]), 200))[0] == pytest.approx(0.75)


@pytest.mark.parametrize("angles_of", [pol.p_wave_angles, pol.energy_ratio_angles])
@pytest.mark.parametrize("back_azimuth", [20, 110, 235, 340])
@pytest.mark.parametrize("sign", [1, -1])
def test_angles_of_a_p_wave(angles_of, back_azimuth, sign):
    azimuth, incidence = np.radians(back_azimuth), np.radians(35)
    ray = [np.cos(incidence), -np.sin(incidence) * np.cos(azimuth), -np.sin(incidence) * np.sin(azimuth)]
    assert angles_of(sign * np.outer(ray, WAVE.imag)) == pytest.approx((back_azimuth, 35))
