"""The stations' delays, ML terms and fixes, with what seems wrong with any of them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QHBoxLayout

from seisviewer.calibration.faults.fault import Fault
from seisviewer.calibration.wording import checked_text, fix_text, regions_text, summary_text, term_cells
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import button, described, label, small_font
from seisviewer.gui.commands.calibrating import Calibrating
from seisviewer.gui.commands.files import Files
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.choosers import choose_input, choose_output
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.dialogs.station_correction import StationCorrectionDialog
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import NO_CORRECTIONS, StationCorrection
from seisviewer.review.imports.reading import Request

_TERMS = {
    "P": ("P delay s", "Added to predicted P times; the overall delay, if it varies with the source"),
    "S": ("S delay s", "Added to predicted S times; the overall delay, if it varies with the source"),
    "ML": ("ML term", "Added to the station's magnitude"),
}


class _Row(NamedTuple):
    correction: StationCorrection
    faults: tuple[Fault, ...]

    @property
    def note(self) -> str:
        one = self.correction
        fixes = map(fix_text, one.fixes)
        return "; ".join([*(["off"] if one.off else []), *fixes, *(fault.text for fault in self.faults)])


def _term_columns(kind: str) -> Iterator[Column[_Row]]:
    def column(title: str, tip: str, widest: str, cell: int, field: str) -> Column[_Row]:
        return Column(
            title,
            tip,
            widest,
            lambda row: term_cells(kind, row.correction.terms.get(kind))[cell].replace("-", "−"),
            lambda row: getattr(row.correction.terms.get(kind), field, None),
            numeric=True,
        )

    yield column(*_TERMS[kind], "+00.000", 0, "value")
    yield column(f"{kind} events", "How many events gave it. An S delay from none follows the P delay", "0", 1, "count")
    yield column(f"{kind} ±", "Scatter of the events about it: a robust standard deviation", "0.000", 2, "scatter")


class CorrectionsPanel(Panel):
    def __init__(self, state: WindowState, calibrating: Calibrating, files: Files) -> None:
        super().__init__(state, "Corrections", "No corrections")
        self._calibrating, self._files = calibrating, files
        self._chosen: StationId | None = None
        self.table = TableView(
            "Station corrections",
            [
                Column("Station", "Station code", "WW.WWWW", lambda row: str(row.correction.station)),
                *(column for kind in _TERMS for column in _term_columns(kind)),
                Column(
                    "Fixes and faults",
                    "What has been mended, and what seems wrong",
                    "0" * 16,
                    lambda row: row.note,
                    colour=lambda row: state.view.theme.warning if row.faults else None,
                ),
            ],
            lambda row: row.correction.station,
            tip=lambda row: row.note,
            is_faint=lambda row: row.correction.off or state.session.setup.corrections.off,
        )
        self.table.empty_text = "Needs station coordinates. Then confirm some events, or open a catalogue, and Learn."
        self.table.chosen.connect(self._choose)
        self.table.doubleClicked.connect(lambda: self._edit())
        self.use_all = self._check_box("Use corrections", "Switch all of them on or off", self._switch_all)
        self.use_station = self._check_box("Use", "Switch the selected station's on or off", self._switch_station)
        self.learn = button(
            "Learn", "From confirmed events and imported origins; checks the stations", calibrating.update
        )
        self.edit = button("Edit…", "Set the selected station's terms, or take a fix away", self._edit)
        self.fix = button("Fix", "Mend what is wrong with the selected station", self._fix)
        self.export = button("Export…", "Write the corrections as CSV, for --corrections", self._export)
        importing = button("Import…", "Read corrections from a CSV file", self._import)
        self.detail = label(wrap=True)
        foot = QHBoxLayout()
        foot.setContentsMargins(6, 2, 4, 2)
        foot.setSpacing(8)
        for widget in (
            self.use_all,
            self.learn,
            importing,
            self.export,
            self.detail,
            self.fix,
            self.use_station,
            self.edit,
        ):
            widget.setFont(small_font())
            if widget in (self.use_all, self.learn, importing, self.export):
                self.add_control(widget)
            else:
                foot.addWidget(widget, int(widget is self.detail))
        self.menu.addAction(
            "Remove all corrections", lambda: calibrating.change("Remove the corrections", NO_CORRECTIONS)
        )
        self.body.addWidget(self.table, 1)
        self.body.addLayout(foot)
        state.session.selection_changed.connect(self._follow_selection)
        self.watch(state.session.setup_changed, calibrating.checked)
        self._follow_selection()

    def refresh(self) -> None:
        setup, checks = self.state.session.setup, self._calibrating.checks
        corrections, faults = setup.corrections, checks.faults if checks else ()
        # Stations on show that have nothing yet are listed too, so that a value can be typed in.
        bare = {setup.stations.listed_id(id_) for id_ in self.state.session.assessment.places}
        entries = [*corrections.stations, *(StationCorrection(id_) for id_ in bare if not corrections.find(id_))]
        rows = [_Row(one, tuple(f for f in faults if corrections.find(f.station) is one)) for one in entries]
        self.table.show_rows(sorted(rows, key=lambda row: (not row.faults, row.correction.station)))
        row = self._selected
        self.table.show_selected(row and row.correction.station)
        summary = f"{summary_text(corrections)}. {regions_text(corrections)}"
        self.hint.setText(summary if corrections else "None yet. Confirm some events, then Learn.")
        checked = (
            checked_text(checks) if checks else "Learn also checks the stations' clocks, polarity and orientation."
        )
        self.detail.setText(f"{row.correction.station}: {row.note}" if row and row.note else checked)
        self.fix.setVisible(bool(row and any(fault.has_fix for fault in row.faults)))
        self.use_all.setChecked(not corrections.off)
        self.use_station.setText(f"Use {row.correction.station.station.replace('&', '&&')}" if row else "Use")
        self.use_station.setChecked(bool(row and not row.correction.off))
        for widget, needs in (
            (self.use_all, corrections),
            (self.export, corrections),
            (self.use_station, row and row.correction in corrections.stations),
            (self.edit, row),
        ):
            widget.setEnabled(bool(needs))

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        return self.table.as_columns() if self.table.rows else {}

    @property
    def _selected(self) -> _Row | None:
        listed_id = self.state.session.setup.stations.listed_id
        wanted = self._chosen and listed_id(self._chosen)
        return next((row for row in self.table.rows if listed_id(row.correction.station) == wanted), None)

    def _check_box(self, text: str, tip: str, switch: Callable[[bool], None]) -> QCheckBox:
        box = described(QCheckBox(text), text, tip)
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.clicked.connect(switch)
        return box

    def _follow_selection(self) -> None:
        self._chosen = self.state.session.station
        self.schedule()

    def _choose(self, row: _Row) -> None:
        session, station = self.state.session, row.correction.station
        if shown := next((id_ for id_ in session.rows if session.setup.stations.listed_id(id_) == station), None):
            session.select_station(shown)
        self._chosen = station
        self.schedule()

    def _store(self, label: str, correction: StationCorrection) -> None:
        if correction != self._current(correction.station):
            self._calibrating.change(label, self.state.session.setup.corrections.with_station(correction))

    def _current(self, station: StationId) -> StationCorrection:
        return self.state.session.setup.corrections.find(station) or StationCorrection(station)

    def _edit(self) -> None:
        if row := self._selected:
            store = partial(self._store, f"Edit the corrections of {row.correction.station}")
            StationCorrectionDialog(self, self.state.view, partial(self._current, row.correction.station), store).open()

    def _switch_all(self, on: bool) -> None:
        corrections = replace(self.state.session.setup.corrections, off=not on)
        self._calibrating.change(f"Switch the corrections {'on' if on else 'off'}", corrections)

    def _switch_station(self, on: bool) -> None:
        if row := self._selected:
            verb = f"Switch {'on' if on else 'off'} the corrections of {row.correction.station}"
            self._store(verb, replace(row.correction, off=not on))

    def _fix(self) -> None:
        if row := self._selected:
            self._calibrating.fix(next(fault for fault in row.faults if fault.has_fix))

    def _import(self) -> None:
        if path := choose_input(self, "Import station corrections"):
            self._files.add(Request(corrections=path, compare_all=True))

    def _export(self) -> None:
        if path := choose_output(self, "Export station corrections", "corrections.csv", {"CSV": (".csv",)}):
            self._calibrating.export(path)
