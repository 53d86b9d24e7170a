"""From events to a report on disk."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from os import PathLike

from seisviewer._version import __version__
from seisviewer.formats.atomic import atomic_path, refuse_inputs
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.times import clock_time
from seisviewer.pipeline.mechanism import with_mechanisms
from seisviewer.pipeline.setup import Setup
from seisviewer.report.canvas import report_style
from seisviewer.report.catalogue_pages import anchor, catalogue_blocks
from seisviewer.report.document import Block, Heading, Paragraph, Plots, Tone, sentences
from seisviewer.report.event_plots import event_map, wadati_diagram
from seisviewer.report.html_writer import write_html
from seisviewer.report.mechanisms import mechanism_blocks
from seisviewer.report.order import MOST_EVENTS_IN_FULL, ReportOrder
from seisviewer.report.origin_facts import origin_blocks, other_origins, review_status
from seisviewer.report.pdf_writer import write_pdf
from seisviewer.report.readings import magnitude_blocks, pick_blocks
from seisviewer.report.record_section import record_section
from seisviewer.report.reported_event import ReportedEvent
from seisviewer.review.coverage import Coverage

# Solving takes some tens of milliseconds an event.
_MOST_SOLVED = 500


def write_report(
    order: ReportOrder,
    events: Iterable[Event],
    setup: Setup,
    waveforms_of: Callable[[Event], Waveforms],
    *,
    protected: Iterable[str | PathLike[str]] = (),
    progress: Progress = no_progress,
) -> list[str]:
    """As PDF or HTML, by the path's suffix. Returns notes on what it lacks."""
    refuse_inputs(order.path, protected)
    if not (ordered := sorted(events, key=lambda event: event.time or 0)):
        raise FileError(order.path, "there are no events to report")
    contents = _Contents(order, ordered, setup, waveforms_of, progress)
    with report_style(), atomic_path(order.path) as draft:
        if order.path.suffix.lower() == ".pdf":
            return write_pdf(draft, contents.title, contents.blocks(), contents.progress)
        write_html(draft, contents.title, contents.blocks())
        return []


class _Contents:
    """Blocks are made as the writer asks for them, so that only one event's waveforms are held at a time."""

    def __init__(
        self,
        order: ReportOrder,
        events: Sequence[Event],
        setup: Setup,
        waveforms_of: Callable[[Event], Waveforms],
        progress: Progress,
    ) -> None:
        self._order, self._events, self._setup = order, events, setup
        self._waveforms_of, self._progress, self._done = waveforms_of, progress, 0.0
        self._part, self._parts = 0, 1 + len(events) * (len(events) > 1 and order.has_event_pages(len(events)))
        self._coverage: tuple[Waveforms, Coverage] | None = None
        self.title = order.title or (f"Event {events[0].name}" if len(events) == 1 else "Earthquake catalogue")

    def progress(self, share: float, message: str) -> None:
        """`share` is of the present part: the catalogue, or an event."""
        self._done = max(self._done, (self._part + share) / self._parts)
        self._progress(self._done, message)

    def blocks(self) -> Iterator[Block]:
        events, order = self._events, self._order
        yield Heading(self.title, 1)
        author = f" by {order.author}" if order.author else ""
        made = f"Made{author} on {clock_time(time.time_ns(), 0, date=True)[:-3]} UTC with SeisViewer {__version__}"
        if len(events) == 1:
            yield Paragraph(sentences(order.title and f"Event {events[0].name}", order.scope, made), Tone.FAINT)
            yield from self._event_blocks(events[0])
            return
        in_full = order.has_event_pages(len(events))
        solves = in_full or len(events) <= _MOST_SOLVED
        too_many = f", since there are over {MOST_EVENTS_IN_FULL}" * (order.event_pages is None)
        about = sentences(
            order.scope,
            made,
            not in_full and f"Events have no pages of their own{too_many}",
            not solves and f"For over {_MOST_SOLVED} events, only the focal mechanisms that came in files are shown",
        )
        yield Paragraph(about, Tone.FAINT)
        listed = list(self._solved()) if solves else events
        for block in catalogue_blocks(listed, self._setup, order.section_line, with_links=in_full):
            self.progress(0, "the catalogue")
            yield block
        for number, event in enumerate(events if in_full else (), 1):
            self._part = number
            yield Heading(f"Event {number}: {event.name}", 1, anchor(number))
            yield from self._event_blocks(event)

    def _solved(self) -> Iterator[Event]:
        for number, event in enumerate(self._events, 1):
            self.progress(0, f"focal mechanism {number} of {len(self._events)}")
            yield with_mechanisms(event, self._setup)

    def _event_blocks(self, event: Event) -> Iterator[Block]:
        self.progress(0, event.name)
        waveforms = self._waveforms_of(event)
        if self._coverage is None or self._coverage[0] is not waveforms:
            self._coverage = waveforms, Coverage(waveforms.extents)
        reported = ReportedEvent(event, self._setup, *self._coverage)
        yield review_status(event)
        yield from origin_blocks(reported)
        yield Plots([event_map(reported), wadati_diagram(reported)])
        self.progress(0.3, event.name)
        yield Plots([record_section(reported, self._order.band)])
        self.progress(0.6, event.name)
        yield from magnitude_blocks(reported)
        yield from mechanism_blocks(reported)
        yield from pick_blocks(reported)
        yield from other_origins(event)
