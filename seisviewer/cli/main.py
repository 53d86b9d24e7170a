"""Chooses the command, and turns however it ends into an exit code. Imports little, so that the window is up fast."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from seisviewer._version import __version__
from seisviewer.batch.cores import ONE_THREAD
from seisviewer.batch.worker import WORKER_ARGUMENT, serve
from seisviewer.cli.console import BadInputs, Exit, warn
from seisviewer.cli.wildcards import expand_wildcards
from seisviewer.model.errors import SeisViewerError, cause_of

# Each is a module of this package with `add_arguments(parser)` and `run(arguments)`.
COMMANDS = {
    "pick": "pick P and S on event recordings",
    "detect": "find, pick and locate the events in continuous data",
    "locate": "locate the events of a pick file, and measure their magnitudes",
    "calibrate": "learn station delays and ML terms, and point out faulty stations",
    "mechanism": "solve focal mechanisms from P first motions",
    "convert": "write picks, events or a review in another format",
    "info": "say what was read, and what was skipped and why",
    "report": "write a report on an event or a catalogue as HTML or PDF, with no display",
    "snapshot": "draw the window's view into a figure, with no display",
    "exercise": "make reviewed events into one file for students to pick",
    "results": "mark the files that students hand in",
}
WINDOW = "window"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        warn(f"{message} (see {self.prog} --help)")
        sys.exit(Exit.USAGE)


def parser_for(command: str) -> argparse.ArgumentParser:
    if command == WINDOW:
        listing = "".join(f"\n  {name:<11}{purpose}" for name, purpose in COMMANDS.items())
        parser = _Parser(
            "seisviewer",
            description="Review earthquake phase picks. Without a command, opens the window.",
            epilog=f"commands, each with its own --help:{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        parser.add_argument("--version", action="version", version=f"seisviewer {__version__}")
    else:
        purpose = COMMANDS[command]
        parser = _Parser(f"seisviewer {command}", description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False)
    module = import_module(f"seisviewer.cli.{command}")
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None and sys.argv[1:] == [WORKER_ARGUMENT]:
        serve()
    # The matrices here are small: more threads would only spin, on the core that the window needs.
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            if not sys.warnoptions:
                warnings.simplefilter("ignore")
            code = _run(list(sys.argv[1:] if argv is None else argv))
        if sys.stdout:
            sys.stdout.flush()
        return code
    except KeyboardInterrupt as interruption:
        warn("; ".join(["interrupted", *getattr(interruption, "__notes__", ())]))
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it ends, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.PIPE_CLOSED
    except Exception as error:
        if os.environ.get("SEISVIEWER_DEBUG"):
            raise
        for line in _explanation(error):
            warn(line)
        return Exit.FAILED


def _run(words: list[str]) -> int:
    command = words.pop(0) if words and words[0] in COMMANDS else WINDOW
    if command != WINDOW:
        # Before NumPy loads, so that this process does its sums just as its workers do.
        os.environ.update(ONE_THREAD)
    parser = parser_for(command)
    arguments = parser.parse_intermixed_args(words)
    expand_wildcards(parser, arguments)
    return int(arguments.run(arguments))


def _explanation(error: Exception) -> list[str]:
    if isinstance(error, BadInputs):
        return error.lines
    if isinstance(error, SeisViewerError):
        return [str(error)]
    if isinstance(error, OSError) and error.filename:
        return [f"{error.filename}: {cause_of(error)}"]
    return [f"unexpected {type(error).__name__}: {cause_of(error)} (SEISVIEWER_DEBUG=1 shows where)"]
