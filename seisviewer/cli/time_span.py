"""`--start` and `--end`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from seisviewer.formats.waveforms.blocks import EARLIEST, LATEST
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import Span, parse_iso_time


def add_span(parser: ArgumentParser, about_start: str, about_end: str) -> None:
    parser.add_argument("--start", type=_time, metavar="TIME", help=f"{about_start}, as 2019-07-04T17:00 (UTC)")
    parser.add_argument("--end", type=_time, metavar="TIME", help=about_end)


def span_of(arguments: Namespace) -> Span | None:
    start, end = arguments.start, arguments.end
    if start is None and end is None:
        return None
    span = Span(EARLIEST if start is None else start, LATEST if end is None else end).within(Span(EARLIEST, LATEST))
    if not span.duration_s:
        raise SeisViewerError("--start must come before --end")
    return span


def _time(text: str) -> int:
    try:
        return parse_iso_time(text)
    except (ValueError, OverflowError):
        raise ArgumentTypeError(f"{text!r} is not a time such as 2019-07-04T17:00:00") from None
