"""From counts to ground motion, and to the record that a Wood–Anderson seismograph would have drawn."""

from enum import StrEnum
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Complexes, Floats
from seisviewer.model.station import Response

# Millimetres of trace per metre of ground: period 0.8 s, damping 0.7, magnification 2080 (the IASPEI standard).
WOOD_ANDERSON = Response((-5.49779 + 5.60886j, -5.49779 - 5.60886j), (0j, 0j), 2080e3)
# Where a sensor is this much less sensitive than in its pass band, its output is noise and is not restored.
_WATER_LEVEL = 1e-3
# The Wood–Anderson passes enough ocean microseism to hide a small event, and little else, below this.
_WOOD_ANDERSON_LOW_HZ = 0.4
# By default, restoring stops where the sensor has this share of its sensitivity, and at 200 s: drift lies beyond.
_USEFUL_SENSITIVITY, _LOWEST_HZ = 0.05, 0.005
# The share of the sampling rate, below Nyquist, that an anti-alias filter usually takes.
_ROLL_OFF = 0.1


class Quantity(StrEnum):
    VELOCITY = "velocity"
    DISPLACEMENT = "displacement"
    WOOD_ANDERSON = "wood-anderson"

    @property
    def unit(self) -> str:
        return {Quantity.VELOCITY: "m/s", Quantity.DISPLACEMENT: "m", Quantity.WOOD_ANDERSON: "mm"}[self]


_TARGETS = {
    Quantity.VELOCITY: Response((), (0j,), 1.0),
    Quantity.DISPLACEMENT: Response((), (), 1.0),
    Quantity.WOOD_ANDERSON: WOOD_ANDERSON,
}


def transfer(response: Response, frequencies_hz: NDArray[np.floating[Any]]) -> Complexes:
    """Output per metre of ground displacement at each frequency."""
    s = 2j * np.pi * frequencies_hz
    values = np.full(s.shape, response.gain, dtype=np.complex128)
    for zero in response.zeros:
        values *= s - zero
    for pole in response.poles:
        values /= s - pole
    return values


def fft_length(count: int) -> int:
    """The shortest quick length that holds `count` samples."""
    return min(odd << (max(-(-count // odd), 1) - 1).bit_length() for odd in (2, 6, 10, 18, 30))


def from_counts(
    samples: NDArray[Any], rate: float, response: Response, quantity: Quantity, *, low_hz: float | None = None
) -> Floats:
    """Ground motion in `quantity.unit`, along the last axis.

    Periods longer than 1 / `low_hz` are taken out by a causal filter, since restoring them would bury the signal in
    drift. By default that is where the sensor has lost most of its sensitivity, or what the length allows.
    """
    length = samples.shape[-1]
    if length < 2:
        return np.zeros(samples.shape)
    size = fft_length(length + min(length, round(120 * rate)))
    useful_hz = _WOOD_ANDERSON_LOW_HZ if quantity is Quantity.WOOD_ANDERSON else max(4 * rate / length, _LOWEST_HZ)
    design = _remembered_restoration if size <= _LONGEST_REMEMBERED else _restoration
    spectrum = np.fft.rfft(_tapered(samples, rate), size)
    spectrum[..., 0] = 0
    spectrum[..., 1:] *= design(size, rate, response, quantity, low_hz, useful_hz)
    return np.fft.irfft(spectrum, size)[..., :length]


def _restoration(
    size: int, rate: float, response: Response, quantity: Quantity, low_hz: float | None, useful_hz: float
) -> Complexes:
    """What each frequency but zero is multiplied by."""
    frequencies = np.fft.rfftfreq(size, 1 / rate)[1:]
    sensor, s = transfer(response, frequencies), 2j * np.pi * frequencies
    sensitivity = _sensitivity(sensor, frequencies, rate)
    if low_hz is None:
        low_hz = max(frequencies[np.argmax(sensitivity > _USEFUL_SENSITIVITY)], min(useful_hz, rate / 20))
    corner = 2 * np.pi * low_hz
    high_pass = s**3 / ((s + corner) * (s**2 + corner * s + corner**2))
    # The digitiser's anti-alias filter is not in the response, so nothing near Nyquist can be trusted.
    roll_off = np.sin(np.pi / 2 * np.clip((0.5 - frequencies / rate) / _ROLL_OFF, 0, 1)) ** 2
    restored = np.minimum(sensitivity / _WATER_LEVEL, 1) / np.where(sensor == 0, 1, sensor)
    return transfer(_TARGETS[quantity], frequencies) * restored * high_pass * roll_off


# Event after event is measured on the same channels. At most 32 MB are held.
_LONGEST_REMEMBERED = 2**14
_remembered_restoration = lru_cache(maxsize=256)(_restoration)


def _sensitivity(sensor: Complexes, frequencies: NDArray[np.floating[Any]], rate: float) -> Floats:
    """Relative to the pass band, in whichever of displacement, velocity and acceleration the sensor is flattest."""
    probes = np.searchsorted(frequencies, np.geomspace(rate / 200, rate / 4, 16)).clip(max=len(frequencies) - 1)
    levels = [np.abs(sensor) / frequencies**order for order in range(3)]
    flattest = min(levels, key=lambda level: float(np.median(np.abs(np.diff(np.log(level[probes] + 1e-300))))))
    return flattest / max(flattest[probes].max(), 1e-300)


def _tapered(samples: NDArray[Any], rate: float) -> Floats:
    length = samples.shape[-1]
    tapered = samples - samples.mean(axis=-1, keepdims=True, dtype=np.float64)
    edge = max(1, min(length // 20, round(2 * rate)))
    ramp = np.sin(np.pi / 2 * np.arange(edge) / edge) ** 2
    tapered[..., :edge] *= ramp
    tapered[..., -edge:] *= ramp[::-1]
    return tapered
