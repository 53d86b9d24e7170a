"""How large a figure is on paper, and what it is to show."""

import re
from dataclasses import dataclass
from pathlib import Path

from seisviewer.model.errors import SeisViewerError

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
MM_PER_INCH = 25.4
MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "in": MM_PER_INCH}
# From a thumbnail to the long side of an A0 poster.
SIDE_RANGE_MM = (20.0, 1200.0)
DPI_RANGE = (50, 2400)
FONT_RANGE_PT = (4.0, 48.0)


@dataclass(frozen=True)
class FigureSize:
    """`dpi` matters to PNG alone. Lines and symbols grow with `font_pt`, the size of the lettering."""

    width_mm: float
    height_mm: float
    dpi: float = 300
    font_pt: float = 8.0

    @property
    def pixels(self) -> tuple[int, int]:
        return round(self.width_mm / MM_PER_INCH * self.dpi), round(self.height_mm / MM_PER_INCH * self.dpi)


@dataclass(frozen=True)
class FigureOrder:
    """A figure that the command line asks for. What is None is as the window would have it."""

    path: Path
    panel: str | None = None
    event: str | None = None
    station: str | None = None
    sides_mm: tuple[float, float] | None = None
    dpi: float | None = None
    font_pt: float | None = None
    heading: bool | None = None


def parse_size(text: str) -> tuple[float, float]:
    """The width and height in mm, from such as `180x120mm` or `7x4.5in`."""
    number = r"(\d+\.?\d*|\.\d+)"
    found = re.fullmatch(rf"{number}\s*[x×]\s*{number}\s*({'|'.join(MM_PER_UNIT)})", text.strip().lower())
    if not found:
        raise SeisViewerError(f"{text!r} is not a size like 180x120mm or 7x4.5in")
    width, height = (float(side) * MM_PER_UNIT[found[3]] for side in found.groups()[:2])
    least, most = SIDE_RANGE_MM
    if not least <= min(width, height) <= max(width, height) <= most:
        raise SeisViewerError(f"{text} has a side that is not between {least:g} and {most:g} mm")
    return width, height
