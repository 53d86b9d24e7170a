"""The body waves of a distant earthquake at one station.

Times and angles are iasp91's. Signs and sizes follow the fault's radiation and the reflection at the surface, with one
rough figure a phase for the rest of its way. There are no surface waves, and no phases through the core.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from seisviewer.dsp.response import transfer
from seisviewer.dsp.rotation import to_zrt
from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import KM_PER_DEGREE, distance_azimuth
from seisviewer.location.predicted import iasp91, taup_lock
from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Complexes, Floats
from seisviewer.model.station import Stations
from seisviewer.model.times import Span, seconds
from seisviewer.synthetic.noise import ground_noise
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.station import (
    CENTRE,
    ORIGIN_TIME,
    SENSOR,
    SyntheticEvent,
    broadband_station,
    digitised,
    true_event,
    true_pick,
    with_sensor,
    with_true_fault,
)
from seisviewer.synthetic.waves import brune_pulse, spectrum_size

_RATE = 20.0
_BEFORE_S, _AFTER_S = 120, 180
# iasp91 at the surface, in km/s; and the ratio of the speeds in the upper mantle.
_SURFACE_VP, _SURFACE_VS, _SOURCE_VP_TO_VS = 5.8, 3.36, 1.8
# Metre seconds of P at the station for each newton metre: 1 / 4πρα³ at the source, a spreading of 0.35 / the Earth's
# radius, as near 60°, and the doubling at the surface.
_P_PER_MOMENT = 2 * 0.35 / 6.371e6 / (4 * np.pi * 3400 * 8000.0**3)
_CODA_SHARE, _CODA_DECAY_S = 0.07, 40.0


class _Phase(NamedTuple):
    """`gain` is for spreading and for the core's reflection, beside the direct wave. `t_star` is in seconds."""

    gain: float
    t_star: float


_PHASES = {
    "P": _Phase(1.0, 0.8),
    "pP": _Phase(1.0, 1.0),
    "sP": _Phase(1.0, 1.3),
    "PcP": _Phase(0.15, 0.8),
    "PP": _Phase(1.0, 1.6),
    "S": _Phase(1.0, 3.5),
    "sS": _Phase(1.0, 4.2),
    "ScS": _Phase(0.4, 3.5),
    "SS": _Phase(0.8, 7.0),
}


def teleseism(
    distance_deg: float,
    depth_km: float,
    back_azimuth_deg: float,
    magnitude: float,
    fault: FaultSlip,
    noise: float = 1.0,
    seed: int = 0,
) -> SyntheticEvent:
    """`magnitude` is Mw. The true picks are the earliest branch of each phase."""
    station = with_sensor(broadband_station("SYN", CENTRE.latitude, CENTRE.longitude), "B")
    source = Source(ORIGIN_TIME, *_epicentre(distance_deg, back_azimuth_deg), depth_km, magnitude, fault)
    km, azimuth, back_azimuth = map(float, distance_azimuth(source.latitude, source.longitude, *station.position or ()))
    rays: dict[str, Any] = {}
    with taup_lock:
        for ray in iasp91().get_travel_times(depth_km, km / KM_PER_DEGREE, list(_PHASES)):
            rays.setdefault(ray.name, ray)
    times_s = [ray.time for ray in rays.values()]
    span = Span(source.time, source.time).padded(_BEFORE_S - round(min(times_s)), round(max(times_s)) + _AFTER_S)
    length, start_s = round(span.duration_s * _RATE), seconds(span.start - source.time)
    size = spectrum_size(length)
    channels = [ChannelId(*station.id, "", info.channel) for info in station.channels]
    zrt, picks = np.zeros((3, size // 2 + 1), dtype=np.complex128), []
    for number, ray in enumerate(rays.values()):
        motion = _motion(ray, fault, azimuth)
        zrt += _wave(ray.name, motion, round((ray.time - start_s) * _RATE), source, length, [seed, number + 1])
        is_p = ray.name.endswith("P")
        picks.append(true_pick(channels[0 if is_p else 1], ray.name, source, ray.time, motion[0] * (ray.name == "P")))
    zne = np.tensordot(to_zrt(np.eye(3), back_azimuth).T, zrt, 1) * 10 ** (1.5 * magnitude + 9.1) * _P_PER_MOMENT
    counts = np.fft.irfft(zne * transfer(SENSOR, np.fft.rfftfreq(size, 1 / _RATE)) * _RATE, size)[:, :length]
    counts += SENSOR.gain * ground_noise(_RATE, length, noise, [seed, 0])
    truth = true_event(source, picks, span)
    truth = replace(truth, magnitudes=(replace(truth.magnitudes[0], kind="Mw"),))
    record = digitised(counts, channels, span.start, _RATE, [seed])
    return with_true_fault(SyntheticEvent((record,), Stations([station]), default_model(), truth), fault)


def _epicentre(distance_deg: float, back_azimuth_deg: float) -> tuple[float, float]:
    """Along a great circle from the station, corrected for the Earth's flattening."""
    here, towards, arc = np.radians([CENTRE.latitude, back_azimuth_deg, distance_deg])
    for _ in range(3):
        sine = np.sin(here) * np.cos(arc) + np.cos(here) * np.sin(arc) * np.cos(towards)
        east = np.arctan2(np.sin(towards) * np.sin(arc) * np.cos(here), np.cos(arc) - np.sin(here) * sine)
        place = float(np.degrees(np.arcsin(sine))), float((CENTRE.longitude + np.degrees(east) + 180) % 360 - 180)
        arc *= distance_deg * KM_PER_DEGREE / float(distance_azimuth(*place, CENTRE.latitude, CENTRE.longitude)[0])
    return place


def _motion(ray: Any, fault: FaultSlip, azimuth_deg: float) -> Floats:
    """Z, R and T of one of TauP's arrivals, beside a direct P of full strength."""
    p, sv, sh = fault.radiation(azimuth_deg, ray.takeoff_angle)
    like, s_to_p = _surface_reflections(ray.ray_param_sec_degree / KM_PER_DEGREE)
    kept = like if ray.name in ("pP", "PP", "sS", "SS") else 1.0
    incidence = np.radians(ray.incident_angle)
    if ray.name.endswith("S"):
        motion = _SOURCE_VP_TO_VS**3 * np.array([kept * sv * np.sin(incidence), -kept * sv * np.cos(incidence), sh])
    else:
        along = kept * p
        if ray.name == "sP":
            # A plane wave leaves a point source with an amplitude of 1 / (speed² × the cosine of its take-off angle).
            takeoff = np.radians(ray.takeoff_angle)
            p_cosine = np.sqrt(max(1 - (_SOURCE_VP_TO_VS * np.sin(takeoff)) ** 2, 0))
            along = sv * s_to_p * _SOURCE_VP_TO_VS**2 * p_cosine / np.cos(takeoff)
        motion = along * np.array([np.cos(incidence), np.sin(incidence), 0])
    return _PHASES[ray.name].gain * motion


def _surface_reflections(slowness: float) -> tuple[float, float]:
    """The free surface's coefficients for a slowness in s/km: P to P, which is also SV to SV, and SV to P."""
    p_vertical, s_vertical = (np.sqrt(complex(speed**-2 - slowness**2)) for speed in (_SURFACE_VP, _SURFACE_VS))
    shear, coupling = _SURFACE_VS**-2 - 2 * slowness**2, 4 * slowness**2 * p_vertical * s_vertical
    converted = 4 * _SURFACE_VS / _SURFACE_VP * slowness * s_vertical * shear
    return ((coupling - shear**2) / (coupling + shear**2)).real, (converted / (coupling + shear**2)).real


def _wave(phase: str, motion: Floats, first: int, source: Source, length: int, seed: list[int]) -> Complexes:
    """The spectra of a pulse of unit area at sample `first`, and of its coda."""
    size = spectrum_size(length)
    pulse = brune_pulse(source.corner_hz * (1.5 if phase.endswith("P") else 1), _PHASES[phase].t_star, _RATE, size)
    velocity = np.diff(np.fft.irfft(pulse, size))
    delay_s = np.arange(length - first) / _RATE
    envelope = _CODA_SHARE * np.minimum(delay_s / 3, 1) * np.exp(-delay_s / _CODA_DECAY_S)
    sizes = np.abs(motion) + 0.3 * np.linalg.norm(motion)
    scatter = np.random.default_rng(seed).standard_normal((3, length - first))
    spikes = np.zeros((3, length))
    spikes[:, first:] = sizes[:, None] * envelope * scatter * np.abs(velocity).max() / np.linalg.norm(velocity)
    spikes[:, first] = motion
    # PP and SS touch a caustic on the way, which turns every frequency by a quarter of a cycle.
    return np.fft.rfft(spikes, size) * pulse * (1j if phase in ("PP", "SS") else 1)
