"""Scaling and drawing a set of traces, each in its own rectangle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.figure_mode import in_figure, pixel_ratio
from seisviewer.gui.state.strips.strip import Strip
from seisviewer.gui.views.traces.drawing import draw_columns, draw_line
from seisviewer.model.times import Span

# At a gain of one, the largest swing fills this share of half its rectangle.
_FILL = 0.94
# Smooth lines look better than columns, and up to this many points in a view they cost no more.
_MOST_LINE_POINTS = 5000


@dataclass(frozen=True, slots=True)
class Trace:
    strip: Strip
    span: Span
    area: QRectF
    colour: QColor


def paint_traces(painter: QPainter, traces: Sequence[Trace], *, gain: float, common_scale: bool) -> list[float]:
    """All areas have one width. Returns each trace's largest swing in sight, NaN for a trace with nothing there."""
    if not traces:
        return []
    width = max(round(traces[0].area.width() * pixel_ratio(painter)), 2)
    columns = np.array([trace.strip.columns(trace.span, width) for trace in traces])
    low, high = columns[:, 0], columns[:, 1]
    filled = np.isfinite(low)
    middle = np.sum(low + high, axis=1, where=filled, dtype=np.float64) / np.maximum(2 * filled.sum(axis=1), 1)
    centre = middle.astype(np.float32)[:, None]
    swing = np.fmax.reduce(np.fmax(high - centre, centre - low), axis=1)
    reach = swing.copy()
    if common_scale:
        units = np.array([trace.strip.unit for trace in traces])
        for unit in set(units):
            reach[units == unit] = np.fmax.reduce(swing[units == unit])
    reach = np.where(reach > 0, reach, np.float32(1))[:, None]
    scale = np.float32(0.5 * _FILL * gain)
    tops, bottoms = 0.5 - (high - centre) / reach * scale, 0.5 - (low - centre) / reach * scale

    points = [trace.span.duration_s * max((p.rate for p in trace.strip.pyramids), default=0) for trace in traces]
    for row, trace in enumerate(traces):
        as_line = points[row] < width and (in_figure() or sum(points) <= _MOST_LINE_POINTS)
        if as_line and not trace.strip.resolution:
            for pyramid in trace.strip.pyramids:
                if samples := pyramid.samples_in(trace.span):
                    y = 0.5 - (samples[1] - centre[row]) / reach[row] * scale
                    draw_line(painter, trace.area, samples[0] / trace.span.duration_s, y, trace.colour, dots=True)
        else:
            draw_columns(painter, trace.area, tops[row], bottoms[row], trace.colour)
    return [float(value) for value in swing]
