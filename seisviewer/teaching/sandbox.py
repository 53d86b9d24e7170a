"""The sandbox's earthquake, and the quantities that its sliders change."""

from dataclasses import dataclass, replace

from seisviewer.model.times import Span, seconds
from seisviewer.synthetic.station import ORIGIN_TIME
from seisviewer.teaching.material import Material, OneStation

START = OneStation(distance_km=40, depth_km=10, back_azimuth_deg=60, magnitude=2.5, seed=3)
# One record holds the slowest wave from the farthest source, so that the time axis need never change.
_SPAN = Span(ORIGIN_TIME, ORIGIN_TIME).padded(10, 90)


@dataclass(frozen=True, slots=True)
class Dial:
    """`values` are the stops of the slider for this `field` of `OneStation`."""

    field: str
    title: str
    tip: str
    unit: str
    values: tuple[float, ...]


DIALS = (
    Dial("distance_km", "Distance", "From the epicentre to the station", " km", tuple(range(1, 201))),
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
)


def sandbox_material(settings: OneStation) -> Material:
    """Always the same event by id, so that the window takes each as a change to the last."""
    made = settings.load(span=_SPAN)
    picks = tuple(replace(pick, id=f"smi:local/sandbox/{pick.phase}") for pick in made.reference.picks)
    return replace(made, reference=replace(made.reference, name="Sandbox", picks=picks, id="smi:local/sandbox"))


def arrivals_span(material: Material, settings: OneStation) -> Span:
    """From the origin time, with room for the source to move a good deal farther."""
    last_s = 1.6 * travel_times_s(material)[1] + (20 if settings.surface_waves else 6)
    return Span(ORIGIN_TIME, ORIGIN_TIME).padded(0, last_s).within(_SPAN)


def travel_times_s(material: Material) -> list[float]:
    """Of P and S."""
    return [seconds(pick.time - ORIGIN_TIME) for pick in material.reference.picks]
