import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from seisviewer.dsp.moving import centred_max, centred_mean
from seisviewer.dsp.peaks import peaks_of, prominences


@pytest.mark.parametrize("length", [1, 2, 30, 2000])
def test_peaks_are_those_of_scipy(length):
    rng = np.random.default_rng(length)
    curve = rng.random(length).repeat(rng.choice([1, 1, 1, 2, 3], length))
    expected, shapes = find_peaks(curve, height=0.3, distance=4, prominence=0, wlen=41)
    peaks = peaks_of(curve, 0.3, 4)
    assert peaks.tolist() == expected.tolist()
    assert prominences(curve, peaks, 20) == pytest.approx(shapes["prominences"])


@pytest.mark.parametrize(("length", "count"), [(300, 1), (300, 3), (300, 41), (20, 151)])
def test_centred_windows_are_those_of_scipy(length, count):
    values = np.random.default_rng(0).random((2, length))
    assert np.array_equal(centred_max(values, count // 2), maximum_filter1d(values, count))
    assert centred_mean(values, count + 1) == pytest.approx(uniform_filter1d(values, count + 1))
