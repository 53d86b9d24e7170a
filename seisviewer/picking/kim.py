"""Kim's (2016) P and S rules on each of three characteristic functions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from seisviewer.dsp import characteristic
from seisviewer.dsp.moving import Indices
from seisviewer.dsp.polarization import energy_ratio_angles
from seisviewer.dsp.rotation import to_lqt
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.picking.findings import MAX_PEAKS, P_THRESHOLD, S_SCORE, ResultBuilder
from seisviewer.picking.method import Method, PickConstraints, Preset, Result, Variant
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch, SearchParameters, highest_peaks, search_defaults

# Curves. Published, S has one function for each of Q and T; tuned, one for both.
P_FUNCTION, S_FUNCTION, Q_FUNCTION, T_FUNCTION = "P function", "S function", "Q function", "T function"
# Windows.
ANGLE_WINDOW, S_SEARCH = "angle window", "S search"

# The function has started to increase once it has made at least this share of its climb.
_CLIMB_SHARE = 0.05


@dataclass(frozen=True, slots=True)
class KimParameters(SearchParameters):
    peak_share: float = parameter(2 / 3, "Share of the maximum", "Published, P is the first peak this high", high=1)
    rise_window_s: float = parameter(
        0.25, "Rise window", "Published, the onset is sought this far before a peak", unit="s", low=0.001, high=60
    )
    angle_window_s: float = parameter(
        0.3, "Angle window", "Energy this far either side of P gives the ray's direction", unit="s", low=0.01, high=60
    )


@dataclass(frozen=True, slots=True)
class _Function:
    """`power` is that of the amplitude to which the function is proportional."""

    of: Callable[[Floats], Floats]
    normalised: Callable[[Floats, int, int, Indices], Floats]
    power: int


_FUNCTIONS = {
    "baer-kradolfer": _Function(characteristic.baer_kradolfer, characteristic.standard_score, 4),
    "allen": _Function(characteristic.allen, characteristic.sta_lta, 2),
    "envelope": _Function(characteristic.envelope, characteristic.sta_lta, 1),
}
# The thesis is about local events; for others its windows are stretched by this.
_STRETCH = {Preset.LOCAL: 1.0, Preset.REGIONAL: 4.0, Preset.TELESEISMIC: 20.0}


def _defaults(name: str, variant: Variant, preset: Preset) -> KimParameters:
    stretch = _STRETCH[preset]
    values = search_defaults(variant, preset)
    values |= {"rise_window_s": 0.25 * stretch, "angle_window_s": 0.3 * stretch}
    if variant is Variant.PUBLISHED:
        # BK judges one sample against all that came before it.
        short_s, long_s = (0.001, 3600.0) if name == "baer-kradolfer" else (0.01 * stretch, 0.1 * stretch)
        values |= {"short_s": short_s, "long_s": long_s, "min_s_minus_p_s": stretch, "angle_window_s": stretch}
    return KimParameters(**values)


class _KimPicker:
    def __init__(self, name: str, motion: Motion, parameters: KimParameters, given: PickConstraints) -> None:
        self._function, self._motion, self._parameters, self._given = _FUNCTIONS[name], motion, parameters, given
        self._search = OnsetSearch(motion, parameters, given)
        self.findings = ResultBuilder(name, self._search, given)

    def find_p(self) -> FoundOnset:
        search = self._search
        function = self._normalised(self._function.of(search.p_trace))
        self.findings.curve(P_FUNCTION, function)
        if self._parameters.tuned:
            return self.findings.strong_p(np.log(np.maximum(function, 1)) / self._function.power * search.settled)
        function = search.only(search.p_range, function)
        threshold = self._parameters.peak_share * function.max()
        self.findings.figures[P_THRESHOLD] = float(threshold)
        peak = search.p_range.start + int(np.argmax(function[search.p_range] >= threshold))
        return search.refined_p(max(self._start_of_rise(function, peak), search.p_range.start))

    def find_s(self, p: int) -> FoundOnset:
        if not self._motion.three_component:
            raise NoPick("rotating to the ray needs three components")
        search = self._search
        across = self._function.of(to_lqt(search.s_traces, *self._angles(p))[1:])
        sought = search.s_range(p)
        self.findings.window(S_SEARCH, sought.start, sought.stop - sought.start)
        if self._parameters.tuned:
            function = self._function.normalised(across.sum(axis=0), search.s_short, *search.s_history(p))
            score = np.maximum(function, 0) ** (1 / self._function.power) * search.s_amplitude(p)
            self.findings.curve(S_FUNCTION, function * (search.index >= sought.start))
            self.findings.curve(S_SCORE, score / (score.max() or 1))
            self.findings.choice("S", "the highest peak of the S score", score)
            for peak in highest_peaks(score, search.s_short)[:MAX_PEAKS].tolist():
                with suppress(NoPick):
                    self.findings.rivals("S", [search.refined_s(peak, p)])
            return search.refined_s(int(np.argmax(score)), p)
        onsets = []
        for name, function in zip((Q_FUNCTION, T_FUNCTION), self._normalised(across), strict=True):
            self.findings.curve(name, function)
            onsets.append(self._start_of_rise(function, sought.start + int(np.argmax(function[sought]))))
        return search.refined_s(max(min(onsets), sought.start if self._given.s_search else p + 1), p)

    def _normalised(self, values: Floats) -> Floats:
        search = self._search
        known = search.index - search.since >= min(search.long // 3, self._motion.count(3 * self._parameters.s_short_s))
        return self._function.normalised(values, search.short, search.long, search.since) * known

    def _angles(self, p: int) -> tuple[float, float]:
        reach = self._motion.count(self._parameters.angle_window_s)
        first = max(p - reach, 0)
        known = self._given.back_azimuth_deg if self._motion.oriented else None
        angles = energy_ratio_angles(self._search.p_traces[:, first : p + reach], known)
        self.findings.window(ANGLE_WINDOW, first, p + reach - first)
        self.findings.angles(*angles)
        return angles

    def _start_of_rise(self, function: Floats, peak: int) -> int:
        """The foot of the first climb in the rise window that outdoes the noise's own, just before that window."""
        window = self._motion.count(self._parameters.rise_window_s)
        first = max(peak - window, 0)
        least = function[first : peak + 1].min()
        climb = function[first : peak + 1] - least
        noise = function[max(first - 2 * window, 0) : first].max(initial=least) - least
        start = int(np.argmax(climb >= np.clip(noise, _CLIMB_SHARE * climb[-1], climb[-1])))
        while start > 1 and climb[start - 2] < climb[start - 1]:
            start -= 1
        return first + start


def _run(name: str, motion: Motion, parameters: KimParameters, given: PickConstraints) -> Result:
    picker = _KimPicker(name, motion, parameters, given)
    return picker.findings.run(picker.find_p, picker.find_s)


def _method(name: str, title: str) -> Method[KimParameters]:
    return Method(name, title, partial(_defaults, name), partial(_run, name))


BAER_KRADOLFER = _method("baer-kradolfer", "Baer–Kradolfer")
ALLEN = _method("allen", "Allen")
ENVELOPE = _method("envelope", "Envelope")
