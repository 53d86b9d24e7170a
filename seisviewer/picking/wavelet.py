"""P from rectilinearity across wavelet scales, S from the transverse share of the motion (Al-Hashmi et al. 2013)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisviewer.dsp.characteristic import sta_lta
from seisviewer.dsp.moving import Indices, mean_before, ratio
from seisviewer.dsp.polarization import Covariances, p_wave_angles, rectilinearity
from seisviewer.dsp.rotation import to_lqt, to_zrt
from seisviewer.dsp.wavelets import analytic_details, causal_details, scales_below, varimax_norm
from seisviewer.dsp.whitening import isotropic
from seisviewer.model.motion import Complexes, Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.picking.curve_timing import CurveParameters, CurveTiming, curve_defaults
from seisviewer.picking.findings import ResultBuilder
from seisviewer.picking.method import Method, PickConstraints, Preset, Result, Variant
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch

# Curves, which stand at the end of their window. Each scale's, finest first, is named `SCALE_PREFIX` and its band.
SCALE_PREFIX, COMPOSITE, CT = "F ", "Cf", "CT"
# A window.
P_WINDOW = "P window"
# Figures. The published variant's threshold is on the scale of `CT`.
WINDOW_LENGTH, VARIMAX, WAVELET, S_THRESHOLD = "window length", "varimax norm", "wavelet", "S threshold"

BEST = "best"
# The paper's Daubechies 6, 8, 12 and 20, which it names by their taps.
_WAVELETS = ("db3", "db4", "db6", "db10")
_WINDOW_CHOICES = 5
# Just above no rise, so that scales share alike where none of them rises.
_FAINTEST_RISE = 1.002
# In short windows for S: what the envelopes are averaged over.
_ENVELOPE_WINDOW = 2


@dataclass(frozen=True, slots=True)
class WaveletParameters(CurveParameters):
    p_wavelet: str = parameter("db4", "Wavelet for P", "db4 is the paper's Daubechies 8", choices=_WAVELETS)
    s_wavelet: str = parameter(BEST, "Wavelet for S", "The best gives CT the most range", choices=(BEST, *_WAVELETS))
    p_top_hz: float = parameter(50.0, "Finest scale for P", "The top of its band", unit="Hz", low=0.01, high=1000)
    s_top_hz: float = parameter(25.0, "Finest scale for S", "The top of its band", unit="Hz", low=0.01, high=1000)
    scales: int = parameter(3, "Scales", "Each is an octave below the last", low=1, high=10)
    shortest_window_s: float = parameter(0.2, "Shortest window", "For varimax to try", unit="s", low=0.01, high=120)
    longest_window_s: float = parameter(0.4, "Longest window", "For varimax to try", unit="s", low=0.01, high=120)
    step_s: float = parameter(0.01, "Step", "Between windows; 0 for every sample", unit="s", high=10)


_TUNED = {
    Preset.LOCAL: (50.0, 25.0, 3, 0.2, 0.4, 0.01),
    Preset.REGIONAL: (12.5, 6.25, 3, 0.6, 1.2, 0.025),
    Preset.TELESEISMIC: (5.0, 0.3, 3, 2.0, 4.0, 0.1),
}
_PUBLISHED = {
    Preset.LOCAL: (50.0, 50.0, 6, 0.5, 8.0, 0.0),
    Preset.REGIONAL: (25.0, 25.0, 6, 1.0, 16.0, 0.0),
    Preset.TELESEISMIC: (2.5, 2.5, 6, 5.0, 80.0, 0.1),
}
_FIELDS = ("p_top_hz", "s_top_hz", "scales", "shortest_window_s", "longest_window_s", "step_s")


def _defaults(variant: Variant, preset: Preset) -> WaveletParameters:
    own = (_TUNED if variant is Variant.TUNED else _PUBLISHED)[preset]
    values: dict[str, Any] = curve_defaults(variant, preset) | dict(zip(_FIELDS, own, strict=True))
    return WaveletParameters(**values)


class _WaveletPicker:
    def __init__(self, motion: Motion, parameters: WaveletParameters, given: PickConstraints) -> None:
        self._motion, self._parameters, self._given = motion, parameters, given
        self._search = OnsetSearch(motion, parameters, given)
        self._timing = CurveTiming(self._search, parameters)
        self._window = motion.count(parameters.shortest_window_s)
        self.findings = ResultBuilder("wavelet", self._search, given)

    def _scales(self, top_hz: float) -> range:
        scales = scales_below(top_hz, self._parameters.scales, self._motion.rate, self._motion.length)
        if not scales:
            raise NoPick("the record is too short for these wavelet scales")
        return scales

    def _details(self, traces: Floats, wavelet: str, top_hz: float) -> Complexes:
        return analytic_details(traces, wavelet, self._scales(top_hz), stationary=self._parameters.tuned)

    @cached_property
    def _p_details(self) -> Floats:
        """Scale, component, sample."""
        return self._details(self._search.p_traces, self._parameters.p_wavelet, self._parameters.p_top_hz).real.copy()

    @cached_property
    def _causal_details(self) -> Floats:
        parameters = self._parameters
        return causal_details(self._search.p_traces, parameters.p_wavelet, self._scales(parameters.p_top_hz))

    def find_p(self) -> FoundOnset:
        search, whole = self._search, self._timing.whole
        if self._parameters.tuned:
            if self._motion.three_component:
                return self._timing.find_p(self.findings, self._rise_of_composite, "the greatest rise of Cf")
            return self._timing.find_p(self.findings, self._rise_of_scales, "the greatest rise of the scales' energy")
        if not self._motion.three_component:
            raise NoPick("rectilinearity needs three components")
        composite = np.nan_to_num(self._composite(self._p_details, whole, whole, self.findings)) * search.settled
        return search.refined_p(search.p_range.start + int(np.argmax(composite[search.p_range])))

    def _rise_of_composite(self, window: slice, part: slice, findings: ResultBuilder | None) -> Floats:
        noise = self._timing.noise(window)
        details = np.array([isotropic(detail, noise)[:, part] for detail in self._causal_details])
        return self._timing.steps(self._composite(details, window, part, findings), window, "P")

    def _rise_of_scales(self, window: slice, part: slice, findings: ResultBuilder | None) -> Floats:
        """Without three components there is no polarization, and only energy is left."""
        search, energy = self._search, self._causal_details[:, self._motion.live_rows[0]] ** 2
        rises = np.log(np.maximum(sta_lta(energy, search.short, search.long, search.since), _FAINTEST_RISE)) / 2
        return ((rises**2).sum(axis=0) / rises.sum(axis=0))[part]

    def _composite(self, details: Floats, judged: slice, part: slice, findings: ResultBuilder | None) -> Floats:
        """Cf at each sample of `part`, which `details` cover, for the window that is spikiest over `judged`."""
        motion, parameters = self._motion, self._parameters
        covariances = [Covariances(detail) for detail in details]

        def by_scale(window: int, ends: Indices) -> Floats:
            starts = ends + 1 - window
            values = np.array([rectilinearity(scale.of(starts - part.start, window)) for scale in covariances])
            return np.where(np.maximum(self._search.since[ends], part.start) > starts, np.nan, values)

        lengths_s = np.geomspace(parameters.shortest_window_s, parameters.longest_window_s, _WINDOW_CHOICES)
        windows = sorted({min(max(motion.count(length_s), 4), motion.length // 2) for length_s in lengths_s})
        step = motion.count(parameters.step_s)
        tried = np.arange(judged.start, judged.stop, max(windows[0] // 4, step))
        norms = [varimax_norm(np.nan_to_num(by_scale(window, tried).prod(axis=0))) for window in windows]
        window = windows[int(np.argmax(norms))]
        ends = np.arange(part.start + (judged.start - part.start) % step, part.stop, step)
        scales = by_scale(window, ends)
        composite = scales.prod(axis=0)
        if findings:
            self._window = window
            for scale, values in zip(self._scales(parameters.p_top_hz), scales, strict=True):
                top_hz = motion.rate / 2**scale
                findings.curve(f"{SCALE_PREFIX}{top_hz / 2:.3g}–{top_hz:.3g} Hz", values, ends[0], step)
            findings.curve(COMPOSITE, composite, ends[0], step)
            findings.figures |= {WINDOW_LENGTH: window / motion.rate, VARIMAX: max(norms)}
        return np.interp(self._search.index[part], ends, composite)

    def find_s(self, p: int) -> FoundOnset:
        if not self._motion.three_component:
            raise NoPick("the transverse-to-radial ratio needs three components")
        search, parameters = self._search, self._parameters
        windows = self._timing.s_windows(p) if parameters.tuned else [search.s_range(p)]
        sought, (back_azimuth, incidence) = windows[0], self._angles(p)
        traces = search.s_traces
        rotated = to_lqt(traces, back_azimuth, incidence) if parameters.tuned else to_zrt(traces, back_azimuth)[1:]
        wavelets = _WAVELETS if parameters.s_wavelet == BEST else (parameters.s_wavelet,)
        composites = {wavelet: self.transverse_share(rotated, wavelet) for wavelet in wavelets}
        wavelet = max(composites, key=lambda name: np.ptp(composites[name][sought]))
        share = composites[wavelet]
        self.findings.curve(CT, share)
        self.findings.figures[WAVELET] = wavelet
        if parameters.tuned:
            return self._timing.find_s(self.findings, p, windows, share, CT)
        threshold = self.findings.figures[S_THRESHOLD] = float(share[sought].max() / 2)
        return search.refined_s(sought.start + int(np.argmax(share[sought] >= threshold)), p)

    def _angles(self, p: int) -> tuple[float, float]:
        # Unfiltered, the two finest scales are mostly noise.
        details = self._p_details[min(2, len(self._p_details) - 1) :]
        wave = self._search.p_traces if self._parameters.tuned else details.sum(axis=0)
        # Tuned, the window is short, since scattered waves soon follow P.
        own = self._motion.count(self._parameters.shortest_window_s) if self._parameters.tuned else self._window
        length = max(self._motion.count(self._given.p_window_s) if self._given.p_window_s else own, 4)
        back_azimuth, incidence = p_wave_angles(wave[:, p : p + length])
        if self._given.back_azimuth_deg is not None and self._motion.oriented:
            back_azimuth = self._given.back_azimuth_deg
        self.findings.window(P_WINDOW, p, length)
        self.findings.angles(back_azimuth, incidence)
        return back_azimuth, incidence

    def transverse_share(self, rotated: Floats, wavelet: str) -> Floats:
        """CT of the rows R and T or, tuned, of L, Q and T: the share across the ray, which holds SV too."""
        envelopes = np.abs(self._details(rotated, wavelet, self._parameters.s_top_hz))
        if not self._parameters.tuned:
            return ratio(envelopes[:, 1], envelopes.sum(axis=1)).prod(axis=0)
        powers = np.maximum(mean_before(envelopes**2, _ENVELOPE_WINDOW * self._search.s_short), 0)
        along, across = np.sqrt(powers[:, 0]), np.sqrt(powers[:, 1:].sum(axis=1))
        both = along + across
        return (ratio(across, both) ** (len(both) * ratio(both, both.sum(axis=0)))).prod(axis=0)


def _run(motion: Motion, parameters: WaveletParameters, given: PickConstraints) -> Result:
    picker = _WaveletPicker(motion, parameters, given)
    return picker.findings.run(picker.find_p, picker.find_s)


METHOD = Method("wavelet", "Wavelet rectilinearity", _defaults, _run)
