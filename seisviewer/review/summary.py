"""What the event list needs to know of an event, so that a large review opens without reading its picks."""

from typing import NamedTuple

from seisviewer.model.event import Event, EventState
from seisviewer.model.pick import Status
from seisviewer.model.times import Span


class Summary(NamedTuple):
    id: str
    name: str
    time: int | None
    span: Span | None
    state: EventState
    kind: str
    stations: int
    picks: int
    reviewed: int
    latitude: float | None
    longitude: float | None
    rms_s: float | None
    magnitude: float | None
    setup_id: str


def summarise(event: Event) -> Summary:
    origin = event.origin
    return Summary(
        event.id,
        event.name,
        event.time,
        event.span,
        event.state,
        event.kind,
        stations=len({pick.station_id for pick in event.picks if not pick.rejected}),
        picks=len(event.picks),
        reviewed=sum(pick.status is not Status.AUTOMATIC for pick in event.picks),
        latitude=origin.latitude if origin else None,
        longitude=origin.longitude if origin else None,
        rms_s=origin.rms_s if origin else None,
        magnitude=event.magnitude.value if event.magnitude else None,
        setup_id=event.setup_id,
    )
