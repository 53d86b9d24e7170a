"""Opens files and folders: waveforms, stations, models and picks, told apart by content and matched up."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain, islice
from os import PathLike
from pathlib import Path

from seisviewer.formats.contents import Contents, Wanted, read_contents
from seisviewer.formats.corrections import read_corrections
from seisviewer.formats.matching.bursts import find_bursts
from seisviewer.formats.matching.events import merge_events
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.matching.run_results import with_results
from seisviewer.formats.matching.spans import place_events
from seisviewer.formats.report import FileReport, ReportLine, counted
from seisviewer.formats.sources import SourceFile, Sources, content_digest
from seisviewer.formats.stations.doubts import direction_doubts, response_doubts
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.formats.stations.sac_headers import stations_from_sac
from seisviewer.formats.walking import Paths
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.formats.waveforms.blocks import Block
from seisviewer.formats.waveforms.holding import holding_of
from seisviewer.formats.waveforms.sac_events import events_from_sac
from seisviewer.model.corrections import Corrections
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Station, Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.magnitude_scale import MagnitudeScale

__all__ = [
    "Loaded",
    "load",
    "load_corrections",
    "load_model",
    "load_network",
    "load_stations",
    "load_waveforms",
    "match_picks",
]


@dataclass(frozen=True, slots=True)
class Loaded:
    """Events are in time order, and then come results of runs on other events. One with no waveforms has no `span`."""

    waveforms: Archive
    events: list[Event]
    stations: Stations
    model: VelocityModel | None
    report: list[ReportLine]
    scale: MagnitudeScale | None = None


def load(
    paths: Paths, *, progress: Progress = no_progress, sources: Sources | None = None, stations: Iterable[Station] = ()
) -> Loaded:
    """Never raises for a bad or missing file: the report says what was skipped, and why.

    `sources` says which files to pass over, and learns which were read. `stations` are those known beforehand.
    """
    contents = read_contents(paths, Wanted.EVERYTHING, progress, sources)
    progress(1.0, "Matching picks and waveforms")
    waveforms = _archive(contents)
    found = with_short_codes(_stations(contents), waveforms.extents)
    recorded = ((str(file.name), file.blocks) for file in contents.waveform_files)
    contents.report += direction_doubts(merge_stations(stations, found) if stations else found, recorded)
    # All at once, since each call first indexes the traces.
    found_by_file = (*contents.events, events_from_sac(contents.sac_files, contents.report))
    matched = iter(match_picks(chain.from_iterable(found_by_file), waveforms))
    by_file = [list(islice(matched, len(events))) for events in found_by_file]
    events = place_events(merge_events(by_file), find_bursts(contents.waveform_files), Stations([*found, *stations]))
    events = with_results(events, contents.results) if contents.results else events
    return Loaded(waveforms, events, found, _model(contents), contents.report, _scale(contents))


def load_waveforms(paths: Paths, *, progress: Progress = no_progress) -> tuple[Archive, list[ReportLine]]:
    """Indexes the waveforms and reads nothing else."""
    contents = read_contents(paths, Wanted.WAVEFORMS, progress)
    return _archive(contents), contents.report


def load_stations(
    path: str | PathLike[str], report: list[ReportLine] | None = None, sources: Sources | None = None
) -> Stations:
    return load_network(path, report, sources)[0]


def load_network(
    path: str | PathLike[str], report: list[ReportLine] | None = None, sources: Sources | None = None
) -> tuple[Stations, MagnitudeScale | None]:
    """The stations of a file or a folder, and any ML scale that comes with them.

    Raises `FileError` if it has no stations; lesser faults go to `report`.
    """
    passed_over = len(sources.unchanged) if sources else 0
    contents = read_contents([path], Wanted.STATIONS, no_progress, sources)
    if not ((stations := _stations(contents)) or (sources and sources.unchanged[passed_over:])):
        raise _nothing_found(
            path,
            contents,
            "holds no stations in a known format (a table needs the columns station, latitude and longitude)",
        )
    scale = _scale(contents)
    if report is not None:
        report += contents.report
    return stations, scale


def load_model(
    path: str | PathLike[str], report: list[ReportLine] | None = None, sources: Sources | None = None
) -> VelocityModel:
    """Raises `FileError` if it has none; what was assumed goes to `report`."""
    contents = read_contents([path], Wanted.MODELS, no_progress, sources)
    if not (model := _model(contents)):
        raise _nothing_found(
            path, contents, "holds no velocity model in a known format (a table needs the columns top_km, vp and vs)"
        )
    if report is not None:
        report += contents.report
    return model


def load_corrections(path: Path, report: list[ReportLine]) -> tuple[Corrections, SourceFile]:
    """Raises `FileError` if it has none; rows that are skipped go to `report`."""
    corrections = read_corrections(path, FileReport(path, report))
    report.append(ReportLine(str(path), True, f"station corrections: {counted(len(corrections.stations), 'station')}"))
    return corrections, SourceFile(path.absolute(), path.name, content_digest(path))


def _nothing_found(path: str | PathLike[str], contents: Contents, otherwise: str) -> FileError:
    fault = next((line for line in contents.report if not line.read), None)
    return FileError(fault.path, fault.text) if fault else FileError(path, otherwise)


def _archive(contents: Contents) -> Archive:
    files = contents.waveform_files
    blocks = (block for file in files for block in file.blocks)
    by_owner: dict[Path, list[Block]] = {}
    for file in files:
        by_owner.setdefault(file.owner, []).extend(file.blocks)
    return Archive(blocks, {owner: holding_of(own) for owner, own in by_owner.items()}, scratch=contents.scratch)


def _stations(contents: Contents) -> Stations:
    from_headers = [*stations_from_sac(contents.sac_files), *contents.header_stations]
    stations = merge_stations(contents.inventories, contents.station_lists, from_headers)
    contents.report += response_doubts(stations, contents.response_files)
    return stations


def _scale(contents: Contents) -> MagnitudeScale | None:
    chosen = next(iter(contents.scales.values()), None)
    for path, other in contents.scales.items():
        if chosen and replace(other, source=chosen.source) != chosen:
            contents.report.append(ReportLine(path, False, f"its ML scale is not used; that of {chosen.source} is"))
    return chosen


def _model(contents: Contents) -> VelocityModel | None:
    """A file that is nothing but a model was put there on purpose, so it comes first."""
    if not contents.models:
        return None
    chosen = min(contents.models, key=lambda found: found.in_station_file)
    for other in contents.models:
        if other.model.layers != chosen.model.layers:
            contents.report.append(ReportLine(other.path, False, f"its model is not used; that of {chosen.path} is"))
    return chosen.model
