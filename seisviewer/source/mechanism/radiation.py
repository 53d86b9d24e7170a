"""How strongly a double couple sends P and S in each direction. Vectors are north, east and down."""

from typing import NamedTuple

import numpy as np

from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.motion import Floats
from seisviewer.source.mechanism.double_couple import normal_and_slip, ray_directions


class Radiation(NamedTuple):
    """Each from −1 to 1. `p` is positive for compression, `sv` towards larger take-off angles, and `sh` clockwise."""

    p: float
    sv: float
    sh: float


def far_field(plane: NodalPlane, rays: Floats) -> tuple[Floats, Floats]:
    """P's amplitude along each unit vector, and S as a vector across it."""
    normal, slip = normal_and_slip(plane)
    push = slip * (rays @ normal)[..., None] + normal * (rays @ slip)[..., None]
    p = (push * rays).sum(axis=-1)
    return p, push - p[..., None] * rays


def radiation(plane: NodalPlane, azimuth_deg: float, takeoff_deg: float) -> Radiation:
    ray, sh = ray_directions(azimuth_deg, takeoff_deg), ray_directions(azimuth_deg + 90, 90)
    p, s = far_field(plane, ray)
    return Radiation(float(p), float(s @ np.cross(sh, ray)), float(s @ sh))
