"""Holds a picker that ignores `p_search`, as a plug-in may, to that window."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from seisviewer.model.motion import Motion
from seisviewer.model.times import Span
from seisviewer.picking.method import Result

# The record that is left before the window for the picker to learn the noise from; then the same with less.
_LEADS_S = (10.0, 2.0, 0.0)


def confined(run: Callable[[Motion], Result], motion: Motion, p_search: Span) -> Result:
    """While its P lies outside the window, the picker is shown less and less of the record around it."""
    whole = run(motion)
    if not _strays(whole, p_search):
        return whole
    window = p_search.within(motion.span)
    for lead_s in _LEADS_S if window.duration_s else ():
        padded = window.padded(lead_s, lead_s)
        for part in (Span(padded.start, motion.span.end), padded):
            with suppress(Exception):  # a plug-in need not be able to take a short record
                result = run(motion.cut(part))
                if any(pick.wave == "P" for pick in result.picks) and not _strays(result, p_search):
                    return result
    reason = "the picker finds no P within the search window"
    return replace(whole, picks=(), skipped={"P": reason, "S": f"it needs P, and {reason}"})


def _strays(result: Result, p_search: Span) -> bool:
    first = next((pick for pick in result.picks if pick.wave == "P"), None)
    return first is not None and not p_search.holds(first.time)
