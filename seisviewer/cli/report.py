"""`seisviewer report`."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterator, Sequence

from seisviewer.batch.inputs import Inputs, read_inputs
from seisviewer.cli import options
from seisviewer.cli.confirmed import add_confirmed, add_event_names, chosen_events, named_events
from seisviewer.cli.console import progress_bar, warn
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import check_writable, named_inputs
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.event import has_been_processed, process_event
from seisviewer.report.order import MOST_EVENTS_IN_FULL, REPORT_SUFFIXES, ReportOrder, scope_text


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, type=options.path, metavar="REPORT", help="ends in .html or .pdf")
    add_confirmed(parser)
    add_event_names(parser)
    about = f"give each event pages of its own (default: for up to {MOST_EVENTS_IN_FULL} events)"
    add("--event-pages", action=BooleanOptionalAction, help=about)
    add("--title", default="", metavar="TEXT", help="the report's title")
    options.add_network(parser)


def run(arguments: Namespace) -> int:
    if arguments.output.suffix.lower() not in REPORT_SUFFIXES:
        raise FileError(arguments.output, "its extension must be .html or .pdf")
    check_writable(arguments.output, named_inputs(arguments))
    with progress_bar() as progress:
        inputs = read_inputs(arguments.paths, *options.network(arguments), progress=progress)
    faults = Faults(arguments.paths, inputs.report)
    if not inputs.events:
        raise faults.failure(
            "holds no events" + "; seisviewer detect finds those of continuous data" * bool(inputs.files)
        )
    events = chosen_events(arguments, named_events(arguments, inputs.events))
    scope = scope_text(len(events), len(inputs.events), confirmed=arguments.confirmed)
    order = ReportOrder(arguments.output, arguments.title, scope, event_pages=arguments.event_pages)
    from seisviewer.report.writing import write_report  # matplotlib is slow to import

    if not inputs.has_review:
        with progress_bar() as progress:
            events = list(_as_first_shown(events, inputs, progress))
    with progress_bar() as progress:
        notes = write_report(
            order, events, inputs.setup, inputs.waveforms_of, protected=inputs.files, progress=progress
        )
    code = faults.tell()
    for note in notes:
        warn(f"{order.path}: {note}")
    return code


def _as_first_shown(events: Sequence[Event], inputs: Inputs, progress: Progress) -> Iterator[Event]:
    """As in the window, a recording that was never picked is picked, and picks without an origin are located."""
    for done, event in enumerate(events):
        progress(done / len(events), event.name)
        is_bare = not has_been_processed(event) and event.span is not None
        if is_bare or (event.picks and not event.origins):
            yield process_event(event, inputs.waveforms_of(event), inputs.setup, Picker() if is_bare else None).event
        else:
            yield event
