"""The map. It needs no network: stations and epicentres on coastlines, or for a teleseism on a globe."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache, partial
from itertools import compress
from statistics import fmean
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer
from PyQt6.QtGui import QAction, QPainter, QPolygonF, QTransform

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.state.map_mechanisms import MapMechanisms
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.cached_layer import CachedLayer
from seisviewer.gui.views.common.key import Key, Sample
from seisviewer.gui.views.common.plot import Plot, padded_range
from seisviewer.gui.views.common.points import Point, Shape
from seisviewer.gui.views.descriptions import origin_text
from seisviewer.gui.views.panels.base_map import BaseMap
from seisviewer.gui.views.panels.map_drawing import paint_lines, residual_colour, residual_key, scale_bar
from seisviewer.gui.views.panels.map_origins import OtherOrigins
from seisviewer.gui.views.panels.map_source import ball_offset, paint_ellipse, paint_mechanism
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.traces.drawing import polygon
from seisviewer.location.geodesy import Projection
from seisviewer.location.map_projection import (
    FLAT_KM,
    MapProjection,
    great_circle,
    page_axes,
    projected_line,
    rim_km,
    teleseism_projection,
)
from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import EventState, Origin, RivalHypocentre
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.motion import Floats
from seisviewer.model.progress import Progress
from seisviewer.model.record import read_record
from seisviewer.model.times import Span
from seisviewer.picking.direction import p_direction
from seisviewer.picking.method import Preset
from seisviewer.pipeline.wording import decimal_text, distance_text, joined, signed
from seisviewer.review.summary import Summary

_RESIDUAL_REACHES_S = (0.05, 0.1, 0.2, 0.5, 1, 2, 5)
_RAY_PX = 20
_LOCAL_KM = 150.0
_MAX_LARGE_DOTS = 500
_MAX_PATHS = 60
# The beach ball is solved once edits have rested this long, so that it slows none of them.
_REST_MS = 600
_station_axes = lru_cache(maxsize=1024)(page_axes)


class _Others(NamedTuple):
    """The review's other events. There may be thousands, so they are drawn in one call and not as points."""

    projection: MapProjection
    events: list[Summary]
    east: Floats
    north: Floats
    dots: QPolygonF


class MapPanel(Panel):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Map", "Colour is residual; ticks are P back azimuths.")
        self.plot = Plot(state.view, "Map")
        self.plot.setAspectLocked(True)
        self.plot.hideAxis("left")
        self.plot.hideAxis("bottom")
        self.body.addWidget(self.plot, 1)
        self.key = Key(state.view, "Map")
        self.body.addWidget(self.key)
        self.base = BaseMap(state, "the map")
        self._ground = CachedLayer(self._paint_ground)
        self.menu.addSeparator()
        self.stations_only = QAction("Fit the stations only", self.menu)
        self.stations_only.setCheckable(True)
        self.menu.addAction(self.stations_only)
        self.menu.addAction("Zoom to the epicentre", self._zoom_to_epicentre)
        self._origins = OtherOrigins(self, self.plot)
        self._projection: MapProjection = Projection(0, 0)
        self._is_global = False
        # How the map lies at the epicentre, the great circles from there, and the way from there to the beach ball.
        self._axes = np.eye(2)
        self.paths: list[tuple[Floats, Floats]] = []
        self.ball_offset = QPointF(20, -20)
        self._positions: dict[StationId, tuple[float, float]] = {}
        self._sites: dict[StationId, tuple[float, float]] = {}
        self._others: _Others | None = None
        self.plot.find_unlisted = self._other_event_near
        self._reach_s = 0.1
        self._event_id: str | None = None
        # By station: the P time it was measured at, and the back azimuth if there is one.
        self.back_azimuths: dict[StationId, tuple[int, float | None]] = {}
        self._mechanisms = MapMechanisms(state.session, state.jobs, "the map")
        self._mechanisms.found.connect(self.plot.viewport().update)
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._solve_mechanism)
        self.watch_location()
        state.session.others_changed.connect(self._forget_others)
        self.watch(self.stations_only.toggled)
        for cause in (self.base.fetched, state.view.theme_changed, state.session.setup_changed):
            cause.connect(self._repaint_ground)
        self.plot.getViewBox().sigTransformChanged.connect(self._show_key)

    @property
    def mechanism(self) -> Mechanism | None:
        """None from an edit until it has been solved again."""
        session = self.state.session
        summary = session.review.summaries.get(session.event_id or "")
        return self._mechanisms.of(summary) if summary and session.shown is session.committed else None

    def refresh(self) -> None:
        session = self.state.session
        places, origin = session.assessment.places, session.assessment.origin
        self.plot.show_message("" if places else "Needs station coordinates. Drop StationXML or a CSV on the window.")
        if not places:
            self._show_key()
            return
        if not self.state.view.dragging:
            self._lay_out()
            self._show_key()
            self._measure_back_azimuths()
            self._rest.start(_REST_MS)
        points = [self._station_point(station) for station in self._sites]
        points += self._origins.points(self._projection)
        if origin and (epicentre := self._epicentre(origin)):
            alert = self.plot.theme.alert
            for rival, place in self._rivals(origin):
                depth = decimal_text(rival.depth_km, 0)
                tip = f"The picks also fit a source here, {depth} km deep, with RMS {rival.rms_s:.2f} s"
                points.append(Point(*place, alert, None, Shape.STAR, tip=tip))
            points.append(Point(*epicentre, alert, alert, Shape.STAR, tip=origin_text(origin)))
        self.plot.show_points(points, self._paint_under)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        rows = [
            (
                str(id_),
                place.latitude,
                place.longitude,
                self._residual_s(id_),
                self.back_azimuths.get(id_, (0, None))[1],
            )
            for id_, place in self.state.session.assessment.places.items()
        ]
        names = ("station", "latitude", "longitude", "mean_residual_s", "p_back_azimuth_deg")
        return dict(zip(names, zip(*rows, strict=True), strict=False))

    def _epicentre(self, origin: Origin) -> tuple[float, float] | None:
        if origin.epicentre is None:
            return None
        east, north = self._projection.to_km(*origin.epicentre)
        return (float(east), float(north)) if math.isfinite(east) else None

    def _rivals(self, origin: Origin) -> list[tuple[RivalHypocentre, tuple[float, float]]]:
        places = (self._projection.to_km(rival.latitude, rival.longitude) for rival in origin.rivals)
        return [
            (rival, (float(x), float(y)))
            for rival, (x, y) in zip(origin.rivals, places, strict=True)
            if math.isfinite(x)
        ]

    def _lay_out(self) -> None:
        """What holds still during a drag."""
        session = self.state.session
        places, origin = session.assessment.places, session.assessment.origin
        self._positions = {station: place.position or (0, 0) for station, place in places.items()}
        reprojected = self._project(origin.epicentre if origin else None)
        latitudes, longitudes = zip(*self._positions.values(), strict=True)
        east, north = (column.tolist() for column in self._projection.to_km(latitudes, longitudes))
        self._sites = dict(zip(places, zip(east, north, strict=True), strict=True))
        if origin and (epicentre := self._epicentre(origin)):
            for x, y in (epicentre, *(place for _, place in self._rivals(origin))):
                east, north = [*east, x], [*north, y]
        for other in self._origins.points(self._projection):
            east, north = [*east, other.x], [*north, other.y]
        if self.stations_only.isChecked():
            east, north = east[: len(places)], north[: len(places)]
        anew = session.event_id != self._event_id
        whole = (-1.03 * rim_km(self._projection), 1.03 * rim_km(self._projection))
        ranges = (whole, whole) if self._is_global else (padded_range(km, 0.14, 0.2) for km in (east, north))
        self.plot.fit(*ranges, anew=anew or reprojected)
        if anew:
            self._event_id, self.back_azimuths = session.event_id, {}

        sizes = sorted(abs(residual) for station in places if (residual := self._residual_s(station)) is not None)
        typical = sizes[len(sizes) * 4 // 5] if sizes else 0
        self._reach_s = next((reach for reach in _RESIDUAL_REACHES_S if reach >= typical), _RESIDUAL_REACHES_S[-1])

    def _project(self, epicentre: tuple[float, float] | None) -> bool:
        """Whether the map has changed between flat and global."""
        bearings, was_global, before = self.state.session.assessment.bearings, self._is_global, self._projection
        # In one order, so that the same stations give the very same projection.
        sites = sorted(self._positions.values())
        is_far = any(bearing.distance_km > FLAT_KM for bearing in bearings.values())
        self._is_global = is_far and not self.stations_only.isChecked()
        if epicentre and self._is_global:
            self._projection = teleseism_projection(epicentre, *zip(*sites, strict=True))
            ends = sites[:: math.ceil(len(sites) / _MAX_PATHS)]
            self.paths = [projected_line(self._projection, *great_circle(epicentre, site)) for site in ends]
        else:
            self._projection, self.paths = Projection.around(*zip(*sites, strict=True)), []
        if epicentre:
            self._axes = page_axes(self._projection, *epicentre)
        if self._projection != before:
            self._ground.forget()
        return self._is_global != was_global

    def _forget_others(self) -> None:
        self._others = None
        self.schedule()

    def _other_events(self) -> _Others:
        if self._others is None or self._others.projection != self._projection:
            session, shown = self.state.session, self.state.session.event_id
            located = [s for s in session.review.summaries.values() if s.latitude is not None and s.id != shown]
            located = [s for s in located if s.state is not EventState.FALSE and not session.review.is_outdated(s)]
            places = np.array([(s.latitude, s.longitude) for s in located], dtype=np.float64).reshape(-1, 2)
            east, north = self._projection.to_km(places[:, 0], places[:, 1])
            facing = np.isfinite(east)
            located, east, north = list(compress(located, facing)), east[facing], north[facing]
            self._others = _Others(self._projection, located, east, north, polygon(east, north))
        return self._others

    def _other_event_near(self, x: float, y: float) -> Point | None:
        others = self._other_events()
        if not others.events:
            return None
        nearest = int(np.argmin(np.hypot(others.east - x, others.north - y)))
        event = others.events[nearest]
        show = partial(self.state.session.show_event, event.id)
        return Point(float(others.east[nearest]), float(others.north[nearest]), "", tip=event.name, choose=show)

    def _residual_s(self, station: StationId) -> float | None:
        session = self.state.session
        residuals = [session.assessment.residual_s(pick) for pick in session.picks_at(station) if pick.used]
        known = [residual for residual in residuals if residual is not None]
        return fmean(known) if known else None

    def _station_point(self, station: StationId) -> Point:
        session, theme = self.state.session, self.plot.theme
        residual, bearing = self._residual_s(station), session.assessment.bearings.get(station)
        picks = session.picks_at(station)
        flagged = [pick for pick in picks if pick.id in session.assessment.warnings]
        pick = next(iter(flagged or picks), None)
        return Point(
            *self._sites[station],
            theme.alert if flagged else theme.trace if picks else theme.faint,
            fill=None if residual is None else residual_colour(residual, self._reach_s, theme),
            shape=Shape.TRIANGLE,
            label=station.station,
            tip=joined(
                str(station),
                bearing and distance_text(bearing.distance_km),
                None if residual is None else f"mean residual {signed(residual)} s",
            ),
            selected=station == session.station,
            urgent=bool(flagged),
            choose=partial(session.select_pick, pick) if pick else partial(session.select_station, station),
        )

    def _show_key(self) -> None:
        assessment = self.state.session.assessment
        away = [bearing.distance_km for bearing in assessment.bearings.values()] if self._is_global else []
        reach = " to ".join(dict.fromkeys(map(distance_text, (min(away), max(away))))) if away else ""
        entries = (
            scale_bar(self.plot, self._projection) or ([Sample(f"{reach} away")] if reach else []),
            residual_key(self._reach_s, self.plot.theme) if assessment.arrivals else [],
        )
        self.key.show_entries(entries if assessment.places else ())

    def _solve_mechanism(self) -> None:
        summary = self.state.session.review.summaries.get(self.state.session.event_id or "")
        if summary and self.in_sight and not self.state.view.dragging:
            self._mechanisms.want([summary])

    def _repaint_ground(self) -> None:
        self._ground.forget()
        self.plot.viewport().update()

    def _paint_ground(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        self.base.paint(painter, to_pixels, area, self._projection, self._sites.values())

    def _paint_under(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        theme, event = self.plot.theme, self.state.session.shown
        self._ground.paint(painter, to_pixels, area)
        self.plot.keep_clear(*self.base.label_boxes)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        dots = to_pixels.map(self._other_events().dots)
        # Thousands are drawn in time only with a hairline pen, and merge into a cloud anyway.
        dot = pen(theme.faint, 3 if dots.size() <= _MAX_LARGE_DOTS else 0)
        dot.setCapStyle(Qt.PenCapStyle.SquareCap)
        painter.setPen(dot)
        painter.drawPoints(dots)
        painter.restore()
        for path in self.paths:
            paint_lines(painter, to_pixels, *path, pen(tint(theme.alert, 0.5)))
        painter.setPen(pen(tint(theme.p, 0.7)))
        for station, (_, back_azimuth) in self.back_azimuths.items():
            if back_azimuth is not None and station in self._sites:
                ray: QLineF = QLineF.fromPolar(_RAY_PX, 90 - self._on_page(station, back_azimuth))
                painter.drawLine(ray.translated(to_pixels.map(QPointF(*self._sites[station]))))
        if event and event.origin and (epicentre := self._epicentre(event.origin)):
            star = to_pixels.map(QPointF(*epicentre))
            if event.origin.ellipse:
                paint_ellipse(painter, star, abs(to_pixels.m11()), self._axes, event.origin.ellipse, theme)
            if mechanism := self.mechanism:
                if not self.state.view.dragging:
                    others = (to_pixels.map(QPointF(point.x, point.y)) for point in self.plot.points)
                    self.ball_offset = ball_offset(star, others, area)
                self.plot.keep_clear(paint_mechanism(painter, star, self.ball_offset, self._axes, mechanism, theme))

    def _on_page(self, station: StationId, azimuth_deg: float) -> float:
        """The direction, clockwise from up, that has this azimuth at the station."""
        turn = math.radians(azimuth_deg)
        axes = _station_axes(self._projection, *self._positions[station])
        return math.degrees(math.atan2(*axes @ (math.sin(turn), math.cos(turn))))

    def _zoom_to_epicentre(self) -> None:
        origin = self.state.session.assessment.origin
        if origin and (epicentre := self._epicentre(origin)):
            reach = 4 * origin.ellipse.major_km if origin.ellipse else 5
            self.plot.zoom_to(*((centre - reach, centre + reach) for centre in epicentre))

    def _measure_back_azimuths(self) -> None:
        session, event_id = self.state.session, self.state.session.event_id
        waveforms, assessment = session.waveforms, session.assessment
        times = {station: time for station in self._sites if (time := assessment.first_time(station, "P"))}
        self.back_azimuths = {id_: known for id_, known in self.back_azimuths.items() if known[0] == times.get(id_)}
        wanted = [
            (station, time, sensor, assessment.places[station])
            for station, time in times.items()
            if station not in self.back_azimuths and all(sensor := session.sensor(station))
        ]
        farthest_km = max((bearing.distance_km for bearing in assessment.bearings.values()), default=math.inf)
        preset = Preset.TELESEISMIC if assessment.distant else Preset.LOCAL if farthest_km < _LOCAL_KM else None

        def measure(progress: Progress) -> dict[StationId, tuple[int, float | None]]:
            found: dict[StationId, tuple[int, float | None]] = {}
            for station, time, sensor, place in wanted:
                progress(0, "")
                try:
                    span = Span(time, time).padded(*((120, 120) if preset is Preset.TELESEISMIC else (20, 40)))
                    motion = ground_motion(read_record(waveforms, [c for c in sensor if c], span), place)
                    direction = p_direction(motion, time, preset) if motion.oriented else None
                except SeisViewerError:
                    direction = None
                found[station] = time, direction.back_azimuth_deg if direction else None
            return found

        def take(found: dict[StationId, tuple[int, float | None]]) -> None:
            if event_id == self._event_id:
                self.back_azimuths |= found
                self.schedule()

        if wanted:
            self.state.jobs.run("back azimuths", measure, take)
