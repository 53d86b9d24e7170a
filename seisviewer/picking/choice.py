"""The candidates chosen at a station, and the picks and evidence that follow from the choice."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from seisviewer.model.evidence import Evidence, MissingPick, Rule
from seisviewer.model.pick import Pick
from seisviewer.model.times import seconds
from seisviewer.picking.candidate import Candidate, Expected, rivals_among
from seisviewer.picking.offer import Offer
from seisviewer.picking.onset import DOUBTFUL_QUALITY, with_evidence
from seisviewer.picking.pairing import Pair

REASONS = {
    Rule.STATION: "the picker's choice from this station alone",
    Rule.GIVEN: "the time was given",
    Rule.WADATI: "best by score and fit to the stations' Wadati line",
    Rule.LOCATION: "best by score and nearness to the predicted time",
    Rule.WAVEFRONT: "best by score and fit to one distant wavefront across the stations",
    Rule.SECOND_PASS: "a faint onset, taken only because it lies at the predicted time",
    Rule.ASSOCIATION: "the free candidate nearest the predicted time",
}
_VERTICAL_ONLY = "no horizontal component, and no clear S on the vertical"
_FAINT = "noise can look like this"
_MISFIT = "it does not fit the other stations"


@dataclass(frozen=True, slots=True)
class StationChoice:
    """`doubtful` holds the phases that do not fit the other stations, if they could be `checked` against them.

    By phase, `rules` says what chose, where the station did not, and `predicted` when the phase was expected.
    `p_spread_s` is how far P usually lies from its prediction, if enough stations tell.
    """

    pair: Pair
    doubtful: str = ""
    checked: bool = True
    rules: Mapping[str, Rule] = field(default_factory=dict, compare=False)
    predicted: Mapping[str, int] = field(default_factory=dict, compare=False)
    p_spread_s: float | None = field(default=None, compare=False)

    @property
    def trusted(self) -> list[Candidate]:
        return [onset for onset in self.pair.onsets if onset.phase not in self.doubtful]

    def rule(self, phase: str) -> Rule:
        return self.rules.get(phase, Rule.STATION)


class StationPicks(NamedTuple):
    picks: tuple[Pick, ...]
    missing: tuple[MissingPick, ...]


def picks_of(offer: Offer, choice: StationChoice) -> StationPicks:
    choice = _with_own_picks_kept(offer, choice)
    p, s = choice.pair.p, choice.pair.s
    # A clear P and S corroborate each other.
    picks = {onset.phase: _pick(offer, choice, onset, choice.checked or choice.pair.clear) for onset in (p, s) if onset}
    reasons = {phase: _why_missing(offer, choice, phase) for phase in "PS" if phase not in picks}
    if p and s and offer.own is None and seconds(picks["S"].time - picks["P"].time) < p.resolution_s:
        del picks["S"]
        reasons["S"] = "once refined, it is the same onset as P" if offer.motion.has_horizontals else _VERTICAL_ONLY
    reasons |= {phase: why for phase, why in offer.skipped.items() if phase not in ("P", "S")}
    station = offer.motion.channel_of(0).station_id
    missing = (
        MissingPick(station, phase, _evidence(offer, choice, phase, None, Evidence(reason)))
        for phase, reason in reasons.items()
    )
    return StationPicks((*picks.values(), *offer.other_picks), tuple(missing))


def _with_own_picks_kept(offer: Offer, choice: StationChoice) -> StationChoice:
    """The network may replace a pick that the picker made itself. Failing that it doubts the pick, and keeps it."""
    for own in offer.own.onsets if offer.own else ():
        pair = Pair(own, choice.pair.s) if own.phase == "P" else Pair(choice.pair.p, own)
        is_in_order = not (pair.p and pair.s) or pair.p.time < pair.s.time
        if choice.pair.of(own.phase) is None and is_in_order:
            rules = {**choice.rules, own.phase: Rule.STATION}
            choice = replace(choice, pair=pair, doubtful=choice.doubtful + own.phase, rules=rules)
    return choice


def _pick(offer: Offer, choice: StationChoice, onset: Candidate, is_corroborated: bool) -> Pick:
    rule = choice.rule(onset.phase)
    # Predicted times of S scatter more than its picks do, and add nothing.
    if offer.pick_near and choice.p_spread_s and onset.phase == "P" and "P" not in choice.doubtful:
        pick = offer.pick_near(onset, is_corroborated, Expected(choice.predicted["P"], choice.p_spread_s))
    else:
        pick = offer.pick_at(onset, is_corroborated)
    evidence = pick.evidence or Evidence()
    reason = evidence.reason if evidence.reason and rule is Rule.STATION else REASONS[rule]
    evidence = replace(evidence, reason=reason, score=round(onset.score, 3))
    pick = replace(pick, evidence=_evidence(offer, choice, onset.phase, onset, evidence))
    if doubt := _MISFIT if onset.phase in choice.doubtful else _FAINT if rule is Rule.SECOND_PASS else "":
        quality = max(pick.quality or 0, DOUBTFUL_QUALITY)
        reason = doubt if quality != pick.quality else f"{evidence.quality_reason}; {doubt}"
        return with_evidence(replace(pick, quality=quality), quality=quality, quality_reason=reason)
    return pick


def _evidence(offer: Offer, choice: StationChoice, phase: str, chosen: Candidate | None, known: Evidence) -> Evidence:
    predicted = choice.predicted.get(phase)
    others = (other for other in offer.candidates if other.phase == phase and other != chosen)
    rivals = rivals_among(others, predicted, offer.best.of(phase))
    return replace(known, rule=choice.rule(phase), rivals=rivals, predicted_time=predicted, picker=offer.picker)


def _why_missing(offer: Offer, choice: StationChoice, phase: str) -> str:
    if offer.best.of(phase) and Rule.GIVEN not in choice.rules.values():
        return "the station's own choice does not fit the other stations"
    if offer.own is not None or phase in offer.skipped:
        return offer.skipped.get(phase, "the picker gave none")
    if phase == "S" and not offer.motion.has_horizontals:
        return _VERTICAL_ONLY
    if any(other.phase == phase and other.score >= offer.threshold for other in offer.candidates):
        return f"no clear onset goes with the {'predicted time' if phase in choice.predicted else 'other phase'}"
    if phase == "S" and choice.pair.p:
        return "no S onset stands out of the P coda"
    return "no onset stands out of the noise"
