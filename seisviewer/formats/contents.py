"""Tells what each file is by its content, reads it, and keeps the report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

from seisviewer.formats.classwork_header import classwork_in
from seisviewer.formats.containers import Scratch, without_compression
from seisviewer.formats.corrections import is_corrections_table
from seisviewer.formats.knet import index_knet, is_knet
from seisviewer.formats.picks import registry as pick_formats
from seisviewer.formats.picks.bulletins import recognise_bulletin
from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.report import FileReport, ReportLine, counted
from seisviewer.formats.review_header import SQLITE_MAGIC
from seisviewer.formats.runs.manifest import Manifest
from seisviewer.formats.runs.registry import RUN_TITLES
from seisviewer.formats.runs.results import RunResult, read_results, without_runs
from seisviewer.formats.sources import SourceFile, Sources, content_digest
from seisviewer.formats.stations.registry import MetadataFormat, metadata_claims
from seisviewer.formats.text import read_head
from seisviewer.formats.walking import Found, Paths, files_within, list_files
from seisviewer.formats.waveforms.blocks import Block, FileIndex
from seisviewer.formats.waveforms.miniseed import has_seed_volume_header, index_miniseed, looks_like_miniseed
from seisviewer.formats.waveforms.miniseed3 import index_miniseed3, is_miniseed3
from seisviewer.formats.waveforms.other_formats import index_with_obspy
from seisviewer.formats.waveforms.sac import SacFile, read_sac_header, sac_byte_order
from seisviewer.formats.waveforms.sac_sensors import tell_sensors_apart
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.model.station import Station
from seisviewer.model.times import clock_time, enclosing
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.magnitude_scale import MagnitudeScale

_SAC_HEADER_BYTES = 632
_UNCHANGED = ReportLine("", True, "as the review last read or wrote it, so it adds nothing")


class Wanted(Flag):
    WAVEFORMS = auto()
    STATIONS = auto()
    MODELS = auto()
    EVENTS = auto()
    EVERYTHING = WAVEFORMS | STATIONS | MODELS | EVENTS


class WaveformFile(NamedTuple):
    """`name` is how the user knows it, without any compression suffix; `owner` is their file that holds it."""

    name: PurePath
    owner: Path
    blocks: list[Block]


class FoundModel(NamedTuple):
    path: str
    model: VelocityModel
    in_station_file: bool


@dataclass(slots=True)
class Contents:
    """What some paths hold, before anything is matched up. `events` has one list a file; `scales` go by path."""

    wanted: Wanted
    sources: Sources | None = None
    waveform_files: list[WaveformFile] = field(default_factory=list)
    sac_files: list[SacFile] = field(default_factory=list)
    inventories: list[Station] = field(default_factory=list)
    station_lists: list[Station] = field(default_factory=list)
    response_files: dict[str, str] = field(default_factory=dict)
    header_stations: list[Station] = field(default_factory=list)
    models: list[FoundModel] = field(default_factory=list)
    scales: dict[str, MagnitudeScale] = field(default_factory=dict)
    events: list[list[Event]] = field(default_factory=list)
    results: list[RunResult] = field(default_factory=list)
    report: list[ReportLine] = field(default_factory=list)
    scratch: Scratch = field(default_factory=Scratch)


def read_contents(paths: Paths, wanted: Wanted, progress: Progress, sources: Sources | None = None) -> Contents:
    contents = Contents(wanted, sources)
    paths = list(paths)
    files = without_runs(list_files(paths, contents.report, progress), paths, contents.report)
    for number, (file, run) in enumerate(files.items()):

        def share(done: float, message: str, before: int = number) -> None:
            progress((before + done) / len(files), message)

        for found in files_within(file, contents.scratch, contents.report, share):
            share(0.0, found.shown.name)
            _FileReader(contents, found, share).read(run)
    renamed = tell_sensors_apart((block for file in contents.waveform_files for block in file.blocks), contents.report)
    contents.sac_files = [renamed.get(file, file) for file in contents.sac_files]
    return contents


class _FileReader:
    """One file may hold several things, such as stations, a model and picks. A fault in one spares the others."""

    def __init__(self, contents: Contents, found: Found, progress: Progress) -> None:
        self._contents, self._found, self._progress = contents, found, progress
        self._read: dict[str, list[str]] = {}
        self._remarks: list[ReportLine] = []
        self._source: SourceFile | None = None

    def read(self, run: Manifest | None) -> None:
        """With the manifest of a `run`, the file holds its results."""
        self._attempt(partial(self._read_results, run) if run else self._dispatch)
        if self._source and self._read and self._contents.sources:
            self._contents.sources.new.append(self._source)
        shown = str(self._found.shown)
        lines = [ReportLine(shown, True, f"{title}: {', '.join(parts)}") for title, parts in self._read.items()]
        self._contents.report += dict.fromkeys([*lines, *(replace(line, path=shown) for line in self._remarks)])

    def _attempt(self, step: Callable[..., None], *arguments: object) -> None:
        try:
            step(*arguments)
        except Exception as error:
            self._skip(cause_of(error))

    def _skip(self, cause: str) -> None:
        self._remarks.append(ReportLine("", False, cause))

    def _wants(self, kind: Wanted) -> bool:
        return kind in self._contents.wanted

    def _is_unchanged(self, content: Path | bytes) -> bool:
        """Reading a file for its stations alone is not reading its picks, so what was wanted is part of the digest."""
        sources, wanted = self._contents.sources, self._contents.wanted
        if sources is None:
            return False
        digest = content_digest(content) + ("" if wanted is Wanted.EVERYTHING else f" {wanted.name}")
        source = SourceFile(self._found.owner, self._found.shown.name, digest)
        if digest in sources.known:
            sources.unchanged.append(source)
        else:
            self._source = source
        return digest in sources.known

    def _dispatch(self) -> None:
        path, head = self._found.path, self._found.head
        if not head:
            raise FileError(path, "is empty")
        if head.startswith(SQLITE_MAGIC):
            raise FileError(path, "is a review or another SQLite database, not data; open a review by itself")
        if classwork := classwork_in(head):
            raise FileError(path, classwork.refusal)
        if is_miniseed3(head):
            if self._wants(Wanted.WAVEFORMS):
                self._add_waveforms(index_miniseed3(path, self._progress))
            return
        if is_knet(head):
            self._add_waveforms(index_knet(path))
            return
        if sac_byte_order(head):
            self._read_sac()
            return
        has_records = looks_like_miniseed(head) and self._read_miniseed()
        if has_records and not has_seed_volume_header(head):
            return
        text = read_head(path)
        if is_corrections_table(text):
            # One that merely lies in the data folder must not change every result unasked.
            if self._wants(Wanted.EVENTS):
                self._skip("holds station corrections; to use them, name it with --corrections or import it by itself")
            return
        claims, picks = metadata_claims(path, text), pick_formats.claims(path, text)
        if not (claims or picks) and self._wants(Wanted.WAVEFORMS):
            if index := index_with_obspy(path):
                self._add_waveforms(index)
                return
            if not (bulletin := recognise_bulletin(path) if text else None):
                raise FileError(path, "is not waveforms, stations, picks or a model in any known format")
            picks = [bulletin]
        if (claims or picks) and self._is_unchanged(path):
            self._remarks.append(_UNCHANGED)
            return
        steps = [(partial(self._read_metadata, claim), claim.shares_files) for claim in claims]
        if picks and self._wants(Wanted.EVENTS):
            steps.append((partial(self._attempt, self._read_events, picks), True))
        self._read_in_turn(steps)

    def _read_in_turn(self, steps: Sequence[tuple[Callable[[], None], bool]]) -> None:
        """Until one reads something, and then those that share files. A failed claim is told only if all fail."""
        earlier, first_faults = list(self._remarks), None
        known = len(self._read)
        for step, shares_files in steps:
            if len(self._read) > known and not shares_files:
                continue
            step()
            if len(self._read) == known and self._remarks != earlier:
                first_faults, self._remarks = first_faults or self._remarks, list(earlier)
        if first_faults and len(self._read) == known:
            self._remarks = first_faults

    def _read_metadata(self, metadata: MetadataFormat) -> None:
        if metadata.read_stations and self._wants(Wanted.STATIONS):
            self._attempt(self._read_stations, metadata)
        if metadata.read_scale and self._wants(Wanted.STATIONS):
            self._attempt(self._read_scale, metadata)
        if metadata.read_model and self._wants(Wanted.MODELS):
            self._attempt(self._read_model, metadata)
        if metadata.read_events and self._wants(Wanted.EVENTS):
            self._attempt(self._read_origins, metadata)

    def _read_sac(self) -> None:
        file = read_sac_header(self._found.path, str(self._found.shown))
        self._add_waveforms(FileIndex("SAC", [file.block]))
        if not self._is_unchanged(self._found.head[:_SAC_HEADER_BYTES]):
            self._contents.sac_files.append(file)

    def _read_miniseed(self) -> bool:
        index = index_miniseed(self._found.path, self._progress) if self._wants(Wanted.WAVEFORMS) else None
        if index:
            self._add_waveforms(index)
        return index is not None

    def _add_waveforms(self, index: FileIndex) -> None:
        found = self._found
        blocks = [block for block in index.blocks if block.plausible]
        left_out = {block.channel for block in index.blocks if not block.plausible}
        for note in (*index.notes, *(f"{channel} has no samples, or no usable rate or date" for channel in left_out)):
            self._skip(note)
        if span := enclosing([block.span for block in blocks]):
            self._contents.waveform_files.append(WaveformFile(without_compression(found.shown), found.owner, blocks))
            channels = {block.channel for block in blocks}
            stations = {channel.station_id for channel in channels}
            what = f"{counted(len(channels), 'channel')} of {counted(len(stations), 'station')}"
            self._read[index.format] = [
                what if len(channels) > 1 else str(blocks[0].channel),
                f"{clock_time(span.start, 0, date=True)} to {clock_time(span.end, 0, date=True)}",
            ]
        elif not self._remarks:
            self._skip(f"{index.format} with no samples")
        if blocks:
            self._remarks += (ReportLine("", True, text) for text in index.assumed)
            self._remarks += (ReportLine("", True, text, warning=True) for text in index.warnings)
            self._contents.header_stations += index.stations

    def _read_stations(self, metadata: MetadataFormat) -> None:
        assert metadata.read_stations
        report = FileReport(self._found.path, self._remarks)
        stations = metadata.read_stations(self._found.path, report)
        report.close(anything_read=bool(stations))
        if not stations:
            raise FileError(self._found.path, f"{metadata.title} with no stations")
        (self._contents.inventories if metadata.inventory else self._contents.station_lists).extend(stations)
        parts = self._read.setdefault(metadata.title, [])
        parts.append(counted(len({station.id for station in stations}), "station"))
        if responses := sum(info.response is not None for station in stations for info in station.channels):
            parts.append(counted(responses, "response"))
            self._contents.response_files |= {each.id.station.upper(): str(self._found.shown) for each in stations}

    def _read_scale(self, metadata: MetadataFormat) -> None:
        assert metadata.read_scale
        if scale := metadata.read_scale(self._found.path):
            self._contents.scales[str(self._found.shown)] = replace(scale, source=self._found.shown.name)
            self._read.setdefault(metadata.title, []).append("an ML scale")

    def _read_model(self, metadata: MetadataFormat) -> None:
        assert metadata.read_model
        report = FileReport(self._found.path, self._remarks)
        if model := metadata.read_model(self._found.path, report):
            report.close(anything_read=True)
            self._contents.models.append(FoundModel(str(self._found.shown), model, bool(metadata.read_stations)))
            self._read.setdefault(metadata.title, []).append(f"a model of {counted(len(model.layers), 'layer')}")

    def _read_origins(self, metadata: MetadataFormat) -> None:
        assert metadata.read_events
        report = FileReport(self._found.path, self._remarks)
        if events := metadata.read_events(self._found.path, report):
            self._contents.events.append(events)
            self._read.setdefault(metadata.title, []).append(counted(len(events), "origin"))
        report.close(anything_read=True)

    def _read_results(self, run: Manifest) -> None:
        if not self._wants(Wanted.EVENTS):
            return
        if self._is_unchanged(self._found.path):
            self._remarks.append(_UNCHANGED)
            return
        report = FileReport(self._found.path, self._remarks)
        results = read_results(self._found.path, run, report)
        report.close(anything_read=bool(results))
        if not results:
            raise FileError(self._found.path, "the run located no event")
        self._contents.results += results
        self._read[RUN_TITLES[run.format]] = [f"origins for {len(results):,} of {counted(len(run.events), 'event')}"]

    def _read_events(self, formats: Sequence[PickFormat]) -> None:
        source, events = pick_formats.read_as_any(self._found.path, formats, self._remarks)
        if not events and self._read:
            return
        self._contents.events.append(events)
        picks = sum(len(event.picks) for event in events)
        self._read.setdefault(source.title, []).extend([counted(len(events), "event"), counted(picks, "pick")])
