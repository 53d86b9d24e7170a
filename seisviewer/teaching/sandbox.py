"""The sandbox's earthquake, and the quantities that its sliders change."""

from dataclasses import dataclass, replace

import numpy as np

from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.times import Span, seconds
from seisviewer.synthetic.crust import one_layer_crust
from seisviewer.synthetic.source import FaultSlip
from seisviewer.synthetic.station import (
    ORIGIN_TIME,
    synthetic_station,
)
from seisviewer.teaching.material import Material, generated_material

_MOHO_KM = 32.0
_MODEL = one_layer_crust(_MOHO_KM, 6.1, 8.0)
# One record holds the slowest wave from the farthest source, so that the time axis need never change.
_SPAN = Span(ORIGIN_TIME, ORIGIN_TIME).padded(10, 135)
# Dip and rake.
FAULT_TYPES = {"Strike-slip": (90, 0), "Normal": (60, -90), "Reverse": (30, 90)}


@dataclass(frozen=True, slots=True)
class Settings:
    distance_km: float = 40
    depth_km: float = 10
    back_azimuth_deg: float = 60
    magnitude: float = 3.5
    # Quiet enough for Pn, which is faint, to show at any distance.
    noise: float = 0.2
    strike: float = 15
    dip: float = 75
    rake: float = 10
    seed: int = 3
    surface_waves: bool = False

    @property
    def plane(self) -> NodalPlane:
        return NodalPlane(self.strike, self.dip, self.rake)


START = Settings()


@dataclass(frozen=True, slots=True)
class Dial:
    """`values` are the stops of the slider for this `field` of `Settings`."""

    field: str
    title: str
    tip: str
    unit: str
    values: tuple[float, ...]


FAULT_DIALS = (
    Dial("strike", "Strike", "Clockwise from north, with the fault dipping to the right", "°", tuple(range(360))),
    Dial("dip", "Dip", "Down from the horizontal", "°", tuple(range(91))),
    Dial(
        "rake",
        "Rake",
        "The way the hanging wall slips: 0° is left-lateral, 90° reverse and −90° normal",
        "°",
        tuple(range(-180, 181)),
    ),
)
DIALS = (
    Dial("distance_km", "Distance", "From the epicentre to the station", " km", (*range(1, 100), *range(100, 301, 2))),
    Dial("depth_km", "Depth", "Of the source", " km", tuple(range(1, 61))),
    Dial(
        "back_azimuth_deg",
        "Back azimuth",
        "From the station to the epicentre, clockwise from north",
        "°",
        tuple(range(360)),
    ),
    Dial("magnitude", "Magnitude", "ML. A larger source is also slower.", "", tuple(n / 10 for n in range(5, 51))),
    Dial(
        "noise",
        "Noise",
        "Relative to a rural site",
        " ×",
        tuple(float(f"{10 ** (n / 10):.2g}") for n in range(-10, 21)),
    ),
    *FAULT_DIALS,
)


def random_fault(seed: int) -> dict[str, float]:
    """Strike, dip and rake, by their fields."""
    random = np.random.default_rng(seed)
    return {dial.field: int(random.choice(dial.values)) for dial in FAULT_DIALS}


def sandbox_material(settings: Settings) -> Material:
    """Always the same event by id, so that the window takes each as a change to the last."""
    place = settings.distance_km, settings.depth_km, settings.back_azimuth_deg
    earthquake = synthetic_station(
        *place,
        settings.magnitude,
        settings.noise,
        settings.seed,
        model=_MODEL,
        surface_waves=settings.surface_waves,
        span=_SPAN,
        fault=FaultSlip(*settings.plane),
        crustal_phases=settings.depth_km < _MOHO_KM,
    )
    made = generated_material(earthquake)
    firsts = sorted(made.reference.picks, key=lambda pick: pick.time)
    # As the traces name their predicted arrivals: plain P until Pn is first.
    named = (replace(p, phase=p.phase.removesuffix("g"), id=f"smi:local/sandbox/{p.wave}") for p in firsts)
    reference = replace(made.reference, name="Sandbox", picks=tuple(named), id="smi:local/sandbox")
    return replace(made, reference=reference, surface_waves=settings.surface_waves)


def arrivals_span(material: Material, settings: Settings) -> Span:
    """From the origin time, with room for the source to move a good deal farther."""
    last_s = 1.6 * travel_times_s(material)[1] + (20 if settings.surface_waves else 6)
    return Span(ORIGIN_TIME, ORIGIN_TIME).padded(0, last_s).within(_SPAN)


def onset_span(material: Material) -> Span:
    """Round the first P, close enough to see which way the ground first moves."""
    time = material.reference.picks[0].time
    return Span(time, time).padded(0.6, 1.4)


def travel_times_s(material: Material) -> list[float]:
    """Of the first P and S."""
    return [seconds(pick.time - ORIGIN_TIME) for pick in material.reference.picks]
