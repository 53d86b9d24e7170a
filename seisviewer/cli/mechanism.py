"""`seisviewer mechanism`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from seisviewer.batch.inputs import Inputs, read_inputs
from seisviewer.cli import options
from seisviewer.cli.confirmed import add_confirmed, chosen_events
from seisviewer.cli.console import aligned, print_line, progress_bar, warn
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import Output, check_writable, named_inputs
from seisviewer.formats.first_motions import is_first_motion_table, read_first_motions, write_mechanisms
from seisviewer.formats.picks.format import Detail
from seisviewer.formats.picks.names import named
from seisviewer.formats.picks.registry import FORMATS
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.walking import list_files
from seisviewer.model.edits import without_own_mechanisms
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, EventState
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline.mechanism import focal_solution, why_withheld, with_solution
from seisviewer.pipeline.wording import whole_azimuth
from seisviewer.review.currency import up_to_date
from seisviewer.source.mechanism.first_motion import FirstMotion
from seisviewer.source.mechanism.solver import FocalSolution, solve

_TABLE = "csv"
_FORMATS = (_TABLE, *(name for name, each in FORMATS.items() if Detail.MECHANISMS in each.keeps))
_HEADINGS = ("event", "strike", "dip", "rake", "± °", "quality", "first motions", "misfit %", "probability %")
_Result = tuple[Event, FocalSolution]


def add_arguments(parser: ArgumentParser) -> None:
    about = "a review, picks with first motions, or a table of first motions with azimuths and take-off angles"
    parser.add_argument("paths", nargs="+", type=options.path, metavar="PATH", help=about)
    about = "a table of the mechanisms or, as QuakeML or Nordic, the events with them"
    parser.add_argument("-o", "--output", required=True, type=options.path, metavar="MECHANISMS.csv", help=about)
    parser.add_argument("--format", choices=_FORMATS, help="by default the extension tells")
    add_confirmed(parser)
    options.add_network(parser)


def run(arguments: Namespace) -> int:
    catalogue = _catalogue(arguments)
    with progress_bar() as progress:
        tables = list(filter(is_first_motion_table, list_files(arguments.paths, [], no_progress)))
        others = [path for path in arguments.paths if path not in tables]
        inputs = read_inputs(others, *options.network(arguments), linked=False, progress=progress)
    report = [line for line in inputs.report if Path(line.path) not in tables]
    tabled = _read_tables(tables, report)
    faults = Faults(arguments.paths, report)
    picked = [event for event in inputs.events if event.picks and event.state is not EventState.FALSE]
    if not (events := chosen_events(arguments, [*picked, *map(Event, tabled)])):
        raise faults.failure("holds no picks or first motions")
    with progress_bar() as progress:
        results = list(_solved(events, tabled, inputs, progress))
    if not (solved := [(event, solution) for event, solution in results if solution.mechanisms]):
        raise faults.failure(f"no event has a focal mechanism; {results[0][0].name}: {results[0][1].reason}")
    if catalogue:
        events = [with_solution(without_own_mechanisms(event), solution) for event, solution in results]
        notes = catalogue.write(events, inputs.setup)
        notes += (f"{one[0].name} goes without its mechanism: {why}" for one in solved if (why := why_withheld(*one)))
    else:
        notes = []
        write_mechanisms(arguments.output, ((event.name, one) for event, found in solved for one in found.mechanisms))
    _tell(results)
    for note in notes:
        warn(f"{arguments.output}: {note}")
    return faults.tell()


def _catalogue(arguments: Namespace) -> Output | None:
    """Where whole events are to be written. None for the table."""
    path, protected = arguments.output, named_inputs(arguments)
    by_extension = next((name for name in _FORMATS if path.suffix.lower() in FORMATS[name].extensions), None)
    if not (name := arguments.format or by_extension):
        raise FileError(path, f"its extension is not that of a format with mechanisms: {', '.join(_FORMATS)}")
    if name != _TABLE:
        return Output(path, name, protected)
    check_writable(path, protected)
    return None


def _read_tables(paths: Sequence[Path], report: list[ReportLine]) -> dict[str, list[FirstMotion]]:
    events: dict[str, list[FirstMotion]] = {}
    for path in paths:
        try:
            for name, motions in read_first_motions(path, report).items():
                if events.setdefault(name, motions) is not motions:
                    report.append(ReportLine(str(path), False, f"event {name}, which an earlier table has too"))
        except FileError as error:
            report.append(ReportLine(str(path), False, error.cause))
    return events


def _solved(
    events: Sequence[Event], tabled: dict[str, list[FirstMotion]], inputs: Inputs, progress: Progress
) -> Iterator[_Result]:
    # Without coordinates an event cannot be relocated, but its origin may have come with the rays' angles.
    can_locate = any(station.position for station in inputs.setup.stations)
    for done, (given, event) in enumerate(zip(events, named(events), strict=True)):
        progress(done / len(events), event.name)
        if not event.picks:
            yield event, solve(tabled[given.name])
            continue
        event = up_to_date(event, inputs.setup) if can_locate else event
        solution = focal_solution(event, inputs.setup)
        if not (can_locate or solution.first_motions or event.origin):
            solution = replace(solution, reason="there are no station coordinates; name them with --stations")
        yield event, solution


def _tell(results: Sequence[_Result]) -> None:
    rows = [
        (
            event.name,
            str(whole_azimuth(one.plane.strike)),
            *(f"{angle:z.0f}" for angle in (one.plane.dip, one.plane.rake, one.uncertainty_deg)),
            one.quality,
            str(one.polarity_count),
            *(f"{100 * (share or 0):.0f}" for share in (one.misfit, one.probability)),
        )
        for event, solution in results
        for one in solution.mechanisms
    ]
    solved = sum(bool(solution.mechanisms) for _, solution in results)
    for line in (*aligned([_HEADINGS, *rows]), f"Solved {solved:,} of {counted(len(results), 'event')}."):
        print_line(line)
    for event, solution in results:
        if solution.doubts:
            print_line(f"{event.name}: {'; '.join(solution.doubts)}")
    for event, solution in results:
        if solution.reason:
            warn(f"{event.name} has no focal mechanism: {solution.reason}")
