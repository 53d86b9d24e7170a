import numpy as np
import pytest

from seisviewer.dsp.spectra import TooShortError, signal_and_noise, spectrogram

TIMES = np.arange(4000) / 100
TWO_TONES = np.where(TIMES < 20, np.sin(2 * np.pi * 5 * TIMES), 4 * np.sin(2 * np.pi * 20 * TIMES))


def test_the_spectrogram_shows_each_tone_in_its_time():
    found = spectrogram(TWO_TONES, 100, 1.0, most_windows=50)
    loudest = found.frequencies_hz[found.power_db.argmax(axis=1)]
    assert len(found.times_s) <= 50
    assert (set(loudest[found.times_s < 19.5]), set(loudest[found.times_s > 20.5])) == ({5}, {20})


def test_spectra_hold_the_power_before_and_after_an_onset():
    found = signal_and_noise(TWO_TONES, 100, 2000, 10.0)
    assert found.frequencies_hz[[found.noise.argmax(), found.signal.argmax()]] == pytest.approx([5, 20])
    assert (found.noise.sum() / 10, found.signal.sum() / 10) == pytest.approx((0.5, 8), rel=0.01)


def test_edges_of_the_record():
    assert signal_and_noise(TWO_TONES, 100, 2, 5.0).noise is None
    assert np.isfinite(spectrogram(np.zeros(50), 100, 2.0).power_db).all()
    with pytest.raises(TooShortError):
        signal_and_noise(TWO_TONES, 100, 3999, 5.0)
