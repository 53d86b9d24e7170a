"""The room that a plot is drawn in, and the look that all plots share."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from seisviewer.report.figure_size import MM_PER_INCH

POINTS_PER_MM = 72 / MM_PER_INCH
TEXT, FAINT, RULE, GRID, TRACE = "#1d232b", "#59626f", "#aab1bb", "#e2e5ea", "#39424e"
ACCENT, ALERT, CAUTION = "#0b7d6c", "#c0233c", "#8a4b00"
# As in the window, in hues that colour-blind eyes tell apart.
WAVE_COLOURS, OTHER_PHASE = {"P": "#d1490b", "S": "#0a6fc2"}, "#8a55b8"
LABEL_PT = 6.0
# More symbols than this go into the file as one image, at this resolution.
MOST_VECTOR_SYMBOLS, RASTER_DPI = 2000, 300

_STYLE: dict[Any, Any] = {
    "font.size": 7,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.linewidth": 0.5,
    "axes.edgecolor": FAINT,
    "axes.labelpad": 2,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 0.7,
    "lines.markeredgewidth": 0.6,
    "legend.frameon": False,
    **{f"{axis}tick.{name}": size for axis in "xy" for name, size in (("major.size", 2), ("minor.size", 1))},
    **{f"{axis}tick.{name}.width": 0.5 for axis in "xy" for name in ("major", "minor")},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), TEXT),
}
# matplotlib's settings and fonts are shared by all threads.
_one_at_a_time = threading.Lock()
# In widths and heights of a label, from its point to its middle: right, left, above, below.
_LETTER_REACH_PT = 4.5
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))
_LETTER_EM, _CLEARANCE_PT = 0.66, 4.0


@contextmanager
def report_style() -> Iterator[None]:
    """A user's own matplotlibrc, which might send all text through TeX, has no say."""
    with _one_at_a_time, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


class Margins(NamedTuple):
    """In mm."""

    left: float = 11
    bottom: float = 9
    right: float = 1
    top: float = 1


@dataclass(frozen=True)
class Canvas:
    """A rectangle of a figure, in mm from its lower left corner."""

    figure: Figure
    left: float
    bottom: float
    width: float
    height: float

    def axes(self, margins: Margins) -> Axes:
        across, up = self.figure.get_size_inches() * MM_PER_INCH
        width, height = self.width - margins.left - margins.right, self.height - margins.bottom - margins.top
        corner = (self.left + margins.left) / across, (self.bottom + margins.bottom) / up
        return self.figure.add_axes((*corner, width / across, height / up))


def new_figure(width_mm: float, height_mm: float) -> Figure:
    """Its display coordinates are points."""
    return Figure((width_mm / MM_PER_INCH, height_mm / MM_PER_INCH), dpi=72)


def label_points(axes: Axes, labels: Iterable[tuple[float, float, str]], clear_of: Iterable[ArrayLike] = ()) -> None:
    """Each goes on the first side of its point that is free, if any is. The limits must be set first.

    `clear_of` are the places of single letters that are already drawn.
    """
    placed = [(axes.transData.transform((x, y)), (x, y), text) for x, y, text in labels]
    taken = [(centre, np.full(2, _CLEARANCE_PT - 1)) for centre, _, _ in placed]
    taken += ((axes.transData.transform(place), np.full(2, _LETTER_REACH_PT)) for place in clear_of)
    low, high = axes.bbox.min, axes.bbox.max
    for centre, point, text in placed:
        half = np.array([_LETTER_EM * len(text), 1]) * LABEL_PT / 2
        for side in _SIDES:
            middle = centre + (offset := side * (half + _CLEARANCE_PT))
            inside = (middle - half >= low).all() and (middle + half <= high).all()
            if inside and not any((abs(middle - other) < half + reach).all() for other, reach in taken):
                taken.append((middle, half))
                style: dict[str, Any] = {
                    "size": LABEL_PT,
                    "color": FAINT,
                    "ha": "center",
                    "va": "center_baseline",
                    "zorder": 6,
                }
                axes.annotate(text, point, tuple(offset), textcoords="offset points", **style)
                break
