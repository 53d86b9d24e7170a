"""One earthquake's waves at one station, as spectra of ground displacement with rows Z, R and T.

Rays give the times and directions, and decaying random scatter the coda. This imitates records; it does not solve
the wave equation.
"""

from dataclasses import dataclass, replace

import numpy as np

from seisviewer.dsp.response import fft_length
from seisviewer.location.travel_times import Rays, trace_rays
from seisviewer.model.motion import Complexes, Floats
from seisviewer.model.velocity import VelocityModel
from seisviewer.synthetic.source import Source

_QUALITY_FACTOR = 700.0
_P_TO_S = 0.3
# Scattering fills in the nodes of the radiation pattern.
_WEAKEST_RADIATION = 0.2
# Root mean square of P, SV and SH over the focal sphere, with S shared evenly.
_AVERAGE_RADIATION = (0.52, 0.45, 0.45)
# Slow rock under the station bends rays towards the vertical.
_SURFACE_SPEED_SHARE = 0.6
LOVE_GROUP_KM_S = (3.0, 3.6)
RAYLEIGH_GROUP_KM_S = (2.6, 3.3)
_RAYLEIGH_ELLIPTICITY = 0.7


@dataclass(frozen=True, slots=True)
class RayPath:
    """From a source to a station. Pairs are for P, then S.

    `gain` is relative to the direct wave. Without `filled_nodes`, the first pulses are in proportion to `radiation`.
    """

    source: Source
    distance_km: float
    hypocentral_km: float
    times_s: tuple[float, float]
    incidences_deg: tuple[float, float]
    radiation: tuple[float, float, float]
    phases: tuple[str, str] = ("P", "S")
    gain: float = 1.0
    filled_nodes: bool = True

    @property
    def with_average_radiation(self) -> "RayPath":
        return replace(self, radiation=_AVERAGE_RADIATION)

    @property
    def lasts_s(self) -> float:
        """From the origin time until the coda has died away."""
        return max(self.times_s[1], self.distance_km / 2.3) + 10 * _coda_decay_s(self)


def trace_path(source: Source, model: VelocityModel, km: float, azimuth_deg: float, elevation_m: float) -> RayPath:
    """That of the first arrivals."""
    rays = trace_rays(model, [False, True], km, source.depth_km, elevation_m)
    return path_of(rays, source, model, km, azimuth_deg, elevation_m)


def path_of(
    rays: Rays, source: Source, model: VelocityModel, km: float, azimuth_deg: float, elevation_m: float
) -> RayPath:
    """`rays` are a P and an S."""
    speeds = _SURFACE_SPEED_SHARE * np.array(model.layers[0][1:])
    incidences = np.degrees(np.arcsin(np.minimum(rays.horizontal_slowness * speeds, 1)))
    p, _, _ = source.mechanism.radiation(azimuth_deg, rays.takeoff_deg[0])
    _, sv, sh = source.mechanism.radiation(azimuth_deg, rays.takeoff_deg[1])
    times, angles = ((float(pair[0]), float(pair[1])) for pair in (rays.time_s, incidences))
    return RayPath(source, km, float(np.hypot(km, source.depth_km + elevation_m / 1000)), times, angles, (p, sv, sh))


def spectrum_size(length: int) -> int:
    """Leaves room for the tail of the last sample's pulse, which would otherwise wrap round to before P."""
    return fft_length(round(1.4 * length))


def body_waves(path: RayPath, lead_s: float, rate: float, length: int, seed: list[int]) -> Complexes:
    """P, S and their codas, in arbitrary units, for a record that starts `lead_s` before the origin time."""
    size = spectrum_size(length)
    spectrum = np.zeros((3, size // 2 + 1), dtype=np.complex128)
    fade = np.minimum(np.linspace(10, 0, length), 1)
    for wave, (direction, strength) in enumerate(_first_motions(path)):
        first = round((lead_s + path.times_s[wave]) * rate)
        if first >= length:
            continue
        pulse = _pulse(path, wave, rate, size)
        velocity = np.diff(np.fft.irfft(pulse, size))
        peak = np.abs(velocity).max()
        delay_s = np.arange(length - first) / rate
        # Drawn sample by sample from the onset, so that a longer record or a later arrival keeps the same coda.
        scatter = np.random.default_rng([*seed, wave]).standard_normal((length - first, 4)).T
        rise = 1 - np.exp(-((delay_s * rate / (3 * np.abs(velocity).argmax() + 4)) ** 2))
        early = np.exp(-delay_s / (0.25 + 0.04 * path.times_s[wave] + 0.5 / path.source.corner_hz))
        late = np.exp(-delay_s / _coda_decay_s(path)) / (1 + delay_s / (1 + 0.3 * path.times_s[1]))
        mix = np.array([[0.2], [0.14], [0.11]] if wave == 0 else [[0.13], [0.2], [0.2]])
        coda = 0.5 * strength * direction[:, None] * scatter[3] * early + mix * scatter[:3] * late
        spikes = np.zeros((3, length))
        spikes[:, first:] = coda * rise * peak / np.linalg.norm(velocity)
        spikes[:, first] = strength * direction
        spectrum += np.fft.rfft(spikes * fade, size) * pulse * (_P_TO_S if wave == 0 else 1) / peak
    return path.gain * spectrum


def surface_waves(path: RayPath, lead_s: float, rate: float, length: int, body: Complexes) -> Complexes:
    """Dispersed Love (on T) and retrograde Rayleigh (on Z and R) waves, in the units of `body`.

    They outgrow the body waves beyond about 150 km from a shallow source, and fade with its depth.
    """
    size = spectrum_size(length)
    hz = np.fft.rfftfreq(size, 1 / rate)
    band = np.exp(-0.5 * (np.log(np.maximum(hz, 1e-6) / 0.13) / 0.55) ** 2)
    after_s = np.clip((np.arange(size) / rate - lead_s - path.times_s[1]) / 3, 0, 1)
    window = after_s * np.clip(10 * (1 - np.arange(size) / length), 0, 1)

    def train(slowest: float, fastest: float) -> Complexes:
        group_km_s = slowest + (fastest - slowest) / (1 + (hz / 0.1) ** 2)
        phase = 2 * np.pi * np.cumsum(lead_s + path.distance_km / group_km_s) * hz[1]
        return band * np.exp(-1j * phase)

    rayleigh = train(*RAYLEIGH_GROUP_KM_S)
    trains = np.fft.irfft([rayleigh, 1j * _RAYLEIGH_ELLIPTICITY * rayleigh, train(*LOVE_GROUP_KM_S)], size)
    body_velocity, own_velocity = (np.abs(np.diff(waves)).max() for waves in (np.fft.irfft(body, size), trains))
    share = min(path.distance_km / 150, 2.0) * np.exp(-max(path.source.depth_km - 10, 0) / 30)
    return np.fft.rfft(trains * window) * share * body_velocity / own_velocity


def _first_motions(path: RayPath) -> list[tuple[Floats, float]]:
    """The unit vector and strength of the direct P and S."""
    p, sv, sh = path.radiation
    p_angle, s_angle = np.radians(path.incidences_deg)
    along = np.array([np.cos(p_angle), np.sin(p_angle), 0]) * (1 if p >= 0 else -1)
    twist = np.arctan2(sh, sv)
    across = np.array([np.sin(s_angle) * np.cos(twist), -np.cos(s_angle) * np.cos(twist), np.sin(twist)])
    weakest = _WEAKEST_RADIATION * path.filled_nodes
    return [(along, max(abs(p), weakest) * 1.5), (across, max(np.hypot(sv, sh), 2 * weakest) * 1.5)]


def _pulse(path: RayPath, wave: int, rate: float, size: int) -> Complexes:
    corner = path.source.corner_hz * (1.5 if wave == 0 else 1)
    t_star = (0.6 if wave == 0 else 1) * min(0.02, 0.01 * path.times_s[1]) + path.times_s[wave] / _QUALITY_FACTOR
    return brune_pulse(corner, t_star, rate, size)


def brune_pulse(corner_hz: float, t_star: float, rate: float, size: int) -> Complexes:
    """Its spectrum after attenuation and an anti-alias filter. It has minimum phase, so nothing precedes the onset."""
    hz = np.fft.rfftfreq(size, 1 / rate)
    log_gain = -np.log1p((hz / corner_hz) ** 2) - np.pi * hz * t_star - 0.5 * np.log1p((hz / (0.36 * rate)) ** 40)
    cepstrum = np.fft.irfft(log_gain, size)
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    return np.exp(np.fft.rfft(cepstrum))


def _coda_decay_s(path: RayPath) -> float:
    return 1.0 + 1.6 * max(path.source.magnitude, 0) + 0.2 * path.times_s[1]
