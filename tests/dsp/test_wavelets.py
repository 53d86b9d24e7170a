import numpy as np
import pytest
import pywt

from seisviewer.dsp.wavelets import analytic_details, scales_below, varimax_norm


def test_stationary_scales_agree_with_pywavelets():
    samples = np.random.default_rng(0).standard_normal(1024)
    expected = np.array(pywt.mra(samples, "db4", 4, transform="swt"))[:0:-1]
    found = analytic_details(samples, "db4", range(2, 5), stationary=True).real
    np.testing.assert_allclose(found[:, 150:-150], expected[1:, 150:-150], atol=1e-9)


@pytest.mark.parametrize("stationary", [False, True])
def test_a_tone_lands_on_its_scale_with_its_amplitude(stationary):
    tone = np.sin(2 * np.pi * 8.8 * np.arange(2000) / 100)
    envelopes = np.abs(analytic_details(tone, "db10", range(1, 6), stationary=stationary))[:, 500:-500].mean(axis=1)
    np.testing.assert_allclose(envelopes, [0, 0, 1, 0, 0], atol=0.15)


def test_scales_follow_the_band_at_any_rate():
    assert [scales_below(25, 3, rate, 10_000) for rate in (20, 100, 400)] == [range(1, 4), range(2, 5), range(4, 7)]
    assert not scales_below(0.1, 3, 100, 100)


def test_varimax_counts_spikes():
    assert [varimax_norm(np.array(curve)) for curve in ([0.0, 3, 0], [2.0, 0, 2], [0.0, 0, 0])] == [1, 0.5, 0]
