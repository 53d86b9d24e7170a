"""From the paths a user names to a review with its waveforms."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from seisviewer.formats.loading import Loaded, load, load_model, load_stations, load_waveforms
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.report import ReportLine
from seisviewer.formats.stations.merging import merge_stations
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.pipeline.setup import Setup
from seisviewer.review.merging import taken_in
from seisviewer.review.recent import unnamed_path
from seisviewer.review.review import Review
from seisviewer.review.store import is_review


@dataclass(frozen=True, slots=True)
class Request:
    """`review` is opened if it exists, and started if not. A `scratch` review lives in memory only."""

    paths: tuple[Path, ...] = ()
    review: Path | None = None
    stations: Path | None = None
    model: Path | None = None
    scratch: bool = False

    def sorted_out(self) -> "Request":
        """With a review that was named among the paths in its proper place."""
        named = next((path for path in self.paths if is_review(path)), None)
        if self.review or named is None:
            return self
        if not named.exists():
            raise FileError(named, "no such file")
        return replace(self, paths=tuple(path for path in self.paths if path != named), review=named)


@dataclass(frozen=True, slots=True)
class Opened:
    """`fault` says why a new review is not in the file that was asked for.

    `setup_changed` says that an existing review was given other stations or another model, and needs relocating.
    """

    review: Review
    waveforms: Archive
    report: list[ReportLine] = field(default_factory=list)
    fault: FileError | None = None
    setup_changed: bool = False


def read_request(request: Request, progress: Progress = no_progress) -> Loaded:
    """Stations and a model that were named outrank any found among the paths. Raises if nothing can be read."""
    loaded = load(request.paths, progress=progress)
    if request.paths and not (loaded.waveforms.extents or loaded.events or loaded.stations or loaded.model):
        fault = next((line for line in loaded.report if not line.read), None)
        raise FileError(fault.path, fault.text) if fault else FileError(request.paths[0], "holds nothing to open")
    if request.stations:
        loaded = replace(
            loaded, stations=merge_stations(load_stations(request.stations, loaded.report), loaded.stations)
        )
    if request.model:
        loaded = replace(loaded, model=load_model(request.model, loaded.report))
    return loaded


def all_waveforms(files: Sequence[str], loaded: Loaded, progress: Progress = no_progress) -> Archive:
    """A review's `files` together with those just loaded. Faults join the report."""
    new = [os.path.abspath(file) for file in loaded.waveforms.files]
    if set(files) <= set(new):
        return loaded.waveforms
    waveforms, report = load_waveforms([*dict.fromkeys([*files, *new])], progress=progress)
    loaded.report.extend(line for line in report if not new or (not line.read and line not in loaded.report))
    return waveforms


def without_repeats(request: Request, loaded: Loaded, imported: Sequence[str], files: Sequence[str]) -> Loaded:
    """Naming the same paths again resumes the work. It must not bring back what the analyst moved or deleted.

    Of a folder that was imported before, only waveform files that have appeared since are taken.
    """
    fresh = [path for path in request.paths if os.path.abspath(path) not in imported]
    if len(fresh) == len(request.paths):
        return loaded
    fresh += [file for file in loaded.waveforms.files if os.path.abspath(file) not in files]
    return replace(loaded, events=match_picks(load(fresh).events, loaded.waveforms))


def additions(review: Review, request: Request, loaded: Loaded, waveforms: Waveforms) -> tuple[list[Event], Setup]:
    """The events and setup that taking `loaded` in would give."""
    events = loaded.events if waveforms is loaded.waveforms else match_picks(loaded.events, waveforms)
    known = review.setup.station_list
    stations = known if set(loaded.stations) <= set(known) else tuple(merge_stations(loaded.stations, known))
    # A model that merely lies beside new data must not replace one that the analyst has set.
    model = loaded.model if request.model or not loaded.waveforms.extents or not review.files else None
    setup = replace(review.setup, station_list=stations, model=model or review.setup.model)
    return taken_in(review, events), setup


def link_files(review: Review, request: Request, loaded: Loaded) -> None:
    review.link([*review.files, *map(str, loaded.waveforms.files)], map(str, request.paths))


def open_review(request: Request, loaded: Loaded, progress: Progress = no_progress) -> Opened:
    """Open the requested review, or start one, with `loaded` taken in."""
    path = request.review
    resumed = path is not None and path.exists() and path.stat().st_size > 0
    review = (Review.scratch_copy if request.scratch else Review.open)(path) if path and resumed else Review()
    try:
        waveforms = all_waveforms(review.files, loaded, progress)
        loaded = without_repeats(request, loaded, review.imported, review.files)
        events, setup = additions(review, request, loaded, waveforms)
        setup_changed = setup != review.setup
        review.change("Import", events, setup=setup)
        if request.paths:
            link_files(review, request, loaded)
    except BaseException:
        review.close()
        raise
    if resumed:
        return Opened(review, waveforms, loaded.report, setup_changed=setup_changed)
    review.forget_history()
    return Opened(review, waveforms, loaded.report, None if request.scratch else give_file(review, request))


def give_file(review: Review, request: Request) -> FileError | None:
    """Store a new review where asked, or else in the user's folder. Returns the first failure."""
    fault = None
    for path in dict.fromkeys([request.review, None]):
        try:
            review.save_as(path or unnamed_path(request.paths[0].absolute().stem if request.paths else ""))
            break
        except FileError as error:
            fault = fault or error
    return fault


def missing_files(review: Review) -> list[str]:
    return [file for file in review.files if not os.path.exists(file)]
