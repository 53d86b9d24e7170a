import numpy as np
import pytest

from seisviewer.dsp.characteristic import allen, baer_kradolfer, envelope, sta_lta, standard_score
from seisviewer.dsp.moving import mean_after, mean_before

SAMPLES = np.array([1.0, 3, -2])


def test_the_envelope_of_a_tone_is_its_amplitude():
    np.testing.assert_allclose(envelope(3 * np.sin(2 * np.pi * np.arange(200) / 20)), 3)


def test_allen_and_baer_kradolfer_by_hand():
    np.testing.assert_allclose(allen(SAMPLES), [1, 9 + 4 / 2 * 4, 4 + 6 / 7 * 25])
    np.testing.assert_allclose(baer_kradolfer(SAMPLES), np.square([1, 9 + 10 / 4 * 4, 4 + 14 / 29 * 25]))


def test_the_long_window_precedes_the_short_one():
    ratio = sta_lta(np.repeat([1.0, 50], 100), 2, 20)
    assert (np.argmax(ratio), ratio.max()) == (100, 50)


def test_the_standard_score_uses_what_came_before():
    values = np.array([0.0, 4, 0, 4, 12])
    assert standard_score(values, 1, 4)[-1] == pytest.approx((12 - 2) / 2)


def test_moving_means_at_their_edges():
    values = np.array([2.0, 4, 6, 8])
    np.testing.assert_allclose(mean_after(values, 2), [3, 5, 7, 4])
    np.testing.assert_allclose(mean_before(values, 2), [0, 2, 3, 5])
    np.testing.assert_allclose(mean_before(values, 2, since=2), [0, 0, 0, 6])
