"""How much added white noise a method stands (Liao et al. 2010, fig. 3)."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span
from seisviewer.picking.method import Preset, Result
from seisviewer.picking.registry import run_method

RATIOS = (20.0, 10.0, 5.0, 3.0, 1.5)


class LadderScale(NamedTuple):
    """The record is cut `before_s` and `after_s` round P. S/N is taken over `signal_s`, above `low_hz`."""

    before_s: float
    after_s: float
    signal_s: float
    low_hz: float


# P is off the middle of the cut, so that guessing does not find it. The high-pass keeps the microseism out of S/N.
SCALES = {
    Preset.LOCAL: LadderScale(14.0, 8.0, 1.0, 1.0),
    Preset.REGIONAL: LadderScale(45.0, 25.0, 3.0, 0.7),
    Preset.TELESEISMIC: LadderScale(200.0, 120.0, 10.0, 0.3),
}


@dataclass(frozen=True, slots=True, eq=False)
class Rung:
    """`trace` is the high-passed vertical that has this `snr`. `noise_sd` is that of the noise added, in its units."""

    snr: float
    noise_sd: float
    trace: Floats
    result: Result


@dataclass(frozen=True, slots=True, eq=False)
class Ladder:
    """The first rung is the record as it is. Those of `RATIOS` above its own S/N cannot be reached by adding noise."""

    motion: Motion
    p_time: int
    scale: LadderScale
    rungs: list[Rung]


def noise_ladder(
    motion: Motion,
    p_time: int,
    method: str,
    parameters: Any,
    preset: Preset,
    seed: int,
    progress: Progress = no_progress,
) -> Ladder:
    """S/N is the RMS after P over that of all the cut before it. `p_time` sets the cut and the noise, and no more.

    Every rung has the same noise, scaled: independent on each component, and equally strong.
    """
    scale = SCALES[preset]
    motion = motion.cut(Span(p_time, p_time).padded(scale.before_s, scale.after_s))
    p, length, row = motion.index_of(p_time), motion.count(scale.signal_s), motion.live_rows[0]
    if p < length or p + length > motion.length or not motion.valid[p - length : p + length].all():
        raise SeisViewerError(f"S/N needs {scale.signal_s:g} s without a gap on each side of P")
    noise = np.zeros_like(motion.samples)
    noise[motion.live_rows] = np.random.default_rng(seed).standard_normal((len(motion.live_rows), motion.length))
    pair = band_filter(np.array([motion.samples[row], noise[row]]), motion.rate, scale.low_hz, None)
    before, after = (
        part @ part.T / part.shape[1] for part in (pair[:, :p][:, motion.valid[:p]], pair[:, p:][:, :length])
    )
    if not before[0, 0] > 0:
        raise SeisViewerError("the trace is flat before P")

    def rung(snr: float, noise_sd: float) -> Rung:
        progress(0, "")
        noisy = replace(motion, samples=motion.samples + noise_sd * noise)
        return Rung(snr, noise_sd, pair[0] + noise_sd * pair[1], run_method(method, noisy, parameters=parameters))

    own = float(np.sqrt(after[0, 0] / before[0, 0]))
    strengths = ((snr, _noise_for(after - snr**2 * before)) for snr in RATIOS if snr < own)
    return Ladder(motion, p_time, scale, [rung(own, 0.0), *(rung(snr, sd) for snr, sd in strengths if sd)])


def _noise_for(excess: Floats) -> float | None:
    """The σ at which the signal's excess power, a quadratic form in (1, σ), is zero."""
    roots = np.roots([excess[1, 1], 2 * excess[0, 1], excess[0, 0]])
    return min((float(root.real) for root in roots if root.imag == 0 and root.real > 0), default=None)
