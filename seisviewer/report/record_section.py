"""An event's record section: one vertical trace a station, with its picks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from seisviewer.dsp.bands import LOCAL_BAND, TELESEISMIC_BAND, TELESEISMIC_KM, Band
from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.ground_motion import component_axis
from seisviewer.formats.report import counted
from seisviewer.location.predicted import predicted_arrivals, with_branch_names
from seisviewer.model.codes import ChannelId, StationId, first_channel
from seisviewer.model.errors import SeisViewerError, cause_of
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick, Status
from seisviewer.model.record import Segment
from seisviewer.model.times import Span, clock_time, seconds
from seisviewer.report.canvas import ACCENT, FAINT, GRID, LABEL_PT, OTHER_PHASE, TRACE, WAVE_COLOURS, Canvas, Margins
from seisviewer.report.document import Plot, sentences
from seisviewer.report.reported_event import ReportedEvent

_TITLE = "Record section"
# As many as a page holds.
_MOST_ROWS = 40
_ROW_MM, _USUAL_MM = (5.0, 22.0), 95.0
_MARGINS = Margins(left=30, right=11)
_COLUMNS = 600
# Room before the first arrival and after the last, as shares of the time between them, and at least in seconds.
_ROOM, _LEAST_ROOM_S = (0.15, 0.35), 0.5
_SETTLING_PERIODS = 6
# Of a row's height, from its middle.
_SWING, _MARKER, _TICK = 0.46, 0.45, 0.3


@dataclass
class _Row:
    """A curve is seconds from the section's zero, and values from −1 to 1."""

    channel: ChannelId
    distance: str
    picks: Sequence[Pick]
    weightless: set[str]
    predicted: Sequence[tuple[str, int]]
    curves: list[tuple[Floats, Floats]] = field(default_factory=list)
    problem: str = ""


def record_section(reported: ReportedEvent, band: Band | None) -> Plot:
    """Without a `band`, one that suits the event's distance."""
    event, assessment = reported.event, reported.assessment
    if not reported.recorded or reported.span is None:
        why = "No waveforms cover this event." if reported.waveforms.extents else "There are no waveforms to draw."
        return Plot(_TITLE, why)
    recorded = [station for station in reported.stations if station in reported.recorded]
    picked_first = sorted(recorded, key=lambda station: station not in assessment.picks_by_station)
    rows = [_row(reported, station, reported.span) for station in recorded if station in picked_first[:_MOST_ROWS]]
    span = _span(rows, reported.span, reported.coverage.around(reported.span) or reported.span)
    nearest_km = min(
        (assessment.bearings[id_].distance_km for id_ in recorded if id_ in assessment.bearings), default=0
    )
    band = band or (TELESEISMIC_BAND if nearest_km > TELESEISMIC_KM else LOCAL_BAND)
    zero = event.origin.time if event.origin else span.start - span.start % 10**9
    for row in rows:
        _read(row, reported, span, band, zero)
    unrecorded = len(assessment.picks_by_station.keys() - reported.recorded)
    caption = sentences(
        f"Vertical components where there are any, each on its own scale. Filter: {band}",
        event.picks and "Accepted picks are solid, automatic ones dashed, and those of weight 0 grey",
        any(pick.rejected for pick in event.picks) and "Rejected picks are left out",
        any(row.predicted for row in rows) and "Green ticks are the predicted arrivals",
        len(rows) < len(recorded) and f"It shows {len(rows)} of the {len(recorded)} stations: the nearest with picks",
        unrecorded and f"There are picks but no waveforms for {counted(unrecorded, 'more station')}",
    )
    name = "the origin time" if event.origin else f"{clock_time(zero, 0)} UTC"
    row_mm = float(np.clip(_USUAL_MM / len(rows), *_ROW_MM))
    height_mm = len(rows) * row_mm + _MARGINS.bottom + _MARGINS.top
    return Plot(_TITLE, caption, partial(_draw, rows, span, zero, name), height_mm)


def _row(reported: ReportedEvent, station: StationId, span: Span) -> _Row:
    """Of the sensor that has the most picks."""
    assessment, setup, origin = reported.assessment, reported.setup, reported.event.origin
    picks = [pick for pick in assessment.picks_by_station.get(station, ()) if not pick.rejected]
    sensors = reported.coverage.sensors(station, span, setup.stations.find(station, span.start))
    channel = first_channel(max(sensors, key=lambda sensor: sum(pick.channel in sensor for pick in picks)))
    place = assessment.places.get(station)
    predicted = with_branch_names(predicted_arrivals(origin, place, setup.model)) if origin and place else []
    weightless = {pick.id for pick in picks if assessment.weight(pick) == 0}
    return _Row(channel, reported.distance_text(station), picks, weightless, predicted)


def _span(rows: Sequence[_Row], own: Span, recording: Span) -> Span:
    picked = [pick.time for row in rows for pick in row.picks]
    firsts = (
        next((time for phase, time in row.predicted if phase.startswith(wave)), None) for row in rows for wave in "PS"
    )
    times = [time for time in (*picked, *filter(None, firsts)) if recording.holds(time)]
    if len(set(times)) < 2:
        return own.within(recording)
    spread_s = seconds(max(times) - min(times))
    return (
        Span(min(times), max(times))
        .padded(*(max(share * spread_s, _LEAST_ROOM_S) for share in _ROOM))
        .within(recording)
    )


def _read(row: _Row, reported: ReportedEvent, span: Span, band: Band, zero: int) -> None:
    lead_s = _SETTLING_PERIODS / (band.low_hz or band.high_hz or 1)
    station = reported.setup.stations.find(row.channel.station_id, span.start)
    direction = component_axis(row.channel, station, span.start)
    sign = -1 if direction is not None and direction[0] < 0 else 1
    try:
        segments = reported.waveforms.read(row.channel, span.padded(lead_s, lead_s)).segments
        filtered = (
            Segment(each.start, each.rate, band_filter(each.samples, each.rate, *band[:2], zero_phase=band.zero_phase))
            for each in segments
        )
        curves = [_curve(cut, span, zero) for each in filtered if len((cut := each.cut(span)).samples)]
    except SeisViewerError as error:
        row.problem = cause_of(error)
        return
    if not curves:
        row.problem = "no samples at this time"
        return
    middle = np.median(np.concatenate([values for _, values in curves]))
    swing = max(np.abs(values - middle).max() for _, values in curves) or 1
    row.curves = [(times, sign * (values - middle) / swing) for times, values in curves]


def _curve(segment: Segment, span: Span, zero: int) -> tuple[Floats, Floats]:
    """Of many samples, the lowest and the highest in each column, at their own times."""
    samples, step = segment.samples, int(span.duration_s * segment.rate / _COLUMNS)
    kept = np.arange(len(samples))
    if step > 2:
        columns = np.pad(samples, (0, -len(samples) % step), "edge").reshape(-1, step)
        starts = np.arange(len(columns)) * step
        kept = np.unique(np.concatenate([starts + columns.argmin(axis=1), starts + columns.argmax(axis=1)]))
    return seconds(segment.start - zero) + kept / segment.rate, samples[kept]


def _draw(rows: Sequence[_Row], span: Span, zero: int, zero_name: str, canvas: Canvas) -> None:
    axes = canvas.axes(_MARGINS)
    start_s, end_s = (seconds(time - zero) for time in span)
    axes.set(xlim=(start_s, end_s), ylim=(len(rows) - 0.5, -0.5), yticks=[], xlabel=f"Seconds after {zero_name}")
    axes.grid(axis="x", color=GRID, linewidth=0.4)
    axes.set_axisbelow(True)
    beside: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center_baseline", "size": LABEL_PT}
    for number, row in enumerate(rows):
        axes.text(-0.008, number, f"{row.channel.station_id} {row.channel.channel}", ha="right", **beside)
        axes.text(1.008, number, row.distance, color=FAINT, **beside)
        if row.problem:
            axes.text(0.99, number, row.problem, color=FAINT, ha="right", clip_on=True, **beside)
        for times, values in row.curves:
            axes.plot(times, number - _SWING * values, color=TRACE, linewidth=0.3)
        for pick in (pick for pick in row.picks if span.holds(pick.time)):
            _draw_pick(axes, pick, seconds(pick.time - zero), number, is_weightless=pick.id in row.weightless)
    ticks = [(seconds(time - zero), number) for number, row in enumerate(rows) for _, time in row.predicted]
    axes.vlines(
        [x for x, _ in ticks], [y + _TICK for _, y in ticks], [y + 0.5 for _, y in ticks], ACCENT, linewidth=0.9
    )
    for phase, x in _named_ticks(rows[-1], span, zero, (end_s - start_s) / axes.bbox.width):
        axes.annotate(phase, (x, len(rows) - 0.5), (1.5, 1.5), textcoords="offset points", color=ACCENT, size=LABEL_PT)


def _named_ticks(row: _Row, span: Span, zero: int, seconds_a_point: float) -> Iterator[tuple[str, float]]:
    """Where there are more than P and S, those that have room for a name."""
    free_from = -np.inf
    for phase, time in row.predicted if len(row.predicted) > 2 else ():
        if span.holds(time) and (x := seconds(time - zero)) >= free_from:
            yield phase, x
            free_from = x + seconds_a_point * LABEL_PT * (0.7 * len(phase) + 0.5)


def _draw_pick(axes: Axes, pick: Pick, x: float, y: int, *, is_weightless: bool) -> None:
    colour = FAINT if is_weightless else WAVE_COLOURS.get(pick.wave, OTHER_PHASE)
    style = (0, (2.5, 1.2)) if pick.status is Status.AUTOMATIC else "solid"
    axes.plot([x, x], [y - _MARKER, y + _MARKER], color=colour, linestyle=style, linewidth=0.8, solid_capstyle="butt")
    label: dict[str, Any] = {"color": colour, "size": LABEL_PT, "weight": "bold", "ha": "right", "va": "top"}
    axes.annotate(pick.phase, (x, y - _MARKER), (-1.5, 0), textcoords="offset points", **label)
