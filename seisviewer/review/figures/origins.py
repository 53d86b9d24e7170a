"""An event's other origins, against its preferred one (Kim 2016, table 7 and figs. 12 and 13)."""

from typing import NamedTuple

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.event import Event, Origin
from seisviewer.model.times import seconds


class OtherOrigin(NamedTuple):
    """`number` is its place among the event's origins, from 1. The rest is this one less the preferred one."""

    number: int
    origin: Origin
    away_km: float | None
    deeper_km: float | None
    later_s: float


def other_origins(event: Event) -> list[OtherOrigin]:
    """Those that have an epicentre."""
    numbered = enumerate(event.origins[1:], 2)
    return [_compared(number, origin, event.origins[0]) for number, origin in numbered if origin.epicentre]


def _compared(number: int, origin: Origin, preferred: Origin) -> OtherOrigin:
    here, there = preferred.epicentre, origin.epicentre
    away_km = float(distance_azimuth(*here, *there)[0]) if here and there else None
    deeper_km = None if origin.depth_km is None or preferred.depth_km is None else origin.depth_km - preferred.depth_km
    return OtherOrigin(number, origin, away_km, deeper_km, seconds(origin.time - preferred.time))
