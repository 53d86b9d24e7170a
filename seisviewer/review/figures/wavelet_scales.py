"""A trace's wavelet scales, and the varimax curve (Al-Hashmi et al. 2013, figs. 1 and A2)."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.wavelets import analytic_details, scales_below, varimax_norm
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span
from seisviewer.picking.method import PickConstraints, Result
from seisviewer.picking.registry import run_method
from seisviewer.picking.wavelet import COMPOSITE, METHOD, WINDOW_LENGTH, WaveletParameters

# As many as the paper draws.
_SCALES_SHOWN = 6
# The curve runs this factor past the lengths that the picker tries, on either side.
_BEYOND = 2.0
_LENGTHS = 13


class WaveletScale(NamedTuple):
    """`for_p` says whether the picker takes rectilinearity at this scale."""

    number: int
    low_hz: float
    high_hz: float
    for_p: bool
    detail: Floats


@dataclass(frozen=True, slots=True, eq=False)
class VarimaxCurve:
    """The norms are of Cf over `judged`. The picker tries lengths within `tried_s`, and took `chosen_s`."""

    lengths_s: Floats
    norms: Floats
    judged: Span
    tried_s: tuple[float, float]
    chosen_s: float


def wavelet_scales(motion: Motion, parameters: WaveletParameters) -> list[WaveletScale]:
    """The unfiltered vertical rebuilt from each scale alone, finest first, with the picker's wavelet."""
    used = scales_below(parameters.p_top_hz, parameters.scales, motion.rate, motion.length)
    if not used:
        raise SeisViewerError("the record is too short for these wavelet scales")
    first = max(used[0] - max(_SCALES_SHOWN - len(used), 0) // 2, 1)
    shown = scales_below(motion.rate / 2**first, max(_SCALES_SHOWN, len(used)), motion.rate, motion.length)
    trace = motion.samples[motion.live_rows[0]]
    details = analytic_details(trace, parameters.p_wavelet, shown, stationary=parameters.tuned).real
    return [
        WaveletScale(scale, motion.rate / 2 ** (scale + 1), motion.rate / 2**scale, scale in used, detail)
        for scale, detail in zip(shown, details, strict=True)
    ]


def varimax_curve(
    motion: Motion, parameters: WaveletParameters, given: PickConstraints, progress: Progress = no_progress
) -> VarimaxCurve:
    """Each value is of the picker's own Cf, from a run that is allowed just that length.

    The norm that a run reports will not do: it thins Cf by the shortest length allowed, and the norm grows with that.
    """

    def run(shortest_s: float, longest_s: float) -> Result:
        progress(0, "")
        allowed = replace(parameters, shortest_window_s=shortest_s, longest_window_s=longest_s)
        result = run_method(METHOD.name, motion, parameters=allowed, given=given)
        if COMPOSITE not in result.curves:
            raise SeisViewerError(result.skipped.get("P", "rectilinearity needs three components"))
        return result

    def norm(result: Result) -> float:
        composite = result.curves[COMPOSITE]
        offsets_s = composite.seconds_from(judged.start)
        return varimax_norm(np.nan_to_num(composite.values[(offsets_s >= 0) & (offsets_s < judged.duration_s)]))

    tried_s = parameters.shortest_window_s, parameters.longest_window_s
    own = run(*tried_s)
    judged = own.searched.get("P", motion.span) if parameters.tuned else motion.span
    wanted_s = np.geomspace(min(tried_s) / _BEYOND, max(tried_s) * _BEYOND, _LENGTHS).tolist()
    results = chain([own], (run(length_s, length_s) for length_s in wanted_s))
    lengths_s, norms = np.array(sorted({result.figures[WINDOW_LENGTH]: norm(result) for result in results}.items())).T
    return VarimaxCurve(lengths_s, norms, judged, tried_s, float(own.figures[WINDOW_LENGTH]))
