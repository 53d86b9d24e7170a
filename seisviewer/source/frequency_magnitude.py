"""The frequency–magnitude distribution: its magnitude of completeness, Mc, and the Gutenberg–Richter b-value above it.

Mc comes from Ogata and Katsura's (1993) model: the Gutenberg–Richter law, times a chance of detection that rises as a
normal distribution function. The b-value is the maximum-likelihood one for binned magnitudes.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviewer.model.motion import Floats

# Fewer events than this, in all or from Mc up, give no estimate.
MINIMUM_EVENTS = 50
# Anything else is a catalogue's placeholder for "unknown".
PLAUSIBLE_MAGNITUDES = (-8.0, 9.8)
_BIN_WIDTH = 0.1
_COARSER_WIDTHS = (1.0, 0.5, 0.25, 0.2)
_FEWEST_BINS = 3
# At Mc, 99% of events are detected, which is this many standard deviations above the magnitude where half are.
_COMPLETE_SIGMAS = 2.326
_SIGMAS_95 = 1.96
# b is checked against its value from this much above Mc, if there are this many events above that.
_HIGHER_START, _FEWEST_HIGHER = 0.3, 10
# The standard deviations of the detection curve, and the b-values, that are weighed.
_DETECTION_SIGMAS = np.geomspace(0.02, 0.7, 48)
_B_VALUES = np.geomspace(0.3, 3.5, 160)
# A few hundred events cannot rule out a very wide curve, so one much wider than this needs evidence for it.
_USUAL_SIGMA = 0.3
_LEVELS_A_BIN = 4
# The smallest events are left out of the fit for Mc, since a few stray values there would widen the detection curve.
_STRAY_SHARE = 0.01
# Many catalogues are cut off at a magnitude where they are already complete.
_CUT_OFF_PRIOR = 0.5
# The law is doubted where the cumulative shares differ from it by both of these: the first over √N, which chance
# exceeds less than once in a hundred, and the second outright, so that a trifle in a vast catalogue passes.
_MISFIT_BY_CHANCE, _MISFIT_THAT_MATTERS = 1.3, 0.02


class Completeness(NamedTuple):
    """The lowest complete bin, and the range that holds it with at least 95% probability."""

    magnitude: float
    low: float
    high: float


class GutenbergRichter(NamedTuple):
    """log10 N(≥ M) = a − b M, from the `events` at or above Mc. `b_error` is half the 95% interval."""

    a: float
    b: float
    b_error: float
    events: int

    def cumulative(self, magnitudes: ArrayLike) -> Floats:
        return np.asarray(10 ** (self.a - self.b * np.asarray(magnitudes)))


@dataclass(frozen=True, slots=True, eq=False)
class FrequencyMagnitude:
    """`magnitudes` are the centres of the bins. `caveat` says why there is no `law`, or why to doubt it."""

    magnitudes: Floats
    counts: NDArray[np.intp]
    bin_width: float
    completeness: Completeness | None = None
    law: GutenbergRichter | None = None
    caveat: str = ""

    @property
    def cumulative(self) -> NDArray[np.intp]:
        """The number of events in each bin or above it."""
        return np.cumsum(self.counts[::-1])[::-1]


def bin_numbers(magnitudes: ArrayLike, width: float) -> Floats:
    """In widths from zero. A magnitude on an edge goes up, whichever way it was rounded to binary."""
    return np.floor(np.asarray(magnitudes) / width + 0.5 + 1e-6)


def frequency_magnitude(magnitudes: ArrayLike, completeness: float | None = None) -> FrequencyMagnitude:
    """The magnitudes should be of one kind; NaN is passed over. A given `completeness` replaces the estimate."""
    values = np.asarray(magnitudes, dtype=np.float64)
    values = values[(values >= PLAUSIBLE_MAGNITUDES[0]) & (values <= PLAUSIBLE_MAGNITUDES[1])]
    if not values.size:
        return FrequencyMagnitude(values, np.zeros(0, np.intp), _BIN_WIDTH, caveat="No event has a magnitude.")
    width = _bin_width(values)
    numbers = bin_numbers(values, width).astype(np.intp)
    counts = np.bincount(numbers - numbers.min())
    centres = np.round((numbers.min() + np.arange(counts.size)) * width, 2)
    if values.size < MINIMUM_EVENTS:
        caveat = f"Too few events for Mc and b: {values.size}, and {MINIMUM_EVENTS} are needed."
        return FrequencyMagnitude(centres, counts, width, caveat=caveat)
    if completeness is None:
        level = Completeness(*centres[_lowest_complete_bin(counts, width)].tolist())
    else:
        # Below the smallest event nothing is recorded, let alone everything.
        level = Completeness(*[max(round(float(bin_numbers(completeness, width)) * width, 2), float(centres[0]))] * 3)
    return FrequencyMagnitude(centres, counts, width, level, *_law(counts[centres >= level.magnitude], level, width))


def _bin_width(values: Floats) -> float:
    """Wider than usual if the catalogue rounds its magnitudes more coarsely."""
    widths = _COARSER_WIDTHS if values.size >= MINIMUM_EVENTS else ()
    return next((w for w in widths if np.abs(values / w - np.rint(values / w)).max() < 1e-4), _BIN_WIDTH)


def _lowest_complete_bin(counts: NDArray[np.intp], width: float) -> NDArray[np.intp]:
    """Its posterior median, and the two ends of its range."""
    from scipy.special import log_ndtr

    first = int(np.searchsorted(np.cumsum(counts), _STRAY_SHARE * counts.sum()))
    # The empty bins above the largest event are evidence too.
    fitted = np.append(counts[first:], np.zeros(round(2 / width)))
    above = np.arange(fitted.size) * width
    # Trial levels fill the step below each bin's centre. The bin `first` has one, far below: no event is missed.
    levels = np.append(-np.inf, (np.arange((counts.size - first - 1) * _LEVELS_A_BIN) + 0.5) * width / _LEVELS_A_BIN)
    log_detected = log_ndtr((above - levels[:, None, None]) / _DETECTION_SIGMAS[:, None] + _COMPLETE_SIGMAS)
    log_law = -math.log(10) * np.outer(above, _B_VALUES)
    fit = (log_detected @ fitted)[..., None] + fitted @ log_law
    fit -= fitted.sum() * np.log(np.exp(log_detected) @ np.exp(log_law))
    evidence = np.exp(fit - fit.max()).sum(axis=2) * np.exp(-0.5 * (_DETECTION_SIGMAS / _USUAL_SIGMA) ** 2)
    rising = evidence[1:].reshape(-1, _LEVELS_A_BIN, _DETECTION_SIGMAS.size).sum(axis=1) / levels.size
    # By bin from `first` up, and by the width of the detection curve.
    chances = np.vstack([_CUT_OFF_PRIOR * evidence[0], (1 - _CUT_OFF_PRIOR) * rising])
    median, low, high = np.searchsorted(np.cumsum(chances.sum(axis=1)) / chances.sum(), (0.5, 0.025, 0.975))
    # Real detection curves are not exactly normal, which moves their 99% point by up to about their width.
    sigma = np.average(_DETECTION_SIGMAS, weights=chances[median]) if median else 0
    allowance = max(round(sigma / width), 1)
    return np.clip(first + np.array([median, low - allowance, high + allowance]), 0, counts.size - 1)


def _law(counts: NDArray[np.intp], level: Completeness, width: float) -> tuple[GutenbergRichter | None, str]:
    """From the counts at Mc and above."""
    events = int(counts.sum())
    if events < MINIMUM_EVENTS:
        return None, f"Too few events for b: {events} at or above Mc, and {MINIMUM_EVENTS} are needed."
    if np.count_nonzero(counts) < _FEWEST_BINS:
        return None, "The magnitudes at or above Mc span too little for b."
    b, variance = _b_value(counts, width)
    # Events still missed just above Mc lower b, so what it gains from a higher start, beyond chance, is error too.
    if (higher := counts[max(round(_HIGHER_START / width), 1) :])[1:].sum() >= _FEWEST_HIGHER:
        higher_b, higher_variance = _b_value(higher, width)
        variance += max(max(higher_b - b, 0) ** 2 - max(higher_variance - variance, 0), 0)
    error = _SIGMAS_95 * math.sqrt(variance)
    misfit = np.abs(np.cumsum(counts) / events - (1 - 10 ** (-b * width * np.arange(1, counts.size + 1)))).max()
    doubted = misfit > max(_MISFIT_BY_CHANCE / math.sqrt(events), _MISFIT_THAT_MATTERS)
    caveat = "Above Mc the counts do not follow a straight line, so b and its error mean little." if doubted else ""
    return GutenbergRichter(math.log10(events) + b * level.magnitude, b, error, events), caveat


def _b_value(counts: NDArray[np.intp], width: float) -> tuple[float, float]:
    """With its variance. The law makes the counts a geometric series, whose ratio follows from their mean bin."""
    mean_step = float(counts @ np.arange(counts.size)) / counts.sum()
    ratio = mean_step / (1 + mean_step)
    return -math.log10(ratio) / width, float(((1 - ratio) / (math.log(10) * width)) ** 2 / (counts.sum() * ratio))
