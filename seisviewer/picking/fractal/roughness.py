"""P from the trace's roughness: its spectral exponent γ and its fractal dimension D."""

from functools import cached_property

import numpy as np

from seisviewer.dsp import rescaled_range, spectral_exponent
from seisviewer.dsp.line_fit import LineFit
from seisviewer.dsp.moving import Indices
from seisviewer.dsp.whitening import whitened
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.times import Span
from seisviewer.picking.curve_timing import CurveTiming
from seisviewer.picking.findings import ResultBuilder
from seisviewer.picking.fractal.parameters import FractalParameters
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch

# Curves, which stand at the end of their window.
GAMMA_PLAIN, GAMMA_CORRECTED, DIMENSION = "γ plain", "γ corrected", "D"
# A window, of the published variant.
INTERVAL = "γ interval"

_STEPS_PER_WINDOW = 5
# γ scatters about five times as widely as D, so this gives their steps an equal say.
_GAMMA_WEIGHT = 0.2


class Roughness:
    """γ and D along one record. Keep one to ask for the fits under a moving pointer: each is then quick."""

    def __init__(self, motion: Motion, parameters: FractalParameters, search: OnsetSearch | None = None) -> None:
        self._search = search or OnsetSearch(motion, parameters)
        self._motion, self._parameters = self._search.motion, parameters
        wanted = motion.count(parameters.gamma_window_s) if parameters.gamma_window_s else motion.length // 8
        self._gamma_window = max(min(wanted, motion.length // 2), spectral_exponent.SHORTEST_WINDOW)
        self._d_window = max(motion.count(parameters.dimension_window_s), rescaled_range.SHORTEST_WINDOW)
        self._timing = CurveTiming(self._search, parameters)

    @property
    def _raw(self) -> Floats:
        """γ describes the spectrum, so it is never taken from a band-passed trace."""
        return self._motion.samples[self._motion.live_rows[0]]

    def _traces_for(self, window: slice) -> tuple[Floats, Floats]:
        """Of γ and of D. Tuned, both are whitened by the noise before the search window."""
        if self._parameters.tuned:
            for_gamma = for_dimension = whitened(self._raw, self._timing.noise(window))
        else:
            for_gamma, for_dimension = self._raw, self._search.p_trace
        return for_gamma, np.abs(for_dimension) if self._parameters.rectified else for_dimension

    @cached_property
    def _traces(self) -> tuple[Floats, Floats]:
        return self._traces_for(self._timing.p_window if self._parameters.tuned else self._timing.whole)

    def gamma_window(self, time: int) -> Span:
        """Ending at `time`."""
        return self._window(self._motion.index_of(time) + 1 - self._gamma_window, self._gamma_window)

    def dimension_window(self, time: int) -> Span:
        """Ending at `time`."""
        return self._window(self._motion.index_of(time) + 1 - self._d_window, self._d_window)

    def gamma_fits(self, time: int) -> tuple[LineFit, LineFit] | None:
        """Plain and corrected fits of log₂ variance on scale for the window that ends at `time`; γ is the slope."""
        part = self._part(self.gamma_window(time))
        return spectral_exponent.exponent_fits(self._traces[0][part], self._parameters.tuned) if part else None

    def hurst_fit(self, time: int) -> LineFit | None:
        """The fit of log₂ R/S on log₂ τ (in samples) for the window that ends at `time`; D is 2 less the slope."""
        part = self._part(self.dimension_window(time))
        return rescaled_range.hurst_fit(self._traces[1][part]) if part else None

    def _window(self, first: int, length: int) -> Span:
        return Span(self._motion.time_of(first), self._motion.time_of(first + length))

    def _part(self, window: Span) -> slice | None:
        """None unless the window is recorded throughout."""
        first, last = map(self._motion.index_of, window)
        whole = first >= 0 and last <= self._motion.length and self._motion.valid[first:last].all()
        return slice(first, last) if whole else None

    def find_p(self, findings: ResultBuilder) -> FoundOnset:
        if self._motion.length < 2 * self._d_window:
            raise NoPick("the record is too short for the D window")
        if self._parameters.tuned:
            return self._timing.find_p(findings, self._steps, "the greatest fall of D and change of γ")
        step = self._motion.count(self._parameters.step_s)
        ends = np.arange(self._d_window - 1, self._motion.length, step)
        dimension = self._dimension(self._traces[1], ends, step, findings)
        interval = self._interval(findings)
        findings.searched("P", interval)
        before, after = (np.interp(self._search.index[interval] + lag, ends, dimension) for lag in (0, step))
        change = np.nan_to_num(np.abs(after - before))
        if not change.any():
            raise NoPick("D does not change within the γ interval")
        return self._search.refined_p(interval.start + int(np.argmax(change)))

    def _interval(self, findings: ResultBuilder) -> slice:
        """The window of least γ, unless one is given."""
        window, step = self._gamma_window, self._gamma_window // _STEPS_PER_WINDOW
        ends = np.arange(window - 1, self._motion.length, step)
        gamma = self._gamma(self._raw, ends, step, findings)
        if self._search.given.p_search:
            return self._search.p_range
        if np.isnan(gamma).all():
            raise NoPick("no γ window is free of gaps")
        first = int(ends[np.nanargmin(np.abs(gamma) if self._parameters.absolute_gamma else gamma)]) + 1 - window
        findings.window(INTERVAL, first, window)
        return slice(first, first + window)

    def _steps(self, window: slice, part: slice, findings: ResultBuilder | None) -> Floats:
        """D falls at an onset, as the window's samples come to differ in kind; γ may go either way."""
        traces = self._traces if findings else self._traces_for(window)
        step, steps = self._motion.count(self._parameters.step_s), []
        for measure, trace, length in zip(
            (self._gamma, self._dimension), traces, (self._gamma_window, self._d_window), strict=True
        ):
            # In step with the window, so that the pick does not depend on where the record starts.
            first = max(part.start, length - 1)
            ends = np.arange(first + (window.start - first) % step, part.stop, step)
            curve = np.full(part.stop - part.start, np.nan)
            if len(ends):
                curve = np.interp(self._search.index[part], ends, measure(trace, ends, step, findings), left=np.nan)
            steps.append(self._timing.steps(curve, window, "P"))
        return _GAMMA_WEIGHT * np.abs(steps[0]) - steps[1]

    def _gamma(self, trace: Floats, ends: Indices, step: int, findings: ResultBuilder | None) -> Floats:
        window = self._gamma_window
        covered = trace[ends[0] + 1 - window : ends[-1] + 1]
        plain, corrected = spectral_exponent.moving_exponents(covered, window, step, self._parameters.tuned)
        broken = self._search.since[ends] > ends + 1 - window
        plain[broken] = corrected[broken] = np.nan
        if findings:
            findings.curve(GAMMA_PLAIN, plain, ends[0], step)
            if not np.isnan(corrected).all():
                findings.curve(GAMMA_CORRECTED, corrected, ends[0], step)
        # Where too few variance differences are positive, the window is white noise as far as eq. 6 can tell.
        return np.where(np.isnan(corrected), plain, corrected) if self._parameters.noise_corrected else plain

    def _dimension(self, trace: Floats, ends: Indices, step: int, findings: ResultBuilder | None) -> Floats:
        window = self._d_window
        dimension = rescaled_range.moving_dimension(trace[ends[0] + 1 - window : ends[-1] + 1], window, step)
        dimension[self._search.since[ends] > ends + 1 - window] = np.nan
        if findings:
            findings.curve(DIMENSION, dimension, ends[0], step)
        return dimension
