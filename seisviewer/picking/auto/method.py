"""The `auto` method: picks for one station, with the curves that explain them."""

from dataclasses import replace
from functools import partial

import numpy as np

from seisviewer.model.evidence import Rule
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import seconds
from seisviewer.picking.auto.candidates import FAINTEST, candidates_in, faint_onset
from seisviewer.picking.auto.features import FRAME
from seisviewer.picking.auto.probability import DEFAULTS, AutoParameters, Probabilities, probabilities_of
from seisviewer.picking.auto.timing import NAME, pick_at
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.choice import StationChoice, picks_of
from seisviewer.picking.method import Curve, OfferingMethod, PickConstraints, Result
from seisviewer.picking.offer import Offer
from seisviewer.picking.pairing import Pair, ranked_pairs, without_faint
from seisviewer.picking.search import NoPick

# Frames after and before each point of an onset function.
_AFTER, _BEFORE = 8, 24
_SAME_ONSET_FRAMES = 4


def _offer_of(probabilities: Probabilities, parameters: AutoParameters, min_score: float = 0.0) -> Offer:
    candidates = candidates_in(probabilities, max(min_score, FAINTEST))
    timed = partial(pick_at, probabilities)
    if parameters.min_s_minus_p_s:
        candidates = _without_early_s(candidates, parameters)
    again = partial(faint_onset, probabilities)
    return Offer(probabilities.motion, candidates, timed, parameters.threshold, faint_onset=again, pick_near=timed)


def _without_early_s(candidates: list[Candidate], parameters: AutoParameters) -> list[Candidate]:
    """What follows a distant P within a minute is its coda or a depth phase."""
    clear = [onset.time for onset in candidates if onset.phase == "P" and onset.score >= parameters.threshold]

    def is_early(s: Candidate) -> bool:
        lead_s = _SAME_ONSET_FRAMES * s.resolution_s
        return any(-lead_s < seconds(s.time - p) < parameters.min_s_minus_p_s for p in clear)

    return [onset for onset in candidates if onset.phase == "P" or not is_early(onset)]


def _too_short(motion: Motion) -> dict[str, str]:
    return dict.fromkeys("PS", f"{motion.length} samples are too few to pick on")


def _offer(motion: Motion, parameters: AutoParameters, min_score: float) -> Offer:
    probabilities = probabilities_of(motion, parameters)
    if probabilities is None:
        raise NoPick(_too_short(motion)["P"])
    return _offer_of(probabilities, parameters, min_score)


def _run(motion: Motion, parameters: AutoParameters, given: PickConstraints) -> Result:
    probabilities = probabilities_of(motion, parameters)
    if probabilities is None:
        return Result(skipped=_too_short(motion))
    offer = _offer_of(probabilities, parameters).in_windows(given.p_search, given.s_search)
    if given.p_time is not None and motion.span.holds(given.p_time):
        pair = _pair_for(offer, probabilities, given.p_time)

        def pick_unmoved_p(onset: Candidate, is_corroborated: bool) -> Pick:
            return pick_at(probabilities, onset, is_corroborated, refine=onset.phase != "P")

        later = [onset for onset in offer.candidates if onset.phase == "S" and onset.time > given.p_time]
        after_p = replace(offer, candidates=later, pick_at=pick_unmoved_p)
        picks, missing = picks_of(after_p, StationChoice(pair, rules={"P": Rule.GIVEN}))
    else:
        pair = offer.best
        picks, missing = picks_of(offer, StationChoice(pair, checked=False))
    figures: dict[str, float | str] = {f"{onset.phase} probability": onset.score for onset in pair.onsets}
    figures["rates"] = ", ".join(f"{FRAME * motion.rate / scale.step:.3g}" for scale in probabilities.scales) + " Hz"
    skipped = {each.phase: each.evidence.reason for each in missing}
    searched = {"P": given.p_search or motion.span, "S": given.s_search or motion.span}
    onsets = {onset.phase: onset.time for onset in pair.onsets}
    return Result(picks, _curves(probabilities, pair), {}, figures, skipped, offer.candidates, searched, onsets)


def _pair_for(found: Offer, probabilities: Probabilities, p_time: int) -> Pair:
    """The given P, scored by the probability there, and the S that goes best with it."""
    finest, motion = probabilities.scales[0], found.motion
    nearest = min(found.candidates, key=lambda onset: abs(onset.time - p_time), default=None)
    p = Candidate("P", p_time, 1.0, nearest.resolution_s if nearest else finest.step / motion.rate)
    # With the event settled, size does not count.
    later = [
        replace(onset, amplitude=1.0) for onset in found.candidates if seconds(onset.time - p_time) > 2 * p.resolution_s
    ]
    pair = next(pair for pair in ranked_pairs([p, *later], motion.span) if pair.p is p)
    score = float(np.interp(motion.index_of(p_time), finest.centres, probabilities.curves[0]))
    s = without_faint(pair, found.threshold, motion.has_horizontals).s
    offered = (onset for onset in found.candidates if s and (onset.phase, onset.time) == (s.phase, s.time))
    return Pair(replace(p, score=score), next(offered, None))


def _curves(probabilities: Probabilities, pair: Pair) -> dict[str, Curve]:
    """The onset functions are the rise in log amplitude over all bands, at the rate that timed the first pick."""
    from scipy.ndimage import correlate1d

    motion, scales = probabilities.motion, probabilities.scales
    step = round(pair.onsets[0].resolution_s * motion.rate) if pair.onsets else scales[0].step
    timing = next(scale for scale in scales if scale.step == step)
    kernel = np.r_[np.full(_BEFORE, -1 / _BEFORE), np.full(_AFTER, 1 / _AFTER), np.zeros(_BEFORE - _AFTER)]
    rises = np.maximum(correlate1d(timing.levels.astype(np.float64), kernel), 0)
    named = {
        "P probability": (scales[0], probabilities.curves[0]),
        "S probability": (scales[0], probabilities.curves[1]),
    }
    if motion.channels[0]:
        named["vertical onset"] = timing, rises[0]
    if motion.has_horizontals:
        named["horizontal onset"] = timing, rises[1]
    curves = {}
    for name, (scale, values) in named.items():
        index = scale.centres.round().astype(int)
        inside = (index >= 0) & (index < motion.length)
        shown = np.where(motion.valid[index[inside]], values[inside], np.nan)
        curves[name] = Curve(motion.time_of(scale.centres[inside][0]), scale.step / motion.rate, shown)
    return curves


AUTO = OfferingMethod(NAME, "Automatic", lambda variant, preset: DEFAULTS[preset], _run, continuous=True, offer=_offer)
