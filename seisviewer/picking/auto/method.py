"""The `auto` method: picks for one station, with the curves that explain them."""

from dataclasses import replace

import numpy as np

from seisviewer.model.motion import Motion
from seisviewer.model.times import seconds
from seisviewer.picking.auto.candidates import Candidate
from seisviewer.picking.auto.evidence import FRAME
from seisviewer.picking.auto.likelihood import DEFAULTS, AutoParameters
from seisviewer.picking.auto.pairing import Pair, believable, ranked_pairs
from seisviewer.picking.auto.station import StationOnsets, TooShortError, has_horizontals, station_onsets
from seisviewer.picking.auto.timing import NAME, pick_at
from seisviewer.picking.method import Curve, Given, Method, Result

# Frames after and before each point of an onset function.
_AFTER, _BEFORE = 8, 24


def _run(motion: Motion, parameters: AutoParameters, given: Given) -> Result:
    try:
        found = station_onsets(motion, parameters)
    except TooShortError as error:
        return Result(skipped=dict.fromkeys("PS", str(error)))
    if given.p_time is not None and motion.span.holds(given.p_time):
        pair = _pair_for(found, given.p_time, parameters.threshold)
        picks = [pick_at(found.likelihood, p, vouched_for=True, index=motion.index_of(p.time)) for p in pair.onsets[:1]]
        picks += [s for s in found.picks(Pair(None, pair.s), vouched_for=True) if s.time > given.p_time]
    else:
        pair = found.best
        picks = found.picks(pair)
    figures: dict[str, float | str] = {f"{onset.phase} likelihood": onset.strength for onset in pair.onsets}
    figures["rates"] = ", ".join(f"{FRAME * motion.rate / scale.step:.3g}" for scale in found.likelihood.scales) + " Hz"
    return Result(tuple(picks), _curves(found, pair), figures=figures, skipped=found.reasons(picks))


def _pair_for(found: StationOnsets, p_time: int, threshold: float) -> Pair:
    """The given P, as strong as the likelihood is there, and the S that goes best with it."""
    finest, motion = found.likelihood.scales[0], found.motion
    nearest = min(found.candidates, key=lambda onset: abs(onset.time - p_time), default=None)
    p = Candidate("P", p_time, 1.0, nearest.frame_s if nearest else finest.step / motion.rate)
    # With the event settled, size has no say.
    later = [
        replace(onset, amplitude=1.0) for onset in found.candidates if seconds(onset.time - p_time) > 2 * p.frame_s
    ]
    pair = next(pair for pair in ranked_pairs([p, *later], motion.span) if pair.p is p)
    strength = float(np.interp(motion.index_of(p_time), finest.centres, found.likelihood.curves[0]))
    return Pair(replace(p, strength=strength), believable(pair, threshold, has_horizontals(motion)).s)


def _curves(found: StationOnsets, pair: Pair) -> dict[str, Curve]:
    """The onset functions are the rise in log amplitude over all bands, at the rate that timed the first pick."""
    from scipy.ndimage import correlate1d

    motion, scales = found.motion, found.likelihood.scales
    step = round(pair.onsets[0].frame_s * motion.rate) if pair.onsets else scales[0].step
    timing = next(scale for scale in scales if scale.step == step)
    kernel = np.r_[np.full(_BEFORE, -1 / _BEFORE), np.full(_AFTER, 1 / _AFTER), np.zeros(_BEFORE - _AFTER)]
    rises = np.maximum(correlate1d(timing.levels.astype(np.float64), kernel), 0)
    named = {
        "P likelihood": (scales[0], found.likelihood.curves[0]),
        "S likelihood": (scales[0], found.likelihood.curves[1]),
    }
    if motion.channels[0]:
        named["vertical onset"] = timing, rises[0]
    if has_horizontals(motion):
        named["horizontal onset"] = timing, rises[1]
    curves = {}
    for name, (scale, values) in named.items():
        index = scale.centres.round().astype(int)
        inside = (index >= 0) & (index < motion.length)
        shown = np.where(motion.valid[index[inside]], values[inside], np.nan)
        curves[name] = Curve(motion.time_of(scale.centres[inside][0]), scale.step / motion.rate, shown)
    return curves


AUTO = Method(NAME, "Automatic", lambda variant, preset: DEFAULTS[preset], _run)
