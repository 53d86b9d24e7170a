"""What can be said about an onset at a given sample: how sure, how sharp, and which way."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.aic import aic_curve
from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.pick import Onset, Pick, Polarity

Band = tuple[float | None, float | None]

# The least rise in amplitude for qualities 0 to 3.
_RISES = {"P": (10.0, 5.0, 3.0, 2.0), "S": (8.0, 4.5, 3.0, 2.0)}
_IMPULSIVE_RISE = 4.0
_FIRST_MOTION_RISE = 2.5


@dataclass(frozen=True, slots=True)
class OnsetShape:
    """`rise` compares amplitudes over a few periods after and before; `sharpness` does so over the first period."""

    row: int
    period_s: float
    rise: float
    sharpness: float
    spread_s: float


def phase_rows(motion: Motion, phase: str) -> list[int]:
    """The live rows on which `phase` is best seen: the horizontals for S, else the vertical."""
    wanted = (1, 2) if phase[:1].upper() == "S" else (0,)
    return [row for row in motion.live_rows if row in wanted] or motion.live_rows


def filtered_around(motion: Motion, index: int, reach: int, band: Band) -> tuple[Floats, int]:
    """Causally filtered samples within `reach` of `index`, and where `index` lies among them."""
    low = min(band[0], 0.2 * motion.rate) if band[0] else None
    first = max(index - reach, 0)
    settled = max(first - (motion.count(2 / low) if low else 0), 0)
    samples = band_filter(motion.samples[:, settled : index + reach], motion.rate, low, band[1])
    return samples[:, first - settled :], index - first


def rms(samples: Floats) -> float:
    return float(np.sqrt(np.mean(samples**2))) if samples.size else 0.0


def onset_shape(motion: Motion, index: int, phase: str, band: Band) -> OnsetShape:
    rows = phase_rows(motion, phase)
    longest = max(motion.count(1 / (band[0] or 1.0)), 20)
    samples, at = filtered_around(motion, index, 4 * longest, band)
    samples = samples[rows] - (0.0 if band[0] else samples[rows, : at + 1].mean(axis=1, keepdims=True))
    start = samples[:, at : at + longest]
    period = int(np.clip(2 * np.pi * rms(start) / (rms(np.diff(start)) or np.inf), 4, longest))
    after = samples[:, at : at + 3 * period]
    noise = max(rms(samples[:, max(at - 8 * period, 0) : at]), 1e-6 * rms(after)) if at >= period else np.inf
    noise = noise or np.inf
    curve = aic_curve(samples[:, max(at - 4 * period, 0) : at + 2 * period])
    spread = float(period)
    if np.isfinite(curve).any():
        # Neighbouring samples are not independent, so the likelihood is tempered by the samples in half a period.
        weights = np.exp((curve.min() - curve) / period)
        spread = np.sqrt(np.average((np.arange(len(curve)) - min(at, 4 * period)) ** 2, weights=weights))
    row = rows[int(np.argmax((after**2).sum(axis=1)))]
    sharpness = rms(after[:, :period]) / noise
    return OnsetShape(row, period / motion.rate, rms(after) / noise, sharpness, float(spread) / motion.rate)


def first_motion(motion: Motion, index: int, band: Band, period_s: float) -> Polarity:
    """The direction of the first swing on the vertical that stands out of the noise."""
    if not motion.channels[0]:
        return Polarity.UNKNOWN
    period = motion.count(period_s)
    samples, at = filtered_around(motion, index, 6 * period, band)
    before, after = samples[0, : max(at - 1, 0)], samples[0, max(at - 1, 0) : at + period]
    if len(before) < period:
        return Polarity.UNKNOWN
    swing = after - before[-1]
    clear = np.abs(swing) > max(_FIRST_MOTION_RISE * before.std(), 0.03 * np.abs(swing).max())
    if not clear.any():
        return Polarity.UNKNOWN
    return Polarity.UP if swing[np.argmax(clear)] > 0 else Polarity.DOWN


def describe_onset(motion: Motion, index: int, phase: str, method: str, *, band: Band = (1.0, None)) -> Pick:
    """A pick on sample `index`, judged in `band`."""
    index = min(max(int(index), 0), motion.length - 1)
    shape = onset_shape(motion, index, phase, band)
    is_s = phase[:1].upper() == "S"
    time = motion.time_of(index)
    return Pick(
        channel=motion.channel_of(shape.row),
        phase=phase,
        time=time,
        uncertainty_s=round(max(shape.spread_s, 1 / motion.rate), 4),
        quality=sum(shape.rise < least for least in _RISES["S" if is_s else "P"]),
        polarity=Polarity.UNKNOWN if is_s else first_motion(motion, index, band, shape.period_s),
        onset=Onset.IMPULSIVE if shape.sharpness >= _IMPULSIVE_RISE else Onset.EMERGENT,
        method=method,
        auto_time=time,
    )
