"""Reads CSV tables as people save them, and writes them so that no cell runs as a formula."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest
from os import PathLike
from typing import TypeVar

from seisviewer.formats import limits
from seisviewer.formats.atomic import write_lines
from seisviewer.formats.report import FileReport
from seisviewer.formats.table_layout import Columns, find_layout, split_rows
from seisviewer.formats.text import has_stray_bytes, printable
from seisviewer.formats.values import BadValue, day_comes_first, is_number, parse_number, parse_time, shown
from seisviewer.model.errors import FileError, SeisViewerError

T = TypeVar("T")
Cell = str | int | float | None

# A spreadsheet runs a cell that starts with one of the first four. An apostrophe in front keeps it text.
_GUARDED = re.compile(r"[=+\-@＝＋－＠#'\s]")
_MISSING = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "none", "null"}
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in (",", ".", " '’")}
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+")


class Table:
    """The rows under the first line that names the `required` columns, and as many of the `wanted` as any."""

    def __init__(
        self, text: str, columns: Columns, required: Sequence[str], report: FileReport, wanted: Sequence[str] = ()
    ) -> None:
        if text.count("\n") > limits.MAX_TABLE_ROWS:
            raise FileError(report.path, f"has over {limits.MAX_TABLE_ROWS:,} rows, the limit for a table")
        self.report = report
        self._lines = text.split("\n")
        layout = find_layout(self._lines, columns, (*required, *wanted))
        missing = [name for name in required if not layout or name not in layout.positions]
        if not layout or missing:
            raise FileError(report.path, f"has no column named {', '.join(missing)}" if text.strip() else "is empty")
        if len(layout.header) > limits.MAX_TABLE_COLUMNS:
            raise FileError(report.path, f"has over {limits.MAX_TABLE_COLUMNS:,} columns, the limit for a table")
        self.layout = layout

    def has(self, column: str) -> bool:
        return column in self.layout.positions

    @property
    def unused_columns(self) -> list[str]:
        used = set(self.layout.positions.values())
        return [
            printable(title.strip()) for n, title in enumerate(self.layout.header) if n not in used and title.strip()
        ]

    def title_of(self, column: str) -> str:
        return self.layout.header[self.layout.positions[column]].strip() if self.has(column) else ""

    def tell_unused_columns(self, matters: re.Pattern[str] | None = None) -> None:
        """One whose title `matters` matches might have changed a result, and gets a warning."""
        unused = self.unused_columns
        serious = [title for title in unused if matters and matters.search(title)]
        for titles, tell in ((serious, self.report.warn), ([t for t in unused if t not in serious], self.report.note)):
            if titles:
                tell(f"not used: the {'columns' if titles[1:] else 'column'} {', '.join(titles)[:200]}")

    def convert(self, build: Callable[["Row"], T]) -> list[T]:
        """One value a row. A row for which `build` raises a `SeisViewerError` is reported, and the rest go on."""
        values, header = [], self.layout.header
        for line, cells in split_rows(self._lines, self.layout):
            joined = "".join(cells).strip()
            if not joined or joined.startswith("```") or tuple(cells) == header:
                continue
            if cells[0].startswith("#") and len(cells) < len(header):
                continue
            try:
                self._check_shape(cells)
                values.append(build(Row(self, line, cells)))
            except SeisViewerError as error:
                self.report.skip(line, error)
        return values

    def _check_shape(self, cells: list[str]) -> None:
        width = len(self.layout.header)
        if cells[0].startswith("#"):
            raise BadValue("starts with #, so it counts as a comment")
        if "".join(cells[width:]).strip() or (self.layout.separator == " " and len(cells) < width):
            raise BadValue(f"has {len(cells)} cells under a header of {width}")

    def _cells(self) -> Iterator[str]:
        wanted = self.layout.positions.values()
        for _, cells in split_rows(self._lines, self.layout):
            yield from (cells[index].strip() for index in wanted if index < len(cells))

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks seen in numbers that can be read in only one way."""
        matches = filter(None, map(_DECIMAL.fullmatch, self._cells()))
        return {match[1] for match in matches if not _GROUPED[match[1]].fullmatch(match[0])}

    @cached_property
    def day_first(self) -> bool | None:
        """Whether dates put the day before the month, if any date shows it."""
        orders = set(map(day_comes_first, self._cells())) - {None}
        return orders.pop() if len(orders) == 1 else None


@dataclass(frozen=True, slots=True)
class Row:
    """A column that the table lacks reads as an empty cell. A cell that cannot be read raises `BadValue`."""

    table: Table
    line: int
    cells: list[str]

    def text(self, column: str) -> str:
        index = self.table.layout.positions.get(column)
        cell = self.cells[index].strip() if index is not None and index < len(self.cells) else ""
        if not cell.isascii():
            if has_stray_bytes(cell):
                raise BadValue(f"{column} is in an unknown text encoding; save the file as UTF-8")
            cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
        return printable(cell[1:] if cell[:1] == "'" and _GUARDED.match(cell, 1) else cell)

    def code(self, column: str) -> str:
        """Text in which full-width letters and typographic signs count as their plain forms."""
        cell = self.text(column)
        return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")

    def optional_number(self, column: str, low: float = -1e12, high: float = 1e12, unit: str = "") -> float | None:
        """The cell may repeat its `unit`, which by default is what follows the last `_` of `column`."""
        cell = self.code(column)
        if cell.lower() in _MISSING:
            return None
        if not is_number(cell):
            cell = cell.removesuffix(unit or column.rpartition("_")[2]).removesuffix("°").strip()
            cell = self._with_decimal_point(cell, column)
        elif self.table.layout.separator != "," and _GROUPED["."].fullmatch(cell) and self.table.decimal_marks == {","}:
            raise BadValue(f"{column} {cell} is ambiguous in a table with decimal commas")
        return parse_number(cell, column, low, high)

    def number(self, column: str, low: float = -1e12, high: float = 1e12, unit: str = "") -> float:
        value = self.optional_number(column, low, high, unit)
        if value is None:
            raise BadValue(f"no {column}")
        return value

    def optional_time(self, column: str, date_column: str = "") -> int | None:
        """The date may stand in a column of its own."""
        cell = self.code(column)
        if cell.lower() in _MISSING:
            return None
        if re.match(r"\d\d?:", cell) and (date := self.code(date_column)):
            cell = f"{date} {cell}"
        return parse_time(cell, None if cell[:4].isdigit() else self.table.day_first)

    def time(self, column: str, date_column: str = "") -> int:
        value = self.optional_time(column, date_column)
        if value is None:
            raise BadValue(f"no {column}")
        return value

    def choice(self, column: str, meanings: Mapping[str, T]) -> T:
        """`meanings` has lower-case keys, and one for the empty cell if that is allowed."""
        word = self.code(column).lower()
        for key in (word, word.removesuffix(".0").rstrip("."), "" if word in _MISSING else word):
            if key in meanings:
                return meanings[key]
        known = dict.fromkeys(str(meaning) for meaning in meanings.values() if meaning)
        raise BadValue(f"{column} {shown(self.text(column))} is not one of {', '.join(known)}")

    def _with_decimal_point(self, cell: str, column: str) -> str:
        if _GROUPED[","].fullmatch(cell) and cell.count(",") == 1:
            marks = self.table.decimal_marks or ({","} if self.table.layout.separator == ";" else set())
            if len(marks) != 1:
                raise BadValue(f"{column} {cell} is ambiguous: the comma could mark decimals or thousands")
            return cell.replace(",", "." if marks == {","} else "")
        whole, mark, fraction = cell.rpartition("," if cell.rfind(",") > cell.rfind(".") else ".")
        if not mark or mark in whole:
            whole, fraction = cell, ""
        if any(pattern.fullmatch(whole) for pattern in _GROUPED.values()):
            whole = re.sub("[,. '’]", "", whole)
        return plain if is_number(plain := f"{whole}.{fraction}") else cell


def columns_in(head: str, columns: Columns, required: Sequence[str]) -> set[str]:
    layout = find_layout(head.split("\n"), columns, required)
    return set(layout.positions) if layout else set()


def write_table(path: str | PathLike[str], header: Sequence[str], rows: Iterable[Iterable[Cell]]) -> None:
    """None and NaN are empty cells."""
    write_lines(path, (",".join(map(_spelled, row)) for row in chain([header], rows)))


def write_columns(path: str | PathLike[str], columns: Mapping[str, Iterable[Cell]]) -> None:
    """Named columns side by side, such as a panel's curves. Shorter ones end in empty cells."""
    write_table(path, list(columns), zip_longest(*columns.values()))


def _spelled(cell: Cell) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        # Never "-0.0".
        return str(cell or abs(cell)) if math.isfinite(cell) else ""
    text = printable(cell)
    if _GUARDED.match(text) and not is_number(text):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if re.search('[,;"\t\r\n]', text) else text
