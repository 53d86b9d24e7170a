"""Everything that some paths hold, reviews among them."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from seisviewer.formats.containers import without_compression
from seisviewer.formats.loading import load, load_corrections, load_model, load_network, load_waveforms
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.report import ReportLine
from seisviewer.formats.review_header import is_review
from seisviewer.formats.sources import SourceFile, Sources
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline.setup import Setup
from seisviewer.review.imports.memory import known_contents
from seisviewer.review.imports.plan import Incoming, plan_import
from seisviewer.review.imports.reading import read_review
from seisviewer.review.imports.wording import report_text
from seisviewer.review.review import Review


@dataclass(frozen=True)
class Inputs:
    """`files` are the waveform files, also those of a review that were not indexed.

    `has_review` says that a review was read, which may have no events yet. `sources` hold the picks and set-up.
    """

    events: list[Event]
    waveforms: Archive
    files: list[Path]
    setup: Setup
    has_model: bool
    has_review: bool
    report: list[ReportLine]
    sources: list[SourceFile]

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
    corrections: Path | None = None,
    *,
    linked: bool = True,
    progress: Progress = no_progress,
) -> Inputs:
    """The named files outrank any among the paths, and raise if bad. `linked` indexes reviews' waveforms."""
    report: list[ReportLine] = []
    review_paths = dict.fromkeys(filter(is_review, paths))
    with ExitStack() as stack:
        found = ((path, read_review(path, report)) for path in review_paths)
        reviews = {path: stack.enter_context(closing(review)) for path, review in found if review}
        first = next(iter(reviews.values()), None)
        sources, named = Sources(known_contents(first) if first else frozenset()), Sources()
        named_stations, named_scale = load_network(stations, report, named) if stations else ((), None)
        named_model = load_model(model, report, named) if model else None
        named_corrections = load_corrections(corrections, report) if corrections else None
        loaded = load([path for path in paths if path not in review_paths], progress=progress, sources=sources)
        report += loaded.report
        events, waveforms = loaded.events, loaded.waveforms
        files = list(dict.fromkeys([*(Path(f) for each in reviews.values() for f in each.files), *waveforms.files]))
        if first:
            if linked and len(files) > len(waveforms.files):
                waveforms, lines = load_waveforms(files, progress=progress)
                report += (line for line in lines if not line.read)
            for path, other in list(reviews.items())[1:]:
                _take_in(first, list(other.events()), [SourceFile(path, path.name, "")], report)
            described = [event for event in events if event.picks or event.origins]
            _take_in(first, match_picks(described, waveforms), sources.new, report)
            events = list(first.events())
    setups = [review.setup for review in reviews.values()]
    every = merge_stations(named_stations, *(setup.station_list for setup in setups), loaded.stations)
    setup = replace(setups[0] if setups else Setup(), station_list=tuple(with_short_codes(every, waveforms.extents)))
    setup = replace(setup, scale=setup.scale.giving_way_to(named_scale or loaded.scale))
    if chosen := named_model or (None if setups else loaded.model):
        setup = replace(setup, model=chosen)
    if named_corrections:
        setup = replace(setup, corrections=named_corrections[0])
        named.new.append(named_corrections[1])
        if not any(setup.corrections.find(station.id) for station in setup.station_list):
            report.append(ReportLine(str(corrections), False, "none of its stations is among those with metadata"))
    read = [*sources.new, *named.new]
    return Inputs(events, waveforms, files, setup, bool(chosen or setups), bool(reviews), report, read)


def _take_in(review: Review, events: list[Event], files: Sequence[SourceFile], report: list[ReportLine]) -> None:
    """As the window imports, but with nobody to ask: the review's side of each difference stays, and is reported."""
    if not events:
        return
    change, outcome = plan_import(review, Incoming(events, files=files))
    review.apply(outcome.label, review.prepare(change))
    for difference in outcome.differences:
        event = review.summaries.get(difference.event_id) or difference.theirs.event
        report.append(ReportLine(difference.source, False, report_text(difference, event.name if event else "")))
