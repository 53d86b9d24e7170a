"""Finds every file under some paths: in folders, and inside archives."""

import os
import stat
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path, PurePath
from typing import NamedTuple

from seisviewer.formats import limits
from seisviewer.formats.classwork_header import classwork_in
from seisviewer.formats.containers import Scratch, is_container
from seisviewer.formats.report import FileReport, ReportLine
from seisviewer.formats.text import read_bytes
from seisviewer.formats.workbooks import is_workbook, sheets_as_tables
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.progress import Progress

Paths = Iterable[str | PathLike[str]]
_HEAD_BYTES = 1024


class Found(NamedTuple):
    """`path` can be opened. `shown` is how the user knows the file, and `owner` is their file that holds it."""

    path: Path
    shown: PurePath
    owner: Path
    head: bytes


def list_files(paths: Paths, report: list[ReportLine], progress: Progress) -> list[Path]:
    """Each file once, however many ways lead to it. Hidden files in folders are passed over."""
    files: list[Path] = []
    seen: set[str] = set()

    def visit(path: Path, *, named: bool) -> None:
        progress(0.0, path.name)
        try:
            mode = path.stat().st_mode
            if (real := os.path.realpath(path)) in seen:
                return
            seen.add(real)
            if stat.S_ISDIR(mode):
                children = sorted(child for child in path.iterdir() if not _is_hidden(child.name))
                if named and not children:
                    report.append(ReportLine(str(path), False, "the folder is empty"))
                for child in children:
                    visit(child, named=False)
            elif stat.S_ISREG(mode):
                files.append(path)
            else:
                report.append(ReportLine(str(path), False, "is not an ordinary file"))
        except (OSError, ValueError, RecursionError) as error:
            report.append(ReportLine(str(path), False, cause_of(error)))

    for path in paths:
        visit(Path(path), named=True)
    return files


def files_within(path: Path, scratch: Scratch, report: list[ReportLine], progress: Progress) -> Iterator[Found]:
    """The file itself or, for an archive, what it holds."""

    def within(file: Path, shown: PurePath, depth: int) -> Iterator[Found]:
        try:
            head = read_bytes(file, _HEAD_BYTES)
            if is_workbook(file, head):
                if not (sheets := sheets_as_tables(file, scratch.new_file)):
                    raise FileError(file, "the workbook is empty")
                for sheet in sheets:
                    yield Found(sheet.path, shown / sheet.name, path.absolute(), read_bytes(sheet.path, _HEAD_BYTES))
                return
            if not is_container(head) or classwork_in(head):
                yield Found(file, shown, path.absolute(), head)
                return
            if depth == limits.MAX_ARCHIVE_DEPTH:
                raise FileError(file, f"lies within {depth} other archives, which is the limit")
            faults = FileReport(shown, report)
            members = scratch.unpack(file, faults, progress)
            faults.close(anything_read=bool(members))
            if not members:
                raise FileError(file, "the archive is empty")
        except FileError as error:
            report.append(ReportLine(str(shown), False, error.cause))
            return
        for member in sorted(members):
            inside = PurePath(member.name.lstrip("/"))
            if not any(map(_is_hidden, inside.parts)):
                yield from within(member.path, shown / inside, depth + 1)

    return within(path.absolute(), path, 0)


def _is_hidden(name: str) -> bool:
    """An SDS day file without a network code starts with a dot too, but has several more."""
    return (name.startswith(".") and name != ".." and name.count(".") < 3) or name.startswith(("._", "__MACOSX"))
