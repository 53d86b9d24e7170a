"""What a curve panel draws: rows of curves on the time axis, with the method's windows and picks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import Theme
from seisviewer.gui.state.strips.pyramid import Pyramid, build_pyramid
from seisviewer.gui.views.panels.methods.opinions import Opinion
from seisviewer.model.motion import Floats
from seisviewer.model.record import Segment
from seisviewer.model.times import Span, iso_time, nanoseconds, seconds
from seisviewer.picking.method import Curve
from seisviewer.teaching.aids import Aid

# A wave type, for a curve that chooses that wave's pick, or else a place among the theme's curve colours.
Hue = str | int
MAIN, SECOND_HUE, QUIET = 0, 1, 3


def colour_of(hue: Hue, theme: Theme) -> str:
    return theme.phase_colour(hue) if isinstance(hue, str) else theme.curves[hue % len(theme.curves)]


@dataclass(frozen=True)
class Line:
    name: str
    curve: Curve
    hue: Hue = MAIN

    def value_at(self, time: int) -> float:
        """The nearest; NaN where there is none."""
        index = round(seconds(time - self.curve.start) / self.curve.step_s)
        return float(self.curve.values[index]) if 0 <= index < len(self.curve.values) else np.nan


@dataclass(frozen=True)
class ChartRow:
    """`weight` is its share of the height. Without `bounds`, its scale holds all of its values.

    In an overview, it has the `opinions` that its curves give, and the id of its `detail_panel`.
    """

    title: str
    tip: str
    lines: Sequence[Line]
    weight: float = 1.0
    bounds: tuple[float, float] | None = None
    logarithmic: bool = False
    filled: bool = True
    threshold: float | None = None
    opinions: Sequence[Opinion] = ()
    detail_panel: str = ""

    def scaled(self, values: Floats) -> Floats:
        """On a logarithmic scale, everything under one is drawn as one."""
        finite = np.where(np.isfinite(values), values, np.nan)
        return np.log10(np.maximum(finite, 1)) if self.logarithmic else finite

    @cached_property
    def pyramids(self) -> list[Pyramid]:
        curves = (line.curve for line in self.lines)
        return [build_pyramid(Segment(c.start, 1 / c.step_s, self.scaled(c.values))) for c in curves]

    @cached_property
    def limits(self) -> tuple[float, float]:
        """Of the scaled values over the whole record, so that panning changes no scale."""
        if self.bounds:
            return self.bounds
        values = np.concatenate([np.empty(0), *(pyramid.levels[0].low for pyramid in self.pyramids)])
        values = np.append(values[np.isfinite(values)], [0] if self.filled else [])
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
        return low, high if high > low else low + 1


@dataclass(frozen=True)
class Chart:
    """`opinions` are the method's own readings. With no rows, `summary` says why. `span` is what was analysed.

    `given_windows` names those of the `windows` that follow from the analyst's pick, not from the method's own.
    """

    rows: Sequence[ChartRow] = ()
    summary: str = ""
    opinions: Sequence[Opinion] = ()
    windows: Mapping[str, Span] = field(default_factory=dict)
    span: Span | None = None
    given_windows: Sequence[str] = ()

    def without(self, aids: frozenset[Aid]) -> "Chart":
        """The curves always stay."""
        chart = self
        if Aid.MARKS in aids:
            rows = [replace(row, opinions=()) for row in self.rows]
            chart = replace(chart, rows=rows, opinions=(), windows={n: self.windows[n] for n in self.given_windows})
        return replace(chart, summary="") if Aid.READOUTS in aids and self.rows else chart

    @property
    def picks(self) -> dict[str, int]:
        return {each.phase: each.time for each in self.opinions if each.time is not None}

    def columns(self) -> dict[str, Iterable[Cell]]:
        """One time column for all; a curve's cell is empty at a time for which it has no value."""
        lines = [line for row in self.rows for line in row.lines]
        if not lines or self.span is None:
            return {}
        zero = self.span.start
        microseconds = [np.round(line.curve.seconds_from(zero) * 1e6).astype(np.int64) for line in lines]
        every = np.unique(np.concatenate(microseconds))
        offsets_s = (every / 1e6).tolist()
        columns: dict[str, Iterable[Cell]] = {
            "time": (iso_time(zero + nanoseconds(offset_s)) for offset_s in offsets_s),
            "seconds": offsets_s,
        }
        for line, own in zip(lines, microseconds, strict=True):
            values = np.full(len(every), np.nan)
            values[np.searchsorted(every, own)] = line.curve.values
            columns[line.name] = values.tolist()
        return columns
