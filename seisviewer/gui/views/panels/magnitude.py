"""Local magnitude, station by station."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from PyQt6.QtWidgets import QHBoxLayout

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import OneLine, button, small_font
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.descriptions import with_error
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.codes import StationId
from seisviewer.model.event import Amplitude
from seisviewer.pipeline.magnitudes import own_magnitude
from seisviewer.pipeline.reliability import has_too_few_stations, magnitude_basis


class _Row(NamedTuple):
    station: StationId
    value: float | None
    largest: Amplitude | None
    note: str


class MagnitudePanel(Panel):
    def __init__(self, state: WindowState, locating: Locating) -> None:
        super().__init__(state, "Magnitude", "ML is the median. Drag ◇ on a trace to adjust.")
        self._locating = locating
        columns: list[Column[_Row]] = [
            Column("Station", "Station code", "WWWW", lambda row: row.station.station),
            Column(
                "ML",
                "This station's magnitude",
                "-0.00",
                lambda row: "" if row.value is None else f"{row.value:.2f}",
                lambda row: row.value,
                numeric=True,
            ),
            Column(
                "mm",
                "Largest Wood–Anderson amplitude, zero to peak",
                "0.0000",
                lambda row: f"{row.largest.millimetres:.3g}" if row.largest else "",
                lambda row: row.largest.millimetres if row.largest else None,
                numeric=True,
            ),
            Column("Left out", "Why the station does not count", "no response", lambda row: row.note),
        ]
        self.table = TableView(
            "Station magnitudes",
            columns,
            lambda row: row.station,
            tip=lambda row: row.note,
            is_faint=lambda row: row.value is None,
        )
        self.table.empty_text = (
            "Needs a located event, and responses from StationXML or dataless SEED. Measure says why there is no ML."
        )
        self.table.chosen.connect(self._choose)
        self.figure = OneLine()
        row = QHBoxLayout()
        row.setContentsMargins(6, 0, 2, 2)
        row.setSpacing(3)
        for widget in (
            self.figure,
            button("Drop", "Leave the selected station out, or take it back in", self._toggle),
            button("Measure", "Measure the amplitudes again; those you moved or dropped stay", locating.measure),
        ):
            widget.setFont(small_font())
            widget.setFixedHeight(self.fontMetrics().height() + 6)
            if widget is not self.figure:
                widget.setFixedWidth(widget.fontMetrics().horizontalAdvance(widget.accessibleName()) + 16)
            row.addWidget(widget, int(widget is self.figure))
        self.body.addLayout(row)
        self.body.addWidget(self.table, 1)
        self.scale = OneLine(faint=True)
        self.scale.setFont(small_font())
        self.scale.setContentsMargins(6, 0, 2, 0)
        self.body.addWidget(self.scale)
        self.watch(state.session.changed, state.session.selection_changed)

    def refresh(self) -> None:
        session = self.state.session
        event = session.committed
        magnitude = own_magnitude(event) if event else None
        values = {each.station: each.value for each in magnitude.stations} if magnitude else {}
        rows = []
        for station in session.rows:
            own = [each for each in (event.amplitudes if event else ()) if each.channel.station_id == station]
            note = (
                ""
                if station in values
                else "dropped"
                if own and magnitude
                else session.findings.unmeasured.get(station)
            )
            if own or note:
                rows.append(
                    _Row(station, values.get(station), max(own, key=lambda a: a.millimetres, default=None), note or "")
                )
        self.table.show_rows(rows)
        self.table.show_selected(session.station)
        if magnitude:
            # The scatter of two stations says nothing.
            scatter = None if has_too_few_stations(magnitude) else magnitude.uncertainty
            self.figure.setText(f"ML {with_error(magnitude.value, scatter, 2)}, {magnitude_basis(magnitude)}")
        else:
            self.figure.setText("No ML: every station is left out" if rows else "No ML")
        self.scale.setText(f"Scale: {session.setup.scale.name}")

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        return self.table.as_columns() if self.table.rows else {}

    def _choose(self, row: _Row) -> None:
        self.state.session.select_station(row.station)
        if row.largest and not self.state.view.detail.span.holds(row.largest.time):
            self.state.view.detail.place(row.largest.time)

    def _toggle(self) -> None:
        if station := self.state.session.station:
            self._locating.toggle_station_magnitude(station)
