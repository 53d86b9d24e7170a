"""Whether a pick is probably wrong, and why, in words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick
from seisviewer.model.times import seconds
from seisviewer.picking.odds import FITTED, Odds, Signs
from seisviewer.review.warnings.case import Case
from seisviewer.review.warnings.timing import Timing

# A pick is warned of from these log odds of its being wrong rather than right. Of those, about 2 in 3 are not right.
_WARNING_LOG_ODDS = -1.0
# A sign is named if it adds this much to the log odds. The strongest always is.
_TELLING_LOG_ODDS, _MOST_REASONS = 0.9, 3
# Where only S−P is off, one of the two picks takes all the blame if its log odds are this much the higher.
_BLAME_MARGIN = 1.5
# A rival is offered once it draws this share of the belief from a pick that is warned of.
_BETTER_SHARE = 0.5


class PickWarning(NamedTuple):
    """`better_time` is that of another of the picker's candidates, where one is likelier."""

    reason: str
    better_time: int | None = None


def cases_of(picks: Sequence[Pick], timings: Mapping[str, Timing]) -> list[Case]:
    """One for each direct or head wave that is not rejected."""
    live = [pick for pick in picks if pick.wave and not pick.rejected]
    first: dict[tuple[StationId, str], Pick] = {}
    for pick in sorted(live, key=lambda pick: pick.time):
        first.setdefault((pick.station_id, pick.wave), pick)
    cases = {
        pick.id: Case(pick, first.get((pick.station_id, "S" if pick.wave == "P" else "P")), timings.get(pick.id))
        for pick in live
    }
    return [_cleared(case, cases[case.partner.id]) if case.partner else case for case in cases.values()]


def _cleared(case: Case, partner: Case) -> Case:
    """Without the blame that it shares with its partner, if that is the likelier to be wrong."""
    if case.timing and case.timing.by_s_minus_p:
        if FITTED.log_odds(partner.signs) > FITTED.log_odds(case.signs) + _BLAME_MARGIN:
            return replace(case, partner=None if case.is_out_of_order else case.partner, timing=_on_time(case.timing))
    elif case.is_out_of_order and partner.is_far_off:
        return replace(case, partner=None)
    return case


def _on_time(timing: Timing) -> Timing:
    return timing._replace(late_s=0.0, residual_s=0.0, is_gross=False)


def warning_of(case: Case, odds: Odds = FITTED) -> PickWarning | None:
    is_doubtful = case.is_untouched and not case.is_borne_out and odds.log_odds(case.signs) >= _WARNING_LOG_ODDS
    if not (is_doubtful or case.is_far_off or case.is_out_of_order):
        return None
    reasons = ["S is not after P"] if case.is_out_of_order else []
    if case.is_far_off:
        reasons.append(_lateness(case))
    is_late = odds.late.log_odds(case.signs) >= odds.early.log_odds(case.signs)
    if case.is_far_off and case.timing:
        is_late = case.timing.late_s > 0
    if is_doubtful:
        reasons += _telling_signs(case, (odds.late if is_late else odds.early).terms(case.signs))
    better = case.rival(earlier=is_late)
    better_time = better.time if better and better.share >= _BETTER_SHARE else None
    if better_time is not None:
        reasons = [*list(dict.fromkeys(reasons))[: _MOST_REASONS - 1], _other_onset(case, better_time)]
    return PickWarning("; ".join(list(dict.fromkeys(reasons))[:_MOST_REASONS]), better_time)


def _telling_signs(case: Case, terms: Signs) -> list[str]:
    """Strongest first. A sign has words only on the side on which it speaks against the pick."""
    signs, found = case.signs, []
    if case.timing and signs.lateness * signs.residual > 0:
        found.append((terms.lateness + terms.residual, _lateness(case)))
    if signs.vagueness > 0:
        found.append((terms.vagueness, f"the onset is unclear (± {_duration(case.pick.uncertainty_s or 0)})"))
    if envelope := case.envelope:
        lead_in = terms.p_lead_in + terms.s_lead_in
        found.append((lead_in, f"the amplitude is already up ×{envelope.lead_in:.1f} before it"))
        found.append((terms.growth, f"a larger arrival follows (×{envelope.growth:.1f})"))
        if signs.rise < 0:
            found.append((terms.rise, f"the amplitude hardly rises here (×{envelope.rise:.1f})"))
    for term, earlier in ((terms.earlier_rival, True), (terms.later_rival, False)):
        if rival := case.rival(earlier=earlier):
            found.append((term, _other_onset(case, rival.time)))
    ranked = sorted((one for one in found if one[0] > 0), reverse=True)
    told = [one for one in ranked if one[0] >= _TELLING_LOG_ODDS] or ranked[:1]
    return [words for _, words in told] or ["the signal does not look like a first onset"]


def _lateness(case: Case) -> str:
    assert case.timing
    late_s = case.timing.late_s
    side = "later" if late_s > 0 else "earlier"
    other = "S" if case.pick.wave == "P" else "P"
    basis = f"its {other} and the other stations imply" if case.timing.by_s_minus_p else "the other picks predict"
    return f"{_duration(late_s)} {side} than {basis}"


def _other_onset(case: Case, time: int) -> str:
    apart_s = seconds(time - case.pick.time)
    return f"another onset lies {_duration(apart_s)} {'later' if apart_s > 0 else 'earlier'}"


def _duration(duration_s: float) -> str:
    return f"{np.format_float_positional(abs(duration_s), 2, fractional=abs(duration_s) >= 100, trim='-')} s"
