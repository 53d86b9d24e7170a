"""`seisviewer [PATH...]`: the window."""

import os
from argparse import ArgumentParser, Namespace

from seisviewer.cli import options
from seisviewer.cli.console import BadInputs


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser, "*")
    parser.add_argument("--review", type=options.path, metavar="FILE", help="open this review, or start it there")
    options.add_network(parser)
    options.add_examples(parser)


def run(arguments: Namespace) -> int:
    # The window reports a missing path among good ones itself.
    needed = [] if any(map(os.path.exists, arguments.paths)) else arguments.paths
    if missing := [
        path for path in (*needed, arguments.stations, arguments.model) if path and not os.path.exists(path)
    ]:
        raise BadInputs(f"{path}: no such file or directory" for path in missing)
    from seisviewer.gui.application import run_window
    from seisviewer.review.opening import Request

    request = Request(tuple(arguments.paths), arguments.review, arguments.stations, arguments.model)
    return run_window(request, demo=arguments.demo, lesson=arguments.lesson)
