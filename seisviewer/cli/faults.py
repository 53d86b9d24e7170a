"""Tells bad input from what was merely skipped. A path that the user named is bad if nothing in it could be read."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from seisviewer.cli.console import BadInputs, Exit, warn
from seisviewer.formats.report import ReportLine, warning_texts


class Faults:
    def __init__(self, named: Sequence[Path], report: Iterable[ReportLine] = ()) -> None:
        self._named = dict.fromkeys(named)
        self._skipped: dict[ReportLine, Path | None] = {}
        self._fruitful: set[Path] = set()
        self._warnings: list[ReportLine] = []
        self.add(report)

    def add(self, report: Iterable[ReportLine]) -> None:
        for line in report:
            path = Path(line.path)
            owners = [each for each in (path, *path.parents) if each in self._named]
            if line.read:
                self._fruitful.update(owners)
                self._warnings += [line] if line.warning else []
            else:
                self._skipped[line] = owners[0] if owners else None

    def bad_inputs(self) -> list[ReportLine]:
        """One line for each named path that gave nothing."""
        bad: dict[Path, ReportLine] = {}
        for line, owner in self._skipped.items():
            if owner is not None and owner not in self._fruitful and owner not in bad:
                inside = ReportLine(str(owner), False, f"nothing in it can be used; {line}")
                bad[owner] = line if Path(line.path) == owner else inside
        return list(bad.values())

    def failure(self, cause: str) -> BadInputs:
        """For when there is nothing to work on. `cause` is said of the paths if they were all read well."""
        names = [os.fspath(path) for path in self._named]
        subject = names[0] + (f" (and {len(names) - 1:,} more)" if names[1:] else "")
        skipped = next((f"; skipped {line}" for line in self._skipped), "")
        return BadInputs(self.bad_inputs() or [f"{subject}: {cause}{skipped}"])

    def tell(self) -> Exit:
        """Print every fault, once the output is written. Returns how the command ends."""
        bad = self.bad_inputs()
        lesser = [line for line, owner in self._skipped.items() if owner is None or owner in self._fruitful]
        for text in (*bad, *(f"skipped {line}" for line in lesser), *warning_texts(self._warnings)):
            warn(text)
        return Exit.SOME_INPUTS_BAD if bad else Exit.DONE
