"""What was read, and what was skipped and why."""

from dataclasses import dataclass
from os import PathLike

from seisviewer.model.errors import FileError

_MAX_LINES_A_FILE = 50


@dataclass(frozen=True, slots=True)
class ReportLine:
    """`text` says what was read from the file, or what was not and why."""

    path: str
    read: bool
    text: str

    def __str__(self) -> str:
        return f"{self.path}: {self.text}"


class FileReport:
    """Collects one file's skipped lines, so that a reader can go on to the next."""

    def __init__(self, path: str | PathLike[str], lines: list[ReportLine] | None = None) -> None:
        self.path = str(path)
        self._lines = [] if lines is None else lines
        self._notes: list[str] = []
        self._skipped: list[str] = []

    def note(self, text: str) -> None:
        """Something that was assumed in order to read the file."""
        if text not in self._notes:
            self._notes.append(text)

    def skip(self, line: int | None, cause: object) -> None:
        self._skipped.append(f"line {line}: {cause}" if line else str(cause))

    def close(self, *, anything_read: bool) -> None:
        """Hands over the lines. If there were faults and nothing else, the first one is the file's error."""
        if self._skipped and not anything_read:
            raise FileError(self.path, self._skipped[0])
        shown = self._skipped[:_MAX_LINES_A_FILE]
        if more := len(self._skipped) - len(shown):
            shown.append(f"{more:,} more lines were skipped")
        self._lines += [ReportLine(self.path, True, note) for note in self._notes]
        self._lines += [ReportLine(self.path, False, cause) for cause in shown]


def counted(count: int, noun: str) -> str:
    """`1 pick`, `1,200 picks`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
