import numpy as np
import pytest

from seisviewer.dsp.spectra import TooShortError, smoothed, spectrogram, spectrum

TIMES = np.arange(4000) / 100
TWO_TONES = np.where(TIMES < 20, np.sin(2 * np.pi * 5 * TIMES), 4 * np.sin(2 * np.pi * 20 * TIMES))


def test_the_spectrogram_shows_each_tone_in_its_time():
    found = spectrogram(TWO_TONES, 100, 1.0, max_windows=50)
    loudest = found.frequencies_hz[found.power_db.argmax(axis=1)]
    assert len(found.times_s) <= 50
    assert (set(loudest[found.times_s < 19.5]), set(loudest[found.times_s > 20.5])) == ({5}, {20})


def test_a_spectrum_holds_the_power_of_each_row():
    frequencies, power = spectrum(TWO_TONES.reshape(2, -1), 100, 2000)
    assert frequencies[power.argmax(axis=1)] == pytest.approx([5, 20])
    assert power.sum(axis=1) / 20 == pytest.approx((0.5, 8), rel=0.01)


def test_smoothing_averages_over_octaves():
    frequencies, power = np.array([1.0, 2, 3, 4, 8]), np.array([9.0, 3, 6, 0, 1])
    assert smoothed(frequencies, power, 0) == pytest.approx(power)
    assert smoothed(frequencies, power, 2) == pytest.approx([6, 4.5, 3, 2.5, 0.5])


def test_edges_of_the_record():
    assert np.isfinite(spectrogram(np.zeros(50), 100, 2.0).power_db).all()
    with pytest.raises(TooShortError):
        spectrum(TWO_TONES[:3], 100, 500)
