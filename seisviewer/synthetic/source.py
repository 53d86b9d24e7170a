"""A double-couple point source."""

from dataclasses import dataclass
from typing import NamedTuple

from seisviewer.model.mechanism import NodalPlane
from seisviewer.source.mechanism.radiation import Radiation, radiation


class FaultSlip(NamedTuple):
    """The fault and its slip, in degrees, in Aki and Richards' convention."""

    strike: float = 25.0
    dip: float = 70.0
    rake: float = -25.0

    def radiation(self, azimuth_deg: float, takeoff_deg: float) -> Radiation:
        return radiation(NodalPlane(*self), azimuth_deg, takeoff_deg)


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
