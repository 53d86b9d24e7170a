"""Finds a table's separator and header, and splits its rows."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from seisviewer.formats import limits

# Each column's name in code, with the other names that people give it, best first.
# Letter case, spaces and punctuation do not count: `Depth (km)` is `depth_km`.
Columns = Mapping[str, Sequence[str]]

_SEPARATORS = (",", ";", "\t", "|", " ")
_HEADER_SEARCH_LINES = 60
_LONGEST_HEADER = 64 * limits.MAX_TABLE_COLUMNS
_NEUTRAL_UNIT = re.compile(r"(?:utc|gmt|degrees|deg[ne]?|dd)$")
_FILLER = re.compile(r"[^\w,;\t|]+|_")
_UNITS = {"s", "sec", "ms", "m", "km", "ft", "kms", "deg", "degrees", "utc", "unit", "units", "text", "none", ""}


@dataclass(frozen=True, slots=True)
class Layout:
    """`positions` maps a column's name in code to its index. `first_row` is an index into the lines."""

    separator: str
    header: tuple[str, ...]
    positions: dict[str, int]
    first_row: int


def find_layout(lines: Sequence[str], columns: Columns, required: Sequence[str]) -> Layout | None:
    """The first line that names every required column or, failing that, the one that names most."""
    best: tuple[int, int] = (0, 0)
    found = None
    # Most files that come here are not tables, and this turns their lines down cheaply.
    known = {_key(title) for name, others in columns.items() for title in (name, *others)}
    for index, line in enumerate(lines[:_HEADER_SEARCH_LINES]):
        if len(line) > _LONGEST_HEADER or not _may_name(line, known):
            continue
        for separator in _SEPARATORS:
            if separator not in line:
                continue
            header = _split(line.lstrip("# ") if separator == " " else line, separator)
            positions = _positions(header, columns)
            # A title such as "Station phase and time list" is not a header.
            if separator == " " and (len(positions) * 2 <= len(header) or re.search("[,;|]", line)):
                continue
            score = (sum(name in positions for name in required), len(positions))
            if score > best:
                best, found = score, Layout(separator, tuple(header), positions, index + 1)
        if found and best[0] == len(required) and found.separator != " ":
            break
    return _with_units_row(found, lines, columns) if found else None


def split_rows(lines: Sequence[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and cells. A quote that never closes spoils one line, not the rest."""
    start = layout.first_row
    while start < len(lines):
        line, used = lines[start], 1
        if '"' in line and layout.separator != " ":
            following = (f"{text}\n" for text in lines[start : start + 100])
            reader = csv.reader(following, delimiter=layout.separator, skipinitialspace=True, strict=True)
            try:
                cells, used = next(reader), reader.line_num
            except csv.Error:
                cells = _split(line, layout.separator)
        else:
            cells = _split(line, layout.separator)
        yield start + 1, cells
        start += used


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    if '"' in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator)


def _may_name(line: str, known: set[str]) -> bool:
    if not line.isascii():
        line = unicodedata.normalize("NFKC", line)
    lower = line.lower()
    titles = (*re.split(r"[,;\t|]", _FILLER.sub("", lower)), *_FILLER.sub("", lower.replace(" ", ",")).split(","))
    return not known.isdisjoint(titles) or any(title.endswith(("utc", "deg", "degrees")) for title in titles)


@lru_cache(maxsize=2048)
def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def _positions(header: Sequence[str], columns: Columns) -> dict[str, int]:
    keys: dict[str, int] = {}
    for index, title in enumerate(header):
        keys.setdefault(_key(title), index)
    for key, index in list(keys.items()):
        keys.setdefault(_NEUTRAL_UNIT.sub("", key), index)
    positions: dict[str, int] = {}
    if len(header) > 1:
        for name, others in columns.items():
            indices = (keys[key] for key in map(_key, (name, *others)) if key in keys)
            if (free := next((index for index in indices if index not in positions.values()), None)) is not None:
                positions[name] = free
    return positions


def _with_units_row(layout: Layout, lines: Sequence[str], columns: Columns) -> Layout:
    """`depth` over `m` is the column `depth_m`."""
    units = _split(lines[layout.first_row], layout.separator) if layout.first_row < len(lines) else []
    keys = [_key(unit) for unit in units]
    if len(units) != len(layout.header) or not any(keys) or not _UNITS.issuperset(keys):
        return layout
    joined = [f"{title} {unit}" for title, unit in zip(layout.header, units, strict=True)]
    header = [
        both if _positions([both, ""], columns) else title for title, both in zip(layout.header, joined, strict=True)
    ]
    return Layout(layout.separator, tuple(header), _positions(header, columns), layout.first_row + 1)
