import numpy as np
import obspy
import pytest
from scipy.signal import butter, sosfilt

from seisviewer.dsp.filters import BandError, band_filter


@pytest.mark.parametrize(
    ("low", "high", "kind", "corners"),
    [
        (1, 10, "bandpass", {"freqmin": 1, "freqmax": 10}),
        (2, None, "highpass", {"freq": 2}),
        (None, 5, "lowpass", {"freq": 5}),
    ],
)
@pytest.mark.parametrize("zero_phase", [False, True])
def test_agrees_with_obspy(low, high, kind, corners, zero_phase):
    trace = obspy.read()[0]
    trace.data -= trace.data[0]
    ours = band_filter(trace.data, 100, low, high, order=4, zero_phase=zero_phase)
    np.testing.assert_allclose(ours, trace.filter(kind, corners=4, zerophase=zero_phase, **corners).data, atol=1e-6)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("rate", "low", "high"),
    [(100, 1, 20), (100, 25, None), (1000, 0.005, 0.02), (500, 0.01, None), (40, None, 0.02), (20, 9, 9.4)],
)
def test_agrees_with_scipy_over_long_records_and_extreme_corners(rate, low, high, order):
    samples = np.random.default_rng(0).standard_normal((2, 140_001)).cumsum(axis=1)
    samples -= samples[:, :1]
    kind = "bandpass" if low and high else "highpass" if low else "lowpass"
    sections = butter(order, (low, high) if low and high else low or high, kind, fs=rate, output="sos")
    expected = sosfilt(sections, samples)
    ours = band_filter(samples, rate, low, high, order=order)
    np.testing.assert_allclose(ours, expected, atol=1e-6 * np.abs(expected).max())


def test_an_offset_starts_no_transient_and_nothing_precedes_an_onset():
    samples = np.full(500, 1e6)
    samples[300] += 1
    filtered = band_filter(samples, 100, 1, 20)
    assert np.flatnonzero(filtered)[0] == 300
    np.testing.assert_allclose(band_filter(samples, 100, None, 20)[:300], 1e6)


def test_a_high_corner_past_nyquist_leaves_that_side_open():
    samples = np.random.default_rng(0).standard_normal(200)
    np.testing.assert_array_equal(band_filter(samples, 20, 1, 30), band_filter(samples, 20, 1, None))


@pytest.mark.parametrize(("rate", "low", "high", "cause"), [(1, 1, 20, "nothing above 0.5"), (100, 9, 3, "not below")])
def test_an_empty_band_says_why(rate, low, high, cause):
    with pytest.raises(BandError, match=cause):
        band_filter(np.zeros(10), rate, low, high)
