"""Everything that some paths hold, reviews among them."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from seisviewer.formats.containers import without_compression
from seisviewer.formats.loading import load, load_model, load_stations, load_waveforms
from seisviewer.formats.matching.events import merge_events
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review
from seisviewer.review.store import is_review


@dataclass(frozen=True)
class Inputs:
    """`files` are the waveform files, also those of a review that were not indexed.

    `has_review` says that a review was read, which may have no events yet.
    """

    events: list[Event]
    waveforms: Archive
    files: list[Path]
    setup: Setup
    has_model: bool
    has_review: bool
    report: list[ReportLine]

    @property
    def described_events(self) -> list[Event]:
        """Without those that are no more than a recording."""
        return [event for event in self.events if event.picks or event.origins or event.quakeml]

    def waveforms_of(self, event: Event) -> Archive:
        """The files named after the event, if they cover it; other events' cuts may overlap them. Else all."""
        if (own := self._by_stem.get(event.name)) and len(own) < len(self.waveforms.files):
            waveforms, _ = load_waveforms(own)
            if event.span and any(extent.span.overlaps(event.span) for extent in waveforms.extents):
                return waveforms
        return self.waveforms

    @cached_property
    def _by_stem(self) -> dict[str, list[Path]]:
        by_stem: dict[str, list[Path]] = {}
        for file in self.waveforms.files:
            by_stem.setdefault(without_compression(file).stem, []).append(file)
        return by_stem


def read_inputs(
    paths: Sequence[Path],
    stations: Path | None = None,
    model: Path | None = None,
    *,
    linked: bool = True,
    progress: Progress = no_progress,
) -> Inputs:
    """`stations` and `model` outrank any among the paths, and raise if bad. `linked` indexes reviews' waveforms."""
    report: list[ReportLine] = []
    named_stations = load_stations(stations, report) if stations else ()
    named_model = load_model(model, report) if model else None
    review_paths = dict.fromkeys(filter(is_review, paths))
    reviews = [found for path in review_paths if (found := _read_review(path, report))]
    loaded = load([path for path in paths if path not in review_paths], progress=progress)
    report += loaded.report
    events, waveforms = loaded.events, loaded.waveforms
    files = list(dict.fromkeys([*(Path(file) for _, _, own in reviews for file in own), *waveforms.files]))
    if reviews:
        if linked and len(files) > len(waveforms.files):
            waveforms, lines = load_waveforms(files, progress=progress)
            report += (line for line in lines if not line.read)
        described = [event for event in events if event.picks or event.origins]
        events = merge_events([*(own for own, _, _ in reviews), match_picks(described, waveforms)])
    setups = [setup for _, setup, _ in reviews]
    every = merge_stations(named_stations, *(setup.station_list for setup in setups), loaded.stations)
    setup = replace(setups[0] if setups else Setup(), station_list=tuple(with_short_codes(every, waveforms.extents)))
    if chosen := named_model or (None if setups else loaded.model):
        setup = replace(setup, model=chosen)
    return Inputs(events, waveforms, files, setup, bool(chosen or setups), bool(reviews), report)


def _read_review(path: Path, report: list[ReportLine]) -> tuple[list[Event], Setup, tuple[str, ...]] | None:
    try:
        # From a copy, so that a window which is editing it cannot change it halfway through.
        with closing(Review.scratch_copy(path)) as review:
            events = list(review.events())
    except FileError as error:
        report.append(ReportLine(str(path), False, error.cause))
        return None
    reviewed = sum(summary.reviewed for summary in review.summaries.values())
    picks = f"{counted(sum(len(event.picks) for event in events), 'pick')} ({reviewed:,} reviewed)"
    holds = f"{counted(len(events), 'event')}, {picks}, {counted(len(review.files), 'waveform file')}"
    report.append(ReportLine(str(path), True, f"Review: {holds}"))
    return events, review.setup, review.files
