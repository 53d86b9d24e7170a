"""Where a P wave came from, by its polarization."""

from typing import NamedTuple

from seisviewer.dsp.polarization import p_wave_angles
from seisviewer.model.motion import Motion
from seisviewer.picking.method import Preset
from seisviewer.picking.onset import filtered_around
from seisviewer.picking.presets import choose_preset

# The window in seconds, and the band in hertz.
_P_WAVE = {
    Preset.LOCAL: (0.3, (1.0, 15.0)),
    Preset.REGIONAL: (1.5, (0.7, 5.0)),
    Preset.TELESEISMIC: (10.0, (0.05, 1.0)),
}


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
    window_s, band = _P_WAVE[preset or choose_preset(motion)]
    samples, at = filtered_around(motion, p, max(motion.count(window_s), 4), band)
    return Direction(*p_wave_angles(samples[:, at:])) if samples[:, at:].any() else None
