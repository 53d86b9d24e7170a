"""Where a curve steps from one level to another."""

from collections.abc import Iterable

import numpy as np

from seisviewer.dsp.moving import mean_after, mean_before, ratio
from seisviewer.model.motion import Floats


def step_heights(curve: Floats, spans: Iterable[int]) -> Floats:
    """At each sample, the curve's mean over a span after it less that over a span before it, averaged over `spans`.

    NaN is left out of the means, and a span with nothing on one side adds nothing.
    """
    known = np.isfinite(curve).astype(np.float64)
    # From the curve's own level, so that the running sums' rounding leaves a flat curve flat.
    values = np.nan_to_num(curve - curve[np.argmax(known)])
    heights = []
    for span in spans:
        after, before = mean_after(known, span), mean_before(known, span)
        height = ratio(mean_after(values, span), after) - ratio(mean_before(values, span), before)
        heights.append(height * np.minimum(after, before))
    return np.mean(heights, axis=0)


def start_of_peak(values: Floats, share: float) -> int:
    """The first sample from which `values` stay above `share` of their maximum until they reach it."""
    peak = int(np.argmax(values))
    lower = np.flatnonzero(values[:peak] <= share * values[peak])
    return int(lower[-1]) + 1 if len(lower) else 0
