"""Synthetic data with more phases than P and S: a line of stations over a crust, and a teleseism."""

from dataclasses import dataclass

from seisviewer.model.progress import Progress, no_progress
from seisviewer.synthetic.crust import one_layer_crust
from seisviewer.synthetic.network import profile_event
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME
from seisviewer.synthetic.teleseism import teleseism
from seisviewer.teaching.material import Material, generated_material

# Neither the direct wave nor the head wave is near a node along a line that runs east.
_STRIKE_SLIP = FaultSlip(60.0, 90.0, 0.0)
_THRUST = FaultSlip(20.0, 50.0, 70.0)


@dataclass(frozen=True, slots=True)
class Profile:
    distances_km: tuple[int, ...] = ()
    crust_km: float = 35.0
    crust_vp: float = 6.0
    mantle_vp: float = 8.0
    depth_km: float = 10.0
    magnitude: float = 3.5
    noise: float = 1.0
    seed: int = 0

    def load(self, progress: Progress = no_progress) -> Material:
        source = Source(ORIGIN_TIME, CENTRE.latitude, CENTRE.longitude, self.depth_km, self.magnitude, _STRIKE_SLIP)
        model = one_layer_crust(self.crust_km, self.crust_vp, self.mantle_vp)
        return generated_material(profile_event(source, self.distances_km, model, self.noise, self.seed))


@dataclass(frozen=True, slots=True)
class Teleseism:
    distance_deg: float = 50.0
    depth_km: float = 100.0
    back_azimuth_deg: float = 60.0
    magnitude: float = 6.3
    fault: FaultSlip = _THRUST
    noise: float = 1.0
    seed: int = 0

    def load(self, progress: Progress = no_progress) -> Material:
        place = self.distance_deg, self.depth_km, self.back_azimuth_deg
        return generated_material(teleseism(*place, self.magnitude, self.fault, self.noise, self.seed))
