"""Asking what a report is to hold."""

from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QComboBox, QWidget

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.commands.reporting import start_report
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.gui.views.dialogs.event_scopes import event_scopes, scope_box
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.report.order import MOST_EVENTS_IN_FULL, ReportOrder
from seisviewer.review.event_choice import EventChoice
from seisviewer.review.summary import Summary

_FORMATS = {"PDF": (".pdf",), "HTML": (".html", ".htm")}
_EVENT = "origin, map, Wadati diagram, record section, magnitudes, focal mechanism and readings"
_CATALOGUE = "A map, a depth section, magnitudes in time, frequency–magnitude, and the table of events."


class ReportDialog(FormDialog):
    def __init__(self, parent: QWidget, state: WindowState) -> None:
        super().__init__(parent, state.view, "Report", "Write…")
        self._state, self._scopes = state, event_scopes(state.session, state.selection.ids)
        self.scope = scope_box(self._scopes, "Which events to report")
        self.format = described(QComboBox(), "Format", "A4 pages, or one HTML file that needs no other")
        self.format.addItems(_FORMATS)
        self.format.setCurrentText(state.preferences.get("report format", ""))
        self.event_pages = described(QCheckBox("Pages for each event"), "Pages for each event", f"With its {_EVENT}")
        self.contents = label(faint=True, wrap=True)
        self.form.addRow(label("Events"), self.scope)
        self.form.addRow(label("Format"), self.format)
        self.title = self.add_text("Title", "Left empty, it names the event or the catalogue")
        self.form.addRow(label(""), self.event_pages)
        self.body.addWidget(self.contents)
        self.resize(480, 215)
        self.scope.currentIndexChanged.connect(self._scope_changed)
        self.event_pages.toggled.connect(self._describe)
        self._scope_changed()

    def submit(self) -> None:
        kind, events = self.format.currentText(), self._events()
        stem = self.title.text().strip() or (events[0].name if len(events) == 1 else "report")
        if path := choose_output(self, "Write the report", stem + _FORMATS[kind][0], {kind: _FORMATS[kind]} | _FORMATS):
            self.write(path)

    def write(self, path: Path) -> None:
        refuse_inputs(path, self._state.session.protected_files)
        self._state.preferences.set("report format", self.format.currentText())
        order = ReportOrder(path, self.title.text().strip(), event_pages=self.event_pages.isChecked())
        start_report(self._state, order, self._choice())
        self.accept()

    def _choice(self) -> EventChoice:
        return self._scopes[self.scope.currentData()].choice

    def _events(self) -> list[Summary]:
        return self._choice().among(self._state.session.review.summaries.values())

    def _scope_changed(self) -> None:
        self.event_pages.setEnabled((count := len(self._events())) > 1)
        self.event_pages.setChecked(count <= MOST_EVENTS_IN_FULL)
        self._describe()

    def _describe(self) -> None:
        if len(self._events()) == 1:
            self.contents.setText(f"The event's {_EVENT}.")
        else:
            pages = f" Then two or three pages for each event, with its {_EVENT}."
            self.contents.setText(_CATALOGUE + pages * self.event_pages.isChecked())
