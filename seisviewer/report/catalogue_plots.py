"""A catalogue's map, depth section, magnitudes in time, and frequency–magnitude distribution."""

from dataclasses import replace
from datetime import UTC
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullFormatter

from seisviewer.location.local_grid import grid_centre
from seisviewer.location.map_projection import FLAT_KM, page_axes, projected_line, projection_for
from seisviewer.location.outlines import CREDIT
from seisviewer.location.section import SectionLine
from seisviewer.model.event import EventState
from seisviewer.model.mechanism import is_well_constrained
from seisviewer.model.motion import Floats
from seisviewer.model.times import SECOND, clock_time
from seisviewer.pipeline.reliability import kilometres
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.wording import azimuth_text, decimal_text
from seisviewer.report.base_map import BaseMap
from seisviewer.report.canvas import (
    ACCENT,
    ALERT,
    FAINT,
    LABEL_PT,
    MOST_VECTOR_SYMBOLS,
    RULE,
    TEXT,
    TRACE,
    WAVE_COLOURS,
    Canvas,
    Margins,
    label_points,
)
from seisviewer.report.document import Plot, sentences
from seisviewer.report.mechanisms import draw_ball
from seisviewer.review.catalogue.columns import Catalogue, Rows
from seisviewer.review.catalogue.plotted import magnitude_kinds, magnitude_sample, on_map, on_section, on_time_axis
from seisviewer.source.frequency_magnitude import FrequencyMagnitude, frequency_magnitude

_MAP_MM, _SECTION_MM, _SMALL_MM = 125.0, 62.0, 62.0
_CONFIRMED, _UNREVIEWED = WAVE_COLOURS["S"], WAVE_COLOURS["P"]
_SYMBOLS = "Blue, filled circles are confirmed events, and orange, hollow ones unreviewed"
# Of the smallest and the largest event's symbol, in points. In a crowd they shrink.
_DIAMETERS_PT, _CROWD = (3.5, 11.0), 500
# The magnitudes that these stand for are at least this far apart.
_LEAST_MAGNITUDE_RANGE = 2.0
_MOST_BALLS, _BALL_PT = 40, 6.0
# Stations are shown up to this many widths of the epicentres' area away from it, and at least this far.
_STATION_REACH, _LEAST_REACH_KM = 1.0, 20.0
# A map reaches at least this many typical errors from its middle, lest their scatter pass for structure.
_ERRORS_IN_REACH = 6
_MOST_ERROR_BARS = 150
_DAY_S = 86_400


def catalogue_map(catalogue: Catalogue, setup: Setup, line: SectionLine | None) -> Plot:
    rows, left_out = on_map(catalogue)
    if not rows.size:
        return Plot("Map", sentences("No map: no event has an epicentre", left_out))
    latitudes, longitudes = catalogue.latitude[rows], catalogue.longitude[rows]
    if line:
        latitudes, longitudes = np.hstack([(latitudes, longitudes), np.transpose([line.start, line.end])])
    centre_m, projection = grid_centre(setup.station_list), projection_for(latitudes, longitudes)
    near = BaseMap.holding(projection, latitudes, longitudes, centre_m)
    sites = {each.id.station: each.position for each in setup.station_list if each.position}
    reach_km = max(_STATION_REACH * max(np.ptp(near.east), np.ptp(near.north)), _LEAST_REACH_KM)
    middle = np.array([np.median(near.east), np.median(near.north)])
    framed = [at for at in sites.values() if np.hypot(*(near.projection.to_km(*at) - middle)) < reach_km]
    if framed and not near.is_worldwide:
        latitudes, longitudes = np.hstack([(latitudes, longitudes), np.transpose(framed)])
        ground = BaseMap.holding(projection, latitudes, longitudes, centre_m)
    else:
        ground = near
    if (errors_km := catalogue.horizontal_error_km[rows][catalogue.horizontal_error_km[rows] > 0]).size:
        ground = replace(ground, least_reach_km=min(_ERRORS_IN_REACH * float(np.median(errors_km)), FLAT_KM))
    balls = [
        row
        for row in rows[catalogue.has_mechanism[rows]]
        if is_well_constrained(catalogue.summaries[row].mechanism_quality)
    ]
    balls = sorted(balls, key=lambda row: -np.nan_to_num(catalogue.magnitude[row]))
    caption = sentences(
        _SYMBOLS,
        np.isnan(catalogue.magnitude[rows]).any() and "Those without a magnitude have the smallest size",
        sites and "Triangles are any stations in the frame",
        balls
        and "Beach balls are the mechanisms of quality A or B, and ungraded imported ones"
        + f", for the largest {_MOST_BALLS} of {len(balls):,} events" * (len(balls) > _MOST_BALLS),
        line and "A–A′ is the line of the depth section",
        left_out,
        "The axes are the local grid's x and y, in m" if centre_m else CREDIT,
    )

    def draw(canvas: Canvas) -> None:
        axes = ground.draw(canvas, key_above=True)
        east, north = ground.east[: rows.size], ground.north[: rows.size]
        _draw_events(axes, catalogue, rows, east, north)
        _draw_size_key(axes, catalogue, rows)
        radius_km = _BALL_PT * float(np.ptp(axes.get_xlim())) / axes.bbox.width
        for row in balls[:_MOST_BALLS][::-1]:
            at, is_confirmed = np.searchsorted(rows, row), catalogue.summaries[row].state is EventState.CONFIRMED
            colour = _CONFIRMED if is_confirmed else _UNREVIEWED
            plane, place = catalogue.summaries[row].mechanism, (catalogue.latitude[row], catalogue.longitude[row])
            # Away from the map's middle, north is not straight up.
            turn_deg = np.degrees(np.arctan2(*page_axes(ground.projection, *place)[:, 1]))
            draw_ball(axes, plane._replace(strike=plane.strike + turn_deg), (east[at], north[at]), radius_km, colour)
        if line:
            axes.plot(*projected_line(ground.projection, *line.path()), color=TEXT, linewidth=0.6, zorder=2.5)
            for name, end, shift in (("A", line.start, -6), ("A′", line.end, 6)):
                style: dict[str, Any] = {"weight": "bold", "ha": "center", "va": "center", "zorder": 7}
                x, y = map(float, ground.projection.to_km(*end))
                axes.annotate(name, (x, y), (shift, 0), textcoords="offset points", **style)
        if sites:
            x_km, y_km = ground.projection.to_km(*np.transpose(list(sites.values())))
            axes.scatter(x_km, y_km, 20, "white", marker="^", edgecolors=TRACE, linewidths=0.6, zorder=4)
            inside = (axes.viewLim.contains(x, y) for x, y in zip(x_km, y_km, strict=True))
            label_points(axes, compress(zip(x_km, y_km, sites, strict=True), inside))

    return Plot("Map", caption, draw, _MAP_MM)


def _diameters_pt(catalogue: Catalogue, magnitudes: Floats) -> Floats:
    known = catalogue.magnitude[np.isfinite(catalogue.magnitude)]
    low, high = (known.min(), max(known.max(), known.min() + _LEAST_MAGNITUDE_RANGE)) if known.size else (0, 1)
    smallest = _DIAMETERS_PT[0] * (0.35 if len(catalogue) > _CROWD else 1)
    return np.asarray(np.interp(np.nan_to_num(magnitudes, nan=low), (low, high), (smallest, _DIAMETERS_PT[1])))


def _draw_events(axes: Axes, catalogue: Catalogue, rows: Rows, x: Floats, y: Floats) -> None:
    areas, confirmed = (
        _diameters_pt(catalogue, catalogue.magnitude[rows]) ** 2,
        catalogue.in_state(EventState.CONFIRMED)[rows],
    )
    style: dict[str, Any] = {"linewidths": 0.5, "rasterized": rows.size > MOST_VECTOR_SYMBOLS, "zorder": 2}
    for chosen, edge, fill in ((~confirmed, _UNREVIEWED, "none"), (confirmed, _CONFIRMED, (_CONFIRMED, 0.5))):
        axes.scatter(x[chosen], y[chosen], areas[chosen], facecolors=fill, edgecolors=edge, **style)


def _draw_size_key(axes: Axes, catalogue: Catalogue, rows: Rows) -> None:
    known = catalogue.magnitude[rows][np.isfinite(catalogue.magnitude[rows])]
    if known.size:
        marks = np.unique(np.round([known.min(), (known.min() + known.max()) / 2, known.max()], 1))
        circles = [
            Line2D([], [], ls="", marker="o", ms=each, mfc="none", mec=FAINT)
            for each in _diameters_pt(catalogue, marks)
        ]
        names = [f"M {decimal_text(each, 1)}" for each in marks]
        above: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.2, "frameon": False}
        axes.legend(circles, names, ncols=3, fontsize=LABEL_PT, handletextpad=0.2, columnspacing=0.8, **above)


def depth_section(catalogue: Catalogue, line: SectionLine | None) -> Plot:
    title = "Depth section"
    if line is None:
        few = on_map(catalogue).rows.size < 2
        return Plot(title, f"None: {'it takes two located events' if few else 'the events are too far apart for one'}.")
    places = line.place(catalogue.latitude, catalogue.longitude)
    rows, left_out = on_section(catalogue, places)
    if not rows.size:
        return Plot(title, sentences("None: no event with a depth lies along the line", left_out))
    resolved, doubtful = rows[catalogue.depth_resolved[rows]], rows[~catalogue.depth_resolved[rows]]
    errors_km = np.nan_to_num(catalogue.depth_error_km[rows]) * (rows.size <= _MOST_ERROR_BARS)
    tops, bottoms = catalogue.depth_km[rows] - errors_km, catalogue.depth_km[rows] + errors_km

    def draw(canvas: Canvas) -> None:
        axes = canvas.axes(Margins(top=4))
        _draw_events(axes, catalogue, resolved, places.along_km[resolved], catalogue.depth_km[resolved])
        crosses = places.along_km[doubtful], catalogue.depth_km[doubtful]
        axes.scatter(*crosses, 9, FAINT, marker="x", linewidths=0.5, rasterized=rows.size > MOST_VECTOR_SYMBOLS)
        if errors_km.any():
            axes.vlines(places.along_km[rows], tops, bottoms, RULE, linewidth=0.4, zorder=1)
        true_km = line.length_km * axes.bbox.height / axes.bbox.width
        middle, range_km = (tops.min() + bottoms.max()) / 2, max(1.2 * (bottoms.max() - tops.min()), true_km)
        # Spare room goes below, rather than into the air.
        middle = max(middle, min(tops.min(), 0) + 0.45 * range_km)
        axes.set(
            xlim=(0, line.length_km),
            ylim=(middle + range_km / 2, middle - range_km / 2),
            xlabel="Distance from A, km",
            ylabel="Depth, km",
        )
        scale = "true scale" if range_km == true_km else f"vertical scale × {true_km / range_km:.2g}"
        for x, text, side in ((0, "A", "left"), (0.5, scale, "center"), (1, "A′", "right")):
            axes.text(x, 1.01, text, transform=axes.transAxes, ha=side, va="bottom")

    caption = sentences(
        f"Towards {azimuth_text(line.azimuth_deg)}, "
        f"with the events up to {kilometres(line.half_width_km)} to either side",
        errors_km.any() and "Bars are the errors in depth",
        doubtful.size and "A cross is a depth that is fixed, at its limit or unconstrained",
        left_out,
    )
    return Plot(title, caption, draw, _SECTION_MM)


def magnitude_in_time(catalogue: Catalogue) -> Plot:
    (rows, left_out), title = on_time_axis(catalogue), "Magnitude and count in time"
    if not rows.size:
        return Plot(title, sentences("None: no event has a time", left_out))
    sized = rows[np.isfinite(catalogue.magnitude[rows])]
    kinds = sorted(set(catalogue.magnitude_kinds[sized]))

    def draw(canvas: Canvas) -> None:
        axes, days = canvas.axes(Margins(right=11)), catalogue.time_s / _DAY_S
        _draw_events(axes, catalogue, sized, days[sized], catalogue.magnitude[sized])
        if sized.size:
            axes.set_ylabel(kinds[0] if len(kinds) == 1 else "Magnitude")
            axes.set_ylim(catalogue.magnitude[sized].min() - 0.3, catalogue.magnitude[sized].max() + 0.3)
        axes.tick_params(axis="y", left=bool(sized.size), labelleft=bool(sized.size))
        counts = axes.twinx()
        counts.step([days[rows[0]], *days[rows]], np.arange(rows.size + 1), where="post", color=TEXT, linewidth=0.8)
        counts.set(ylabel="Events so far (line)", ylim=(0, 1.05 * rows.size))
        counts.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        room = max(0.04 * np.ptp(days[rows]), 30 / _DAY_S)
        axes.set_xlim(days[rows[0]] - room, days[rows[-1]] + room)
        axes.xaxis.set_major_locator(locator := AutoDateLocator(UTC, minticks=2, maxticks=7))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, UTC, show_offset=False))
        axes.set_xlabel(f"UTC; the first is at {clock_time(round(catalogue.time_s[rows[0]]) * SECOND, 0, date=True)}")

    caption = sentences(
        len(kinds) > 1 and f"Each event's preferred magnitude: {', '.join(kinds)}",
        sized.size < rows.size and f"The line also counts {rows.size - sized.size:,} without a magnitude",
        left_out,
    )
    return Plot(title, caption, draw, _SMALL_MM)


def frequency_and_magnitude(catalogue: Catalogue) -> Plot:
    title = "Frequency–magnitude"
    if not (kinds := magnitude_kinds(catalogue)):
        return Plot(title, "None: no event has a magnitude.")
    sample = magnitude_sample(catalogue, kinds[0])
    if not (found := frequency_magnitude(sample.values)).counts.size:
        return Plot(title, sentences(found.caveat, sample.plotted.left_out))
    level, law = found.completeness, found.law
    unreviewed = np.count_nonzero(catalogue.in_state(EventState.UNREVIEWED)[sample.plotted.rows])
    caption = sentences(
        f"Squares count the events at or above each {sample.kind}, and bars those in each bin",
        level and f"Mc = {level.magnitude:z.1f} ({level.low:z.1f} to {level.high:z.1f})",
        law and f"Above it, b = {law.b:.2f} ± {law.b_error:.2f} (95%) and a = {law.a:z.2f}, from {law.events:,} events",
        found.caveat,
        sample.caveat,
        law and unreviewed and f"It includes {unreviewed:,} unreviewed",
        sample.plotted.left_out,
    )
    return Plot(title, caption, partial(_draw_distribution, found, sample.kind), _SMALL_MM)


def _draw_distribution(found: FrequencyMagnitude, kind: str, canvas: Canvas) -> None:
    axes, filled = canvas.axes(Margins(left=13)), found.counts > 0
    axes.set(yscale="log", ylim=(0.6, max(1.6 * found.cumulative[0], 12)), xlabel=kind, ylabel="Events")
    axes.set_xlim(found.magnitudes[0] - 0.3, found.magnitudes[-1] + 0.3)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.bar(found.magnitudes[filled], found.counts[filled], 0.8 * found.bin_width, color=FAINT, alpha=0.35)
    axes.plot(found.magnitudes[filled], found.cumulative[filled], "s", color=TRACE, markersize=2.2)
    if level := found.completeness:
        axes.axvspan(level.low, level.high, color=ACCENT, alpha=0.1, linewidth=0)
        axes.axvline(level.magnitude, color=ACCENT, linestyle="dashed")
        axes.text(level.magnitude, 0.98, " Mc", transform=axes.get_xaxis_transform(), color=ACCENT, va="top")
        if found.law:
            ends = [level.magnitude, found.magnitudes[-1]]
            axes.plot(ends, found.law.cumulative(ends), color=ALERT)
