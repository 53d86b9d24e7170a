"""Exporting picks and events."""

from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from seisviewer.formats.picks.registry import FORMATS
from seisviewer.formats.picks.selection import Selection
from seisviewer.formats.runs.registry import RUN_TITLES
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.commands.exporting import Exporting
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.choosers import choose_folder, choose_output
from seisviewer.gui.views.dialogs.event_scopes import event_scopes
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.review.event_choice import EventChoice

_SELECTIONS = {
    Selection.UNREJECTED: "All unrejected",
    Selection.ACCEPTED: "Accepted only",
    Selection.EVERYTHING: "Everything, with rejected picks marked so",
}
_JOB = "export losses"


class ExportDialog(FormDialog):
    """`selected` are the ids of the selected events. If there are several, they are what it first offers to write."""

    def __init__(
        self,
        parent: QWidget,
        view: ViewState,
        session: Session,
        jobs: Jobs,
        preferences: Preferences,
        exporting: Exporting,
        selected: frozenset[str],
    ) -> None:
        super().__init__(parent, view, "Export", "Export…")
        self._session, self._jobs, self._preferences, self._exporting = session, jobs, preferences, exporting
        remembered = preferences.table("export")
        titles = {name: entry.title for name, entry in FORMATS.items()} | RUN_TITLES
        self.format = self._choice("Format", "The file format to write, or a folder for another program to run", titles)
        self.format.setCurrentIndex(max(self.format.findData(remembered.get("format")), 0))
        self.selection = self._choice(
            "Picks", "Which picks to write", {s.value: text for s, text in _SELECTIONS.items()}
        )
        self.selection.setCurrentIndex(max(self.selection.findData(remembered.get("selection")), 0))
        self._scopes = event_scopes(session, selected)
        self.scope = self._choice("Events", "Which events to write", {k: s.text for k, s in self._scopes.items()})
        self.scope.setCurrentIndex(max(self.scope.findData("selected"), 0))
        self.losses = described(QPlainTextEdit(), "Left out", "What this export will not hold")
        self.losses.setReadOnly(True)
        self.body.addWidget(label("What will be left out or changed"))
        self.body.addWidget(self.losses)
        self.resize(560, 360)
        for choice in (self.format, self.selection, self.scope):
            choice.currentIndexChanged.connect(self._preview)
        self.finished.connect(lambda: jobs.cancel(_JOB))
        self._preview()

    def submit(self) -> None:
        target = FORMATS.get(self.format.currentData())
        if target is None or target.writes_folder:
            path = choose_folder(self, f"Export as {self.format.currentText()}")
        else:
            chosen = self._events().among(self._session.review.summaries.values())
            stem = chosen[0].name if len(chosen) == 1 else "catalogue"
            path = choose_output(self, "Export", stem + target.extensions[0], {target.title: target.extensions})
        if path:
            self.write(path)

    def write(self, path: Path) -> None:
        name, selection = self.format.currentData(), Selection(self.selection.currentData())
        self._preferences.set("export", {"format": name, "selection": selection.value})
        foretold = self.losses.toPlainText()
        if name in RUN_TITLES:
            self._exporting.export_run(path, name, selection, self._events(), foretold=foretold)
        else:
            self._exporting.export(path, FORMATS[name], selection, self._events(), foretold=foretold)
        self.accept()

    def _choice(self, name: str, tip: str, options: dict[str, str]) -> QComboBox:
        box = described(QComboBox(), name, tip)
        for value, text in options.items():
            box.addItem(text, value)
        box.setMaxVisibleItems(len(options))
        self.form.addRow(label(name), box)
        return box

    def _events(self) -> EventChoice:
        return self._scopes[self.scope.currentData()].choice

    def _preview(self) -> None:
        def show(notes: list[str]) -> None:
            self.losses.setPlainText("\n".join(f"• {note}" for note in notes) or "Nothing.")

        self.losses.setPlainText("…")
        selection = Selection(self.selection.currentData())
        self._jobs.run(_JOB, self._exporting.forecast(self.format.currentData(), selection, self._events()), show)
