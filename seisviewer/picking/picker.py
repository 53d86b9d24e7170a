"""A method with its variant and preset, and how any method's result becomes an offer of candidates."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, seconds
from seisviewer.picking.auto.method import AUTO
from seisviewer.picking.candidate import Candidate, band_of, score_by_snr
from seisviewer.picking.envelope import envelope_around
from seisviewer.picking.method import OfferingMethod, PickConstraints, Preset, Result, Variant
from seisviewer.picking.offer import Offer
from seisviewer.picking.onset import describe_onset, with_evidence
from seisviewer.picking.pairing import Pair
from seisviewer.picking.presets import choose_preset
from seisviewer.picking.registry import find_method, run_method, settings_of
from seisviewer.picking.resolution import RESOLUTION_S
from seisviewer.picking.search import SearchParameters

# In resolution steps: times this close are one onset.
SAME_ONSET_STEPS = 5
# In resolution steps: what is left out beside a pick when looking for rivals, and the shortest part worth a run.
_CLEARANCE_STEPS, _SHORTEST_PART_STEPS = 25, 125
# In resolution steps: how far from a predicted time its window reaches, which is 1 s for a local event.
_WINDOW_STEPS = 25
# A curve has a greatest step in any window, so an onset there counts only if the amplitude grows this many times.
_MIN_SNR = {"P": 1.7, "S": 1.4}


@dataclass(frozen=True, slots=True)
class Picker:
    """Without a `preset`, each record chooses its own. P is sought only within `p_search`."""

    method: str = AUTO.name
    variant: Variant = Variant.TUNED
    preset: Preset | None = None
    p_search: Span | None = None

    @property
    def is_guided(self) -> bool:
        """A published variant sees one station, as in its paper. `auto` has no such variant."""
        return self.variant is Variant.TUNED or self.method == AUTO.name

    def offer(self, motion: Motion, *, min_score: float = 0.0, seek_rivals: bool = False) -> Offer:
        """Candidates under `min_score` may be left out.

        With `seek_rivals`, a method that gives only picks is also run on the record before them and after them.
        """
        method, preset = find_method(self.method), self.preset or choose_preset(motion)
        parameters = method.defaults(self.variant, preset)
        settings = settings_of(self.method, parameters, self.variant, preset)
        if isinstance(method, OfferingMethod):
            return replace(method.offer(motion, parameters, min_score), picker=settings).in_windows(self.p_search)
        run = partial(run_method, self.method, variant=self.variant, preset=preset)
        result, resolution_s = run(motion, given=PickConstraints(p_search=self.p_search)), RESOLUTION_S[preset]
        rivals = _picks_beside(result, motion, resolution_s, run) if seek_rivals and not result.candidates else []

        def offer_with(others: Iterable[Pick]) -> Offer:
            offer = _offer_of(result, others, motion, self.method, resolution_s)
            return replace(offer, picker=settings).in_windows(self.p_search)

        def around(times: Mapping[str, int]) -> Offer:
            found = run(motion, given=_windows_around(times, _WINDOW_STEPS * resolution_s, self.p_search))
            return offer_with([*rivals, *filter(_stands_out, found.picks)])

        return replace(offer_with(rivals), around=around if isinstance(parameters, SearchParameters) else None)


def _windows_around(times: Mapping[str, int], reach_s: float, p_search: Span | None) -> PickConstraints:
    """Each stops halfway to the other phase."""
    p, s = (Span(times[phase], times[phase]).padded(reach_s, reach_s) for phase in "PS")
    middle = (times["P"] + times["S"]) // 2
    p, s = p.within(Span(p.start, middle)), s.within(Span(middle, s.end))
    return PickConstraints(p_search=p.within(p_search or p), s_search=s)


def _stands_out(pick: Pick) -> bool:
    return bool(pick.evidence and (pick.evidence.snr or 0) >= _MIN_SNR[pick.phase])


def _picks_beside(result: Result, motion: Motion, resolution_s: float, run: Callable[[Motion], Result]) -> list[Pick]:
    if not (times := [pick.time for pick in result.picks]):
        return []
    picked = Span(min(times), max(times)).padded(_CLEARANCE_STEPS * resolution_s, _CLEARANCE_STEPS * resolution_s)
    found: list[Pick] = []
    for part in (Span(motion.start, picked.start), Span(picked.end, motion.span.end)):
        if seconds(part.end - part.start) >= _SHORTEST_PART_STEPS * resolution_s:
            with suppress(Exception):  # a plug-in that cannot take a short record keeps its picks on the whole one
                found += run(motion.cut(part)).picks
    return [pick for pick in found if pick.wave]


def _offer_of(result: Result, rivals: Iterable[Pick], motion: Motion, method: str, resolution_s: float) -> Offer:
    candidates = list(map(_checked, result.candidates))
    made: dict[Candidate, Pick] = {}

    def candidate_for(pick: Pick) -> Candidate:
        """The method's own, if it offers one for that onset."""
        same = (other for other in candidates if other.phase == pick.wave and other not in made)
        found = min(same, key=lambda other: abs(other.time - pick.time), default=None)
        if found is None or not _is_same_onset(found, pick):
            candidates.append(found := Candidate(pick.wave, pick.time, score_by_snr(pick), resolution_s))
        made[found] = pick
        return found

    def pick_at(candidate: Candidate, _is_corroborated: bool) -> Pick:
        if (pick := made.get(candidate)) is None:
            index, band = motion.index_of(candidate.time), band_of(motion, candidate)
            pick = describe_onset(motion, index, candidate.phase, method, band=band)
            pick = with_evidence(pick, refinement=candidate.refinement)
        return with_evidence(pick, envelope=envelope_around(motion, pick, candidate.resolution_s))

    firsts = [next((pick for pick in result.picks if pick.wave == wave), None) for wave in "PS"]
    p, s = (candidate_for(pick) if pick else None for pick in firsts)
    for rival in rivals:
        if not any(_is_same_onset(other, rival) for other in made):
            candidate_for(rival)
    leaves_the_choice = bool(result.candidates) and not (result.picks or result.skipped)
    return Offer(
        motion,
        sorted((each for each in candidates if each in made or _is_usable(each, motion)), key=lambda each: each.time),
        pick_at,
        own=None if leaves_the_choice else Pair(p, s),
        skipped=result.skipped,
        other_picks=tuple(pick for pick in result.picks if pick not in firsts),
    )


def _is_same_onset(candidate: Candidate, pick: Pick) -> bool:
    apart_s = abs(seconds(candidate.time - pick.time))
    return candidate.phase == pick.wave and apart_s <= SAME_ONSET_STEPS * candidate.resolution_s


def _checked(candidate: Candidate) -> Candidate:
    """With plain numbers, since a plug-in's are likely to be NumPy's."""
    if candidate.phase not in ("P", "S") or not (0 <= candidate.score <= 1 and candidate.resolution_s > 0):
        raise SeisViewerError(f"a candidate needs phase P or S, a score from 0 to 1 and a resolution: {candidate}")
    return replace(candidate, time=int(candidate.time), score=float(candidate.score))


def _is_usable(candidate: Candidate, motion: Motion) -> bool:
    index = motion.index_of(candidate.time)
    return candidate.score > 0 and 0 <= index < motion.length and bool(motion.valid[index])
