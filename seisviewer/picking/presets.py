"""Tells from a record whether its event is local, regional or teleseismic."""

import numpy as np

from seisviewer.model.motion import Floats, Motion
from seisviewer.picking.method import Preset

_FRAME_S = 2.0
# Under these rates a record cannot hold the frequencies that the nearer preset looks at.
_LOCAL_RATE, _REGIONAL_RATE = 25.0, 8.0
# In a record shorter than the second, a teleseism is P alone, which peaks within the last of its start. The low
# frequencies of a regional event peak with S, much later.
_TELESEISM_MIN_S, _WHOLE_TELESEISM_S, _P_RISE_S = 90.0, 240.0, 14.0
# From P to the peak of S takes about this long at 200 km.
_REGIONAL_RISE_S = 24.0
# In hertz: where a teleseism's P is strong, where a regional event is, and where only nearer events are.
_BANDS = (0.5, 1.5), (2.0, 8.0), (5.0, 15.0)
# A teleseism's power over the noise is this many times greater in the low band than in the high one.
_TELESEISM_CONTRAST = 30
# An event may fill most of its record, so the noise is read from the quietest frames.
_NOISE_QUANTILE = 0.2
# The rise starts where the power leaves this many times the noise, or this share of its peak.
_QUIET_POWER, _QUIET_SHARE = 3.0, 1e-3
# A single frame of narrow-band noise seldom reaches this.
_CLEAR_POWER = 30.0


def choose_preset(motion: Motion) -> Preset:
    """The mantle strips a teleseism of high frequencies; a regional event takes long to grow from P to its peak."""
    if motion.rate < _REGIONAL_RATE:
        return Preset.TELESEISMIC
    nearest = Preset.LOCAL if motion.rate >= _LOCAL_RATE else Preset.REGIONAL
    if motion.span.duration_s < 1.5 * _REGIONAL_RISE_S:
        return nearest
    low, middle, high = _power_over_noise(motion, *_BANDS)
    if not len(low):
        return nearest
    loudest = int(np.argmax(low))
    high_then = high[max(loudest - 2, 0) : loudest + 3].max()
    starts = np.flatnonzero(np.maximum(low, middle) > max(_CLEAR_POWER, _QUIET_SHARE * low[loudest]))
    is_sudden = bool(len(starts)) and (loudest - starts[0]) * _FRAME_S <= _P_RISE_S
    # A large event nearby is also sudden, and richer in low frequencies, but its high ones still stand out.
    is_p_alone = is_sudden and high_then < _CLEAR_POWER
    is_long_enough = motion.span.duration_s >= (_TELESEISM_MIN_S if is_p_alone else _WHOLE_TELESEISM_S)
    if is_long_enough and low[loudest] > _TELESEISM_CONTRAST * max(high_then, 1.0):
        return Preset.TELESEISMIC
    return Preset.REGIONAL if _rise_s(middle) >= _REGIONAL_RISE_S else nearest


def _power_over_noise(motion: Motion, *bands: tuple[float, float]) -> list[Floats]:
    """For each band, the power of each gapless frame as a multiple of the power of a quiet one."""
    size = motion.count(_FRAME_S)
    usable = motion.length // size * size
    whole = motion.valid[:usable].reshape(-1, size).all(axis=1)
    if not whole.any():
        return [np.empty(0) for _ in bands]
    # Differencing keeps the microseism from leaking into every band.
    frames = np.diff(motion.samples[:, :usable].reshape(3, -1, size)[:, whole])
    power = (np.abs(np.fft.rfft(frames * np.hanning(size - 1), size)) ** 2).sum(axis=0)
    frequencies = np.fft.rfftfreq(size, 1 / motion.rate)
    in_bands = (power[:, (frequencies >= low) & (frequencies <= high)].sum(axis=1) for low, high in bands)
    return [band / (np.quantile(band, _NOISE_QUANTILE) or np.inf) for band in in_bands]


def _rise_s(power: Floats) -> float:
    """How long the power has been well above the noise when it peaks."""
    peak = int(np.argmax(power))
    quiet = np.flatnonzero(power[:peak] < max(_QUIET_POWER, _QUIET_SHARE * power[peak]))
    return (peak - quiet[-1]) * _FRAME_S if len(quiet) else 0.0
