"""Turns the picks of a detection into an event with a name, an origin and a magnitude."""

from collections.abc import Iterable
from dataclasses import replace

from seisviewer.association.detection.scanning import Network
from seisviewer.model.event import Event, Origin
from seisviewer.model.ids import content_id
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, clock_time, seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.local_magnitude import local_magnitude, measure_amplitudes

_BEFORE_FIRST_PICK_S = 5.0
_AFTER_LAST_PICK_S = 8.0


def with_stable_ids(picks: Iterable[Pick], event_key: int) -> tuple[Pick, ...]:
    """In time order. `event_key` keeps apart the picks that two overlapping events made on one sample."""
    ordered = sorted(picks, key=lambda pick: (pick.time, pick.channel, pick.phase))
    return tuple(replace(pick, id=content_id(event_key, pick.channel, pick.phase, pick.time)) for pick in ordered)


def detected_event(picks: tuple[Pick, ...], origin: Origin, network: Network, model: VelocityModel) -> Event:
    """Only stations with a pick give amplitudes: elsewhere the largest swing may be another event's."""
    live = [pick for pick in picks if not pick.rejected]
    picked = Span(picks[0].time, picks[-1].time)
    span = picked.padded(_BEFORE_FIRST_PICK_S, _AFTER_LAST_PICK_S + 0.2 * picked.duration_s)
    # Where only P was picked, S and its peak come later than the span's end.
    measured = span.padded(0, seconds(picked.end - origin.time))
    records = (network.read(station, measured) for station in sorted({pick.station_id for pick in live}))
    amplitudes, _ = measure_amplitudes(records, network.stations, origin, live, model)
    amplitudes = tuple(replace(amplitude, id=content_id(origin.id, amplitude.id)) for amplitude in amplitudes)
    magnitude = local_magnitude(amplitudes, origin, network.stations)
    name = clock_time(origin.time, date=True).translate(str.maketrans(" .", "--", "-:"))
    return Event(
        name, picks, (origin,), (magnitude,) if magnitude else (), amplitudes, span, id=content_id("event", origin.id)
    )
