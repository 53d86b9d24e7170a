"""An event's magnitudes, each station by station, and the choice of the preferred one."""

from collections.abc import Iterable, Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.widgets import button, described, label, small_font
from seisviewer.gui.commands.magnitudes import Magnitudes
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.event import OWN_METHOD, Event, Magnitude
from seisviewer.model.times import Span
from seisviewer.pipeline.magnitude_wording import StationRow, station_rows, whose, why_none
from seisviewer.pipeline.magnitudes import choice_of, fit_at, has_mw_or_md_readings
from seisviewer.pipeline.reliability import has_too_few_stations, magnitude_basis
from seisviewer.pipeline.wording import decimal_text, with_error
from seisviewer.source.duration_magnitude import coda_end, station_codas
from seisviewer.source.network_magnitude import MD, ML, MW, OWN_KINDS

_READINGS = {
    ML: ("mm", "Largest Wood–Anderson amplitude, zero to peak"),
    MW: ("fc Hz", "Corner frequency; > where it lies above the band, and ? where it may lie below"),
    MD: ("τ s", "From P to the end of the coda"),
}
_PREFERRED = "★ "
# Shown before and after a reading, as a share of its length.
_MARGIN_SHARE = 0.3


def _columns(kind: str) -> list[Column[StationRow]]:
    """For an imported magnitude, `kind` is empty."""

    def value(row: StationRow) -> str:
        return "" if row.value is None else "> " * row.is_lower_bound + decimal_text(row.value, 2)

    def size(row: StationRow) -> float | None:
        return float(row.reading.lstrip("> ")) if row.reading.strip("?") else None

    return [
        Column("Station", "Station code", "WWWW", lambda row: row.station.station),
        Column(kind or "M", "This station's magnitude", "> 0.00", value, lambda row: row.value, numeric=True),
        Column(*_READINGS.get(kind, ("", "")), "> 00.0", lambda row: row.reading, size, numeric=True),
        Column(
            "Note",
            "Why the station is left out, or gives only a bound",
            "no response for",
            lambda row: row.note,
            wraps=True,
        ),
    ]


def _entry(magnitude: Magnitude) -> str:
    # The scatter of two stations says nothing.
    scatter = None if has_too_few_stations(magnitude) else magnitude.uncertainty
    is_own = magnitude.method == OWN_METHOD
    figure = f"{magnitude.kind} {with_error(magnitude.value, scatter, 2)}"
    return ", ".join(filter(None, (figure if is_own else f"{figure} ({whose(magnitude)})", magnitude_basis(magnitude))))


class MagnitudePanel(Panel):
    def __init__(self, state: WindowState, magnitudes: Magnitudes) -> None:
        super().__init__(state, "Magnitude", "Station magnitudes")
        self._magnitudes = magnitudes
        self._choice, self._wanted = ML, ""
        self.hint.hide()
        self.shown = described(QComboBox(), "Magnitude shown", f"The magnitude to look at; {_PREFERRED}is preferred")
        self.shown.setFont(small_font())
        self.shown.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.shown.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.shown.activated.connect(lambda: self.show_magnitude(self.shown.currentData()))
        self.controls.insertWidget(0, self.shown, 1)
        self._columns = _columns(ML)
        self.table = TableView(
            "Station magnitudes",
            self._columns,
            lambda row: row.station,
            tip=lambda row: row.note,
            is_faint=lambda row: row.value is None or row.is_lower_bound,
        )
        self.table.chosen.connect(self._choose)
        self.prefer = button("Prefer", "Make this the event's magnitude, whatever is relocated later", self._prefer)
        self.prefer.setCheckable(True)
        self.drop = button("Drop", "Leave the selected station out, or take it back in", self._toggle)
        self.spectrum = button("Fit…", "Show the selected station's S spectrum and its fit", self._open_spectrum)
        tip = "Measure ML, Mw and Md; what you have moved, set or dropped stays"
        row = QHBoxLayout()
        row.setContentsMargins(6, 2, 2, 2)
        row.setSpacing(3)
        for widget in (button("Measure", tip, magnitudes.measure_all), self.prefer, self.drop, self.spectrum):
            widget.setFont(small_font())
            widget.setFixedHeight(self.fontMetrics().height() + 6)
            widget.setFixedWidth(widget.fontMetrics().horizontalAdvance(widget.accessibleName()) + 14)
            row.addWidget(widget)
        row.addStretch()
        self.body.addLayout(row)
        # A figure has no controls, so this says what the list does.
        self.caption = label()
        self.caption.hide()
        self.body.addWidget(self.caption)
        self.body.addWidget(self.table, 1)
        self.note = label(faint=True, wrap=True)
        self.note.setFont(small_font())
        self.note.setContentsMargins(6, 1, 2, 1)
        self.body.addWidget(self.note)
        self.watch(state.session.changed, state.session.selection_changed)

    def show_magnitude(self, choice: str) -> None:
        self._wanted = choice
        self.schedule()

    def refresh(self) -> None:
        session, event = self.state.session, self.state.session.committed or Event("")
        present = {choice_of(each): each for each in event.magnitudes}
        choices = list(dict.fromkeys([*OWN_KINDS, *present]))
        # Without one of ours, the event's own: "No ML" beside a heading that gives an ML would be a riddle.
        imported = choice_of(event.magnitude) if event.magnitude else ML
        first = next((each for each in present if each in OWN_KINDS), imported)
        self._choice = choice = self._wanted if self._wanted in choices else first
        self._list(choices, present, event)
        magnitude, is_own = present.get(choice), choice in OWN_KINDS
        if is_own:
            rows = station_rows(event, choice, session.setup, session.findings.unmeasured)
        else:
            rows = [StationRow(each.station, each.value) for each in present[choice].stations]
        if choice == ML and magnitude:
            rows += self._unexplained(event, rows)
        order = {station: number for number, station in enumerate(session.rows)}
        self._columns[:] = _columns(choice if is_own else "")
        self.table.heading.headerDataChanged(Qt.Orientation.Horizontal, 0, len(self._columns) - 1)
        self.table.show_rows(sorted(rows, key=lambda row: (not row.reading, order.get(row.station, len(order)))))
        self.table.show_selected(session.station)
        self.table.empty_text = "Measure reads the waveforms." if is_own else "Its file lists no stations."
        selected = next((row for row in rows if row.station == session.station and not in_figure()), None)
        self.prefer.setChecked(choice == event.chosen_magnitude)
        self.prefer.setEnabled(magnitude is not None or self.prefer.isChecked())
        self.drop.setEnabled(bool(selected and selected.reading))
        self.spectrum.setVisible(choice == MW)
        self.note.setText(self._note(event, magnitude))

    def _unexplained(self, event: Event, rows: list[StationRow]) -> list[StationRow]:
        """Why a station gave no amplitude is not stored, so it is unknown until ML is measured again."""
        silent = {pick.station_id for pick in event.picks if not pick.rejected} - {row.station for row in rows}
        return [
            StationRow(
                id_, None, note="left out; Measure says why" if any(self.state.session.sensor(id_)) else "no waveform"
            )
            for id_ in sorted(silent)
        ]

    def _list(self, choices: list[str], present: Mapping[str, Magnitude], event: Event) -> None:
        def text(choice: str) -> str:
            if magnitude := present.get(choice):
                return _PREFERRED * (magnitude is event.magnitude) + _entry(magnitude)
            return f"No {choice}" if choice == ML or has_mw_or_md_readings(event) else f"{choice}: not measured"

        entries = [(text(choice), choice) for choice in choices]
        if entries != [(self.shown.itemText(n), self.shown.itemData(n)) for n in range(self.shown.count())]:
            self.shown.clear()
            for entry in entries:
                self.shown.addItem(*entry)
        self.shown.setCurrentIndex(choices.index(self._choice))
        self.caption.setText(self.shown.currentText().removeprefix(_PREFERRED))
        self.caption.setVisible(in_figure())

    def _note(self, event: Event, magnitude: Magnitude | None) -> str:
        session = self.state.session
        if magnitude is None:
            text = why_none(event, self._choice, session.setup, session.findings.unmeasured)
            return f"{text[0].upper()}{text[1:]}."
        return {
            ML: f"Scale: {session.setup.scale.name}",
            MW: "Mean of the stations, from their S spectra",
            MD: f"Regional scale: {session.setup.duration_scale.name}",
        }.get(self._choice, "Imported, and never changed here")

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        return self.table.as_columns() if self.table.rows else {}

    def _choose(self, row: StationRow) -> None:
        """Brings what was measured into sight."""
        session, detail = self.state.session, self.state.view.detail
        session.select_station(row.station)
        if (event := session.committed) is None:
            return
        span, coda = None, station_codas(event.generic_amplitudes).get(row.station)
        if self._choice == ML and (own := [a for a in event.amplitudes if a.channel.station_id == row.station]):
            if not detail.span.holds(time := max(own, key=lambda each: each.millimetres).time):
                detail.place(time)
        elif self._choice == MW and (fit := fit_at(event, row.station)):
            span = fit.window
        elif self._choice == MD and coda and coda.time is not None:
            span = Span(coda.time, coda_end(coda) or coda.time)
        if span:
            detail.show(span.padded(_MARGIN_SHARE * span.duration_s, _MARGIN_SHARE * span.duration_s))

    def _prefer(self) -> None:
        self._magnitudes.prefer(self._choice)

    def _toggle(self) -> None:
        if station := self.state.session.station:
            self._magnitudes.toggle_station(self._choice, station)

    def _open_spectrum(self) -> None:
        self.detail_wanted.emit("s-spectrum")
