"""Residuals and travel times against distance."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QPainter, QTransform

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, on_scale, padded_range
from seisviewer.gui.views.common.points import Point, Shape
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.pick_descriptions import WARNING_SIGN, describe_pick
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km
from seisviewer.location.travel_times import travel_time
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import seconds
from seisviewer.pipeline.wording import signed

# Values within this of each other are as good as equal when the scale is chosen.
_LEAST_RANGE_S = 0.5


class _AgainstDistance(Panel):
    """A point a pick: circles are P and squares S, filled once accepted, red if probably wrong."""

    column = ""

    def __init__(self, state: WindowState, name: str, hint: str, y_label: str) -> None:
        super().__init__(state, name, hint)
        self.plot = Plot(state.view, f"{name} against distance", "Distance, km", y_label)
        self._y_label = y_label
        self.body.addWidget(self.plot, 1)
        self._event_id: str | None = None
        self._km_a_unit = 1.0
        self.watch_location()

    def value(self, pick: Pick) -> float | None:
        raise NotImplementedError

    def y_range(self, values: list[float]) -> tuple[float, float]:
        return padded_range(values)

    def paint_guide(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        session, rows = self.state.session, self._rows()
        self.plot.show_message("" if rows else "Needs a located event: picks, and station coordinates.")
        if rows and not self.state.view.dragging:
            picks, distances_km, values = zip(*rows, strict=True)
            in_degrees = min(distances_km) > FLAT_EARTH_KM
            self._km_a_unit = KM_PER_DEGREE if in_degrees else 1.0
            self.plot.set_labels("Distance, °" if in_degrees else "Distance, km", self._y_label)
            warned = [pick.id in session.assessment.warnings for pick in picks]
            x = padded_range([km / self._km_a_unit for km in distances_km], least=1)
            y = self.y_range(on_scale(values, warned, _LEAST_RANGE_S))
            self.plot.fit(x, y, anew=session.event_id != self._event_id)
            self._event_id = session.event_id
        self.plot.show_points([self._point(*row) for row in rows], self.paint_guide)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        rows = [(str(pick.station_id), pick.phase, km, value) for pick, km, value in self._rows()]
        return dict(zip(("station", "phase", "distance_km", self.column), zip(*rows, strict=True), strict=False))

    def _rows(self) -> list[tuple[Pick, float, float]]:
        assessment = self.state.session.assessment
        return [
            (pick, bearing.distance_km, value)
            for pick in assessment.picks
            if not pick.rejected
            and (bearing := assessment.bearings.get(pick.station_id))
            and (value := self.value(pick)) is not None
        ]

    def _point(self, pick: Pick, km: float, value: float) -> Point:
        session = self.state.session
        theme = self.state.view.theme
        colour = theme.faint if pick.unused else theme.phase_colour(pick.phase)
        warned, selected = pick.id in session.assessment.warnings, pick.id == session.pick_id and not in_figure()
        name = f"{pick.channel.station} {pick.phase}"
        return Point(
            km / self._km_a_unit,
            value,
            theme.alert if warned else colour,
            fill=colour if pick.status is Status.ACCEPTED else None,
            shape=Shape.SQUARE if pick.wave == "S" else Shape.CIRCLE,
            label=f"{WARNING_SIGN} {name}" if warned else name if selected else "",
            tip="" if self.state.view.dragging else describe_pick(pick, session.assessment),
            selected=selected,
            urgent=warned,
            choose=partial(session.select_pick, pick),
            off_scale_text=f"{signed(value, 1)} s" if warned else "",
        )


class ResidualPanel(_AgainstDistance):
    column = "residual_s"

    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Residuals", "○ P, □ S. Above zero is later than predicted.", "Residual, s")

    def value(self, pick: Pick) -> float | None:
        return self.state.session.assessment.residual_s(pick)

    def y_range(self, values: list[float]) -> tuple[float, float]:
        reach = max(1.25 * max(map(abs, values)), 0.05)
        return -reach, reach

    def paint_guide(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        y = to_pixels.map(QPointF(0, 0)).y()
        painter.setPen(pen(self.plot.theme.faint))
        painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))


class TravelTimePanel(_AgainstDistance):
    column = "travel_time_s"

    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Travel times", "○ P, □ S. Curves: the layered model's.", "Travel time, s")

    def value(self, pick: Pick) -> float | None:
        session = self.state.session
        if not (origin := session.assessment.origin) or pick.s_minus_p_only:
            return None
        correction = session.setup.stations.correction(pick.station_id)
        return seconds(pick.corrected_time - origin.time) + (
            correction.clock_correction_s(pick.time) if correction else 0
        )

    def paint_guide(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        session = self.state.session
        if (origin := session.assessment.origin) and self._km_a_unit == 1:
            nearest, farthest = np.clip(self.plot.viewRange()[0], 0, FLAT_EARTH_KM)
            km = np.linspace(nearest, farthest, 60)
            for wave in "PS":
                times = travel_time(session.setup.model, wave, km, assumed_depth_km(origin))
                painter.setPen(pen(tint(self.plot.theme.phase_colour(wave), 0.6)))
                painter.drawPolyline(to_pixels.map(polygon(km, times)))
