"""P from the trace's roughness: γ chooses an interval, and the change in D a time within it."""

import numpy as np

from seisviewer.dsp import rescaled_range, spectral_exponent
from seisviewer.dsp.line_fit import LineFit
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.times import Span
from seisviewer.picking.findings import ResultBuilder
from seisviewer.picking.fractal.parameters import FractalParameters
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch

# Curves. γ stands at the middle of its window, and D at the end of its own.
GAMMA_PLAIN, GAMMA_CORRECTED, DIMENSION = "γ plain", "γ corrected", "D"
# A window.
INTERVAL = "γ interval"

_STEPS_PER_WINDOW = 5


class Roughness:
    """γ and D along one record. Keep one to ask for the fits under a moving pointer: each is then quick."""

    def __init__(self, motion: Motion, parameters: FractalParameters, search: OnsetSearch | None = None) -> None:
        self._search = search or OnsetSearch(motion, parameters)
        self._motion, self._parameters = self._search.motion, parameters
        wanted = motion.count(parameters.gamma_window_s) if parameters.gamma_window_s else motion.length // 8
        self._gamma_window = max(min(wanted, motion.length // 2), spectral_exponent.SHORTEST_WINDOW)
        self._d_window = max(motion.count(parameters.dimension_window_s), rescaled_range.SHORTEST_WINDOW)

    @property
    def _raw(self) -> Floats:
        """γ describes the spectrum, so it is never taken from a filtered trace."""
        return self._motion.samples[self._motion.live_rows[0]]

    def _for_dimension(self, part: slice) -> Floats:
        return np.abs(self._search.p_trace[part]) if self._parameters.rectified else self._search.p_trace[part]

    def gamma_window(self, time: int) -> Span:
        """Centred on `time`."""
        return self._window(self._motion.index_of(time) - self._gamma_window // 2, self._gamma_window)

    def dimension_window(self, time: int) -> Span:
        """Ending at `time`."""
        return self._window(self._motion.index_of(time) + 1 - self._d_window, self._d_window)

    def gamma_fits(self, time: int) -> tuple[LineFit, LineFit] | None:
        """Plain and corrected fits of log₂ variance on scale for the window centred on `time`; γ is the slope."""
        part = self._part(self.gamma_window(time))
        return spectral_exponent.exponent_fits(self._raw[part]) if part else None

    def hurst_fit(self, time: int) -> LineFit | None:
        """The fit of log₂ R/S on log₂ τ (in samples) for the window that ends at `time`; D is 2 less the slope."""
        part = self._part(self.dimension_window(time))
        return rescaled_range.hurst_fit(self._for_dimension(part)) if part else None

    def _window(self, first: int, length: int) -> Span:
        return Span(self._motion.time_of(first), self._motion.time_of(first + length))

    def _part(self, window: Span) -> slice | None:
        """None unless the window is recorded throughout."""
        first, last = map(self._motion.index_of, window)
        whole = first >= 0 and last <= self._motion.length and self._motion.valid[first:last].all()
        return slice(first, last) if whole else None

    def find_p(self, findings: ResultBuilder) -> FoundOnset:
        search = self._search
        if self._motion.length < 2 * self._d_window:
            raise NoPick("the record is too short for the D window")
        change = self._dimension_change(findings)
        interval = self._interval(findings)
        findings.window(INTERVAL, interval.start, interval.stop - interval.start)
        score = np.zeros(self._motion.length)
        score[interval] = change[interval]
        findings.searched("P", interval)
        if not score.any():
            raise NoPick("D does not change within the γ interval")
        if not self._parameters.tuned:
            return search.refined_p(int(np.argmax(score)))
        return findings.strong_p(np.sqrt(score / score.max()) * search.p_rise())

    def _interval(self, findings: ResultBuilder) -> slice:
        search, window = self._search, self._gamma_window
        step = window // _STEPS_PER_WINDOW
        plain, corrected = spectral_exponent.moving_exponents(self._raw, window, step)
        starts = step * np.arange(len(plain))
        broken = search.since[starts + window - 1] > starts
        plain[broken] = corrected[broken] = np.nan
        findings.curve(GAMMA_PLAIN, plain, window // 2, step)
        findings.curve(GAMMA_CORRECTED, corrected, window // 2, step)
        # Where too few variance differences are positive, the window is white noise as far as eq. 6 can tell.
        gamma = np.where(np.isnan(corrected), plain, corrected) if self._parameters.noise_corrected else plain
        known = np.isfinite(gamma)
        if not known.any():
            raise NoPick("no γ window is free of gaps")
        if search.given.p_search:
            return search.p_range
        if not self._parameters.tuned:
            first = int(starts[np.nanargmin(np.abs(gamma) if self._parameters.absolute_gamma else gamma)])
            return slice(first, first + window)
        centred = [np.interp(search.index + lag, starts[known] + window // 2, gamma[known]) for lag in (0, -window)]
        weight = np.tanh(np.abs(centred[0] - centred[1]))
        middle = search.first_strong(np.sqrt(weight) * search.p_rise()).sample
        return slice(max(middle - window // 2, 0), min(middle + window // 2, self._motion.length))

    def _dimension_change(self, findings: ResultBuilder) -> Floats:
        """At every sample, how much D differs just after it from just before."""
        window, step = self._d_window, self._motion.count(self._parameters.step_s)
        dimension = rescaled_range.moving_dimension(self._for_dimension(slice(None)), window, step)
        ends = window - 1 + step * np.arange(len(dimension))
        dimension[self._search.since[ends] > ends + 1 - window] = np.nan
        findings.curve(DIMENSION, dimension, window - 1, step)
        lag = max(self._search.short // 2, step) if self._parameters.tuned else step
        before, after = (np.interp(self._search.index + shift, ends, dimension) for shift in (0, lag))
        return np.nan_to_num(np.abs(after - before))
