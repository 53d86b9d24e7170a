"""The demo: a small earthquake on a made-up network, with the faults that real networks have."""

from dataclasses import replace

from seisviewer.location.default_models import default_model
from seisviewer.model.codes import StationId
from seisviewer.model.record import Channel, Record
from seisviewer.model.times import Span, nanoseconds
from seisviewer.synthetic.network import network_event
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, NETWORK, ORIGIN_TIME, SyntheticEvent, broadband_station

# Kilometres east and north of the centre, and elevation in metres.
_SITES = {
    "ALDR": (5, 6, 420),
    "BRCH": (-9, -4, 310),
    "CEDR": (12, -13, 180),
    "ELMS": (-13, 16, 760),
    "FIRS": (24, 9, 540),
    "HAZL": (-6, -28, 90),
    "IVYS": (8, 31, 980),
    "JUNP": (-33, -11, 260),
    "LRCH": (34, -21, 140),
    "MAPL": (-35, 25, 1120),
    "OAKS": (39, 31, 690),
    "PINE": (-29, -42, 60),
    "ROWN": (17, -53, 30),
    "YEWS": (-11, 59, 1340),
}
_NOISE = {StationId(NETWORK, "LRCH"): 14.0, StationId(NETWORK, "PINE"): 4.0}
_VERTICAL_ONLY = "JUNP"
_WITH_GAP = "IVYS"


def demo_event(seed: int = 1) -> SyntheticEvent:
    """An ML 2.4 earthquake on 14 stations: two are noisy, one is vertical only, and one has a gap in its coda."""
    stations = []
    for code, (east, north, elevation) in _SITES.items():
        latitude, longitude = (round(float(angle), 5) for angle in CENTRE.to_degrees(east, north))
        stations.append(broadband_station(code, latitude, longitude, elevation))
    source = Source(ORIGIN_TIME + nanoseconds(0.37), CENTRE.latitude + 0.012, CENTRE.longitude - 0.015, 9.4, 2.4)
    event = network_event(source, stations, default_model(), _NOISE, seed)
    records = tuple(_with_fault(record, source.time) for record in event.records)
    # S arrives at the vertical-only station too, and that is the only channel it can be picked on.
    picks = tuple(
        replace(pick, channel=pick.channel._replace(channel="HHZ")) if pick.channel.station == _VERTICAL_ONLY else pick
        for pick in event.truth.picks
    )
    return replace(event, records=records, truth=replace(event.truth, name="synthetic-demo", picks=picks))


def _with_fault(record: Record, origin_time: int) -> Record:
    if record.station.station == _VERTICAL_ONLY:
        return replace(record, channels=record.channels[:1])
    if record.station.station == _WITH_GAP:
        before, after = (Span(origin_time, origin_time).padded(*reach) for reach in ((3600, 17), (-20.5, 3600)))
        channels = (Channel(c.id, c.cut(before).segments + c.cut(after).segments) for c in record.channels)
        return replace(record, channels=tuple(channels))
    return record
