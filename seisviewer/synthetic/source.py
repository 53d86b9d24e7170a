"""A double-couple point source."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class FaultSlip(NamedTuple):
    """The fault and its slip, in degrees, in Aki and Richards' convention."""

    strike: float = 25.0
    dip: float = 70.0
    rake: float = -25.0

    def radiation(self, azimuth_deg: float, takeoff_deg: float) -> tuple[float, float, float]:
        """P (positive is compression), SV (towards larger take-off angles) and SH (clockwise), each from −1 to 1."""
        strike, dip, rake, azimuth, takeoff = np.radians([*self, azimuth_deg, takeoff_deg])
        # Vectors are north, east, down.
        along_strike = np.array([np.cos(strike), np.sin(strike), 0])
        normal = np.array([-np.sin(dip) * np.sin(strike), np.sin(dip) * np.cos(strike), -np.cos(dip)])
        slip = np.cos(rake) * along_strike + np.sin(rake) * np.cross(normal, along_strike)
        ray = np.array([np.sin(takeoff) * np.cos(azimuth), np.sin(takeoff) * np.sin(azimuth), np.cos(takeoff)])
        sh = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
        push = slip * (normal @ ray) + normal * (slip @ ray)
        return float(push @ ray), float(push @ np.cross(sh, ray)), float(push @ sh)


@dataclass(frozen=True, slots=True)
class Source:
    time: int
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float
    mechanism: FaultSlip = FaultSlip()  # noqa: RUF009

    @property
    def corner_hz(self) -> float:
        """Of the S wave: Brune's, for a stress drop near 5 MPa."""
        return 10 ** (2.3 - 0.5 * self.magnitude)
