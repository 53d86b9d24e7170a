"""What the papers' methods share: the traces they search, and the steps that make a published method a tuned one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.aic import aic_onset
from seisviewer.dsp.characteristic import sta_lta
from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.glitches import without_glitches
from seisviewer.dsp.moving import Indices, mean_after
from seisviewer.dsp.peaks import peaks_of
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.evidence import Refinement
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.model.times import Span
from seisviewer.picking.method import NO_CONSTRAINTS, PickConstraints, Preset, Variant
from seisviewer.picking.onset import HIGHEST_LOW_CORNER, Band, phase_rows, rms

# A peak is as good a candidate for P as the best one if it has this share of its score.
_STRONG_SHARE = 0.5
# In short windows: how long an onset must last, and how much of P's coda S is compared with.
_LASTING, _CODA = 3, 6
# S must raise the horizontals' amplitude by more than the coda's own swings do.
_MIN_S_RISE = 1.2
# In short windows: the record that AIC sees before and after an onset that it may only nudge.
_AIC_BEFORE, _AIC_AFTER_P, _AIC_AFTER_S = 8 / 3, 1.0, 4 / 3
# Each peak costs two medians, and lower ones are never chosen.
_MAX_PEAKS, _LOWEST_PEAK_SHARE = 40, 1 / 8


class NoPick(SeisViewerError):
    """Why a phase is not picked."""


class FoundOnset(NamedTuple):
    """`rough` is the sample that the method's curve gave, and `sample` where AIC moved it, if it did."""

    sample: int
    rough: int
    refinement: Refinement | None = None


class Peak(NamedTuple):
    """`lasting` holds every peak that could have been taken, highest first."""

    sample: int
    threshold: float
    lasting: Indices


@dataclass(frozen=True, slots=True)
class SearchParameters:
    tuned: bool = parameter(True, "Tuned", "Look only where the energy rises, or in a given window")
    p_low_hz: float = parameter(3.0, "P band from", "0 for no high-pass filter", unit="Hz", high=1000)
    p_high_hz: float = parameter(30.0, "P band to", "0 for no low-pass filter", unit="Hz", high=1000)
    s_low_hz: float = parameter(1.0, "S band from", "0 for no high-pass filter", unit="Hz", high=1000)
    s_high_hz: float = parameter(15.0, "S band to", "0 for no low-pass filter", unit="Hz", high=1000)
    short_s: float = parameter(0.3, "STA", "Signal is measured over this", unit="s", low=0.001, high=120)
    long_s: float = parameter(5.0, "LTA", "Noise is measured over this", unit="s", low=0.01, high=3600)
    s_short_s: float = parameter(0.3, "STA for S", "S is measured over this", unit="s", low=0.001, high=120)
    min_snr: float = parameter(1.7, "Minimum SNR", "Tuned, amplitude after P over that before it", high=100)
    min_s_minus_p_s: float = parameter(0.3, "Minimum S−P", "S is not sought sooner after P", unit="s", high=1000)
    max_s_minus_p_s: float = parameter(
        25.0, "Maximum S−P", "S is not sought later after P", unit="s", low=0.1, high=3600
    )
    p_refine_s: float = parameter(0.6, "Refine P within", "How far AIC may move P; 0 for none", unit="s", high=60)
    s_refine_s: float = parameter(1.6, "Refine S within", "How far AIC may move S; 0 for none", unit="s", high=120)


_TUNED: dict[Preset, dict[str, Any]] = {
    Preset.LOCAL: {},
    Preset.REGIONAL: {
        "p_low_hz": 1.5,
        "p_high_hz": 15.0,
        "s_low_hz": 0.7,
        "s_high_hz": 8.0,
        "short_s": 0.8,
        "long_s": 10.0,
        "s_short_s": 1.5,
        "min_s_minus_p_s": 1.5,
        "max_s_minus_p_s": 150.0,
        "p_refine_s": 1.2,
        "s_refine_s": 4.0,
    },
    Preset.TELESEISMIC: {
        "p_low_hz": 0.5,
        "p_high_hz": 2.5,
        "s_low_hz": 0.03,
        "s_high_hz": 0.2,
        "short_s": 3.0,
        "long_s": 50.0,
        "s_short_s": 15.0,
        "min_snr": 2.2,
        "min_s_minus_p_s": 100.0,
        "max_s_minus_p_s": 750.0,
        "p_refine_s": 5.0,
        "s_refine_s": 40.0,
    },
}
_PUBLISHED = {"tuned": False, "max_s_minus_p_s": 3600.0} | dict.fromkeys(
    ("p_low_hz", "p_high_hz", "s_low_hz", "s_high_hz", "p_refine_s", "s_refine_s"), 0.0
)


def search_defaults(variant: Variant, preset: Preset) -> dict[str, Any]:
    """The fields of `SearchParameters` that differ from the tuned local ones."""
    return _TUNED[preset] | (_PUBLISHED if variant is Variant.PUBLISHED else {})


class OnsetSearch:
    """One record without its spikes, filtered for P and for S. Positions are sample indices."""

    def __init__(self, motion: Motion, parameters: SearchParameters, given: PickConstraints = NO_CONSTRAINTS) -> None:
        self.motion, self.parameters, self.given = without_glitches(motion), parameters, given
        self.short, self.long = motion.count(parameters.short_s), motion.count(parameters.long_s)
        self.s_short = motion.count(parameters.s_short_s)
        self.index = np.arange(motion.length)

    def band(self, phase: str) -> Band:
        """Lowered where the record is sampled too slowly to hold it."""
        p = self.parameters
        low, high = (p.p_low_hz, p.p_high_hz) if phase == "P" else (p.s_low_hz, p.s_high_hz)
        return min(low, HIGHEST_LOW_CORNER * self.motion.rate) or None, high or None

    @cached_property
    def p_traces(self) -> Floats:
        return self._filtered("P")

    @cached_property
    def s_traces(self) -> Floats:
        return self._filtered("S")

    @property
    def p_trace(self) -> Floats:
        """The vertical, or a horizontal if there is none."""
        return self.p_traces[self.motion.live_rows[0]]

    def _filtered(self, phase: str) -> Floats:
        samples = self.motion.samples - self.motion.samples.mean(axis=1, keepdims=True)
        samples = samples / (np.abs(samples).max() or 1)
        return band_filter(samples, self.motion.rate, *self.band(phase))

    @cached_property
    def since(self) -> Indices:
        """For each sample, the first of its gapless stretch."""
        return np.maximum.accumulate(np.where(self.motion.valid, 0, self.index + 1))

    @cached_property
    def settled(self) -> NDArray[np.bool_]:
        """True where enough has been recorded, since the start or a gap, to know the noise."""
        return self.index - self.since >= min(self.long // 3, self.motion.length // 8)

    def _part(self, window: Span, phase: str) -> slice:
        first, last = (min(max(self.motion.index_of(time), 0), self.motion.length) for time in window)
        first += self.motion.time_of(first) < window.start
        if first >= last:
            raise NoPick(f"the {phase} search window lies outside the record")
        return slice(first, last)

    @property
    def p_range(self) -> slice:
        return self._part(self.given.p_search or self.motion.span, "P")

    def only(self, part: slice, values: Floats) -> Floats:
        """Zero elsewhere."""
        return values * ((self.index >= part.start) & (self.index < part.stop))

    def p_rise(self) -> Floats:
        """The logarithm of the amplitude after each sample over that before it; never negative."""
        rise = sta_lta(self.p_trace**2, self.short, self.long, self.since)
        return np.log(np.maximum(rise, 1)) / 2 * self.settled

    def first_strong(self, score: Floats) -> Peak:
        """The first peak of `score` that is a lasting onset and compares with the best one, which may be S."""
        # The cut makes a peak of any slope, so it is made just outside the range.
        sought = self.p_range
        found = highest_peaks(self.only(slice(sought.start - 1, sought.stop + 1), score), self.short)
        peaks = np.array([at for at in found if sought.start <= at < sought.stop and self._lasts(at)], dtype=np.intp)
        if not len(peaks):
            raise self.no_onset()
        best = peaks[np.argmax(score[peaks])]
        near = peaks >= best - self.motion.count(self.parameters.max_s_minus_p_s)
        threshold = _STRONG_SHARE * float(score[best])
        return Peak(int(peaks[near & (score[peaks] >= threshold)].min()), threshold, peaks)

    def no_onset(self) -> NoPick:
        return NoPick(f"no onset rises to {self.parameters.min_snr:g} times the noise")

    def _lasts(self, index: int) -> bool:
        """Medians are blind to a spike, which a mean would take for an onset."""
        before = np.abs(self.p_trace[max(index - self.long, self.since[index]) : index])
        after = np.abs(self.p_trace[index : index + _LASTING * self.short])
        snr = self.parameters.min_snr
        return len(before) > 0 and np.median(after) > snr * np.median(before) and rms(after) > snr * rms(before)

    def s_range(self, p: int) -> slice:
        if self.given.s_search:
            part = self._part(self.given.s_search, "S")
            if part.stop <= p + 1:
                raise NoPick("the S search window ends before P")
            return slice(max(part.start, p + 1), part.stop)
        first = p + self.motion.count(self.parameters.min_s_minus_p_s)
        if first >= self.motion.length - self.s_short:
            raise NoPick("the record ends too soon after P")
        last = min(p + self.motion.count(self.parameters.max_s_minus_p_s), self.motion.length)
        return slice(first, max(last, first + 1))

    @cached_property
    def s_energy(self) -> Floats:
        return (self.s_traces[phase_rows(self.motion, "S")] ** 2).sum(axis=0)

    def s_amplitude(self, p: int) -> Floats:
        """Horizontal amplitude just after each sample; zero outside the range in which S is sought."""
        amplitude, sought = np.zeros(self.motion.length), self.s_range(p)
        amplitude[sought] = np.sqrt(np.maximum(mean_after(self.s_energy, self.s_short)[sought], 0))
        return amplitude * (self.index - self.since >= self.s_short)

    def s_history(self, p: int) -> tuple[int, Indices]:
        """The long window for S, and the sample at which it is cut off: S has to stand out of P's coda."""
        return _CODA * self.s_short, np.where(self.index >= p, np.maximum(self.since, p), self.since)

    def s_weight(self, p: int) -> Floats:
        """From 0 to 1: large where the horizontals are strong and have just become so."""
        rise = np.sqrt(np.maximum(sta_lta(self.s_energy, self.s_short, *self.s_history(p)), 0))
        weight = self.s_amplitude(p) * rise
        return weight / (weight.max() or 1)

    def refined_p(self, index: int) -> FoundOnset:
        reach = round(self.parameters.p_refine_s * self.motion.rate)
        return self._refined("P", index, slice(index - reach, index + reach * 2 // 3), self.p_range)

    def nudged_p(self, index: int) -> FoundOnset:
        """As `refined_p`, for a reach too short to hold the noise that AIC needs."""
        seen = slice(index - round(_AIC_BEFORE * self.short), index + round(_AIC_AFTER_P * self.short))
        return self._refined("P", index, seen, self.p_range)

    def refined_s(self, index: int, p: int) -> FoundOnset:
        reach = round(self.parameters.s_refine_s * self.motion.rate)
        return self._refined_s(index, p, index - reach, index + min(reach, round(_AIC_AFTER_S * self.s_short)))

    def nudged_s(self, index: int, p: int) -> FoundOnset:
        after = round(_AIC_AFTER_S * self.s_short)
        return self._refined_s(index, p, index - round(_AIC_BEFORE * self.s_short), index + after)

    def _refined_s(self, index: int, p: int, first: int, last: int) -> FoundOnset:
        """Tuned, and unless its window is given, raises `NoPick` if the horizontals do not grow there."""
        within = self.s_range(p) if self.given.s_search else slice(p + 1, self.motion.length)
        found = self._refined("S", index, slice(max(first, p + (index - p) // 3), last), within)
        before = self.s_energy[max(found.sample - 2 * self.s_short, p) : found.sample]
        after = self.s_energy[found.sample : found.sample + 2 * self.s_short]
        grows = len(before) and after.mean() > _MIN_S_RISE**2 * before.mean()
        if self.parameters.tuned and not (grows or self.given.s_search):
            raise NoPick("the horizontals show no onset after P")
        return found

    def _refined(self, phase: str, index: int, seen: slice, within: slice) -> FoundOnset:
        """AIC is taken over `seen`, and may move the onset by the phase's reach, but not out of `within`."""
        reach_s = self.parameters.p_refine_s if phase == "P" else self.parameters.s_refine_s
        reach, time_of = int(round(reach_s * self.motion.rate, 6)), self.motion.time_of
        samples = self.p_trace if phase == "P" else self.s_traces[phase_rows(self.motion, "S")]
        first, last = max(seen.start, int(self.since[index])), min(seen.stop, self.motion.length)
        allowed = slice(max(index - reach, within.start), min(index + reach + 1, within.stop))
        onset = aic_onset(samples, first, last, allowed) if reach else None
        if onset is None:
            return FoundOnset(index, index)
        return FoundOnset(onset, index, Refinement(time_of(index), time_of(onset), Span(time_of(first), time_of(last))))


def highest_peaks(score: Floats, spacing: int) -> Indices:
    """The highest few, highest first."""
    peaks = peaks_of(score, _LOWEST_PEAK_SHARE * score.max(), spacing)
    return peaks[np.argsort(-score[peaks])[:_MAX_PEAKS]]
