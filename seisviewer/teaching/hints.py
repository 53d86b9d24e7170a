"""Why a pick missed, worked out from the motion of the ground where it was placed."""

from typing import NamedTuple

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import seconds

_ACROSS_DEG, _ALONG_DEG = 55.0, 35.0
# An amplitude up to this many times the noise's is not told from it by eye.
_LIKE_NOISE = 2.0


class Filtering(NamedTuple):
    """What the student was looking through."""

    high_hz: float | None = None
    zero_phase: bool = False


class Ground:
    """A station's motion without the slow noise, and its reference times. A first pulse lasts about `scale_s`."""

    def __init__(self, motion: Motion, p_time: int | None, s_time: int | None, scale_s: float) -> None:
        self._motion, self.p_time, self.s_time, self.scale_s = motion, p_time, s_time, scale_s
        self._samples = band_filter(motion.samples, motion.rate, min(0.25 / scale_s, motion.rate / 10), None)

    def _window(self, time: int, length_s: float) -> Floats:
        """A negative length reaches back."""
        at = self._motion.index_of(time)
        first, last = sorted((at, at + int(np.sign(length_s)) * max(self._motion.count(abs(length_s)), 2)))
        return self._samples[:, max(first, 0) : max(last, 0)]

    def _rows(self, wave: str) -> list[int]:
        live = self._motion.live_rows
        return [row for row in live if (row == 0) == (wave == "P")] or live

    def level(self, wave: str, time: int, length_s: float) -> float:
        """Root mean square on the components where `wave` is picked."""
        window = self._window(time, length_s)[self._rows(wave)]
        return float(np.sqrt(np.mean(window**2))) if window.size else 0.0

    def growth(self, wave: str, onset: int, time: int | None = None, length_s: float | None = None) -> float:
        """The level after `time` over that before `onset`; NaN if there is nothing before."""
        before = self.level(wave, onset, -(12 if wave == "P" else 3) * self.scale_s)
        return self.level(wave, time or onset, length_s or self.scale_s) / before if before else np.nan

    def angle_to_p(self, time: int) -> float | None:
        """Between the main direction of motion at `time` and that of the P wave, in degrees."""
        if self.p_time is None or not self._motion.three_component:
            return None
        windows = [self._window(start, self.scale_s) for start in (self.p_time, time)]
        if not all(window.any() for window in windows):
            return None
        first, second = (np.linalg.eigh(window @ window.T)[1][:, -1] for window in windows)
        return float(np.degrees(np.arccos(min(abs(first @ second), 1))))

    def is_peak(self, wave: str, onset: int, time: int) -> bool:
        """Whether `time` is at the top of one of the wave's larger early swings."""
        at = self._motion.index_of(time)
        sizes = np.abs(self._samples[self._rows(wave), max(at - 1, 0) : at + 2])
        largest = np.abs(self._window(onset, 4 * self.scale_s)[self._rows(wave)]).max(initial=0)
        if sizes.shape[1] < 3 or not 0 < seconds(time - onset) < 4 * self.scale_s:
            return False
        return bool(np.any((sizes[:, 1] >= 0.9 * sizes.max(axis=1)) & (sizes[:, 1] > 0.4 * largest)))

    def where(self, wave: str) -> str:
        return "the vertical" if self._rows(wave) == [0] else "the horizontals"


def missing_hint(reference: Pick, ground: Ground | None) -> str:
    wave = reference.wave
    if ground and (growth := ground.growth(wave, reference.time)) > _LIKE_NOISE:
        return f"Look for {wave} on {ground.where(wave)}, where the motion grows {growth:.0f}-fold."
    return f"This {wave} is weak. Try another filter, and watch for a change of frequency as well as of size."


def timing_hint(pick: Pick, reference: Pick, ground: Ground | None, filtering: Filtering) -> str:
    """For a pick that is outside the tolerance."""
    if ground is None:
        return "Pick where the trace first leaves the motion before it."
    return _other_wave(pick, reference, ground) or (_early if pick.time < reference.time else _late)(
        pick, reference, ground, filtering
    )


def _other_wave(pick: Pick, reference: Pick, ground: Ground) -> str:
    p, s = ground.p_time, ground.s_time
    if p is None or s is None:
        return ""
    angle, lag = ground.angle_to_p(pick.time), s - p
    if reference.wave == "P" and s - lag / 8 < pick.time < s + lag / 4:
        if angle is not None and angle > _ACROSS_DEG:
            return f"That is S: the motion is across the ray, {angle:.0f}° from that of P. P is the first onset."
        return "That is S, the second onset. P is the first, and often much the smaller."
    if reference.wave == "P" and pick.time > s:
        return "That is the coda, after both P and S. P is the very first departure from the noise."
    if reference.wave == "S" and abs(pick.time - p) < lag / 5:
        along = ": the motion is along the ray" if angle is not None and angle < _ALONG_DEG else ", the first onset"
        return f"That is P{along}. S comes later; look on {ground.where('S')}."
    return ""


def _early(pick: Pick, reference: Pick, ground: Ground, filtering: Filtering) -> str:
    wave, lead_s = reference.wave, seconds(reference.time - pick.time)
    if filtering.zero_phase and lead_s < 6 * ground.scale_s:
        return "The zero-phase filter has put motion ahead of the onset. Pick on a causal filter, or on none."
    if wave == "S" and ground.p_time is not None and pick.time > ground.p_time:
        growth = ground.growth("S", reference.time)
        sign = f"the motion on {ground.where('S')} grows {growth:.0f}-fold" if growth > _LIKE_NOISE else ""
        return f"That is still the coda of P. At S {sign or 'the motion changes more in direction than in size'}."
    first = reference.time if ground.p_time is None else ground.p_time
    length_s = min(seconds(first - pick.time), 2 * ground.scale_s)
    if ground.growth("P", pick.time, length_s=length_s) > _LIKE_NOISE:
        return "That is a burst of motion before the reference. Noise does not last, nor lead on to an S."
    if lead_s < ground.scale_s:
        return "The trace is still within the noise there. Zoom in, and pick where it breaks away."
    return "That is noise: the trace is no larger after your pick than before it."


def _late(pick: Pick, reference: Pick, ground: Ground, filtering: Filtering) -> str:
    wave, lag_s = reference.wave, seconds(pick.time - reference.time)
    if filtering.high_hz and filtering.high_hz * ground.scale_s < 1.3 and lag_s < 0.75 / filtering.high_hz:
        return f"A filter that cuts above {filtering.high_hz:g} Hz delays and blunts an onset. Time it on a wider band."
    if ground.is_peak(wave, reference.time, pick.time):
        return "You picked a peak. The arrival is the onset, where the first swing begins."
    if lag_s < 4 * ground.scale_s:
        return "The wave has already begun there. Zoom in, raise the gain, and go back to the start of its first swing."
    return (
        f"That is the coda of {wave}: scattered waves that follow the direct one. Go back to where the motion starts."
    )
