"""Reads what a user names, leaving out what a review has read before."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from seisviewer.formats.classwork_header import classwork_of
from seisviewer.formats.corrections import is_corrections_table
from seisviewer.formats.loading import Loaded, load, load_corrections, load_model, load_network, load_waveforms
from seisviewer.formats.matching.events import merge_events
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.review_header import is_review
from seisviewer.formats.sources import SourceFile, Sources, content_digest
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.formats.text import read_head
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.corrections import Corrections
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.review.imports.memory import known_contents
from seisviewer.review.imports.plan import Incoming
from seisviewer.review.review import Review


@dataclass(frozen=True, slots=True)
class Request:
    """`review` is opened if it exists, and started if not. A `scratch` review lives in memory only.

    With `compare_all`, files are read and compared even if they have been before.
    """

    paths: tuple[Path, ...] = ()
    review: Path | None = None
    stations: Path | None = None
    model: Path | None = None
    corrections: Path | None = None
    scratch: bool = False
    compare_all: bool = False

    def sorted_out(self) -> "Request":
        """With a review that was named among the paths in its proper place."""
        named = next((path for path in self.paths if is_review(path) and not classwork_of(path)), None)
        if self.review or named is None:
            return self
        if not named.exists():
            raise FileError(named, "no such file")
        return replace(self, paths=tuple(path for path in self.paths if path != named), review=named)


@dataclass(frozen=True, slots=True)
class Read:
    """`unused_model` and `unused_corrections` were named, have been read before, and are no longer the review's."""

    request: Request
    loaded: Loaded
    sources: Sources
    unused_model: bool = False
    corrections: Corrections | None = None
    unused_corrections: bool = False


def read_request(request: Request, review: Review | None = None, progress: Progress = no_progress) -> Read:
    """Stations and a model that were named outrank any found among the paths. Raises if nothing can be read."""
    if not request.corrections and len(request.paths) == 1 and _holds_corrections(request.paths[0]):
        request = replace(request, paths=(), corrections=request.paths[0])
    read = _read_data(request, review, progress)
    if not request.corrections:
        return read
    corrections, file = load_corrections(request.corrections, read.loaded.report)
    if review and file.digest in read.sources.known:
        read.sources.unchanged.append(file)
        return replace(read, unused_corrections=corrections != review.setup.corrections)
    read.sources.new.append(file)
    return replace(read, corrections=corrections)


def _holds_corrections(path: Path) -> bool:
    return path.is_file() and os.access(path, os.R_OK) and is_corrections_table(read_head(path))


def _read_data(request: Request, review: Review | None, progress: Progress) -> Read:
    sources = Sources(known_contents(review) if review and not request.compare_all else frozenset())
    reviews = [path for path in request.paths if is_review(path)]
    data = [path for path in request.paths if path not in reviews]
    loaded = load(data, progress=progress, sources=sources, stations=review.setup.stations if review else ())
    for path in reviews:
        loaded = _with_review(loaded, path, sources)
    found = loaded.waveforms.extents or loaded.events or loaded.stations or loaded.model or sources.unchanged
    if request.paths and not found:
        fault = next((line for line in loaded.report if not line.read), None)
        raise FileError(fault.path, fault.text) if fault else FileError(request.paths[0], "holds nothing to open")
    if request.stations:
        named, scale = load_network(request.stations, loaded.report, sources)
        loaded = replace(loaded, stations=merge_stations(named, loaded.stations), scale=scale or loaded.scale)
    if not request.model:
        return Read(request, loaded, sources)
    named_files = Sources()
    model = load_model(request.model, loaded.report, named_files)
    if review and all(file.digest in sources.known for file in named_files.new):
        sources.unchanged += named_files.new
        return Read(request, replace(loaded, model=None), sources, model.layers != review.setup.model.layers)
    sources.new += named_files.new
    return Read(request, replace(loaded, model=model), sources)


def read_review(path: Path, report: list[ReportLine]) -> Review | None:
    """A copy, so that a window which is editing it cannot change it halfway through."""
    try:
        review = Review.open(path, own=False)
    except FileError as error:
        report.append(ReportLine(str(path), False, error.cause))
        return None
    summaries = review.summaries.values()
    picks = f"{counted(sum(s.picks for s in summaries), 'pick')} ({sum(s.reviewed for s in summaries):,} reviewed)"
    holds = f"{counted(len(summaries), 'event')}, {picks}, {counted(len(review.files), 'waveform file')}"
    report.append(ReportLine(str(path), True, f"Review: {holds}"))
    return review


def all_waveforms(files: Sequence[str], loaded: Loaded, progress: Progress = no_progress) -> Archive:
    """A review's `files` together with those just loaded. Faults join the report."""
    new = [os.path.abspath(file) for file in loaded.waveforms.files]
    if set(files) <= set(new):
        return loaded.waveforms
    waveforms, report = load_waveforms([*dict.fromkeys([*files, *new])], progress=progress)
    loaded.report.extend(line for line in report if not new or (not line.read and line not in loaded.report))
    return waveforms


def incoming(read: Read, review: Review, waveforms: Waveforms) -> Incoming:
    """What is news to `review`, whose waveforms will then be these."""
    request, loaded = read.request, read.loaded
    events = _without_old_recordings(loaded, review.files)
    meant = bool(request.model or not loaded.waveforms.extents or not review.files)
    events = events if waveforms is loaded.waveforms else match_picks(events, waveforms)
    # New waveforms may abbreviate the channels of stations that were read long ago.
    known = review.setup.stations
    pairs = zip(known, with_short_codes(known, loaded.waveforms.extents), strict=True)
    respelled = [new for old, new in pairs if new != old]
    stations = merge_stations(loaded.stations, respelled) if respelled else loaded.stations
    return Incoming(
        events,
        tuple(stations),
        loaded.model,
        meant,
        read.sources.new,
        request.compare_all,
        loaded.scale,
        read.corrections,
    )


def link_files(review: Review, read: Read) -> None:
    waveforms, inputs = read.loaded.waveforms, (str(file.path) for file in read.sources.new)
    review.link([*review.files, *map(str, waveforms.files)], inputs, map(str, read.request.paths), waveforms.holdings)


def _with_review(loaded: Loaded, path: Path, sources: Sources) -> Loaded:
    """A colleague's review is read like their export. Its model stays theirs."""
    if not (other := read_review(path, loaded.report)):
        return loaded
    with closing(other):
        source = SourceFile(path.absolute(), path.name, content_digest(path))
        if source.digest in sources.known:
            sources.unchanged.append(source)
            return loaded
        sources.new.append(source)
        events = merge_events([list(other.events()), loaded.events])
    return replace(loaded, events=events, stations=merge_stations(loaded.stations, other.setup.stations))


def _without_old_recordings(loaded: Loaded, linked: Sequence[str]) -> list[Event]:
    """A recording becomes an event once. After that it is the analyst's, even to delete."""
    fresh = set(map(os.path.abspath, loaded.waveforms.files)).difference(linked)
    if len(fresh) == len(loaded.waveforms.files):
        return loaded.events
    spans = {extent.span for extent in load_waveforms(sorted(fresh))[0].extents}
    return [e for e in loaded.events if e.picks or e.origins or any(e.span and e.span.overlaps(s) for s in spans)]
