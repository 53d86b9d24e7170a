"""A made-up sequence on a dipping fault, as events with origins and no picks."""

import numpy as np

from seisviewer.location.geodesy import Projection
from seisviewer.model.event import Ellipse, Event, EventState, Magnitude, Origin
from seisviewer.model.times import nanoseconds
from tests.review.samples import START
from tests.source.catalogues import recorded_magnitudes


def located(name, after_s=0, place=(10.0, 20.0), depth_km=5.0, magnitudes=(("ML", 2.0),), origin=(), **more):
    """Its id is its name."""
    origins = (Origin(START + nanoseconds(after_s), *(place or (None, None)), depth_km, **dict(origin)),)
    magnitudes = tuple(Magnitude(value, kind) for kind, value in magnitudes)
    return Event(name, origins=origins, magnitudes=magnitudes, id=name, **more)


def sequence(count, centre=(38.3, 22.0), seed=0):
    """b is 1, Mc is 1.5, and the fault strikes east and dips 45° north."""
    random = np.random.default_rng(seed)
    east, down, off = random.normal(0, [[18], [2.5], [0.6]], (3, count))
    places = np.transpose(Projection(*centre).to_degrees(east, down + off)).tolist()
    times = np.sort(86_400 * 400 * random.random(count) ** 2).tolist()
    magnitudes, errors = recorded_magnitudes(seed, count).tolist(), random.lognormal(-0.5, 0.5, count).tolist()
    return [
        located(
            f"e{n}",
            times[n],
            places[n],
            10 + float(down[n]),
            [("ML", magnitudes[n])],
            {"ellipse": Ellipse(error, error / 2, 0), "depth_error_km": 2 * error, "rms_s": error / 5, "gap_deg": 90},
        )
        for n, error in enumerate(errors)
    ]


def awkward_events():
    """Astride the antimeridian, a minute apart, with one of everything that a plot must not take as known."""
    return [
        located("west", 0, (-17.0, 179.8), 4.0, state=EventState.CONFIRMED),
        located("east", 60, (-17.05, -179.9), 12.0, [("Ml", 2.6)]),
        located("large", 120, (-16.95, 180.0), 20.0, [("MW", 4.9), ("ML", 4.6)]),
        located("fixed", 180, (-17.1, 179.7), 10.0, [("ML", 3.1)], {"fixed_depth": True, "depth_error_km": 0}),
        located("no size", 240, (-16.9, -179.7), 7.0, []),
        located("no depth", 300, (-17.0, -179.6), None, [("ML", 1.2)], {"gap_deg": 250}),
        located("nowhere", 360, None, None, [("ML", 1.7)]),
        located("noise", 420, (-17.0, 179.9), 1.0, [("ML", 3.9)], state=EventState.FALSE),
        located("blast", 480, (-16.5, 179.6), 0.0, [("ML", 1.4)], kind="quarry blast", comment="<b>Felt</b> in town"),
        located("coda", 540, (-17.12, -179.8), 9.0, [("Md", 2.2)]),
        Event("blank", id="blank"),
    ]
