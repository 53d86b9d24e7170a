"""`seisviewer exercise`."""

from argparse import ArgumentParser, Namespace

from seisviewer.batch.inputs import read_inputs
from seisviewer.cli import options
from seisviewer.cli.confirmed import add_confirmed, add_event_names, chosen_events, named_events
from seisviewer.cli.console import print_line, progress_bar, warn
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import check_writable, named_inputs
from seisviewer.formats.classwork_header import EXERCISE_SUFFIX
from seisviewer.formats.review_header import SUFFIX
from seisviewer.formats.text import read_text
from seisviewer.teaching.classwork.exercise_file import answers_path
from seisviewer.teaching.classwork.making import ExerciseOrder, NothingToAssign, make_exercise, summary_of


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", type=options.path, metavar="REVIEW", help="a review, or waveforms with reviewed picks")
    about = f"the file for the students; ending in {EXERCISE_SUFFIX}, it opens by a double click"
    add("-o", "--output", required=True, type=options.path, metavar="FILE", help=about)
    add("--title", default="", metavar="TEXT", help="by default, the file's name")
    add("--instructions", type=options.path, metavar="FILE", help="a text file of what to tell the students")
    add("--no-answers", action="store_true", help="keep the answers out of the file, as for an examination")
    about = "keep only the N stations that record each event first"
    add("--nearest", type=options.number(int, 1, 10_000), metavar="N", help=about)
    add_confirmed(parser)
    add_event_names(parser)
    options.add_network(parser)


def run(arguments: Namespace) -> int:
    path, text_file = arguments.output, arguments.instructions
    check_writable(path, [*named_inputs(arguments), *filter(None, [text_file])])
    instructions = read_text(text_file) if text_file else ""
    with progress_bar() as progress:
        inputs = read_inputs(arguments.paths, *options.network(arguments), progress=progress)
    faults = Faults(arguments.paths, inputs.report)
    events = chosen_events(arguments, named_events(arguments, inputs.events))
    order = ExerciseOrder(path, arguments.title, instructions, not arguments.no_answers, arguments.nearest)
    try:
        with progress_bar() as progress:
            made, notes = make_exercise(order, events, inputs.setup, inputs.waveforms_of, progress)
    except NothingToAssign as error:
        raise faults.failure(str(error)) from error
    print_line(f"Wrote {path}: {summary_of(made)}.")
    if made.feedback:
        print_line("The answers are in it, and a student sees them on submitting.")
    else:
        print_line(f"The answers are not in it. They are kept, for marking, in {answers_path(made.id)}")
    code = faults.tell()
    for note in notes:
        warn(f"{path}: {note}")
    if path.suffix.lower() not in (EXERCISE_SUFFIX, SUFFIX):
        warn(f"{path}: to open by a double click, its name must end in {EXERCISE_SUFFIX}")
    return code
