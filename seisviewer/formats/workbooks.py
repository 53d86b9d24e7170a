"""Excel and OpenDocument workbooks. Each sheet becomes a CSV file, and is then read like any other."""

import csv
import re
import zipfile
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from pathlib import Path

from seisviewer.formats import limits
from seisviewer.formats.containers import Member
from seisviewer.formats.text import printable, read_bytes
from seisviewer.model.errors import FileError, cause_of

_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"[^>/]*>')
# The reader sets aside room for the whole rectangle, however empty.
_MAX_CELLS = 50_000_000


def is_workbook(path: Path, head: bytes) -> bool:
    if head.startswith(_OLE):
        return "Workbook".encode("utf-16-le") in read_bytes(path, limits.MAX_TEXT_BYTES)
    if not head.startswith(b"PK\x03\x04"):
        return False
    try:
        with zipfile.ZipFile(path) as package:
            has_book = not {"xl/workbook.xml", "xl/workbook.bin"}.isdisjoint(package.namelist())
    except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError):
        return False
    return has_book or b"opendocument.spreadsheet" in head


def sheets_as_tables(path: Path, place_for: Callable[[str], Path]) -> list[Member]:
    """Empty sheets are left out. `place_for` gives a new file's path from its name."""
    from python_calamine import CalamineWorkbook

    members = []
    try:
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
        sheets = {name: rows for name, rows in sheets.items() if any(cell != "" for row in rows for cell in row)}
        for name, rows in sheets.items():
            # Events are named after their file, which for a lone sheet is the workbook.
            member = Member(printable(name), place_for(f"{path.stem if len(sheets) == 1 else name}.csv"))
            with member.path.open("w", encoding="utf-8", newline="") as table:
                csv.writer(table).writerows([_text(cell) for cell in row] for row in rows)
            members.append(member)
    except FileError:
        raise
    except Exception as error:
        raise FileError(path, f"is a workbook that cannot be read ({cause_of(error)}); save it as CSV") from error
    return members


def _check_size(path: Path) -> None:
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as package:
        if sum(entry.file_size for entry in package.infolist()) > limits.MAX_TEXT_BYTES:
            raise FileError(path, "is too large a workbook; save it as CSV")
        for name in (name for name in package.namelist() if name.startswith("xl/worksheets/")):
            cells = _CELL.findall(package.read(name))
            columns = max((int(letters, 36) for letters, _ in cells), default=0)
            if columns * max((int(row) for _, row in cells), default=0) > _MAX_CELLS:
                raise FileError(path, "has a stray cell far from its table; delete that, or save the table as CSV")


def _text(cell: object) -> str:
    if isinstance(cell, timedelta):
        cell = (datetime.min + cell).time()
    if isinstance(cell, date | time):
        return cell.isoformat()
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
