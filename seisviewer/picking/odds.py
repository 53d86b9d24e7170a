"""The odds that an automatic pick is wrong rather than right, from what is known of it.

A pick can be late, when the arrival has begun before it, or early, when the arrival is still to come. Each has a
logistic model. `tests/fitting/fit_warnings.py` fits their weights.
"""

import math
from operator import mul
from typing import NamedTuple

from seisviewer.model.evidence import Envelope
from seisviewer.model.pick import Pick
from seisviewer.picking.candidate import LOCAL_RESOLUTION_S
from seisviewer.picking.envelope import BACKGROUND, NEAR_BACKGROUND, SEQUEL

# A local pick is wrong when it is off by more than this.
LOCAL_TOLERANCE_S = 0.25
# Of an ordinary pick: its uncertainty in tolerances, and its envelope's ratios.
_USUAL_UNCERTAINTY, _USUAL_BUILD_UP, _USUAL_RISE, _USUAL_HORIZONTAL = 0.25, 1.1, 3.0, 2.0
# Beyond these a ratio says no more.
_LEAST_RATIO, _MOST_RATIO = math.exp(-1), math.exp(2)
# Under these log odds, from its own trace, a pick can be of quality 0–1. About 98% of those are within 0.2 s.
_SOUND_LOG_ODDS = -2.8
_FAIR_QUALITY = 2


class Signs(NamedTuple):
    """Each is 0 for an ordinary pick, and where it is not known. None has a unit, so they hold at any scale.

    The first two are the leave-one-out residual and the plain one, over what the tolerance and the model allow. The
    rivals' are the shares of belief that the best on either side draws from the pick. `vagueness` is the log of the
    uncertainty, and the rest are logs of the envelope's ratios. `deepening` is `low_growth` over `growth`.
    """

    lateness: float = 0.0
    residual: float = 0.0
    earlier_rival: float = 0.0
    later_rival: float = 0.0
    vagueness: float = 0.0
    p_lead_in: float = 0.0
    s_lead_in: float = 0.0
    build_up: float = 0.0
    rise: float = 0.0
    growth: float = 0.0
    deepening: float = 0.0
    horizontal: float = 0.0


class Hypothesis(NamedTuple):
    """`base` is the log odds for an ordinary pick."""

    base: float
    weights: Signs

    def terms(self, signs: Signs) -> Signs:
        return Signs(*map(mul, self.weights, signs))

    def log_odds(self, signs: Signs) -> float:
        return self.base + float(sum(map(mul, self.weights, signs)))


class Odds(NamedTuple):
    late: Hypothesis
    early: Hypothesis

    def log_odds(self, signs: Signs) -> float:
        return math.log(math.exp(self.late.log_odds(signs)) + math.exp(self.early.log_odds(signs)))


FITTED = Odds(
    late=Hypothesis(-3.95, Signs(0.69, 0.26, 0.85, -0.01, 1.55, 1.42, 3.72, 0.88, -1.1, -0.83, 1.34, 0.68)),
    early=Hypothesis(-4.99, Signs(-0.7, -0.64, -0.11, 0.85, 0.81, -0.65, -0.05, -0.53, -2.15, 1.9, -1.23, 0.51)),
)


def tolerance_of(envelope: Envelope | None) -> float:
    """In seconds, where nothing is known of the distance: a record that resolves less is allowed more."""
    return LOCAL_TOLERANCE_S * (max(envelope.step_s / LOCAL_RESOLUTION_S, 1.0) if envelope else 1.0)


def signs_on_trace(pick: Pick, envelope: Envelope | None, tolerance_s: float, partner_s: float | None) -> Signs:
    """`partner_s` is how much later the station's other phase is. A window that holds it says nothing of this one."""
    stated = (pick.uncertainty_s or 0.0) / tolerance_s / _USUAL_UNCERTAINTY
    vagueness = _log(stated) if stated > 0 else 0.0
    if envelope is None:
        return Signs(vagueness=vagueness)
    partner = math.inf if partner_s is None else partner_s / envelope.step_s
    lead_in = 0.0 if BACKGROUND[0] < partner < 0 else max(_log(envelope.lead_in), 0.0)
    growth, low_growth = (0.0, 0.0) if 0 < partner < SEQUEL[1] else (_log(envelope.growth), _log(envelope.low_growth))
    is_p = pick.wave == "P"
    return Signs(
        vagueness=vagueness,
        p_lead_in=lead_in if is_p else 0.0,
        s_lead_in=0.0 if is_p else lead_in,
        build_up=0.0 if NEAR_BACKGROUND[0] < partner < 0 else _log(envelope.build_up / _USUAL_BUILD_UP),
        rise=_log(envelope.rise / _USUAL_RISE),
        growth=max(growth, 0.0),
        deepening=low_growth - growth,
        horizontal=0.0 if envelope.horizontal is None else _log(envelope.horizontal / _USUAL_HORIZONTAL),
    )


def regraded(quality: int, signs: Signs, odds: Odds = FITTED) -> int:
    """Between qualities 0–1 and 2, the envelope decides better than the uncertainty alone."""
    if quality > _FAIR_QUALITY:
        return quality
    return min(quality, _FAIR_QUALITY - 1) if odds.log_odds(signs) < _SOUND_LOG_ODDS else _FAIR_QUALITY


def _log(ratio: float) -> float:
    return math.log(min(max(ratio, _LEAST_RATIO), _MOST_RATIO))
