"""R/S of the noise before P and of the signal after it (Padhy 2004, fig. 1c)."""

from dataclasses import dataclass

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.line_fit import LineFit
from seisviewer.dsp.rescaled_range import hurst_fit
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Motion
from seisviewer.model.times import Span

# Fewer leave under five lags.
MIN_SAMPLES = 64
# The noise ends this share of a window before P, in case the pick is late.
_CLEARANCE = 0.05


@dataclass(frozen=True, slots=True, eq=False)
class RescaledRangeFit:
    """`fit` is of log₂ R/S on log₂ τ, with τ in samples."""

    window: Span
    fit: LineFit

    @property
    def hurst(self) -> float:
        return self.fit.slope

    @property
    def dimension(self) -> float:
        return 2 - self.fit.slope


@dataclass(frozen=True, slots=True, eq=False)
class NoiseAndSignal:
    channel: ChannelId
    rate: float
    noise: RescaledRangeFit
    signal: RescaledRangeFit


def noise_and_signal(
    motion: Motion, p_time: int, s_time: int | None, samples: int, band: tuple[float | None, float | None]
) -> NoiseAndSignal:
    """On the vertical, causally filtered. The windows are equally long, since H depends on the lags, and end by S."""
    trace, p = band_filter(motion.samples[motion.live_rows[0]], motion.rate, *band), motion.index_of(p_time)
    end = motion.length if s_time is None else min(motion.index_of(s_time), motion.length)
    length = min(samples, max(end - p, MIN_SAMPLES), int(p / (1 + _CLEARANCE)))
    if length < MIN_SAMPLES or p + length > motion.length:
        raise SeisViewerError(f"R/S needs {MIN_SAMPLES} samples on each side of P")

    def roughness(first: int) -> RescaledRangeFit:
        if not motion.valid[first : first + length].all():
            raise SeisViewerError("there is a gap beside P")
        if not np.isfinite((fit := hurst_fit(trace[first : first + length])).slope):
            raise SeisViewerError("the trace is flat beside P")
        return RescaledRangeFit(Span(motion.time_of(first), motion.time_of(first + length)), fit)

    noise = roughness(p - length - int(_CLEARANCE * length))
    return NoiseAndSignal(motion.channel_of(0), motion.rate, noise, roughness(p))
