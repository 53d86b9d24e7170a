"""Finds events at an FDSN data centre, and fetches one with its picks."""

import re
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from seisviewer.formats.fdsn_client import DataCentre, FdsnError, NoAnswerError, NoDataError
from seisviewer.formats.picks.registry import read_events
from seisviewer.formats.report import ReportLine
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span, iso_time

T = TypeVar("T")

MAX_LISTED = 500
_SAME_ORIGIN_S = 1.0


@dataclass(frozen=True, slots=True)
class Circle:
    latitude: float
    longitude: float
    radius_km: float

    @property
    def parameters(self) -> dict[str, float]:
        degrees = min(self.radius_km / KM_PER_DEGREE, 180.0)
        return {"latitude": self.latitude, "longitude": self.longitude, "maxradius": round(degrees, 4)}


def search_events(
    centre: DataCentre,
    span: Span,
    *,
    min_magnitude: float | None = None,
    area: Circle | None = None,
    limit: int = MAX_LISTED,
    progress: Progress = no_progress,
) -> list[Event]:
    """The newest first, up to `limit`; empty if there are none. Raises `FdsnError`."""
    query = {**time_parameters(span), **(area.parameters if area else {}), "minmagnitude": min_magnitude}
    waiting = partial(progress, 0.0, "Searching for events")
    try:
        events = _events(centre, query | {"limit": limit}, waiting)
    except FdsnError as error:
        # The standard makes `limit` optional, and GeoNet refuses it.
        if not error.is_about_the_request:
            raise
        events = _events(centre, query, waiting)
    return sorted(events, key=lambda event: -(event.time or 0))[:limit]


def with_picks(centre: DataCentre, event: Event, report: list[ReportLine], progress: Progress = no_progress) -> Event:
    """A search gives no picks, and centres differ in how to ask for them. With none to be had, `report` says so."""
    if event.picks or event.time is None:
        return event
    around, by_id = Span(event.time, event.time).padded(_SAME_ORIGIN_S, _SAME_ORIGIN_S), {"eventid": _event_id(event)}
    arrivals, cause = {"includearrivals": True}, "it gives none"
    for query in (by_id | arrivals, by_id, time_parameters(around) | arrivals):
        try:
            found = _events(centre, query, partial(progress, 0.0, "Fetching the picks"))
        except NoAnswerError as error:
            cause = error.cause
            break
        except FdsnError:
            continue
        same = [each for each in found if each.id == event.id] or [e for e in found if around.holds(e.time or 0)]
        if len(same) == 1 and same[0].picks:
            return same[0]
    report.append(ReportLine(centre.name, True, f"no picks for event {event.name}: {cause}", warning=True))
    return event


def time_parameters(span: Span) -> dict[str, str]:
    if span.end <= span.start:
        raise SeisViewerError("the end time must be after the start time")
    return {"starttime": iso_time(span.start).removesuffix("Z"), "endtime": iso_time(span.end).removesuffix("Z")}


def parsed(centre: DataCentre, answer: bytes, read: Callable[[Path], T], expected: str) -> T:
    with tempfile.TemporaryDirectory(prefix="seisviewer-") as folder:
        path = Path(folder, "answer")
        path.write_bytes(answer)
        try:
            return read(path)
        except FileError as error:
            raise FdsnError(centre.name, f"the answer is not {expected}: {error.cause}") from error


def _events(centre: DataCentre, query: Mapping[str, object], waiting: Callable[[], None]) -> list[Event]:
    try:
        return parsed(centre, centre.ask("event", query, waiting), read_events, "a list of events")
    except NoDataError:
        return []


def _event_id(event: Event) -> str:
    """The centre's own: a parameter of the QuakeML identifier, or else its last part."""
    named = re.search(r"ev(?:ent)?id=([^&;]+)", event.id, re.IGNORECASE)
    return named[1] if named else event.id.rstrip("/").rpartition("/")[2]
