"""The listed events' depths along a line on the map."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QTransform
from PyQt6.QtWidgets import QDoubleSpinBox

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.key import Sample
from seisviewer.gui.views.common.plot import padded_range
from seisviewer.gui.views.panels.catalogue.event_plot import EventPlot
from seisviewer.gui.views.panels.catalogue.plot_panel import PlotPanel
from seisviewer.gui.views.panels.catalogue.styles import Styles, mark_sample
from seisviewer.gui.views.panels.catalogue.symbols import Mark
from seisviewer.location.section import SectionLine
from seisviewer.pipeline.wording import azimuth_text
from seisviewer.review.catalogue.columns import Catalogue
from seisviewer.review.catalogue.plotted import on_map, on_section

_WIDEST_KM = 5000


class DepthSectionPanel(PlotPanel):
    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        plot = EventPlot(state, selected.open, "Depth section", "Distance from A, km", "Depth, km")
        super().__init__(state, plot, " ")
        plot.invertY(True)
        plot.in_front = self._paint_ends
        self.half_width = described(QDoubleSpinBox(), "Swath", "How far to either side of the line events are taken")
        self.half_width.setFont(small_font())
        self.half_width.setPrefix("± ")
        self.half_width.setSuffix(" km")
        self.half_width.setKeyboardTracking(False)
        self.half_width.setStepType(QDoubleSpinBox.StepType.AdaptiveDecimalStepType)
        self.half_width.valueChanged.connect(self._set_half_width)
        self.add_control(self.half_width)
        self.true_scale = self.add_switch("True scale", self._set_scale, on=False)
        self.menu.addAction("Line along the epicentres", lambda: self.listing.keep_section(None))
        self._line: SectionLine | None = None
        self._entries: list[list[Sample]] = []
        self._styles: tuple[object, Styles] | None = None
        self.watch(self.listing.section_changed)
        plot.getViewBox().sigTransformChanged.connect(self._show_key)

    def draw(self, listed: Catalogue) -> None:
        theme, before = self.plot.theme, self._line
        line = self._line = self.listing.section
        self.half_width.setVisible(line is not None)
        if line is None:
            self.hint.setText("")
            self.show_nothing("Draw a section on the map." if on_map(listed).rows.size else "No epicentre to show.")
            self.say()
            return
        self._show_line(line)
        places = line.place(listed.latitude, listed.longitude)
        rows, left_out = on_section(listed, places)
        # Those of the map, so that its key serves both.
        if self._styles is None or self._styles[0] != (listed, theme):
            self._styles = (listed, theme), Styles(listed, on_map(listed).rows, theme)
        depths = listed.depth_km[rows]
        self.plot.show_events(self._styles[1].symbols(rows, places.along_km[rows], depths))
        self.plot.show_message("" if rows.size else "No listed event with a depth lies in the swath.")
        if rows.size:
            anew = self.is_new_review() or (line != before and self.listing.drawn_section is not None)
            least_km = max(line.length_km / 100, self._styles[1].depth_error_km)
            deep = padded_range((depths.min(), depths.max()), 0.08, least_km)
            self.plot.fit((0, line.length_km), deep, anew=anew)
        unresolved = not listed.depth_resolved[rows].all()
        self._entries = [
            [Sample(f"towards {azimuth_text(line.azimuth_deg)}, {self.half_width.text()}")],
            [mark_sample("depth unresolved", theme.faint, Mark.RING, theme)] * unresolved,
        ]
        self._show_key()
        self.say(left_out)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (line := self.listing.section) is None:
            return {}
        listed = self.listing.listed
        places = line.place(listed.latitude, listed.longitude)
        rows = on_section(listed, places).rows
        return {
            **self.event_columns(rows),
            "along_km": places.along_km[rows],
            "across_km": places.across_km[rows],
            "depth_km": listed.depth_km[rows],
            "depth_resolved": listed.depth_resolved[rows].astype(int),
        }

    def _show_line(self, line: SectionLine) -> None:
        self.hint.setText("As drawn on the map" if self.listing.drawn_section else "Along the epicentres")
        self.half_width.blockSignals(True)
        self.half_width.setDecimals(decimals := 3 if line.length_km < 5 else 1)
        self.half_width.setRange(10**-decimals, max(_WIDEST_KM, line.half_width_km))
        self.half_width.setValue(line.half_width_km)
        self.half_width.blockSignals(False)

    def _set_half_width(self, km: float) -> None:
        if line := self.listing.section:
            self.listing.keep_section(replace(line, half_width_km=km))

    def _set_scale(self) -> None:
        self.plot.setAspectLocked(self.true_scale.isChecked())
        self.fit_anew()

    def _show_key(self) -> None:
        if self.plot.symbols.ids.size:
            to_pixels = self.plot.to_widget()
            stretch = float(f"{abs(to_pixels.m22() / to_pixels.m11()):.2g}")
            self.key.show_entries(
                [[Sample("True scale" if stretch == 1 else f"Vertical ×{stretch:g}")], *self._entries]
            )
        else:
            self.key.show_entries(())

    def _paint_ends(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if self._line:
            left, right = to_pixels.dx(), to_pixels.dx() + to_pixels.m11() * self._line.length_km
            box = QRectF(left + 3, area.top(), right - left - 5, area.height())
            painter.setPen(QColor(self.plot.theme.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignLeft, "A")
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, "A′")
