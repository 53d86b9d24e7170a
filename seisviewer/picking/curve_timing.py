"""Tuned `fractal` and `wavelet`: something else gives a window, and within it the paper's curve gives the onset."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisviewer.dsp.steps import start_of_peak, step_heights
from seisviewer.model.motion import Floats
from seisviewer.model.parameters import parameter
from seisviewer.picking.findings import MAX_PEAKS, P_SCORE, S_SCORE, ResultBuilder
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.search import (
    FoundOnset,
    NoPick,
    OnsetSearch,
    SearchParameters,
    highest_peaks,
    search_defaults,
)

# Curves: the measures of energy that give the windows where none is given.
P_ENERGY, S_ENERGY = "P energy rise", "S energy rise"
# A window: the stretch that counts as noise.
NOISE = "noise"

# The share of a window that lies before the energy's peak, which lags an emergent onset.
_P_LEAD, _S_LEAD = 0.7, 0.55
# A given window is taken whole up to this many times the usual length.
_WIDEST = 2
# Each span of a step is this many times the last, up to this share of the window: a wide one holds more chance steps.
_SPAN_GROWTH, _LONGEST_SPAN_SHARE = 3, 1 / 4
# A curve climbs while the wave comes to outweigh what else is in its window, so the onset is where the greatest step
# has reached this share of its height. S has P's coda to outweigh, and takes longer.
_P_STEP_SHARE, _S_STEP_SHARE = 0.8, 0.6
# As a share of the LTA: the least noise that tells its spectrum.
_LEAST_NOISE = 0.2


@dataclass(frozen=True, slots=True)
class CurveParameters(SearchParameters):
    p_search_s: float = parameter(2.0, "P search window", "Tuned, around the energy rise", unit="s", low=0.1, high=600)
    s_search_s: float = parameter(1.6, "S search window", "Tuned, around the energy rise", unit="s", low=0.1, high=600)
    p_span_s: float = parameter(
        0.08, "Step span for P", "Tuned, a curve's means are compared over this", unit="s", low=0.001, high=60
    )
    s_span_s: float = parameter(
        0.1, "Step span for S", "Tuned, a curve's means are compared over this", unit="s", low=0.001, high=60
    )


_FIELDS = ("p_search_s", "s_search_s", "p_span_s", "s_span_s", "p_refine_s", "s_refine_s")
_BY_PRESET = {
    Preset.LOCAL: (2.0, 1.6, 0.08, 0.1, 0.15, 0.25),
    Preset.REGIONAL: (5.0, 7.0, 0.2, 0.5, 0.4, 1.2),
    Preset.TELESEISMIC: (20.0, 80.0, 0.8, 5.0, 1.5, 12.0),
}


def curve_defaults(variant: Variant, preset: Preset) -> dict[str, Any]:
    values = search_defaults(variant, preset) | dict(zip(_FIELDS, _BY_PRESET[preset], strict=True))
    return values if variant is Variant.TUNED else values | {"p_refine_s": 0.0, "s_refine_s": 0.0}


# For a search window and a part of the record that holds it: the height of the method's step at each sample of the
# part. Given the findings too, it adds its curves to them.
PSteps = Callable[[slice, slice, ResultBuilder | None], Floats]


class CurveTiming:
    """Windows and parts are slices of the record's samples."""

    def __init__(self, search: OnsetSearch, parameters: CurveParameters) -> None:
        self._search, self._motion, self._parameters = search, search.motion, parameters
        self.whole = slice(0, search.motion.length)

    @cached_property
    def _p_rise(self) -> Floats:
        return self._search.p_rise()

    @cached_property
    def _p_windows(self) -> list[slice]:
        """The chosen one, then those of its rivals. Empty if none is given and the energy nowhere rises."""
        search, length = self._search, self._motion.count(self._parameters.p_search_s)
        sought, given = search.p_range, [search.p_range] if search.given.p_search else []
        if given and sought.stop - sought.start <= _WIDEST * length:
            return given
        try:
            peak = search.first_strong(self._p_rise)
        except NoPick:
            return given
        others = [other for other in peak.lasting[:MAX_PEAKS].tolist() if other != peak.sample]
        return [_around(each, length, _P_LEAD, sought) for each in (peak.sample, *others)]

    @property
    def p_window(self) -> slice:
        """Where there is none, the curves are still drawn, as if for the whole record."""
        return self._p_windows[0] if self._p_windows else self.whole

    def noise(self, window: slice) -> slice:
        """The LTA before the window. Where too little is recorded there, the window's own start makes up for it."""
        search = self._search
        first = max(window.start - search.long, int(search.since[window.start]))
        return slice(first, min(max(window.start, first + round(_LEAST_NOISE * search.long)), self._motion.length))

    def steps(self, curve: Floats, window: slice, phase: str) -> Floats:
        """How far the curve rises at each sample."""
        spans = [self._motion.count(self._parameters.p_span_s if phase == "P" else self._parameters.s_span_s)]
        while len(spans) < 2 or _SPAN_GROWTH * spans[-1] <= _LONGEST_SPAN_SHARE * (window.stop - window.start):
            spans.append(_SPAN_GROWTH * spans[-1])
        return step_heights(curve, spans)

    def find_p(self, findings: ResultBuilder, p_steps: PSteps, reason: str) -> FoundOnset:
        search, window = self._search, self.p_window
        heights = p_steps(window, self.whole, findings)
        findings.curve(P_ENERGY, self._p_rise)
        findings.curve(P_SCORE, np.maximum(heights, 0))
        if not self._p_windows:
            raise search.no_onset()
        noise = self.noise(window)
        findings.window(NOISE, noise.start, noise.stop - noise.start)
        findings.searched("P", window)

        def rival(other: slice) -> FoundOnset:
            part = slice(self.noise(other).start, min(other.stop + search.long // 4, self._motion.length))
            within = p_steps(other, part, None)[other.start - part.start : other.stop - part.start]
            return search.nudged_p(other.start + start_of_peak(within, _P_STEP_SHARE))

        findings.choice("P", self._reason(reason, search.given.p_search, window, search.p_range), self._p_rise)
        if search.given.p_time is None:
            findings.rivals("P", map(rival, self._p_windows[1:]))
        return search.nudged_p(window.start + start_of_peak(heights[window], _P_STEP_SHARE))

    def s_windows(self, p: int) -> list[slice]:
        """The chosen one, then those of its rivals."""
        search, length = self._search, self._motion.count(self._parameters.s_search_s)
        sought = search.s_range(p)
        if search.given.s_search and sought.stop - sought.start <= _WIDEST * length:
            return [sought]
        weight = search.s_weight(p)
        best = sought.start + int(np.argmax(weight[sought]))
        others = [peak for peak in highest_peaks(weight, length // 2 + 1)[:MAX_PEAKS].tolist() if peak != best]
        return [self.s_window_around(peak, p) for peak in (best, *others)]

    def s_window_around(self, sample: int, p: int) -> slice:
        """It keeps clear of P, whose own polarization is still settling."""
        sought = self._search.s_range(p)
        within = slice(min(max(sought.start, p + (sample - p) // 2), sought.stop - 1), sought.stop)
        return _around(sample, self._motion.count(self._parameters.s_search_s), _S_LEAD, within)

    def find_s(self, findings: ResultBuilder, p: int, windows: list[slice], curve: Floats, name: str) -> FoundOnset:
        search, weight = self._search, self._search.s_weight(p)
        heights = self.steps(curve, windows[0], "S")

        def onset(window: slice) -> FoundOnset:
            return search.nudged_s(window.start + start_of_peak(heights[window], _S_STEP_SHARE), p)

        findings.curve(S_ENERGY, weight)
        findings.curve(S_SCORE, np.maximum(heights, 0))
        findings.searched("S", windows[0])
        reason = f"the greatest rise of {name}"
        findings.choice("S", self._reason(reason, search.given.s_search, windows[0], search.s_range(p)), weight)
        for window in windows[1:]:
            with suppress(NoPick):
                findings.rivals("S", [onset(window)])
        return onset(windows[0])

    @staticmethod
    def _reason(measure: str, given: object, window: slice, sought: slice) -> str:
        return f"{measure} within the {'given window' if given and window == sought else 'window of the energy rise'}"


def _around(peak: int, length: int, lead: float, within: slice) -> slice:
    peak = min(max(peak, within.start), within.stop - 1)
    before = int(lead * length)
    return slice(max(peak - before, within.start), min(peak + length - before, within.stop))
