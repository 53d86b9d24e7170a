"""What can be said about an onset at a given sample: how sure, how sharp, and which way."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisviewer.dsp.aic import aic_curve
from seisviewer.dsp.filters import band_filter
from seisviewer.model.evidence import Evidence
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.pick import Onset, Pick, Polarity

Band = tuple[float | None, float | None]

# The best quality of a pick that may well be no arrival of this event.
DOUBTFUL_QUALITY = 3
# As a share of the sampling rate. A higher corner would leave a slow record nothing to pass.
HIGHEST_LOW_CORNER = 0.2
# The minimum SNR for qualities 0 to 3.
_QUALITY_SNRS = (10.0, 4.5, 3.0, 2.0)
# Over its first period, an impulsive onset is plain to the eye.
_IMPULSIVE_SNR = 4.0
# In noise levels: where a swing has left the noise, and how high it must go for its sign to be trusted.
_FIRST_MOTION_RISE, _CLEAR_SWING = 2.5, 7.0
# The share of the peak that a digitiser's filter leaks ahead of it.
_RINGING = 0.015


@dataclass(frozen=True, slots=True)
class OnsetShape:
    """`rise` compares amplitudes over a few periods after and before; `sharpness` does so over the first period.

    `row` is the component that moves most, and `spread_s` the scatter about the sample of where AIC would put it.
    """

    row: int
    period_s: float
    rise: float
    sharpness: float
    spread_s: float

    @property
    def onset(self) -> Onset:
        return Onset.IMPULSIVE if self.sharpness >= _IMPULSIVE_SNR else Onset.EMERGENT


# Gives the uncertainty in seconds and the quality.
Grade = Callable[[OnsetShape], tuple[float, int]]


def _grade_by_shape(shape: OnsetShape) -> tuple[float, int]:
    return shape.spread_s, sum(shape.rise < minimum for minimum in _QUALITY_SNRS)


def is_shear(phase: str) -> bool:
    """By the last leg, so that sP is not and PS is."""
    return phase.upper().rfind("S") > phase.upper().rfind("P")


def phase_rows(motion: Motion, phase: str) -> list[int]:
    """The live rows on which `phase` is best seen: the horizontals for S, else the vertical."""
    wanted = (1, 2) if is_shear(phase) else (0,)
    return [row for row in motion.live_rows if row in wanted] or motion.live_rows


def filtered_around(motion: Motion, index: int, reach: int, band: Band) -> tuple[Floats, int]:
    """Causally filtered samples within `reach` of `index`, and where `index` lies among them."""
    low = min(band[0], HIGHEST_LOW_CORNER * motion.rate) if band[0] else None
    first = max(index - reach, 0)
    settled = max(first - (motion.count(2 / low) if low else 0), 0)
    samples = band_filter(motion.samples[:, settled : index + reach], motion.rate, low, band[1])
    return samples[:, first - settled :], index - first


def rms(samples: Floats) -> float:
    return math.sqrt(np.vdot(samples, samples) / samples.size) if samples.size else 0.0


def onset_shape(motion: Motion, index: int, phase: str, band: Band, *, with_spread: bool = True) -> OnsetShape:
    """Without `with_spread`, the spread is one period."""
    rows = phase_rows(motion, phase)
    longest = max(motion.count(1 / (band[0] or 1.0)), 20)
    samples, at = filtered_around(motion, index, 4 * longest, band)
    samples = samples[rows] - (0.0 if band[0] else samples[rows, : at + 1].mean(axis=1, keepdims=True))
    start = samples[:, at : at + longest]
    period = int(min(max(2 * np.pi * rms(start) / (rms(start[:, 1:] - start[:, :-1]) or np.inf), 4), longest))
    after = samples[:, at : at + 3 * period]
    noise = max(rms(samples[:, max(at - 8 * period, 0) : at]), 1e-6 * rms(after)) if at >= period else np.inf
    noise = noise or np.inf
    spread = float(period)
    if with_spread and np.isfinite(curve := aic_curve(samples[:, max(at - 4 * period, 0) : at + 2 * period])).any():
        # Neighbouring samples are not independent, so the likelihood is tempered by the samples in half a period.
        weights = np.exp((curve.min() - curve) / period)
        spread = np.sqrt(np.average((np.arange(len(curve)) - min(at, 4 * period)) ** 2, weights=weights))
    row = rows[int(np.argmax((after**2).sum(axis=1)))]
    sharpness = rms(after[:, :period]) / noise
    return OnsetShape(row, period / motion.rate, rms(after) / noise, sharpness, float(spread) / motion.rate)


def first_motion(motion: Motion, index: int, band: Band, period_s: float) -> Polarity:
    """The direction of the vertical's first swing, if it is clear, and the same once high frequencies are removed."""
    period = motion.count(period_s)
    if not motion.channels[0] or index <= period:
        return Polarity.UNKNOWN
    smoothed = (band[0], max(1 / period_s, 3 * (band[0] or 0)))
    swings = [_first_swing(motion, index, period, each) for each in (band, smoothed)]
    if swings[0] * swings[1] <= 0 or max(map(abs, swings)) < _CLEAR_SWING:
        return Polarity.UNKNOWN
    return Polarity.UP if swings[0] > 0 else Polarity.DOWN


def _first_swing(motion: Motion, index: int, period: int, band: Band) -> float:
    """The signed height, in noise levels, of the first swing to leave the noise; 0 if none does."""
    samples, at = filtered_around(motion, index, 6 * period, band)
    before, after = samples[0, : at - 1], samples[0, at - 1 : at + period]
    swing = after - before[-1]
    # A digitiser's filter rings faintly ahead of a sharp onset.
    noise = max(before.std(), _RINGING * np.abs(swing).max())
    clear = np.abs(swing) > _FIRST_MOTION_RISE * noise
    if not clear.any():
        return 0.0
    swing = swing[np.argmax(clear) :]
    first = swing[np.logical_and.accumulate(swing * swing[0] > 0)]
    return float(first[np.argmax(np.abs(first))] / noise)


def describe_onset(
    motion: Motion, index: int, phase: str, method: str, *, band: Band = (1.0, None), grade: Grade = _grade_by_shape
) -> Pick:
    """A pick with its channel, uncertainty, quality, first motion and onset.

    Args:
        motion: the record.
        index: the sample of the onset.
        phase: its name. S and its kin are judged on the horizontals, and any other on the vertical.
        method: the picker's name.
        band: the corners in Hz of the causal filter that it is judged through; None for no corner.
        grade: gives the uncertainty in seconds and the quality, for a method that knows more than the SNR.
    """
    index = min(max(int(index), 0), motion.length - 1)
    shape = onset_shape(motion, index, phase, band)
    uncertainty_s, quality = grade(shape)
    quality_reason = f"SNR {shape.rise:.1f}" if grade is _grade_by_shape else "set by the picker"
    time = motion.time_of(index)
    return Pick(
        channel=motion.channel_of(shape.row),
        phase=phase,
        time=time,
        uncertainty_s=round(max(uncertainty_s, 1 / motion.rate), 4),
        quality=quality,
        polarity=Polarity.UNKNOWN if is_shear(phase) else first_motion(motion, index, band, shape.period_s),
        onset=shape.onset,
        method=method,
        auto_time=time,
        evidence=Evidence(snr=round(shape.rise, 1), quality=quality, quality_reason=quality_reason),
    )


def with_evidence(pick: Pick, **known: Any) -> Pick:
    """With these fields of its evidence set."""
    return replace(pick, evidence=replace(pick.evidence or Evidence(), **known))
