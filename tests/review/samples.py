"""Small events that use every field."""

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Amplitude, Arrival, Ellipse, Event, EventState, Magnitude, Origin, StationMagnitude
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.model.station import ChannelInfo, Response, Station
from seisviewer.model.times import SECOND, Span, parse_iso_time
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline.setup import Setup
from seisviewer.source.magnitude_scale import MagnitudeScale

START = parse_iso_time("2023-12-31T23:59:58Z")


def automatic(station, phase, offset_s, **more):
    time = START + round(offset_s * SECOND)
    return Pick(ChannelId("XX", station, "", "HHZ"), phase, time, quality=1, method="auto", auto_time=time, **more)


def plain_event(name="one", offset_s=0):
    picks = [
        automatic(s, phase, offset_s + n + lag) for n, s in enumerate("ABC") for phase, lag in (("P", 1), ("S", 3))
    ]
    return Event(name, tuple(picks), span=Span(START, START).padded(-offset_s, offset_s + 30))


CHANNEL = ChannelId("XX", "O'<b>", "00", "HHN")
FULL_EVENT = Event(
    "'); DROP TABLE picks; -- é",
    picks=(
        Pick(
            CHANNEL, "Sg", START + 1, 0.05, 2, Polarity.DOWN, Onset.EMERGENT, Status.REJECTED, "auto", START, "ab", "p1"
        ),
        Pick(ChannelId("", "B"), "P", START - 1, status=Status.ACCEPTED, id="p2"),
    ),
    origins=(
        Origin(
            START,
            *(-33.5, 179.9, 12.25, 0.1, 0.7, Ellipse(2.0, 1.0, 30.0, 0.68), 0.08, 120.0, True),
            (Arrival("p1", "Sg", -0.2, 14.0, 200.0, 110.0, 0.5, True),),
            "seisviewer",
            "o1",
        ),
        Origin(START + 5, id="o2"),
    ),
    magnitudes=(Magnitude(2.5, "ML", 0.2, (StationMagnitude(CHANNEL.station_id, 2.5, ("a1",)),), "o1", "other", "m1"),),
    amplitudes=(Amplitude(CHANNEL, START + 7, 1.5, 0.3, Status.ACCEPTED, "a1"),),
    span=Span(START - SECOND, START + SECOND),
    state=EventState.CONFIRMED,
    kind="quarry blast",
    comment="two\nlines",
    quakeml="<event/>",
    id="e1",
)
FULL_SETUP = Setup(
    (
        Station(
            StationId("XX", "B"),
            *(-33.0, -179.5, 120.0),
            (ChannelInfo("00", "HHN", 3.0, 0.0, Response((-1 + 2j, -1 - 2j), (0j,), 1e9), Span(0, START)),),
            Span(0, START),
        ),
    ),
    VelocityModel("two layers", (Layer(0.0, 5.5, 3.2), Layer(30.0, 8.0, 4.6))),
    MagnitudeScale(1.0, 0.003, 3.1),
)
