"""`seisviewer snapshot`."""

from argparse import ArgumentParser, Namespace

from seisviewer.cli import options
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import check_writable, named_inputs
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.review.imports.reading import Request

_FIGURES = (".png", ".svg", ".pdf")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser, "*")
    about = f"ends in one of {', '.join(_FIGURES)}"
    parser.add_argument("-o", "--output", required=True, type=options.path, metavar="FIGURE", help=about)
    options.add_network(parser)
    options.add_examples(parser)


def run(arguments: Namespace) -> int:
    if not (arguments.paths or arguments.demo or arguments.lesson):
        raise SeisViewerError("nothing to draw: name a PATH, --demo or --lesson")
    if arguments.output.suffix.lower() not in _FIGURES:
        raise FileError(arguments.output, f"its extension must be one of {', '.join(_FIGURES)}")
    check_writable(arguments.output, named_inputs(arguments))
    from seisviewer.gui.app.application import snapshot

    request = Request(tuple(arguments.paths), None, *options.network(arguments), scratch=True)
    report = snapshot(request, arguments.output, demo=arguments.demo, lesson=arguments.lesson)
    return Faults(arguments.paths, report).tell()
