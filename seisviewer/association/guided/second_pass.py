"""Once the event is located: looks again, at the predicted time, for each phase that has no trusted onset."""

from collections.abc import Callable
from dataclasses import replace

from seisviewer.association.guided.fit import Choices, Offers
from seisviewer.model.event import Origin
from seisviewer.model.evidence import Rule
from seisviewer.model.times import Span, seconds
from seisviewer.picking.candidate import LOCAL_RESOLUTION_S
from seisviewer.picking.choice import StationChoice
from seisviewer.picking.offer import Offer
from seisviewer.picking.pairing import Pair, can_follow

# The window reaches this share of the travel time, and this many local resolution steps, to either side.
_REACH = {"P": (0.03, 8), "S": (0.04, 10)}
# Close to the source, it is held to this share of the travel time, so that those of P and S stay apart.
_WIDEST_SHARE = 0.25
# A clear onset that does not fit is left for the analyst to see, as the station's clock may be wrong.
_CLEAR_SCORE = 0.3


def with_second_pass(offers: Offers, choices: Choices, origin: Origin, free_part: Callable[[Offer], Offer]) -> Choices:
    """`free_part` takes from an offer what belongs to other events."""
    changed = dict(choices)
    for station, offer in offers.items():
        for phase in "PS":
            changed[station] = _looked_again(offer, changed[station], phase, origin, free_part)
    return changed


def _looked_again(
    offer: Offer, choice: StationChoice, phase: str, origin: Origin, free_part: Callable[[Offer], Offer]
) -> StationChoice:
    chosen, (share, steps) = choice.pair.of(phase), _REACH[phase]
    if not offer.faint_onset or "P" not in choice.predicted or (phase == "S" and not offer.motion.has_horizontals):
        return choice
    if chosen and (phase not in choice.doubtful or chosen.score >= _CLEAR_SCORE):
        return choice
    due = choice.predicted[phase]
    travel_s = max(seconds(due - origin.time), 0.0)
    reach_s = min(share * travel_s + steps * LOCAL_RESOLUTION_S, _WIDEST_SHARE * travel_s)
    window = Span(due, due).padded(reach_s, reach_s)
    onset = offer.faint_onset(phase, window.within(offer.p_search or window) if phase == "P" else window)
    if onset is None or not free_part(replace(offer, candidates=[onset])).candidates:
        return choice
    pair = Pair(onset, choice.pair.s) if phase == "P" else Pair(choice.pair.p, onset)
    if pair.p and pair.s and not can_follow(pair.p, pair.s):
        return choice
    rules = {**choice.rules, phase: Rule.SECOND_PASS}
    return replace(choice, pair=pair, doubtful=choice.doubtful.replace(phase, ""), rules=rules, checked=True)
