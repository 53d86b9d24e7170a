import numpy as np
import pytest

from seisviewer.dsp.clipping import is_clipped
from seisviewer.dsp.response import Quantity, from_counts, transfer
from seisviewer.model.station import Response

BROADBAND = Response((-0.037 + 0.037j, -0.037 - 0.037j), (0j, 0j, 0j), 6e8)
GEOPHONE = Response((-8.9 + 8.9j, -8.9 - 8.9j), (0j, 0j, 0j), 3e7)
ACCELEROMETER = Response((), (0j, 0j), 2e5)
TIMES = np.arange(6000) / 100


@pytest.mark.parametrize("sensor", [BROADBAND, GEOPHONE, ACCELEROMETER])
@pytest.mark.parametrize(
    ("quantity", "hz", "expected"),
    [
        (Quantity.DISPLACEMENT, 3.0, 1e-6),
        (Quantity.VELOCITY, 3.0, 2 * np.pi * 3e-6),
        (Quantity.WOOD_ANDERSON, 10.0, 2.08),
        (Quantity.WOOD_ANDERSON, 1.25, 2.08 / 1.4),
    ],
)
def test_a_micrometre_of_ground_motion(sensor, quantity, hz, expected):
    counts = 1234 + (1e-6 * transfer(sensor, np.array([hz])) * np.exp(2j * np.pi * hz * TIMES)).real
    restored = from_counts(counts, 100, sensor, quantity)[2000:4000]
    assert np.sqrt(2) * restored.std() == pytest.approx(expected, rel=0.01)


def test_an_upward_pulse_stays_upward_and_in_place():
    velocity = np.exp(-(((TIMES - 30) / 0.05) ** 2))
    restored = from_counts(6e8 * velocity, 100, BROADBAND, Quantity.VELOCITY)
    assert restored.argmax() == 3000
    assert np.abs(restored[:2980]).max() < 0.01


def test_clipping():
    signal = np.convolve(np.random.default_rng(0).normal(0, 1e4, 1000), np.hanning(9)).round()
    assert not is_clipped(signal)
    assert not is_clipped(signal * 1e-12)
    assert not is_clipped((signal / 2e4).round())
    assert is_clipped(np.clip(signal, -25_000, 25_000))
    assert is_clipped(np.minimum(signal, 30_000) * 1e-12)
    assert is_clipped(signal * 8e6 / np.abs(signal).max())
