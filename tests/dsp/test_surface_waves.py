import numpy as np
import pytest
from scipy.signal import hilbert

from seisviewer.dsp.surface_waves import FORMER, NEW, SurfaceWaveFilter, filter_surface_waves, surface_wave_weights

RATE = 2.0
TIMES = np.arange(4000) / RATE


def train(centre_s):
    """Dispersed, from periods of about 30 s to 15 s."""
    offset = TIMES - centre_s
    return np.exp(-((offset / 120) ** 2)) * np.cos(2 * np.pi * (offset / 20 + offset**2 / 24_000))


def rayleigh(sense=1):
    """At the top of a retrograde orbit the ground moves towards the source, so R falls."""
    up = train(1300)
    return np.array([up, -0.78 * sense * hilbert(up).imag, 0 * up])


def kept(samples, **settings):
    filtered = filter_surface_waves(samples, RATE, SurfaceWaveFilter(**settings))
    return np.linalg.norm(filtered) / np.linalg.norm(samples)


@pytest.mark.parametrize("weights", [NEW, FORMER])
def test_love_stays_on_t_and_rayleigh_on_z_and_r(weights):
    clean = rayleigh() + np.outer([0, 0, 1], train(700))
    noisy = clean + np.random.default_rng(0).normal(0, 0.15, clean.shape)
    filtered = filter_surface_waves(noisy, RATE, SurfaceWaveFilter(weights))
    for found, true in zip(filtered, clean, strict=True):
        assert np.corrcoef(found, true)[0, 1] > 0.95
        assert found @ true / (true @ true) > 0.6
    assert filtered[:, :600].std() < noisy[:, :600].std() / 4


def test_the_weights_alone_suppress_noise_and_body_waves():
    assert kept(np.random.default_rng(0).standard_normal((3, 4000)), shortest_period_s=0) < 0.5
    assert kept(np.outer([1, 0.78, 0], train(1000))) < 0.01


def test_prograde_motion_passes_unless_the_weight_is_one_sided():
    assert kept(rayleigh(-1)) > 0.85
    assert kept(rayleigh(), retrograde_only=True) > 0.85
    assert kept(rayleigh(-1), retrograde_only=True) < 0.05


def test_normalising_makes_up_for_a_wrong_gain():
    samples = rayleigh() * [[1], [10], [1]]
    assert kept(samples) < 0.1
    assert kept(samples, normalise=True) > 0.8


def test_the_new_weights_have_the_papers_values():
    beta, right = np.radians([0, 45, 90]), np.full(3, np.pi / 2)
    on_z, _ = surface_wave_weights(beta, np.radians([37.8] * 3), right, SurfaceWaveFilter())
    _, on_t = surface_wave_weights(beta, right - np.radians(18.9), right, SurfaceWaveFilter())
    np.testing.assert_allclose([on_z, on_t[::-1]], [[1, 0.488, 0]] * 2, atol=1e-3)


def test_a_record_shorter_than_the_window_keeps_its_shape():
    assert filter_surface_waves(rayleigh()[:, :30], RATE, SurfaceWaveFilter()).shape == (3, 30)
