"""`seisviewer [PATH...]`: the window."""

from argparse import ArgumentParser, Namespace

from seisviewer.cli import options
from seisviewer.gui.app.many_imports import without_collection


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser, "*")
    parser.add_argument("--review", type=options.path, metavar="FILE", help="open this review, or start it there")
    options.add_network(parser)
    options.add_examples(parser)


def run(arguments: Namespace) -> int:
    with without_collection():
        from seisviewer.gui.app.application import run_window
        from seisviewer.review.imports.reading import Request

    request = Request(tuple(arguments.paths), arguments.review, *options.network(arguments))
    return run_window(request, demo=arguments.demo, lesson=arguments.lesson)
