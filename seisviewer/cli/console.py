"""What the commands print, and how they end."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Progress, no_progress

_BAR = "{percentage:3.0f}% |{bar:30}| {elapsed}, {remaining} to go  {desc}"
_BAR_DELAY_S = 0.5


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    USAGE = 2
    SOME_INPUTS_BAD = 3
    # As shells report an end by SIGINT and by SIGPIPE.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class BadInputs(SeisViewerError):
    """No input could be used. Each has its own line."""

    def __init__(self, lines: Iterable[object]) -> None:
        self.lines = [str(line) for line in lines]
        super().__init__(self.lines[0])


def one_line(text: object) -> str:
    """File names and codes are other people's text: they must not break the line or steer the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(text))


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A table's lines, with the first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()


def print_line(text: object) -> None:
    print(one_line(text))


def warn(text: object) -> None:
    print(f"seisviewer: {one_line(text)}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Drawn only on a terminal, only once the work has taken a moment, and gone afterwards."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield no_progress
        return
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # its thread would keep the workers from being forked
    with tqdm(
        total=1.0, bar_format=_BAR, leave=False, delay=_BAR_DELAY_S, miniters=0, smoothing=0, dynamic_ncols=True
    ) as bar:

        def show(done: float, message: str) -> None:
            bar.set_description_str(one_line(message), refresh=False)
            bar.update(min(done, 1.0) - bar.n)

        yield show
