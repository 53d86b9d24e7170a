"""What was read, and what was skipped and why."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike

from seisviewer.model.errors import FileError

_MAX_LINES_A_FILE = 50


@dataclass(frozen=True, slots=True)
class ReportLine:
    """`text` says what was read from the file, or what was not and why.

    A `warning` tells of something assumed or dropped that could move a result, so it is shown unasked.
    """

    path: str
    read: bool
    text: str
    warning: bool = False

    def __str__(self) -> str:
        return f"{self.path}: {self.text}"


class FileReport:
    """Collects one file's skipped lines, so that a reader can go on to the next."""

    def __init__(self, path: str | PathLike[str], lines: list[ReportLine] | None = None) -> None:
        self.path = str(path)
        self._lines = [] if lines is None else lines
        self._notes: dict[str, bool] = {}
        self._skipped: list[str] = []

    def note(self, text: str) -> None:
        """Something that was assumed in order to read the file."""
        self._notes.setdefault(text, False)

    def warn(self, text: str) -> None:
        """Something that was assumed or dropped, and that could move a result."""
        self._notes[text] = True

    def skip(self, line: int | None, cause: object) -> None:
        self._skipped.append(f"line {line}: {cause}" if line else str(cause))

    def close(self, *, anything_read: bool) -> None:
        """Hands over the lines. If there were faults and nothing else, the first one is the file's error."""
        if self._skipped and not anything_read:
            raise FileError(self.path, self._skipped[0])
        shown = self._skipped[:_MAX_LINES_A_FILE]
        if more := len(self._skipped) - len(shown):
            shown.append(f"{more:,} more lines were skipped")
        self._lines += [ReportLine(self.path, True, note, warning) for note, warning in self._notes.items()]
        self._lines += [ReportLine(self.path, False, cause) for cause in shown]


def warning_texts(report: Iterable[ReportLine]) -> list[str]:
    """One line for each warning, however many files it is about."""
    paths: dict[str, dict[str, None]] = {}
    for line in report:
        if line.warning:
            paths.setdefault(line.text, {})[line.path] = None
    return [f"{first}{f' (and {len(rest):,} more)' if rest else ''}: {text}" for text, (first, *rest) in paths.items()]


def common_folder(paths: Iterable[str]) -> str:
    """The deepest that holds them all. Empty if there is none, as for two drives."""
    try:
        return os.path.commonpath([os.path.dirname(path) for path in paths])
    except ValueError:
        return ""


def counted(count: int, noun: str) -> str:
    """`1 pick`, `1,200 picks`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
