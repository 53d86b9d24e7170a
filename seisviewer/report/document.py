"""What a report is made of, whichever format it is written in. Every string is plain text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from seisviewer.report.canvas import Canvas

# Of the text and plots on a page.
WIDTH_MM = 180.0
GAP_MM = 6.0


class Tone(StrEnum):
    PLAIN = "plain"
    FAINT = "faint"
    CAUTION = "caution"


@dataclass(frozen=True)
class Heading:
    """Level 1 starts a page. `anchor` is what a table's row can link to."""

    text: str
    level: int = 2
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = Tone.PLAIN


@dataclass(frozen=True)
class Facts:
    """Names and their values. One with no value is left out."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Row:
    """Its `note` goes under it, across the table. `link` is a heading's anchor."""

    cells: Sequence[str]
    tone: Tone = Tone.PLAIN
    link: str = ""
    note: str = ""


@dataclass(frozen=True)
class Table:
    """The columns whose titles are `numeric` are set to the right. A column with nothing in it is left out."""

    titles: Sequence[str]
    rows: Sequence[Row]
    numeric: Sequence[str] = ()

    @property
    def filled_columns(self) -> list[int]:
        return [number for number in range(len(self.titles)) if any(row.cells[number] for row in self.rows)]


@dataclass(frozen=True)
class Plot:
    """Without `draw`, the caption says why there is none."""

    title: str
    caption: str
    draw: Callable[[Canvas], None] | None = None
    height_mm: float = 0.0


@dataclass(frozen=True)
class Plots:
    """Side by side, in equal widths."""

    plots: Sequence[Plot]

    @property
    def width_mm(self) -> float:
        return (WIDTH_MM + GAP_MM) / len(self.plots) - GAP_MM


Block = Heading | Paragraph | Facts | Table | Plots


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}." if text else ""


def sentences(*parts: object) -> str:
    """The parts that are there."""
    return " ".join(sentence(str(part)) for part in parts if part)
