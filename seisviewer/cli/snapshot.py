"""`seisviewer snapshot`."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace

from seisviewer.cli import options
from seisviewer.cli.console import warn
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import check_writable, named_inputs
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.report.figure_size import DPI_RANGE, FIGURE_SUFFIXES, FONT_RANGE_PT, FigureOrder, parse_size
from seisviewer.review.imports.reading import Request


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser, "*")
    about = f"ends in one of {', '.join(FIGURE_SUFFIXES)}"
    parser.add_argument("-o", "--output", required=True, type=options.path, metavar="FIGURE", help=about)
    options.add_network(parser)
    options.add_examples(parser)
    add = parser.add_argument
    add("--panel", metavar="NAME", help="section, station, or a panel such as map or wadati (default: the traces)")
    add("--event", metavar="NAME", help="the event to show (default: the first that is unreviewed)")
    add("--station", metavar="CODE", help="the station to show in detail")
    add("--size", type=_size, metavar="WxH", help="on paper, such as 180x120mm or 7x4.5in (default: as on a screen)")
    add("--dpi", type=options.number(float, *DPI_RANGE), metavar="N", help="of a PNG (with --size, default: 300)")
    about = "of the lettering, in points (with --size, default: 8)"
    add("--font-size", type=options.number(float, *FONT_RANGE_PT), metavar="PT", help=about)
    add("--heading", action=BooleanOptionalAction, help="name the event above the figure (default: for traces)")


def _size(text: str) -> tuple[float, float]:
    try:
        return parse_size(text)
    except SeisViewerError as error:
        raise ArgumentTypeError(str(error)) from None


def run(arguments: Namespace) -> int:
    if not (arguments.paths or arguments.demo or arguments.lesson):
        raise SeisViewerError("nothing to draw: name a PATH, --demo or --lesson")
    if arguments.output.suffix.lower() not in FIGURE_SUFFIXES:
        raise FileError(arguments.output, f"its extension must be one of {', '.join(FIGURE_SUFFIXES)}")
    check_writable(arguments.output, named_inputs(arguments))
    from seisviewer.gui.app.application import snapshot

    request = Request(tuple(arguments.paths), None, *options.network(arguments), scratch=True)
    shown = (arguments.panel, arguments.event, arguments.station)
    order = FigureOrder(arguments.output, *shown, arguments.size, arguments.dpi, arguments.font_size, arguments.heading)
    report, left_out = snapshot(request, order, demo=arguments.demo, lesson=arguments.lesson)
    if left_out:
        warn(f"{arguments.output}: {left_out}")
    return Faults(arguments.paths, report).tell()
