"""A report as A4 pages. What is on them also fits US Letter."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.path import Path as Outline
from matplotlib.transforms import IdentityTransform

from seisviewer.model.progress import Progress
from seisviewer.report.canvas import CAUTION, FAINT, GRID, POINTS_PER_MM, RASTER_DPI, RULE, TEXT, Canvas, new_figure
from seisviewer.report.document import GAP_MM, WIDTH_MM, Block, Facts, Heading, Paragraph, Plots, Table, Tone
from seisviewer.report.fonts import Lettering, code_of, font_for, width_pt

_PAGE_MM = (210.0, 297.0)
# The rest are in points, and heights are from the foot of the page.
_WIDTH = WIDTH_MM * POINTS_PER_MM
_LEFT = (_PAGE_MM[0] * POINTS_PER_MM - _WIDTH) / 2
_TOP, _BOTTOM, _FOOTER = (mm * POINTS_PER_MM for mm in (280, 22, 16))
_LEADING, _COLUMN_GAP, _BLOCK_GAP, _NAME_WIDTH = 1.4, 6.0, 4.0, 85.0
# A heading is not left at the foot of a page with less than this under it.
_KEPT_WITH_HEADING = 60.0
# Plots give up this share of their height, at most, to stay on a page.
_MOST_SQUEEZE = 0.2
_NOTE_INDENT = 12.0
_TONES = {Tone.PLAIN: TEXT, Tone.FAINT: FAINT, Tone.CAUTION: CAUTION}


class _Type(NamedTuple):
    size: float
    colour: str = TEXT
    bold: bool = False

    @property
    def line(self) -> float:
        return self.size * _LEADING

    def width(self, text: str) -> float:
        return width_pt(text, self.size, bold=self.bold)


_HEADINGS = {1: _Type(13, bold=True), 2: _Type(9.5, bold=True)}
_BODY, _SMALL, _CELL = _Type(8), _Type(6.8, FAINT), _Type(6.5)
# A table's type shrinks no further than this, nor for the sake of a column that is wider than this.
_SMALLEST_CELL_PT, _PROSE_WIDTH = 5.7, 85.0


def write_pdf(path: Path, title: str, blocks: Iterable[Block], progress: Progress) -> list[str]:
    """Returns notes on what could not be written. `progress` hears of each page, and how far a table has got."""
    lettering = Lettering()
    with PdfPages(path, metadata={"Title": lettering.drawable(title), "Creator": "SeisViewer"}) as file:
        pages = _Pages(file, lettering, title, progress)
        for block in blocks:
            pages.add(block)
        pages.turn()
    if not lettering.missing:
        return []
    example = code_of(min(lettering.missing))
    return [f"no installed font has {len(lettering.missing)} of its characters, which are written like {example}"]


class _Print(Artist):
    """A page's text and rules, in points. A `Text` for each cell of a long table would take ten times as long."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: list[tuple[float, float, str, _Type]] = []
        self.rules: list[tuple[float, float, str]] = []

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        context.set_linewidth(0.4)
        for y, width, colour in self.rules:
            context.set_foreground(colour)
            renderer.draw_path(context, Outline([(_LEFT, y), (_LEFT + width, y)]), IdentityTransform())
        for x, y, text, type_ in self.texts:
            context.set_foreground(type_.colour)
            renderer.draw_text(context, x, y, text, font_for(text, type_.size, bold=type_.bold), 0)
        context.restore()


class _Pages:
    def __init__(self, file: PdfPages, lettering: Lettering, title: str, progress: Progress) -> None:
        self._file, self._lettering, self._title, self._progress = file, lettering, title, progress
        self._part, self._number, self._table_done = "", 0, 0.0
        self._start()

    def add(self, block: Block) -> None:
        match block:
            case Heading(text, level):
                self._heading(text, level)
            case Paragraph(text, tone):
                type_ = (_SMALL if tone is Tone.FAINT else _BODY)._replace(colour=_TONES[tone])
                self._flow([(0, self._wrapped(text, type_, _WIDTH), type_)])
            case Facts(pairs):
                for name, value in (pair for pair in pairs if pair[1]):
                    names = self._wrapped(name, _BODY, _NAME_WIDTH - _COLUMN_GAP)
                    lines = self._wrapped(value, _BODY, _WIDTH - _NAME_WIDTH)
                    self._flow([(0, names, _BODY._replace(colour=FAINT)), (_NAME_WIDTH, lines, _BODY)])
            case Table():
                self._table(block)
            case Plots():
                self._plots(block)
        self._y -= _BLOCK_GAP

    def turn(self) -> None:
        self._number += 1
        number = f"Page {self._number}"
        running = " · ".join(dict.fromkeys(filter(None, (self._title, self._part))))
        self._print.texts += [
            (_LEFT, _FOOTER, self._wrapped(running, _SMALL, _WIDTH - _NAME_WIDTH)[0], _SMALL),
            (_LEFT + _WIDTH - _SMALL.width(number), _FOOTER, number, _SMALL),
        ]
        self._lettering.apply(self._figure)
        self._file.savefig(self._figure, dpi=RASTER_DPI)
        self._progress(self._table_done, f"page {self._number}")
        self._start()

    def _start(self) -> None:
        self._figure, self._print, self._y = new_figure(*_PAGE_MM), _Print(), _TOP
        self._figure.add_artist(self._print)

    def _make_room(self, height: float) -> bool:
        """Whether that took a new page."""
        if turned := self._y - height < _BOTTOM and self._y < _TOP:
            self.turn()
        return turned

    def _heading(self, text: str, level: int) -> None:
        self._make_room(_TOP if level == 1 else _KEPT_WITH_HEADING)
        self._part = text if level == 1 else self._part
        self._y -= _BLOCK_GAP * (self._y < _TOP)
        self._flow([(0, self._wrapped(text, _HEADINGS[level], _WIDTH), _HEADINGS[level])])

    def _flow(self, columns: Sequence[tuple[float, Sequence[str], _Type]], right: Sequence[bool] = ()) -> None:
        """Each column is an indent, lines and their type. One that is set to the `right` ends at its indent."""
        step = columns[0][2].line
        for number in range(max(len(lines) for _, lines, _ in columns)):
            self._make_room(step)
            for at, (indent, lines, type_) in enumerate(columns):
                if number < len(lines) and (text := lines[number]):
                    x = _LEFT + indent - (type_.width(text) if right and right[at] else 0)
                    self._print.texts.append((x, self._y - type_.size, text, type_))
            self._y -= step

    def _table(self, table: Table) -> None:
        columns = table.filled_columns
        titles, right = [table.titles[n] for n in columns], [table.titles[n] in table.numeric for n in columns]
        rows = [[self._lettering.drawable(row.cells[n]) for n in columns] for row in table.rows]
        plain, widths = _fitted(titles, rows, right)
        bold = plain._replace(bold=True)
        gap = min((_WIDTH - sum(widths)) / max(len(columns) - 1, 1), 2 * _COLUMN_GAP)
        *lefts, end = accumulate((width + gap for width in widths), initial=0.0)
        indents = [left + width * is_right for left, width, is_right in zip(lefts, widths, right, strict=True)]

        def wrapped(cells: Sequence[str], type_: _Type) -> list[tuple[float, list[str], _Type]]:
            return [
                (x, _lines(cell, type_, width), type_) for x, cell, width in zip(indents, cells, widths, strict=True)
            ]

        for number, (row, cells) in enumerate(zip(table.rows, rows, strict=True)):
            self._table_done = number / len(rows)
            lines = wrapped(cells, toned := plain._replace(colour=_TONES[row.tone]))
            note = self._wrapped(row.note, toned, _WIDTH - _NOTE_INDENT) if row.note else []
            height = plain.line * (max(len(each[1]) for each in lines) + len(note) + 2 * (not number))
            if self._make_room(height) or not number:
                self._flow(wrapped(titles, bold), right)
                self._print.rules.append((self._y + 0.3, end - gap, RULE))
            self._flow(lines, right)
            self._flow([(_NOTE_INDENT, note, toned)])
            self._print.rules.append((self._y + 0.3, end - gap, GRID))
        self._table_done = 0.0

    def _plots(self, block: Plots) -> None:
        width, heading = block.width_mm * POINTS_PER_MM, _HEADINGS[2]
        captions = [self._wrapped(plot.caption, _SMALL, width) for plot in block.plots]
        heights = [plot.height_mm * POINTS_PER_MM if plot.draw else 0 for plot in block.plots]
        tallest = max(height + len(lines) * _SMALL.line for height, lines in zip(heights, captions, strict=True))
        needed = heading.line + tallest + 2 * _BLOCK_GAP
        if 0 < (lacking := needed - (self._y - _BOTTOM)) <= _MOST_SQUEEZE * max(heights):
            heights, tallest = [max(height - lacking, 0) for height in heights], tallest - lacking
        else:
            self._make_room(needed)
        self._y -= _BLOCK_GAP * (self._y < _TOP)
        for number, (plot, height, lines) in enumerate(zip(block.plots, heights, captions, strict=True)):
            left, foot = _LEFT + number * (width + GAP_MM * POINTS_PER_MM), self._y - heading.line - height
            self._print.texts.append((left, self._y - heading.size, plot.title, heading))
            if plot.draw:
                plot.draw(
                    Canvas(
                        self._figure, left / POINTS_PER_MM, foot / POINTS_PER_MM, block.width_mm, height / POINTS_PER_MM
                    )
                )
            self._print.texts += ((left, foot - n * _SMALL.line, line, _SMALL) for n, line in enumerate(lines, 1))
        self._y -= heading.line + tallest + _BLOCK_GAP

    def _wrapped(self, text: str, type_: _Type, width: float) -> list[str]:
        return _lines(self._lettering.drawable(text), type_, width)


def _fitted(titles: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> tuple[_Type, list[float]]:
    """The type and the columns' widths. To fit, the titles wrap; then the type shrinks a little; then text wraps."""
    bold, room = _CELL._replace(bold=True), _WIDTH - _COLUMN_GAP * (len(titles) - 1)
    widest = [max(map(_CELL.width, set(cells))) for cells in zip(*rows, strict=True)]
    if sum(roomy := list(map(max, widest, map(bold.width, titles)))) <= room:
        return _CELL, roomy
    wanted = [max([width, *map(bold.width, title.split())]) for width, title in zip(widest, titles, strict=True)]
    scale = min(room / sum(min(width, _PROSE_WIDTH) for width in wanted), 1)
    scale = max(scale, _SMALLEST_CELL_PT / _CELL.size)
    fixed = [width * scale for width, is_number in zip(wanted, numeric, strict=True) if is_number]
    texts = [width * scale for width, is_number in zip(wanted, numeric, strict=True) if not is_number]
    numbers, narrowed = iter(fixed), iter(_narrowed(texts, room - sum(fixed)))
    return _CELL._replace(size=_CELL.size * scale), [next(numbers if each else narrowed) for each in numeric]


def _narrowed(wanted: Sequence[float], room: float) -> list[float]:
    """The widest columns give way, all to one width."""
    for done, width in enumerate(ordered := sorted(wanted)):
        if (limit := (room - sum(ordered[:done])) / (len(wanted) - done)) < width:
            return [min(each, limit) for each in wanted]
    return list(wanted)


def _lines(text: str, type_: _Type, width: float) -> list[str]:
    width += 0.01
    if type_.width(text) <= width:
        return [text]
    lines = [""]
    for piece in _pieces(text, type_, width):
        if lines[-1] and type_.width(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return [line.strip() for line in lines]


def _pieces(text: str, type_: _Type, width: float) -> Iterator[str]:
    """Words with the space after them, or the letters of one that is too long for a line."""
    for word in re.findall(r"[^ ]+ *", text):
        yield from word if type_.width(word.rstrip()) > width else (word,)
