"""Finds events at an FDSN data centre, and downloads stations and waveforms into a folder that `load` opens."""

import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TypeVar

from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.fdsn_client import DataCentre, FdsnError, NoAnswerError, NoDataError
from seisviewer.formats.loading import load_stations
from seisviewer.formats.matching.spans import SLOWEST_WAVE_KM_S
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.miniseed import index_miniseed
from seisviewer.location.geodesy import KM_PER_DEGREE, distance_azimuth
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import Span, iso_time

T = TypeVar("T")

_MAX_SILENCES = 3


@dataclass(frozen=True, slots=True)
class Circle:
    latitude: float
    longitude: float
    radius_km: float

    @property
    def parameters(self) -> dict[str, float]:
        degrees = min(self.radius_km / KM_PER_DEGREE, 180.0)
        return {"latitude": self.latitude, "longitude": self.longitude, "maxradius": round(degrees, 4)}


@dataclass(frozen=True, slots=True)
class Request:
    """Codes take `*`, `?` and commas. Of more than `most_stations`, those nearest the centre of `area` are taken."""

    span: Span
    area: Circle | None = None
    networks: str = "*"
    stations: str = "*"
    locations: str = "*"
    channels: str = "HH?,BH?,EH?,SH?"
    most_stations: int = 100
    event: Event | None = None


@dataclass(frozen=True, slots=True)
class Download:
    """`report` has a line for each station, and `missing` are those that gave no waveforms."""

    folder: Path
    received: tuple[StationId, ...]
    missing: tuple[StationId, ...]
    report: tuple[ReportLine, ...]

    @property
    def summary(self) -> str:
        return f"Waveforms for {len(self.received)} of {counted(len(self.received) + len(self.missing), 'station')}"


def request_around(event: Event, radius_km: float, *, before_s: float = 30.0, after_s: float | None = None) -> Request:
    """By default, until the slowest waves have left the circle."""
    origin = event.origin
    if not origin or not origin.epicentre:
        raise SeisViewerError(f"event {event.name} has no epicentre to search around")
    after_s = 60 + radius_km / SLOWEST_WAVE_KM_S if after_s is None else after_s
    span = Span(origin.time, origin.time).padded(before_s, after_s)
    return Request(span, Circle(*origin.epicentre, radius_km), event=event)


def search_events(
    centre: DataCentre,
    span: Span,
    *,
    min_magnitude: float | None = None,
    area: Circle | None = None,
    limit: int = 500,
    progress: Progress = no_progress,
) -> list[Event]:
    """Newest first; empty if there are none. Raises `FdsnError`."""
    query = {**_times(span), **(area.parameters if area else {}), "minmagnitude": min_magnitude, "limit": limit}
    try:
        answer = centre.ask("event", query, lambda: progress(0.0, "Searching for events"))
    except NoDataError:
        return []
    events = _parsed(centre, answer, read_events, "a list of events")
    return sorted(events, key=lambda event: -(event.time or 0))


def download(
    centre: DataCentre, request: Request, folder: str | PathLike[str], *, progress: Progress = no_progress
) -> Download:
    """A station that fails is reported and the rest go on. Raises `FdsnError` only if no waveforms come at all.

    Files appear whole or not at all, so the folder can be opened after a cancel too.
    """
    report: list[ReportLine] = []
    stations = _find_stations(centre, request, report, progress)
    target = Path(folder)
    try:
        for name in ("waveforms", "responses"):
            (target / name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(target, cause_of(error)) from error
    write_stations(stations, target / "stations.xml")
    if request.event:
        write_events([request.event], target / "event.xml", "quakeml")
    received, silences = [], 0
    for done, station in enumerate(stations):
        try:
            if silences == _MAX_SILENCES:
                raise FdsnError(centre.name, "not asked for, since the server stopped answering")
            waiting = partial(progress, done / len(stations), f"Downloading {station.id}")
            report += _fetch_station(centre, request, station, target, waiting)
            received.append(station.id)
            silences = 0
        except FdsnError as error:
            report.append(ReportLine(str(station.id), False, error.cause))
            silences += isinstance(error, NoAnswerError)
    if not received:
        first = report[-len(stations)]
        raise NoDataError(centre.name, f"no waveforms for any of {counted(len(stations), 'station')} ({first})")
    missing = tuple(station.id for station in stations if station.id not in received)
    return Download(target, tuple(received), missing, tuple(report))


def _times(span: Span) -> dict[str, str]:
    if span.end <= span.start:
        raise SeisViewerError("the end time must be after the start time")
    return {"starttime": iso_time(span.start), "endtime": iso_time(span.end)}


def _codes(request: Request) -> dict[str, str]:
    given = {"network": request.networks, "station": request.stations}
    given |= {"location": request.locations, "channel": request.channels}
    return {name: ",".join(re.findall(r"[^,\s]+", codes.upper())) or "*" for name, codes in given.items()}


def _parsed(centre: DataCentre, answer: bytes, read: Callable[[Path], T], expected: str) -> T:
    with tempfile.TemporaryDirectory(prefix="seisviewer-") as folder:
        path = Path(folder, "answer")
        path.write_bytes(answer)
        try:
            return read(path)
        except FileError as error:
            raise FdsnError(centre.name, f"the answer is not {expected}: {error.cause}") from error


def _find_stations(centre: DataCentre, request: Request, report: list[ReportLine], progress: Progress) -> list[Station]:
    area = request.area
    query = {**_times(request.span), **_codes(request), **(area.parameters if area else {}), "level": "channel"}
    try:
        answer = centre.ask("station", query, lambda: progress(0.0, "Searching for stations"))
        known = _parsed(centre, answer, load_stations, "a list of stations")
    except NoDataError:
        known = Stations()
    in_force = (known.find(code, request.span.start) for code in sorted({station.id for station in known}))
    stations = [station for station in in_force if station and station.position]
    if area:
        stations.sort(key=lambda s: float(distance_azimuth(area.latitude, area.longitude, *s.position or (0, 0))[0]))
    if (surplus := len(stations) - request.most_stations) > 0:
        left_out = f"{counted(surplus, 'more station')} matched, beyond the {request.most_stations} asked for"
        report.append(ReportLine(centre.name, False, left_out))
    if not (stations := stations[: request.most_stations]):
        raise NoDataError(centre.name, "no stations match these codes, this area and this time")
    return stations


def _fetch_station(
    centre: DataCentre, request: Request, station: Station, folder: Path, waiting: Callable[[], None]
) -> list[ReportLine]:
    query = {**_times(request.span), **_codes(request), "network": station.id.network, "station": station.id.station}
    # The codes are the server's, so they are not trusted as a path.
    stem, label = re.sub(r"[^\w.-]|^\.", "_", str(station.id)), str(station.id)
    answer = centre.ask("dataselect", query, waiting)
    with atomic_path(folder / "waveforms" / f"{stem}.mseed") as draft:
        draft.write_bytes(answer)
        index = index_miniseed(draft)
        if not index or not index.blocks:
            raise FdsnError(centre.name, "the answer is not miniSEED")
    channels = {block.channel for block in index.blocks}
    lines = [ReportLine(label, True, counted(len(channels), "channel"))]
    lines += [ReportLine(label, False, note) for note in index.notes]
    listed = {ChannelId(*station.id, info.location, info.channel) for info in station.channels}
    if absent := sorted({channel.channel for channel in listed - channels}):
        lines.append(ReportLine(label, False, f"no data for {', '.join(absent)}"))
    try:
        answer = centre.ask("station", {**query, "level": "response"}, waiting)
    except FdsnError as error:
        return [*lines, ReportLine(label, False, f"no responses: {error.cause}")]
    with atomic_path(folder / "responses" / f"{stem}.xml") as draft:
        draft.write_bytes(answer)
    return lines
