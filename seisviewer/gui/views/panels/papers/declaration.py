"""Why detection declared the current event: coincident triggers, or onsets that fit one origin."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter, QTransform

from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.formats.report import counted
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.state.display import Band
from seisviewer.gui.state.strips.pyramid import Pyramid, build_pyramid
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.panels.papers.drawing import paint_line
from seisviewer.gui.views.panels.papers.figure_panel import FigurePanel, Order
from seisviewer.gui.views.panels.papers.stack import StackLane, StackPlot, TimeMark
from seisviewer.model.codes import StationId
from seisviewer.model.declaration import Coincidence, Declaration, TravelTimeSupport
from seisviewer.model.progress import Progress
from seisviewer.model.times import clock_time, iso_time
from seisviewer.pipeline.wording import signed
from seisviewer.review.figures.declaration import (
    VERTICAL_LOW_HZ,
    StationRows,
    running_score,
    supporting_verticals,
    trigger_ratios,
)

# A row of STA/LTA is cut off at this many times the threshold, so that the crossing stays visible.
_HEADROOM = 2.0
_NOT_DETECTED = (
    "Needs an event that Detect found. This one has no record of a declaration: it was imported, made by hand, "
    "picked as one record, or detected by an earlier release."
)


@dataclass(frozen=True, slots=True, eq=False)
class _Declared:
    declaration: Declaration
    rows: StationRows
    pyramids: dict[StationId, list[Pyramid]]


def _declared(data: ContinuousData, declaration: Declaration, progress: Progress) -> _Declared:
    if declaration.coincidence:
        rows = trigger_ratios(data, declaration.coincidence, progress)
    else:
        assert declaration.travel_time
        rows = supporting_verticals(data, declaration.travel_time, progress)
    return _Declared(declaration, rows, {id_: list(map(build_pyramid, own)) for id_, own in rows.curves.items()})


class DeclarationPanel(FigurePanel[_Declared]):
    def __init__(self, state: WindowState) -> None:
        super().__init__(
            state, "Triggers", "As the detector saw it; later edits are not shown. A row selects its station."
        )
        self.stack = StackPlot(state.view, "Each station at the declaration")
        self.stack.find_unlisted = self._row_at
        self.scores = Plot(state.view, "Score, station by station", "Stations, nearest first", "Running score")
        self.add_plot(self.stack, 7)
        self.add_plot(self.scores, 3)

    def order(self) -> Order[_Declared] | str:
        session = self.state.session
        if session.committed is None:
            return "Needs an event. Detect finds them in continuous data."
        if (declaration := session.committed.declaration) is None:
            return _NOT_DETECTED
        waveforms, stations = session.waveforms, session.setup.stations
        return Order(
            declaration,
            (waveforms, session.setup.id),
            lambda progress: _declared(ContinuousData(waveforms, stations), declaration, progress),
        )

    def present(self, figure: _Declared) -> None:
        declaration = figure.declaration
        if declaration.coincidence:
            self.scores.hide()
            self._present_triggers(figure, declaration.coincidence)
        elif declaration.travel_time:
            self._present_support(figure, declaration.travel_time)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        declaration = self.figure.declaration if self.figure else Declaration()
        if support := declaration.travel_time:
            rows = [
                (str(station), *("" if time is None else iso_time(time) for time in times), gain, round(total, 3))
                for (station, *times, gain), total in zip(
                    support.stations, running_score(support).tolist(), strict=True
                )
            ]
            names = ("station", "p_due", "s_due", "p_onset", "s_onset", "gain", "running_score")
            return dict(zip(names, zip(*rows, strict=True), strict=True))
        if self.figure is None or declaration.coincidence is None:
            return {}
        triggers = set(declaration.coincidence.triggers)
        samples = [
            (station, segment.time_of(index), value)
            for station, segments in self.figure.rows.curves.items()
            for segment in segments
            for index, value in enumerate(segment.samples.tolist())
        ]
        # A trigger's time and its sample's may be rounded to neighbouring nanoseconds.
        marked = {(station, iso_time(time)) for time, station in triggers}
        return {
            "station": (str(station) for station, _, _ in samples),
            "time": (iso_time(time) for _, time, _ in samples),
            "sta_lta": (value for _, _, value in samples),
            "trigger": (int((station, iso_time(time)) in marked) for station, time, _ in samples),
        }

    def _traces(self, figure: _Declared, station: StationId) -> list[tuple[Pyramid, QColor]]:
        theme = self.stack.theme
        colour = QColor(theme.text if station == self.state.session.station and not in_figure() else theme.faint)
        return [(pyramid, colour) for pyramid in figure.pyramids[station]]

    def _present_triggers(self, figure: _Declared, declared: Coincidence) -> None:
        low_hz, high_hz, short_s, long_s, threshold = declared.settings
        lanes = [
            StackLane(
                station.station,
                self._traces(figure, station),
                (0, _HEADROOM * threshold),
                threshold,
                [TimeMark(time, self.stack.theme.alert) for time, at in declared.triggers if at == station],
                declared.window,
            )
            for station in figure.rows.curves
        ]
        self.stack.set_labels(
            f"s after the first trigger, {clock_time(declared.window.start)}",
            f"STA/LTA, 0 to {_HEADROOM * threshold:g}",
        )
        self.stack.show_lanes(lanes, declared.window.start, figure.rows.span)
        band = (
            str(Band(low_hz or None, high_hz or None)).lower().replace("hz", "Hz")
            if low_hz or high_hz
            else "unfiltered"
        )
        self.caption.setText(
            f"{counted(len({trigger.station for trigger in declared.triggers}), 'station')} rose through "
            f"{threshold:g} in the shaded {declared.window.duration_s:g} s ({declared.stations_needed} needed); then "
            f"{declared.on_line} had P and S in the Wadati band ({declared.on_line_needed} needed). The red triggers "
            f"are stored. The curves are recomputed with the settings that declared it (Allen's function, {band}, "
            f"{short_s:g} s over {long_s:g} s)"
            + (
                "."
                if figure.rows.reproduced
                else ", but they give other triggers, so the data or station orientations have changed."
            )
        )

    def _present_support(self, figure: _Declared, support: TravelTimeSupport) -> None:
        theme, session, totals = self.stack.theme, self.state.session, running_score(support).tolist()
        lanes, points = [], []
        for number, (station, p_due, s_due, p_onset, s_onset, gain) in enumerate(support.stations):
            onsets = [
                TimeMark(time, colour) for time, colour in ((p_onset, theme.p), (s_onset, theme.s)) if time is not None
            ]
            marks = [TimeMark(p_due, theme.p, dotted=True), TimeMark(s_due, theme.s, dotted=True), *onsets]
            lanes.append(StackLane(station.station, self._traces(figure, station), marks=marks))
            point = Point(
                number + 1,
                totals[number],
                theme.accent,
                theme.accent if onsets else None,
                tip=f"{station} adds {signed(gain, 1)}",
                selected=station == session.station,
                choose=partial(self._select, station),
            )
            points.append(point)
        zero = min(each.p_due for each in support.stations)
        self.stack.set_labels(f"s after the first P was due, {clock_time(zero)}", "")
        self.stack.show_lanes(lanes, zero, figure.rows.span)
        self.scores.fit((0, len(totals) + 1), padded_range([0, support.score_needed, *totals]))
        self.scores.show_points(points, partial(self._paint_scores, support))
        self.caption.setText(
            f"Declared by travel time, not by STA/LTA: the onsets that {support.method} found (solid) fit "
            f"the P and S due from one origin (dotted) with a score of {support.score:.1f}, where "
            f"{support.score_needed:g} was needed (dashed). All that is stored; the verticals, above "
            f"{VERTICAL_LOW_HZ:g} Hz, are only for the eye."
        )

    def _paint_scores(self, support: TravelTimeSupport, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        theme, totals = self.scores.theme, np.append(0, running_score(support))
        paint_line(painter, to_pixels, self.scores.viewRange()[0], [support.score_needed] * 2, theme.alert, dashed=True)
        paint_line(painter, to_pixels, np.arange(len(totals)), totals, theme.accent)

    def _row_at(self, x: float, y: float) -> Point | None:
        stations = list(self.figure.rows.curves) if self.figure else []
        if not 0 <= y < len(stations):
            return None
        return Point(x, y, "", tip=str(stations[int(y)]), choose=partial(self._select, stations[int(y)]))

    def _select(self, station: StationId) -> None:
        if station in self.state.session.rows:
            self.state.session.select_station(station)
