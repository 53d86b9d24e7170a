"""A method's own reading of an onset that has been picked already: where it may look, and when it agrees."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from seisviewer.model.motion import Motion
from seisviewer.model.times import Span, nanoseconds
from seisviewer.picking.findings import OWN_P
from seisviewer.picking.method import NO_CONSTRAINTS, PickConstraints, Preset, Result

# These can look for S after a P that they are given, and still report their own.
PAPER_METHODS = ("fractal", "wavelet", "baer-kradolfer", "allen", "envelope")


class _Scale(NamedTuple):
    window_s: float
    tolerance_s: float


_SCALES = {
    Preset.LOCAL: {"P": _Scale(3.0, 0.1), "S": _Scale(3.0, 0.2)},
    Preset.REGIONAL: {"P": _Scale(8.0, 0.25), "S": _Scale(12.0, 0.8)},
    Preset.TELESEISMIC: {"P": _Scale(30.0, 1.0), "S": _Scale(120.0, 8.0)},
}
# A window lies on a grid of this many steps to its length, so that it does not follow a nudge. Its anchor is in the
# sixth step, and so clear of the middle and the ends, which is where a curve that says nothing would put the onset.
_STEPS, _STEPS_BEFORE = 8, 5
# A prediction is less sure than a pick.
_PREDICTED_STRETCH = 2
# As a share of S−P: how far each phase's window keeps from the other phase.
_CLEARANCE = 0.25
# In a short window any time is near the pick, so the tolerance is at most this share of it.
_MAX_TOLERANCE_SHARE = 0.1


class Anchor(NamedTuple):
    """A pick's time, or a predicted one."""

    time: int
    is_pick: bool = True


@dataclass(frozen=True, slots=True)
class Focus:
    """The arrivals that an opinion is asked about. A phase without an anchor is sought in the whole record."""

    p: Anchor | None = None
    s: Anchor | None = None

    def constraints(self, preset: Preset, given: PickConstraints = NO_CONSTRAINTS) -> PickConstraints:
        """With a search window round each anchor, where none is given."""
        p = self.p and _window(self.p, _SCALES[preset]["P"])
        s = self.s and _window(self.s, _SCALES[preset]["S"])
        if p and s and self.p and self.s and self.p.time < self.s.time:
            clearance = round(_CLEARANCE * (self.s.time - self.p.time))
            p = Span(p.start, min(p.end, self.s.time - clearance))
            s = Span(max(s.start, self.p.time + clearance), s.end)
        return replace(given, p_search=given.p_search or p, s_search=given.s_search or s)


def _window(anchor: Anchor, scale: _Scale) -> Span:
    step = nanoseconds(scale.window_s / _STEPS) * (1 if anchor.is_pick else _PREDICTED_STRETCH)
    start = (anchor.time // step - _STEPS_BEFORE) * step
    return Span(start, start + _STEPS * step)


def agreement_tolerance_s(phase: str, preset: Preset, searched: Span | None) -> float:
    usual_s = _SCALES[preset][phase].tolerance_s
    return min(usual_s, _MAX_TOLERANCE_SHARE * searched.duration_s) if searched else usual_s


def own_onset(result: Result, motion: Motion, phase: str) -> int | str:
    """The time of the method's own pick, never that of a P that it was given; or why it has none."""
    own_p = result.figures.get(OWN_P) if phase == "P" else None
    if own_p is not None:
        return own_p if isinstance(own_p, str) else motion.time_of(round(own_p * motion.rate))
    pick = next((pick for pick in result.picks if pick.wave == phase), None)
    return pick.time if pick else result.skipped.get(phase, "the method gives no reason")
