"""S from the polarization filter T_c: motion as linear as P's, and across it."""

import numpy as np

from seisviewer.dsp.characteristic import analytic
from seisviewer.dsp.genetic import maximise
from seisviewer.dsp.moving import Indices
from seisviewer.dsp.polarization import Covariances, Polarization, complex_polarization, correlation_terms
from seisviewer.model.motion import Floats
from seisviewer.picking.curve_timing import CurveTiming
from seisviewer.picking.findings import ResultBuilder
from seisviewer.picking.fractal.parameters import FractalParameters
from seisviewer.picking.method import PickConstraints
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch

# Curves, which stand at the end of their window.
R_C, P_C, C_C, I_C, T_C = "R_c", "P_c", "C_c", "I_c", "T_c"
# Windows.
P_WINDOW, S_WINDOW = "P-window", "S-window"
# Figures of the P-window; φ is in degrees.
PHASE, STRENGTH, RECTILINEARITY = "φ", "P", "R"

FEWEST_SAMPLES = 6


class SFilter:
    """T_c against the P wave that starts at sample `p`."""

    def __init__(self, search: OnsetSearch, parameters: FractalParameters, p: int, given: PickConstraints) -> None:
        if not search.motion.three_component:
            raise NoPick("T_c needs three components")
        self._search, self._motion, self._parameters, self._p, self._given = search, search.motion, parameters, p, given
        self.sought = search.s_range(p)
        self._covariances = Covariances(analytic(search.s_traces))
        self._p_length = self._choose_p_length()
        self._reference = self._polarization(np.array([p]), self._p_length)

    def _polarization(self, starts: Indices, lengths: Indices | int) -> Polarization:
        return complex_polarization(self._covariances.of(starts, lengths))

    def length_bounds(self, longest_s: float) -> tuple[int, int]:
        """Any very short window is fully polarized, so none is under P's period or a quarter of the longest."""
        longest = max(min(self._motion.count(longest_s), self._motion.length - self.sought.start), FEWEST_SAMPLES)
        wave = self._search.s_traces[:, self._p : self._p + self._motion.count(self._parameters.longest_p_window_s) + 2]
        period = 2 * np.pi * np.sqrt(wave.var(axis=1).sum() / (np.mean(np.diff(wave) ** 2, axis=1).sum() or np.inf))
        return int(np.clip(max(period, longest / 4), FEWEST_SAMPLES, longest)), longest

    def p_fitness(self, genes: Indices) -> Floats:
        """Strong polarization (eq. 11), with the vertical and the horizontal in or out of phase (eq. 10)."""
        polarization = self._polarization(np.full(genes.shape[1], self._p), genes[0])
        return polarization.strength * np.cos(polarization.phase) ** 2

    def s_fitness(self, genes: Indices) -> Floats:
        """Of windows given by a row of starts and a row of lengths."""
        starts, lengths = genes
        last = np.minimum(starts + lengths, self._motion.length) - 1
        whole = (starts + lengths <= self._motion.length) & (self._search.since[last] <= starts)
        return whole * self._terms(starts, lengths).prod(axis=0)

    def _terms(self, starts: Indices, lengths: Indices | int) -> Floats:
        return correlation_terms(self._reference, self._polarization(starts, lengths))

    def _choose_p_length(self) -> int:
        if self._given.p_window_s:
            return max(self._motion.count(self._given.p_window_s), FEWEST_SAMPLES)
        parameters = self._parameters
        genes, _ = maximise(
            self.p_fitness,
            [self.length_bounds(parameters.longest_p_window_s)],
            population=max(parameters.population // 16, 8),
            generations=max(parameters.generations // 6, 1),
            seed=parameters.seed,
        )
        return int(genes[0])

    def choose_s_window(self) -> tuple[int, int]:
        """Its first sample and its length."""
        if window := self._given.s_window:
            start = self._motion.index_of(window.start)
            if not self._p < start < self._motion.length:
                raise NoPick("the S-window must start after P and within the record")
            return start, max(self._motion.count(window.duration_s), FEWEST_SAMPLES)
        parameters = self._parameters
        bounds = [(self.sought.start, self.sought.stop - 1), self.length_bounds(parameters.longest_s_window_s)]
        genes, _ = maximise(
            self.s_fitness,
            bounds,
            population=parameters.population,
            generations=parameters.generations,
            seed=parameters.seed,
        )
        return int(genes[0]), int(genes[1])

    def find_s(self, findings: ResultBuilder) -> FoundOnset:
        findings.window(P_WINDOW, self._p, self._p_length)
        findings.figures |= {
            PHASE: float(np.degrees(self._reference.phase[0])),
            STRENGTH: float(self._reference.strength[0]),
            RECTILINEARITY: float(self._reference.rectilinearity[0]),
        }
        if self._parameters.tuned:
            return self._at_greatest_rise(findings)
        start, length = self.choose_s_window()
        findings.window(S_WINDOW, start, length)
        self._curves(findings, start + length - 1, length)
        return self._search.refined_s(start, self._p)

    def _at_greatest_rise(self, findings: ResultBuilder) -> FoundOnset:
        """An S-window set by hand gives T_c its length, and S is then sought around its start."""
        timing = CurveTiming(self._search, self._parameters)
        if self._given.s_window:
            start, length = self.choose_s_window()
            windows = [timing.s_window_around(start, self._p)]
        else:
            length = max(self._motion.count(self._parameters.longest_s_window_s), FEWEST_SAMPLES)
            windows = timing.s_windows(self._p)
        onset = timing.find_s(findings, self._p, windows, self._curves(findings, self._p, length), T_C)
        findings.window(S_WINDOW, start if self._given.s_window else onset.rough, length)
        return onset

    def _curves(self, findings: ResultBuilder, through: int, length: int) -> Floats:
        """Adds them for windows of which one ends at sample `through`, and gives T_c at every sample."""
        step = self._motion.count(self._parameters.step_s)
        ends = np.arange(through % step, self._motion.length, step)
        terms = self._terms(ends + 1 - length, length)
        terms[:, self._search.since[ends] > ends + 1 - length] = np.nan
        product = terms.prod(axis=0)
        for name, values in zip((R_C, P_C, C_C, I_C, T_C), (*terms, product), strict=True):
            findings.curve(name, values, through % step, step)
        return np.interp(self._search.index, ends, product)
