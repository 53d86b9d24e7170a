"""`seisviewer convert`."""

import os
from argparse import ArgumentParser, Namespace

from seisviewer.batch.inputs import Inputs, read_inputs
from seisviewer.cli import options
from seisviewer.cli.confirmed import add_confirmed, chosen_events
from seisviewer.cli.console import progress_bar, warn
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import Output, add_output, named_inputs
from seisviewer.formats.picks.registry import recognise
from seisviewer.formats.picks.selection import Selection
from seisviewer.model.errors import FileError
from seisviewer.pipeline.mechanism import for_export


def add_arguments(parser: ArgumentParser) -> None:
    about = "a pick file, a review or a folder; for SAC, the waveforms too"
    parser.add_argument("paths", nargs="+", type=options.path, metavar="IN", help=about)
    add_output(parser)
    parser.add_argument(
        "--select",
        choices=[selection.value for selection in Selection],
        default=Selection.EVERYTHING.value,
        help="which picks to write (default: everything, but rejected ones only where the format can mark them)",
    )
    add_confirmed(parser)
    options.add_network(parser)


def run(arguments: Namespace) -> int:
    output, selection = Output(arguments.output, arguments.format, named_inputs(arguments)), Selection(arguments.select)
    if output.is_review and selection is not Selection.EVERYTHING:
        raise FileError(output.path, "a review keeps every pick; leave out --select")
    with progress_bar() as progress:
        inputs = read_inputs(
            arguments.paths, *options.network(arguments), linked=output.needs_samples, progress=progress
        )
    faults = Faults(arguments.paths, inputs.report)
    # A recording that nobody has picked is an event only in formats that hold waveforms or refer to them.
    with_bare = output.is_review or output.needs_samples
    events = inputs.events if with_bare else inputs.described_events
    if not (events or _has_catalogue(inputs) or (output.is_review and inputs.files)):
        raise faults.failure("holds no picks or events")
    events = chosen_events(arguments, events)
    if inputs.has_review:
        with progress_bar() as progress:
            events = for_export(events, output.format, inputs.setup, progress)
    notes = output.write(events, inputs.setup, inputs.files, inputs.waveforms, selection, inputs.sources)
    code = faults.tell()
    for note in notes:
        warn(f"{output.path}: {note}")
    return code


def _has_catalogue(inputs: Inputs) -> bool:
    """An empty one, as from a quiet day, converts to an empty one."""
    files = (line.path for line in inputs.report if line.read and os.path.isfile(line.path))
    return inputs.has_review or any(map(recognise, files))
