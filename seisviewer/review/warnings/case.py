"""All that bears on one pick, put in terms that do not depend on the size of the network."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from seisviewer.model.evidence import Envelope, Rival
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import seconds
from seisviewer.picking.odds import LOCAL_TOLERANCE_S, Signs, signs_on_trace, tolerance_of
from seisviewer.review.warnings.timing import Timing

# In a small array the tolerance is this share of the travel time instead, where that is less.
_ARRAY_TOLERANCE = 0.2
# Beyond local travel times onsets blur, and it grows by this share of the rest, up to a limit.
_LOCAL_PATH_S, _REGIONAL_TOLERANCE, _WIDEST_TOLERANCE_S = 15.0, 0.04, 2.5
# From this travel time, head waves and Lg are usual.
_REGIONAL_PATH_S = 30.0
# The time alone convicts a pick that is off by so many standard deviations, and by more than stations' delays often
# reach: so many tolerances, or where that is less, this share of the path or so many seconds.
_FAR_SIGMAS, _FAR_TOLERANCES, _FAR_SHARE, _FAR_S = 4.0, 2.5, 0.25, 3.5
# How many of the expected time's standard deviations are allowed for beside the tolerance.
_ALLOWED_SIGMAS = 1.5
# Beyond this a residual says no more.
_MOST_LATENESS = 3.0
# With no other station to say where the arrival is due, a rival within so many tolerances may be the same arrival.
_RIVAL_REACH = 5.0
# For a pick whose picker gave no score, or that an analyst made.
_USUAL_SCORE = 0.7


class Contender(NamedTuple):
    """A rival, with its share of the belief that it and the pick have between them."""

    time: int
    share: float


def tolerance_s(path_s: float) -> float:
    regional_s = LOCAL_TOLERANCE_S + _REGIONAL_TOLERANCE * max(path_s - _LOCAL_PATH_S, 0)
    return min(_ARRAY_TOLERANCE * path_s, regional_s, _WIDEST_TOLERANCE_S)


@dataclass(frozen=True)
class Case:
    """`partner` is the station's S for a P, and its P for an S."""

    pick: Pick
    partner: Pick | None
    timing: Timing | None

    @property
    def is_untouched(self) -> bool:
        """Once an analyst has judged the trace, only the other stations can speak against the pick."""
        return self.pick.status is Status.AUTOMATIC

    @property
    def envelope(self) -> Envelope | None:
        return self.pick.evidence.envelope if self.pick.evidence and self.is_untouched else None

    @cached_property
    def tolerance_s(self) -> float:
        """How far off the pick must be to count as wrong."""
        if self.timing:
            return tolerance_s(self.timing.path_s)
        return tolerance_of(self.pick.evidence.envelope if self.pick.evidence else None)

    @property
    def is_out_of_order(self) -> bool:
        p, s = (self.pick, self.partner) if self.pick.wave == "P" else (self.partner, self.pick)
        return bool(p and s and s.time <= p.time)

    @property
    def is_borne_out(self) -> bool:
        """Far from the source a weak onset before a larger one is the rule, so a pick that fits is left alone."""
        timing = self.timing
        return bool(timing and timing.path_s > _REGIONAL_PATH_S and abs(timing.residual_s) < self.tolerance_s)

    @property
    def is_far_off(self) -> bool:
        if self.timing is None:
            return False
        sigma_s = math.hypot(self.timing.sigma_s, min(self.pick.uncertainty_s or 0.0, self.tolerance_s / 2))
        least_s = min(_FAR_TOLERANCES * self.tolerance_s, _FAR_SHARE * self.timing.path_s, _FAR_S)
        return self.timing.is_gross or abs(self.timing.late_s) > max(_FAR_SIGMAS * sigma_s, least_s)

    @cached_property
    def _contenders(self) -> list[Contender]:
        """The picker's other candidates that could stand in for the pick, likeliest first."""
        pick, evidence = self.pick, self.pick.evidence
        rivals = list(evidence.rivals) if evidence else []
        score = evidence.score if evidence and evidence.score else _USUAL_SCORE
        if pick.auto_time is not None and pick.auto_time != pick.time:
            rivals, score = [*rivals, Rival(pick.auto_time, score)], _USUAL_SCORE
        own, found = score * self._fit(0.0), []
        for rival in filter(self._could_replace, rivals):
            belief = rival.score * self._fit(seconds(rival.time - pick.time))
            found.append(Contender(rival.time, belief / (belief + own)))
        return sorted(found, key=lambda contender: -contender.share)

    def rival(self, *, earlier: bool) -> Contender | None:
        """The likeliest on that side."""
        return next((one for one in self._contenders if (one.time < self.pick.time) == earlier), None)

    def signs_on_trace(self, tolerance_s: float) -> Signs:
        partner_s = seconds(self.partner.time - self.pick.time) if self.partner else None
        return signs_on_trace(self.pick, self.envelope, tolerance_s, partner_s)

    @cached_property
    def signs(self) -> Signs:
        lateness = residual = 0.0
        if timing := self.timing:
            allowed_s = math.hypot(self.tolerance_s, _ALLOWED_SIGMAS * timing.sigma_s)
            lateness, residual = _bounded(timing.late_s / allowed_s), _bounded(timing.residual_s / allowed_s)
        earlier, later = self.rival(earlier=True), self.rival(earlier=False)
        return self.signs_on_trace(self.tolerance_s)._replace(
            lateness=lateness,
            residual=residual,
            earlier_rival=earlier.share if earlier else 0.0,
            later_rival=later.share if later else 0.0,
        )

    def _could_replace(self, rival: Rival) -> bool:
        apart = abs(seconds(rival.time - self.pick.time)) / self.tolerance_s
        if self.partner and (rival.time <= self.partner.time) == (self.pick.wave == "S"):
            return False
        return rival.score > 0 and apart > 1 / 2 and (self.timing is not None or apart < _RIVAL_REACH)

    def _fit(self, shift_s: float) -> float:
        """How well the other stations would agree with the pick, so moved: Student's t with 4 degrees of freedom."""
        if self.timing is None:
            return 1.0
        misfit = (self.timing.late_s + shift_s) / math.hypot(self.timing.sigma_s, self.tolerance_s)
        return float((1 + misfit**2 / 4) ** -2.5)


def _bounded(lateness: float) -> float:
    return min(max(lateness, -_MOST_LATENESS), _MOST_LATENESS)
