"""When an origin's waves should reach a station."""

import math
from functools import cache, lru_cache
from threading import Lock
from typing import Any

from seisviewer.location.geodesy import KM_PER_DEGREE, distance_azimuth
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.event import Origin
from seisviewer.model.pick import Branch
from seisviewer.model.station import Station
from seisviewer.model.times import nanoseconds
from seisviewer.model.velocity import VelocityModel

# Beyond this the earth's curvature and deep mantle matter, and iasp91 takes over from the layered model.
FLAT_EARTH_KM = 1000.0
USUAL_DEPTH_KM = 10.0
DEEPEST_TAUP_KM = 800.0
# A crustal wave is listed once it trails the first arrival by enough to be told apart.
_DISTINCT_S = 0.5
_FIRST_ARRIVALS = {"P": ("P", "Pdiff", "PKP", "PKIKP"), "S": ("S", "Sdiff")}
_LATER_PHASES = ("pP", "sP", "PcP", "PP", "SKS", "ScS", "sS", "SS")
LOVE, RAYLEIGH = "Love", "Rayleigh"
# In an isotropic earth only a wave that was S all the way can be SH. One with a leg as P, such as SKS, arrives as SV.
_WITH_SH_MOTION = frozenset(("S", "Sg", "Sn", "Sdiff", "sS", "SS", "ScS", LOVE))
# IASPEI's names for what TauP calls otherwise.
_TAUP_NAMES = {"PKPdf": "PKIKP", "Pdif": "Pdiff", "Sdif": "Sdiff", "SKSac": "SKS"}
# TauP keeps caches of its own that are not safe across threads.
taup_lock = Lock()


def assumed_depth_km(origin: Origin) -> float:
    return USUAL_DEPTH_KM if origin.depth_km is None else origin.depth_km


def predicted_arrivals(origin: Origin, station: Station, model: VelocityModel) -> list[tuple[str, int]]:
    """Phases and their times, earliest first; none if either place is unknown.

    Locally these are `P` and `S`, with `Pg` and `Sg` where a mantle wave overtakes them. The first call for a
    distant event takes seconds, as it loads TauP. Times are on the record's clock, and include the station's delays.
    """
    if not origin.epicentre or not station.position:
        return []
    km, depth_km = float(distance_azimuth(*origin.epicentre, *station.position)[0]), assumed_depth_km(origin)
    if km > FLAT_EARTH_KM:
        phases = dict(_distant_phases(km, depth_km))
    else:
        rays = trace_rays(model, [False, True], km, depth_km, station.elevation_m, [[Branch.FIRST], [Branch.GUIDED]])
        (p, s), (pg, sg) = rays.time_s.tolist()
        later = {name: time for name, time, first in (("Pg", pg, p), ("Sg", sg, s)) if time > first + _DISTINCT_S}
        phases = {"P": p, "S": s, **later}
    if correction := station.correction:
        for name in phases:
            # Delays make up for the layered model's errors, so they do not hold where iasp91 is used.
            wave = name[0] if km <= FLAT_EARTH_KM else ""
            phases[name] += correction.lag_s(wave, origin.time + nanoseconds(phases[name]), origin.epicentre)
    return [(name, origin.time + nanoseconds(phases[name])) for name in sorted(phases, key=phases.__getitem__)]


def with_branch_names(arrivals: list[tuple[str, int]]) -> list[tuple[str, int]]:
    """For display: the first P is Pn where a Pg follows it, and likewise S."""
    phases = {phase for phase, _ in arrivals}
    return [(f"{phase}n" if f"{phase}g" in phases else phase, time) for phase, time in arrivals]


def first_arrival_wave(phase: str) -> str:
    """`P` or `S` for a predicted phase that a pick of that name is timed against; empty for later ones and SKS."""
    return next((wave for wave, names in _FIRST_ARRIVALS.items() if phase in (*names, f"{wave}n")), "")


def moves_component(phase: str, component: str) -> bool:
    """Whether a predicted phase can show on it. Any letter but Z, R, T, L and Q is a horizontal that is not rotated."""
    if component == "T":
        return phase in _WITH_SH_MOTION
    return phase != LOVE or component not in ("Z", "R", "L", "Q")


def is_distant_phase(phase: str) -> bool:
    """Whether iasp91's time for it is known, at the distances where it exists."""
    return _TAUP_NAMES.get(phase, phase) in (*_FIRST_ARRIVALS["P"], *_FIRST_ARRIVALS["S"], *_LATER_PHASES)


def distant_travel_time_s(phase: str, km: float, depth_km: float) -> float:
    """In iasp91, where `P` and `S` mean the first of each; NaN where there is none."""
    names = _FIRST_ARRIVALS.get(phase, (_TAUP_NAMES.get(phase, phase),))
    return min((time for name, time in _distant_phases(km, depth_km) if name in names), default=math.nan)


@lru_cache(maxsize=4096)
def _distant_phases(km: float, depth_km: float) -> tuple[tuple[str, float], ...]:
    """The earliest branch of each phase."""
    names = ["p", "s", *_FIRST_ARRIVALS["P"], *_FIRST_ARRIVALS["S"], *_LATER_PHASES]
    with taup_lock:
        arrivals = iasp91().get_travel_times(min(max(depth_km, 0.0), DEEPEST_TAUP_KM), km / KM_PER_DEGREE, names)
    earliest: dict[str, float] = {}
    for arrival in arrivals:
        # TauP writes a direct wave that leaves upwards in lower case.
        earliest.setdefault(arrival.name.upper() if len(arrival.name) == 1 else arrival.name, float(arrival.time))
    return tuple(earliest.items())


@cache
def iasp91() -> Any:
    from obspy.taup import TauPyModel  # slow to import

    return TauPyModel("iasp91")
