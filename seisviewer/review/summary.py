"""What the event list and the catalogue need of an event, so that a large review opens without reading its picks."""

from typing import NamedTuple

from seisviewer.model.event import OWN_METHOD, Event, EventState, Magnitude, Origin
from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.pick import Status
from seisviewer.model.times import Span
from seisviewer.pipeline.reliability import has_too_few_stations

# Kinds that files spell in any case. Others stay as they are, since mb is not mB.
_SPELLINGS = {"": "M", **{kind.lower(): kind for kind in ("M", "ML", "Mw", "Md", "Ms")}}
# With a wider gap the epicentre is outside the network.
_WIDEST_GAP_DEG = 180.0
OUTSIDE_NETWORK = "outside the network"


class Summary(NamedTuple):
    """`magnitude_values` has the first of each of `magnitude_kinds`, starting with the preferred.

    `imported_kinds` are those of them that came from a file. A depth that is fixed, at its limit or unconstrained is
    not `depth_resolved`, and has no error. `warnings` are about the origin and the magnitude, not the picks.
    """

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
    depth_km: float | None
    depth_resolved: bool
    horizontal_error_km: float | None
    depth_error_km: float | None
    gap_deg: float | None
    magnitude_kinds: tuple[str, ...]
    magnitude_values: tuple[float, ...]
    imported_kinds: tuple[str, ...]
    mechanism: NodalPlane | None
    mechanism_quality: str
    warnings: tuple[str, ...]
    comment: str
    first_motions: int


def summarise(event: Event) -> Summary:
    origin, mechanism = event.origin or Origin(0, id=""), next(iter(event.mechanisms), None)
    by_kind: dict[str, Magnitude] = {}
    for magnitude in event.magnitudes:
        by_kind.setdefault(_SPELLINGS.get(magnitude.kind.lower(), magnitude.kind), magnitude)
    unresolved = origin.depth_km is None or origin.fixed_depth or origin.depth_at_limit or origin.depth_unconstrained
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
        latitude=origin.latitude,
        longitude=origin.longitude,
        rms_s=origin.rms_s,
        magnitude=event.magnitude.value if event.magnitude else None,
        setup_id=event.setup_id,
        depth_km=origin.depth_km,
        depth_resolved=not unresolved,
        horizontal_error_km=origin.ellipse.major_km if origin.ellipse else None,
        depth_error_km=None if unresolved else origin.depth_error_km,
        gap_deg=origin.gap_deg,
        magnitude_kinds=tuple(by_kind),
        magnitude_values=tuple(magnitude.value for magnitude in by_kind.values()),
        imported_kinds=tuple(kind for kind, magnitude in by_kind.items() if magnitude.method != OWN_METHOD),
        mechanism=mechanism.plane if mechanism else None,
        mechanism_quality=mechanism.quality if mechanism else "",
        warnings=_warnings(origin, event.magnitude),
        comment=event.comment,
        first_motions=sum(bool(pick.polarity) for pick in event.picks),
    )


def _warnings(origin: Origin, magnitude: Magnitude | None) -> tuple[str, ...]:
    found = {
        "depth at limit": origin.depth_at_limit,
        "depth unconstrained": origin.depth_unconstrained,
        "another place fits": origin.rivals,
        OUTSIDE_NETWORK: (origin.gap_deg or 0) > _WIDEST_GAP_DEG,
        "magnitude from too few stations": magnitude and has_too_few_stations(magnitude),
    }
    return tuple(text for text, holds in found.items() if holds)
