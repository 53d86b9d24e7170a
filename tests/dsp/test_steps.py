import numpy as np
import pytest
import pywt

from seisviewer.dsp.steps import start_of_peak, step_heights
from seisviewer.dsp.wavelets import causal_details, scale_variances
from seisviewer.dsp.whitening import isotropic, whitened


def test_a_step_has_its_height_at_its_first_sample_and_a_gap_is_no_step():
    curve = np.r_[np.full(100, 3.0), np.full(100, 5.0)]
    curve[30:50] = np.nan
    heights = step_heights(curve, [8, 24])
    assert (np.argmax(heights), heights.max()) == (100, pytest.approx(2))
    assert not heights[:70].any()
    assert start_of_peak(np.array([9, 0, 3, 7, 10, 2]), 0.6) == 3


def test_whitening_leaves_noise_white_and_as_strong_in_every_direction():
    random = np.random.default_rng(0)
    white = whitened(np.convolve(random.standard_normal(5000), 0.8 ** np.arange(50), "valid"), slice(0, 2000))[2000:]
    assert np.corrcoef(white[1:], white[:-1])[0, 1] == pytest.approx(0, abs=0.06)
    mixed = isotropic(np.array([[5, 1, 0], [4, 2, 0], [0, 1, 1]]) @ random.standard_normal((3, 5000)), slice(0, 2500))
    powers = np.linalg.eigvalsh(np.cov(mixed[:, 2500:]))
    assert powers[0] > 0.8 * powers[-1]


def test_causal_details_put_nothing_ahead_of_an_onset_and_a_tone_in_its_scale():
    tone = np.sin(2 * np.pi * 0.09 * np.maximum(np.arange(1000) - 500, 0))
    details = causal_details(tone, "db4", range(1, 5))
    assert not details[:, :500].any()
    assert np.argmax(details.std(axis=1)) == 2


def test_scale_variances_are_those_of_pywavelets_over_all_shifts():
    samples = np.random.default_rng(0).standard_normal(64)
    shifts = (pywt.wavedec(np.roll(samples, shift), "db4", "periodization", 3)[:0:-1] for shift in range(8))
    expected = np.mean([[np.mean(detail**2) for detail in details] for details in shifts], axis=0)
    assert scale_variances(samples, "db4", range(1, 4)) == pytest.approx(expected)
