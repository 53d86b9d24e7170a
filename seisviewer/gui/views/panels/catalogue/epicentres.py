"""The map of the listed events."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QHideEvent, QPainter, QPolygonF, QShowEvent, QTransform

from seisviewer.formats.report import counted
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import pen
from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.key import Sample
from seisviewer.gui.views.common.plot import padded_range
from seisviewer.gui.views.panels.base_map import BaseMap
from seisviewer.gui.views.panels.catalogue.beach_balls import BeachBalls
from seisviewer.gui.views.panels.catalogue.event_plot import EventPlot
from seisviewer.gui.views.panels.catalogue.plot_panel import PlotPanel
from seisviewer.gui.views.panels.catalogue.section_tool import SectionTool
from seisviewer.gui.views.panels.catalogue.styles import Styles
from seisviewer.gui.views.panels.catalogue.symbols import Symbols
from seisviewer.gui.views.panels.map_drawing import (
    in_pixels,
    scale_bar,
)
from seisviewer.location.geodesy import Projection
from seisviewer.location.map_projection import FLAT_KM, MapProjection, projection_for, rim_km
from seisviewer.location.outlines import CREDIT
from seisviewer.model.motion import Floats
from seisviewer.review.catalogue.columns import Catalogue
from seisviewer.review.catalogue.plotted import on_map, strays

_TRIANGLE = QPolygonF([QPointF(0, -5), QPointF(4.5, 3), QPointF(-4.5, 3)])
# The map keeps its projection, and so the analyst's zoom, while the events' centre stays this near.
_SAME_REGION_KM = 100.0
# Round a lone epicentre, on the Earth and on a local grid.
_MARGIN_KM, _GRID_MARGIN_KM = 1.0, 0.01


class EpicentresPanel(PlotPanel):
    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        plot = EventPlot(state, selected.open, "Epicentres")
        super().__init__(state, plot, "Shift+drag selects. A double click opens the picks.")
        plot.setAspectLocked(True)
        plot.hideAxis("left")
        plot.hideAxis("bottom")
        self.key.setToolTip(CREDIT)
        self.projection: MapProjection = Projection(0, 0)
        self._centred: Projection | None = None
        self.base = BaseMap(state, "the epicentres")
        self.section_tool = SectionTool(plot, self.listing, lambda: self.projection)
        self.add_control(self.section_tool.button)
        self.balls = BeachBalls(state)
        self.shows_balls = self.add_switch("Beach balls", self.schedule, on=True)
        self.stations = self.add_switch("Stations", self.schedule, on=True)
        self.fits_strays = self.add_switch("Fit far-off events too", self.fit_anew, on=False)
        self.menu.addAction("Centre the projection on the view", self._centre_on_view)
        self._entries: list[list[Sample]] = []
        self._left_out = ""
        self._sites = np.empty((2, 0))
        plot.behind, plot.upon, plot.in_front = self._paint_ground, self._paint_balls, self._paint_in_front
        self.base.fetched.connect(plot.redraw)
        plot.getViewBox().sigTransformChanged.connect(self._show_key)
        for cause in (plot.getViewBox().sigTransformChanged, self.listing.changed):
            cause.connect(lambda: state.chores.queue(plot, self._solve_in_sight))
        self.balls.mechanisms.found.connect(self._show_solved)

    def draw(self, listed: Catalogue) -> None:
        rows, self._left_out = on_map(listed)
        self._entries = []
        if not rows.size:
            self.show_nothing("No listed event has an epicentre to show.")
            self.balls.choose_among(())
            self.say(self._left_out)
            return
        places = listed.latitude[rows], listed.longitude[rows]
        anew = self._project(*places)
        east, north = self.projection.to_km(*places)
        positions = {station.position for station in self.state.session.setup.station_list if station.position}
        sites = np.array([*positions] if self.stations.isChecked() else []).reshape(-1, 2)
        self._sites = np.array(self.projection.to_km(*sites.T))
        with_balls = (listed.has_mechanism | listed.has_first_motions)[rows] & self.shows_balls.isChecked()
        self.balls.choose_among(listed.summaries[rows[with_balls]])
        styles = Styles(listed, rows, self.plot.theme)
        self._entries = styles.key()
        self.plot.show_message("")
        self.plot.show_events(styles.symbols(rows, east, north))
        self._fit(east, north, anew)
        self._show_key()
        self.say(self._left_out, *self.balls.remarks)
        self._solve_in_sight()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        rows = on_map(listed := self.listing.listed).rows
        north, east = ("y_m", "x_m") if self.listing.is_on_grid else ("latitude", "longitude")
        places = {north: listed.north[rows], east: listed.east[rows], "depth_km": listed.depth_km[rows]}
        return {**self.event_columns(rows), **places} if rows.size else {}

    def _project(self, latitudes: Floats, longitudes: Floats) -> bool:
        """Whether the projection has changed."""
        if is_new := self.is_new_review():
            self._centred = None
        best = self._centred or projection_for(latitudes, longitudes)
        moved_km = np.hypot(*self.projection.to_km(best.latitude, best.longitude))
        if is_new or type(best) is not type(self.projection) or not moved_km < _SAME_REGION_KM:
            self.projection = best
            return True
        return False

    def _fit(self, east: Floats, north: Floats, anew: bool) -> None:
        if np.hypot(east, north).max() <= FLAT_KM:
            margin = _GRID_MARGIN_KM if self.listing.is_on_grid else _MARGIN_KM
            if not self.fits_strays.isChecked() and (far := strays(east, north)).any():
                east, north = east[~far], north[~far]
                remark = f"Not fitted in: {counted(int(far.sum()), 'far-off event')} (see ⋯)."
                self._left_out = f"{self._left_out} {remark}".strip()
            self.plot.fit(*(padded_range((km.min(), km.max()), 0.12, margin) for km in (east, north)), anew=anew)
        else:
            reach = 1.02 * rim_km(self.projection)
            self.plot.fit((-reach, reach), (-reach, reach), anew=anew)

    def _centre_on_view(self) -> None:
        """Far from its centre, a map of the whole Earth is stretched out of shape."""
        in_sight = self.plot.getViewBox().viewRect()
        centre = self.projection.to_degrees(in_sight.center().x(), in_sight.center().y())
        self.projection = self._centred = Projection(*map(float, centre))
        self.refresh()
        self.plot.zoom_to(*((-side / 2, side / 2) for side in (in_sight.width(), in_sight.height())))

    def _show_key(self) -> None:
        if self._entries:
            self.key.show_entries([*self._entries, scale_bar(self.plot, self.projection)])

    def _paint_ground(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        self.base.paint(painter, to_pixels, area, self.projection)

    def _paint_in_front(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        painter.setPen(pen(self.plot.theme.trace))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for x, y in zip(*(axis.tolist() for axis in in_pixels(to_pixels, *self._sites)), strict=True):
            if math.isfinite(x) and area.contains(x, y):
                painter.drawPolygon(_TRIANGLE.translated(x, y))
        self.section_tool.paint(painter, to_pixels)

    def _paint_balls(self, painter: QPainter, symbols: Symbols) -> None:
        self.balls.paint(painter, symbols, self.projection)

    def _solve_in_sight(self) -> None:
        if self.in_sight:
            self.balls.solve_for(self.plot.symbols_in_sight())

    def _show_solved(self) -> None:
        self.plot.redraw()
        self.say(self._left_out, *self.balls.remarks)

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.balls.mechanisms.want(())

    def showEvent(self, event: QShowEvent | None) -> None:
        self.schedule()
