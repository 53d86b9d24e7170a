"""The direct, reflected and head waves of a crust of one layer, from a source within it."""

from dataclasses import replace

import numpy as np

from seisviewer.location.travel_times import Rays
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.waves import RayPath, path_of

_VP_TO_VS = 3**0.5
_MANTLE_TO_CRUST_DENSITY = 1.2
# Of the direct wave. A pure head wave would be fainter still; speed grows with depth in a real mantle, which feeds it.
_HEAD_WAVE_GAIN = 0.25
# Past the critical angle a real Moho, which is rough and not sharp, still sends back only this share.
_STRONGEST_REFLECTION = 0.6


def one_layer_crust(thickness_km: float, crust_vp: float, mantle_vp: float) -> VelocityModel:
    layers = (Layer(top, vp, vp / _VP_TO_VS) for top, vp in ((0.0, crust_vp), (thickness_km, mantle_vp)))
    return VelocityModel("Crust of one layer", tuple(layers))


def crustal_paths(
    source: Source, model: VelocityModel, km: float, azimuth_deg: float, elevation_m: float
) -> list[RayPath]:
    """Pg and Sg, then PmP and SmS, and beyond the critical distance Pn and Sn."""
    crust, mantle = model.layers
    if source.depth_km >= mantle.top_km or mantle.vp <= crust.vp:
        raise SeisViewerError("head waves need a source in the crust, and a mantle that is faster than the crust")
    slow, fast = np.array(crust[1:]), np.array(mantle[1:])
    up_km = source.depth_km + elevation_m / 1000
    down_and_up_km = 2 * (mantle.top_km - source.depth_km) + up_km
    direct_km, reflected_km = np.hypot(km, (up_km, down_and_up_km))
    in_crust = np.sqrt(slow**-2 - fast**-2)

    def path(rays: Rays, phases: tuple[str, str], gain: float) -> RayPath:
        return replace(path_of(rays, source, model, km, azimuth_deg, elevation_m), phases=phases, gain=gain)

    def straight(length_km: float, rise_km: float) -> Rays:
        return Rays(length_km / slow, km / length_km / slow, rise_km / length_km / slow)

    sine, critical_sine = km / reflected_km, crust.vp / mantle.vp
    reflected_gain = _reflection(sine, critical_sine) * direct_km / reflected_km
    paths = [
        path(straight(direct_km, up_km), ("Pg", "Sg"), 1.0),
        path(straight(reflected_km, -down_and_up_km), ("PmP", "SmS"), reflected_gain),
    ]
    if sine > critical_sine:
        head = Rays(km / fast + down_and_up_km * in_crust, 1 / fast, -in_crust)
        paths.append(path(head, ("Pn", "Sn"), _HEAD_WAVE_GAIN))
    return paths


def _reflection(sine: float, critical_sine: float) -> float:
    """The size of the coefficient between two fluids, at an angle of incidence with this sine."""
    above = _MANTLE_TO_CRUST_DENSITY * np.sqrt(1 - sine**2)
    below = np.sqrt(complex(critical_sine**2 - sine**2))
    return min(float(abs((above - below) / (above + below))), _STRONGEST_REFLECTION)
