"""`seisviewer results`."""

from argparse import ArgumentParser, Namespace

from seisviewer.cli import options
from seisviewer.cli.console import aligned, one_line, print_line, progress_bar
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import check_distinct, check_writable
from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.report import counted
from seisviewer.pipeline.wording import signed
from seisviewer.teaching.classwork.collecting import collect
from seisviewer.teaching.classwork.marking import ClassMarks, StudentMarks, mark_class
from seisviewer.teaching.classwork.tables import write_marked_picks, write_marks

_HEADINGS = ("student", "score", "P error s", "S error s", "missed", "wrong first motions")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    about = "hand-ins, or a folder or zip of them; and the exercise, unless it was made on this computer"
    add("paths", nargs="+", type=options.path, metavar="PATH", help=about)
    add("-o", "--output", required=True, type=options.path, metavar="MARKS.csv", help="one row a student")
    add("--each-pick", type=options.path, metavar="PICKS.csv", help="also write one row a student and pick")


def run(arguments: Namespace) -> int:
    outputs = list(filter(None, (arguments.output, arguments.each_pick)))
    check_distinct(*outputs)
    for path in outputs:
        check_writable(path, [])
    with progress_bar() as progress:
        collection = collect(arguments.paths, progress)
        for path in outputs:
            refuse_inputs(path, collection.files)
        classes = mark_class(collection, progress)
    faults = Faults(arguments.paths, collection.report)
    if not classes:
        raise faults.failure("holds no hand-in that can be marked")
    write_marks(arguments.output, classes)
    if arguments.each_pick:
        write_marked_picks(arguments.each_pick, classes)
    for marked in classes:
        _tell(marked)
    return faults.tell()


def _tell(marked: ClassMarks) -> None:
    print_line(f"{marked.exercise.title}: {counted(len(marked.students), 'hand-in')}. Errors are medians; + is late.")
    for line in aligned([_HEADINGS, *map(_row, marked.students)]):
        print_line(line)
    for one in marked.students:
        if remarks := [*([f"assisted by {', '.join(one.aids)}"] if one.aids else ()), *one.remarks]:
            print_line(f"{one.student}: {'; '.join(remarks)}")


def _row(one: StudentMarks) -> tuple[str, ...]:
    medians = ("" if (error_s := one.median_error_s(wave)) is None else signed(error_s) for wave in "PS")
    return one_line(one.student), str(one.score), *medians, str(one.missed), str(one.wrong_first_motions)
