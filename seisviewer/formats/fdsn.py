"""Downloads stations and waveforms from an FDSN data centre into a folder that `load` opens."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.fdsn_client import DataCentre, FdsnError, NoAnswerError, NoDataError
from seisviewer.formats.fdsn_events import Circle, parsed, time_parameters, with_picks
from seisviewer.formats.loading import load_stations
from seisviewer.formats.matching.spans import SLOWEST_WAVE_KM_S
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.safe_xml import parse_xml_bytes
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.miniseed import index_miniseed
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import Span

_MAX_SILENCES = 3
# A station that turns out to be restricted gives its place to the next, up to this many times the number wanted.
_MAX_TRIED = 3


@dataclass(frozen=True, slots=True)
class DownloadRequest:
    """Codes take `*`, `?` and commas. Of more than `max_stations`, those nearest the centre of `area` are taken.

    The picks of `event` are asked for at `event_centre`, or else where the waveforms are.
    """

    span: Span
    area: Circle | None = None
    networks: str = "*"
    stations: str = "*"
    locations: str = "*"
    channels: str = "HH?,BH?,EH?,SH?"
    max_stations: int = 100
    event: Event | None = None
    event_centre: DataCentre | None = None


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


def request_around(
    event: Event, radius_km: float, *, before_s: float = 30.0, after_s: float | None = None
) -> DownloadRequest:
    """By default, until the slowest waves have left the circle."""
    origin = event.origin
    if not origin or not origin.epicentre:
        raise SeisViewerError(f"event {event.name} has no epicentre to search around")
    after_s = 60 + radius_km / SLOWEST_WAVE_KM_S if after_s is None else after_s
    span = Span(origin.time, origin.time).padded(before_s, after_s)
    return DownloadRequest(span, Circle(*origin.epicentre, radius_km), event=event)


def download(
    centre: DataCentre, request: DownloadRequest, folder: str | PathLike[str], *, progress: Progress = no_progress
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
    if request.event:
        event = with_picks(request.event_centre or centre, request.event, report, progress)
        write_events([event], target / "event.xml", "quakeml")
    wanted = min(request.max_stations, len(stations))
    write_stations(stations[: _MAX_TRIED * wanted], target / "stations.xml")
    received: list[StationId] = []
    failed: dict[StationId, FdsnError] = {}
    silences = counted_in = 0
    for station in stations[: _MAX_TRIED * wanted]:
        if counted_in == wanted:
            break
        try:
            if silences == _MAX_SILENCES:
                raise FdsnError(centre.name, "not asked for, since the server stopped answering")
            waiting = partial(progress, counted_in / wanted, f"Downloading {station.id}")
            report += _fetch_station(centre, request, station, target, waiting)
            received.append(station.id)
            silences, counted_in = 0, counted_in + 1
        except FdsnError as error:
            # Trying a wrong password at every station could get the account locked.
            if centre.login and error.status == 401:
                raise
            failed[station.id] = error
            report.append(ReportLine(str(station.id), False, error.cause))
            silences += isinstance(error, NoAnswerError)
            counted_in += not error.is_restricted
    if not received:
        first, fault = next(iter(failed.items()))
        raise NoDataError(
            centre.name, f"no waveforms for any of {counted(len(failed), 'station')} ({first}: {fault.cause})"
        )
    if surplus := len(stations) - len(received) - len(failed):
        left_out = f"{counted(surplus, 'more station')} matched, beyond the {request.max_stations} asked for"
        report.insert(0, ReportLine(centre.name, False, left_out))
    return Download(target, tuple(received), tuple(failed), tuple(report))


def _codes(request: DownloadRequest) -> dict[str, str]:
    given = {"network": request.networks, "station": request.stations}
    given |= {"location": request.locations, "channel": request.channels}
    return {name: ",".join(re.findall(r"[^,\s]+", codes.upper())) or "*" for name, codes in given.items()}


def _find_stations(
    centre: DataCentre, request: DownloadRequest, report: list[ReportLine], progress: Progress
) -> list[Station]:
    area = request.area
    query = {
        **time_parameters(request.span),
        **_codes(request),
        **(area.parameters if area else {}),
        "level": "channel",
    }
    try:
        answer = centre.ask("station", query, lambda: progress(0.0, "Searching for stations"))
        known = parsed(centre, answer, load_stations, "a list of stations")
    except NoDataError:
        known = Stations()
    in_force = (known.find(code, request.span.start) for code in sorted({station.id for station in known}))
    stations = [station for station in in_force if station and station.position]
    if area:
        stations.sort(key=lambda s: float(distance_azimuth(area.latitude, area.longitude, *s.position or (0, 0))[0]))
    closed = _closed_stations(answer) if stations and not centre.login else set()
    if passed_over := [station for station in stations if station.id in closed]:
        stations = [station for station in stations if station.id not in closed]
        text = f"{counted(len(passed_over), 'restricted station')}, such as {passed_over[0].id}: a login is needed"
        report.append(ReportLine(centre.name, False, text))
        if not stations:
            raise NoDataError(centre.name, f"only {text}")
    if not stations:
        raise NoDataError(centre.name, "no stations match these codes, this area and this time")
    return stations


def _closed_stations(answer: bytes) -> set[StationId]:
    """Those whose every channel is closed. A channel without a status has its station's, and that its network's."""
    is_open: dict[StationId, bool] = {}
    with suppress(FileError):
        for network in parse_xml_bytes(answer, "the list of stations").iterchildren("{*}Network"):
            for station in network.iterchildren("{*}Station"):
                usual = station.get("restrictedStatus") or network.get("restrictedStatus")
                statuses = [each.get("restrictedStatus") or usual for each in station.iterchildren("{*}Channel")]
                code = StationId(network.get("code", ""), station.get("code", ""))
                is_open[code] = is_open.get(code, False) or set(statuses or [usual]) != {"closed"}
    return {code for code, usable in is_open.items() if not usable}


def _fetch_station(
    centre: DataCentre, request: DownloadRequest, station: Station, folder: Path, waiting: Callable[[], None]
) -> list[ReportLine]:
    query = {
        **time_parameters(request.span),
        **_codes(request),
        "network": station.id.network,
        "station": station.id.station,
    }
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
