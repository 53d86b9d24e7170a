"""Where a P wave came from, by its polarization."""

from typing import NamedTuple

from seisviewer.dsp.polarization import p_wave_angles
from seisviewer.model.motion import Floats, Motion
from seisviewer.picking.method import Preset
from seisviewer.picking.onset import filtered_around
from seisviewer.picking.presets import choose_preset

# The window in seconds, and the band in hertz.
_P_WAVE = {
    Preset.LOCAL: (0.3, (1.0, 15.0)),
    Preset.REGIONAL: (1.5, (0.7, 5.0)),
    Preset.TELESEISMIC: (10.0, (0.05, 1.0)),
}
# A teleseism's P comes up steeply, and at short periods the site's scatter outweighs its small horizontal part.
_LONG_PERIOD_P = (20.0, (0.02, 0.1))
_MIN_RISE = 3.0


class Direction(NamedTuple):
    """Incidence is the apparent one, from the vertical."""

    back_azimuth_deg: float
    incidence_deg: float


def p_direction(motion: Motion, p_time: int, preset: Preset | None = None) -> Direction | None:
    """None without three components, or motion, at that time.

    If the motion is not `oriented`, the azimuth counts from its first horizontal: good for rotating, not for a map.
    """
    p = motion.index_of(p_time)
    if not motion.three_component or not 0 <= p < motion.length - 4:
        return None
    preset = preset or choose_preset(motion)
    _, wave = _around(motion, p, *_P_WAVE[preset])
    if preset is Preset.TELESEISMIC:
        before, slow = _around(motion, p, *_LONG_PERIOD_P)
        wave = slow if before.size and slow.std() > _MIN_RISE * before.std() else wave
    return Direction(*p_wave_angles(wave)) if wave.any() else None


def _around(motion: Motion, p: int, window_s: float, band: tuple[float, float]) -> tuple[Floats, Floats]:
    """The filtered motion before sample `p`, and in the window from it."""
    samples, at = filtered_around(motion, p, max(motion.count(window_s), 4), band)
    return samples[:, :at], samples[:, at:]
