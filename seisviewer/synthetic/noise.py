"""Background motion of the ground."""

import numpy as np

from seisviewer.dsp.response import fft_length
from seisviewer.model.motion import Floats

# Root mean square ground velocity at an ordinary rural site, in m/s.
_MICROSEISM = 2.5e-7
_CULTURAL = 6e-8


def ground_noise(rate: float, length: int, level: float, seed: list[int]) -> Floats:
    """Three rows of velocity: ocean microseism near 5 s, and traffic and wind above 1 Hz that swell and fade.

    `level` multiplies the high frequencies. The microseism differs less between sites, and grows with its root.
    """
    random = np.random.default_rng(seed)
    size = fft_length(length)
    hz = np.maximum(np.fft.rfftfreq(size, 1 / rate), 1e-6)
    resonance_hz = random.uniform(4, 14)
    microseism = np.exp(-0.5 * (np.log(hz / 0.2) / 0.3) ** 2)
    cultural = (1 + np.exp(-0.5 * (np.log(hz / resonance_hz) / 0.25) ** 2)) / np.sqrt(1 + hz / 4)
    cultural /= np.sqrt((1 + (0.7 / hz) ** 4) * (1 + (hz / (0.4 * rate)) ** 16))
    white = np.fft.rfft(random.standard_normal((3, size)))
    slow, fast = (
        np.fft.irfft(white * shape / np.sqrt(np.mean(shape**2)), size)[:, :length] for shape in (microseism, cultural)
    )
    knots = np.arange(0, length + 8 * rate, 8 * rate)
    swell = np.exp(0.15 * np.interp(np.arange(length), knots, random.standard_normal(len(knots))))
    return _MICROSEISM * np.sqrt(level) * slow + _CULTURAL * level * swell * fast * np.array([[0.8], [1.1], [1.1]])
