"""P from rectilinearity across wavelet scales, S from the transverse share of the motion (Al-Hashmi et al. 2013)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisviewer.dsp.characteristic import sta_lta
from seisviewer.dsp.moving import mean_after, ratio
from seisviewer.dsp.polarization import Covariances, p_wave_angles, rectilinearity
from seisviewer.dsp.rotation import to_zrt
from seisviewer.dsp.wavelets import analytic_details, scales_below, varimax_norm
from seisviewer.model.motion import Complexes, Floats, Motion
from seisviewer.model.parameters import parameter
from seisviewer.picking.findings import ResultBuilder
from seisviewer.picking.method import Method, PickConstraints, Preset, Result, Variant
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch, SearchParameters, search_defaults

# Curves. There is one for each scale, finest first, whose name is `SCALE_PREFIX` and its band.
SCALE_PREFIX, COMPOSITE, CT = "F ", "Cf", "CT"
# A window.
P_WINDOW = "P window"
# Figures. The threshold is on the scale of `CT`, or of `S_SCORE` when there is one.
WINDOW_LENGTH, VARIMAX, WAVELET, S_THRESHOLD = "window length", "varimax norm", "wavelet", "S threshold"

BEST = "best"
# The paper's Daubechies 6, 8, 12 and 20, which it names by their taps.
_WAVELETS = ("db3", "db4", "db6", "db10")
_WINDOW_CHOICES = 5
# Just above no rise, so that scales share alike where none of them rises.
_FAINTEST_RISE = 1.002


@dataclass(frozen=True, slots=True)
class WaveletParameters(SearchParameters):
    p_wavelet: str = parameter("db4", "Wavelet for P", "db4 is the paper's Daubechies 8", choices=_WAVELETS)
    s_wavelet: str = parameter(BEST, "Wavelet for S", "The best gives CT the most range", choices=(BEST, *_WAVELETS))
    p_top_hz: float = parameter(25.0, "Finest scale for P", "The top of its band", unit="Hz", low=0.01, high=1000)
    s_top_hz: float = parameter(12.5, "Finest scale for S", "The top of its band", unit="Hz", low=0.01, high=1000)
    scales: int = parameter(4, "Scales", "Each is an octave below the last", low=1, high=10)
    shortest_window_s: float = parameter(0.2, "Shortest window", "For varimax to try", unit="s", low=0.01, high=120)
    longest_window_s: float = parameter(0.6, "Longest window", "For varimax to try", unit="s", low=0.01, high=120)
    step_s: float = parameter(0.02, "Step", "Between windows; 0 for every sample", unit="s", high=10)


_TUNED = {
    Preset.LOCAL: (25.0, 12.5, 4, 0.2, 0.6, 0.02),
    Preset.REGIONAL: (12.5, 6.25, 4, 0.6, 2.0, 0.05),
    Preset.TELESEISMIC: (2.5, 0.3, 3, 3.0, 10.0, 0.25),
}
_PUBLISHED = {
    Preset.LOCAL: (50.0, 50.0, 6, 0.5, 8.0, 0.0),
    Preset.REGIONAL: (25.0, 25.0, 6, 1.0, 16.0, 0.0),
    Preset.TELESEISMIC: (2.5, 2.5, 6, 5.0, 80.0, 0.1),
}
_FIELDS = ("p_top_hz", "s_top_hz", "scales", "shortest_window_s", "longest_window_s", "step_s")


def _defaults(variant: Variant, preset: Preset) -> WaveletParameters:
    own = (_TUNED if variant is Variant.TUNED else _PUBLISHED)[preset]
    values: dict[str, Any] = search_defaults(variant, preset) | dict(zip(_FIELDS, own, strict=True))
    return WaveletParameters(**values)


class _WaveletPicker:
    def __init__(self, motion: Motion, parameters: WaveletParameters, given: PickConstraints) -> None:
        self._motion, self._parameters, self._given = motion, parameters, given
        self._search = OnsetSearch(motion, parameters, given)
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

    def find_p(self) -> FoundOnset:
        search = self._search
        if not self._parameters.tuned:
            if not self._motion.three_component:
                raise NoPick("rectilinearity needs three components")
            composite = (self._composite(None) * search.settled)[search.p_range]
            return search.refined_p(search.p_range.start + int(np.argmax(composite)))
        energy = self._p_details[:, self._motion.live_rows[0]] ** 2
        rises = np.log(np.maximum(sta_lta(energy, search.short, search.long, search.since), _FAINTEST_RISE)) / 2
        shares = rises / rises.sum(axis=0)
        if not self._motion.three_component:
            return self.findings.strong_p((rises * shares).sum(axis=0) * search.settled)
        return self.findings.strong_p(self._composite(shares) * search.p_rise())

    def _composite(self, shares: Floats | None) -> Floats:
        """Cf at every sample, for the window length with the greatest varimax norm. It stands at window starts."""
        motion, parameters = self._motion, self._parameters
        covariances = [Covariances(detail) for detail in self._p_details]

        def curves(window: int, step: int) -> tuple[Floats, Floats]:
            starts = np.arange(0, motion.length - window + 1, step)
            by_scale = np.array([rectilinearity(scale.of(starts, window)) for scale in covariances])
            return by_scale, (by_scale if shares is None else by_scale ** shares[:, starts]).prod(axis=0)

        lengths_s = np.geomspace(parameters.shortest_window_s, parameters.longest_window_s, _WINDOW_CHOICES)
        windows = sorted({min(max(motion.count(length_s), 4), motion.length // 2) for length_s in lengths_s})
        step = motion.count(parameters.step_s)
        norms = [varimax_norm(curves(window, max(windows[0] // 4, step))[1]) for window in windows]
        self._window = windows[int(np.argmax(norms))]
        by_scale, composite = curves(self._window, step)
        for scale, values in zip(self._scales(parameters.p_top_hz), by_scale, strict=True):
            top_hz = motion.rate / 2**scale
            self.findings.curve(f"{SCALE_PREFIX}{top_hz / 2:.3g}–{top_hz:.3g} Hz", values, step=step)
        self.findings.curve(COMPOSITE, composite, step=step)
        self.findings.figures |= {WINDOW_LENGTH: self._window / motion.rate, VARIMAX: max(norms)}
        return np.interp(self._search.index, step * np.arange(len(composite)), composite, right=0)

    def find_s(self, p: int) -> FoundOnset:
        if not self._motion.three_component:
            raise NoPick("the transverse-to-radial ratio needs three components")
        search, parameters = self._search, self._parameters
        sought = search.s_range(p)
        horizontals = to_zrt(search.s_traces, self._back_azimuth(p))[1:]
        wavelets = _WAVELETS if parameters.s_wavelet == BEST else (parameters.s_wavelet,)
        composites = {wavelet: self._transverse_share(horizontals, wavelet) for wavelet in wavelets}
        wavelet = max(composites, key=lambda name: np.ptp(composites[name][sought]))
        score = composites[wavelet]
        self.findings.curve(CT, score)
        if parameters.tuned:
            score = score * search.s_weight(p)
            self.findings.s_score(score)
        threshold = score[sought].max() / 2
        self.findings.figures |= {WAVELET: wavelet, S_THRESHOLD: float(threshold)}
        return search.refined_s(sought.start + int(np.argmax(score[sought] >= threshold)), p)

    def _back_azimuth(self, p: int) -> float:
        # Unfiltered, the two finest scales are mostly noise.
        finest = 0 if self._parameters.tuned else min(2, len(self._p_details) - 1)
        length = max(self._motion.count(self._given.p_window_s) if self._given.p_window_s else self._window, 4)
        back_azimuth, incidence = p_wave_angles(self._p_details[finest:, :, p : p + length].sum(axis=0))
        if self._given.back_azimuth_deg is not None and self._motion.oriented:
            back_azimuth = self._given.back_azimuth_deg
        self.findings.window(P_WINDOW, p, length)
        self.findings.angles(back_azimuth, incidence)
        return back_azimuth

    def _transverse_share(self, horizontals: Floats, wavelet: str) -> Floats:
        envelopes = np.abs(self._details(horizontals, wavelet, self._parameters.s_top_hz))
        if self._parameters.tuned:
            envelopes = np.maximum(mean_after(envelopes, self._search.s_short), 0)
        both = envelopes.sum(axis=1)
        by_scale = ratio(envelopes[:, 1], both)
        return (by_scale ** ratio(both, both.sum(axis=0)) if self._parameters.tuned else by_scale).prod(axis=0)


def _run(motion: Motion, parameters: WaveletParameters, given: PickConstraints) -> Result:
    picker = _WaveletPicker(motion, parameters, given)
    return picker.findings.run(picker.find_p, picker.find_s)


METHOD = Method("wavelet", "Wavelet rectilinearity", _defaults, _run)
