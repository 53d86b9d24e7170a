"""Options that several commands share."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Number = TypeVar("Number", int, float)


def number(kind: type[Number], low: float, high: float) -> Callable[[str], Number]:
    def parse(text: str) -> Number:
        try:
            value = kind(text)
        except ValueError:
            raise ArgumentTypeError(f"{text!r} is not a {'whole ' if kind is int else ''}number") from None
        if not (math.isfinite(value) and low <= value <= high):
            raise ArgumentTypeError(f"{text} is not between {low:g} and {high:g}")
        return value

    return parse


def path(text: str) -> Path:
    """An empty word, as from an unset shell variable, would otherwise mean the current folder."""
    if not text:
        raise ArgumentTypeError("the path is empty")
    return Path(text)


def add_paths(parser: ArgumentParser, count: str = "+") -> None:
    about = "a file or folder of waveforms, stations, picks or a model, told apart by content"
    parser.add_argument("paths", nargs=count, type=path, metavar="PATH", help=about)


def add_network(parser: ArgumentParser) -> None:
    parser.add_argument("--stations", type=path, metavar="PATH", help="station coordinates and responses")
    parser.add_argument("--model", type=path, metavar="FILE", help="a layered velocity model")
    parser.add_argument("--corrections", type=path, metavar="FILE", help="station corrections, as calibrate writes")


def network(arguments: Namespace) -> tuple[Path | None, Path | None, Path | None]:
    """The stations, model and corrections that were named."""
    return arguments.stations, arguments.model, arguments.corrections


class _MethodNames:
    """Listed only when help is printed, since that loads every plug-in."""

    def __str__(self) -> str:
        from seisviewer.picking.registry import methods  # the window starts without the pickers

        return ", ".join([*methods(), "seisbench:MODEL:WEIGHTS", "seisbench:FOLDER"])


def add_method(parser: ArgumentParser, default: str | None) -> None:
    method = parser.add_argument("--method", default=default, metavar="NAME", help="one of %(names)s (default: auto)")
    vars(method)["names"] = _MethodNames()


def add_examples(parser: ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--demo", action="store_true", help="open a synthetic network event")
    either.add_argument("--lesson", metavar="NAME", help="start a guided lesson")


def add_workers(parser: ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--jobs", type=number(int, 1, 1024), metavar="N", help="processes to use (default: all cores)")
    either.add_argument("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")
