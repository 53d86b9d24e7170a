"""`seisviewer calibrate`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from seisviewer.batch.inputs import Inputs, read_inputs
from seisviewer.calibration.faults.checks import check_stations
from seisviewer.calibration.faults.fault import with_fixes
from seisviewer.calibration.learning import CannotLearn, learn, trusted_events
from seisviewer.calibration.wording import checked_text, learnt_text, term_cells
from seisviewer.cli import options
from seisviewer.cli.console import aligned, print_line, progress_bar
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import check_writable, named_inputs
from seisviewer.formats.corrections import write_corrections
from seisviewer.model.corrections import KINDS
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, EventState

_HEADINGS = ("station", "P delay s", "events", "± s", "S delay s", "events", "± s", "ML term", "events", "±")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    about = "the CSV table of corrections to write"
    parser.add_argument("-o", "--output", required=True, type=options.path, metavar="CORRECTIONS.csv", help=about)
    parser.add_argument("--fix", action="store_true", help="also take the fix for each faulty station that has one")
    options.add_network(parser)


def run(arguments: Namespace) -> int:
    check_writable(arguments.output, named_inputs(arguments))
    with progress_bar() as progress:
        inputs = read_inputs(arguments.paths, *options.network(arguments), progress=progress)
    faults = Faults(arguments.paths, inputs.report)
    if not any(event.picks for event in inputs.events):
        raise faults.failure("holds no picks")
    if not any(station.position for station in inputs.setup.stations):
        named = arguments.stations or arguments.paths[0]
        raise FileError(named, "has no station coordinates; name them with --stations")
    events, caution = _events(inputs)
    try:
        with progress_bar() as progress:
            calibration = learn(events, inputs.setup, inputs.waveforms_of, progress)
            checks = check_stations(calibration, inputs.setup, inputs.waveforms_of, progress)
            if arguments.fix and any(fault.has_fix for fault in checks.faults):
                mended = replace(inputs.setup, corrections=with_fixes(inputs.setup.corrections, checks.faults))
                calibration = learn(events, mended, inputs.waveforms_of, progress)
    except CannotLearn as error:
        raise faults.failure(str(error)) from error
    write_corrections(calibration.corrections, arguments.output)
    rows = [
        (str(one.station), *(cell for kind in KINDS for cell in term_cells(kind, one.terms.get(kind))))
        for one in calibration.corrections.stations
    ]
    for line in (
        *aligned([_HEADINGS, *rows]),
        *filter(None, [caution]),
        learnt_text(calibration),
        checked_text(checks),
    ):
        print_line(line)
    for fault in checks.faults:
        offer = " The fix is taken." if arguments.fix else " --fix mends that."
        print_line(f"{fault.station}: {fault.text}{offer if fault.has_fix else ''}")
    return faults.tell()


def _events(inputs: Inputs) -> tuple[list[Event], str]:
    """With a caution, if they are a review's and nobody has vouched for them."""
    if inputs.has_review and (trusted := trusted_events(inputs.events)):
        return trusted, ""
    caution = "No event of the review is confirmed, so all are used." if inputs.has_review else ""
    return [event for event in inputs.events if event.picks and event.state is not EventState.FALSE], caution
