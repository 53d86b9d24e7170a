"""The cross-section from an origin to a station, with the same times as the arrivals predicted on its traces."""

from dataclasses import dataclass, replace

from seisviewer.location.geodesy import KM_PER_DEGREE, distance_azimuth
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km, predicted_arrivals
from seisviewer.location.rays.layered import Ends, layered_waves
from seisviewer.location.rays.ray import Ray, Wavefront
from seisviewer.location.rays.whole_earth import earth_waves
from seisviewer.model.event import Origin
from seisviewer.model.station import Station
from seisviewer.model.times import nanoseconds
from seisviewer.model.velocity import VelocityModel


@dataclass(frozen=True, slots=True, eq=False)
class CrossSection:
    """`rays` are in order of arrival. There is no `model` where the section is through the whole earth."""

    origin: Origin
    station: Station
    ends: Ends
    model: VelocityModel | None
    rays: tuple[Ray, ...]
    fronts: tuple[Wavefront, ...]

    def first(self, wave: str) -> Ray | None:
        """The earliest `P` or `S` that is neither reflected nor converted."""
        names = (wave, f"{wave}g", f"{wave}n", f"{wave}diff")
        return next((ray for ray in self.rays if ray.phase in names), None)


def cross_section(origin: Origin, station: Station, model: VelocityModel) -> CrossSection:
    """Both must have coordinates. A station's correction delays each wave as a whole, from the source on."""
    assert origin.epicentre
    assert station.position
    km = float(distance_azimuth(*origin.epicentre, *station.position)[0])
    ends, distant = Ends(km, assumed_depth_km(origin), station.elevation_m / -1000), km > FLAT_EARTH_KM
    if distant:
        phases = [phase for phase, _ in predicted_arrivals(origin, station, model)]
        rays, fronts = earth_waves(phases, km / KM_PER_DEGREE, ends.source_km)
    else:
        (p_rays, p_fronts), (s_rays, s_fronts) = (layered_waves(model, ends, wave) for wave in "PS")
        rays, fronts = p_rays + s_rays, p_fronts + s_fronts
    if correction := station.correction:

        def lag_s(wave: str, after_s: float) -> float:
            return correction.lag_s("" if distant else wave, origin.time + nanoseconds(after_s), origin.epicentre)

        lags = {ray.phase: lag_s(ray.phase[0], ray.arrival_s) for ray in rays}
        rays = [replace(ray, times_s=ray.times_s + lags[ray.phase]) for ray in rays]
        fronts = [replace(front, lag_s=lags.get(front.phase, lag_s("PS"[front.shear], 0))) for front in fronts]
    rays.sort(key=lambda ray: ray.arrival_s)
    return CrossSection(origin, station, ends, None if distant else model, tuple(rays), tuple(fronts))
