"""`seisviewer pick`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from seisviewer.batch.inputs import read_inputs
from seisviewer.batch.pick_tasks import event_paths, events_to_pick, recordings
from seisviewer.batch.picking import PickWork
from seisviewer.batch.pool import in_order
from seisviewer.cli import options
from seisviewer.cli.console import print_line, progress_bar
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import add_events_table, add_output
from seisviewer.cli.running import Run
from seisviewer.cli.time_span import add_span, span_of
from seisviewer.formats.report import counted
from seisviewer.formats.stations.merging import merge_stations
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.picker import Picker
from seisviewer.picking.registry import find_method


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    add_output(parser)
    add_events_table(parser)
    parser.add_argument("--each", action="store_true", help="every PATH is one event, named by its stem")
    options.add_method(parser, "auto")
    parser.add_argument(
        "--variant",
        choices=[variant.value for variant in Variant],
        default=Variant.TUNED.value,
        help="the method tuned (the default) or as its paper has it",
    )
    parser.add_argument(
        "--preset",
        choices=[preset.value for preset in Preset],
        help="the distance class (default: told from each record)",
    )
    add_span(parser, "seek P from this time on", "seek P only before this time")
    parser.add_argument("--reasons", action="store_true", help="say why each missing pick is missing")
    options.add_network(parser)
    options.add_workers(parser)


def run(arguments: Namespace) -> int:
    method = find_method(arguments.method).name
    p_search, batch = span_of(arguments), Run(arguments)
    each, shared = event_paths(arguments.paths) if arguments.each else ([], arguments.paths)
    with progress_bar() as progress:
        inputs = read_inputs(shared, *options.network(arguments), progress=progress)
    faults = Faults(arguments.paths, inputs.report)
    events = [] if arguments.each else events_to_pick(inputs, arguments.paths)
    events = [event for event in events if not (p_search and event.span) or event.span.overlaps(p_search)]
    if not (total := len(each or events)):
        raise faults.failure("holds no waveforms" + (" between --start and --end" if p_search else ""))
    preset = Preset(arguments.preset) if arguments.preset else None
    picker = Picker(method, Variant(arguments.variant), preset, p_search)
    work = PickWork(inputs.setup, picker, inputs.has_model, all_magnitudes=bool(arguments.events))
    with batch.journal(inputs.files, "pick", arguments.each, work) as journal:
        done = journal.mark or 0
        tasks = each[done:] if arguments.each else recordings(inputs, events, done)
        with batch.workers.start(work, total - done) as pool, progress_bar() as progress:

            def tick(more: int) -> None:
                progress((done + more) / total, f"{done + more:,} of {total:,} events")

            for outcome in in_order(pool, tasks, tick):
                journal.add(outcome)
        files, setup = list(inputs.files), inputs.setup
        for outcome in journal.outcomes():
            faults.add(outcome.report)
            files += map(Path, outcome.files)
            if outcome.stations:
                setup = replace(setup, station_list=tuple(merge_stations(setup.stations, outcome.stations)))
        if not len(journal):
            raise faults.failure("holds no waveforms that can be picked")
        summary = batch.write(journal, setup, files)
        for outcome in journal.outcomes() if arguments.reasons else ():
            for reason in outcome.reasons:
                print_line(reason)
    if imported := sum(len(event.picks) for event in inputs.events):
        summary.append(f"Neither used nor copied: {counted(imported, 'pick')} in the input.")
    for line in summary:
        print_line(line)
    return faults.tell()
