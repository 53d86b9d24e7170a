"""Exporting picks and events."""

from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.picks.registry import FORMATS, losses
from seisviewer.formats.picks.selection import Selection
from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.commands.exporting import Exporting
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.choosers import choose_folder, choose_output
from seisviewer.gui.views.dialogs.form import FormDialog

_SELECTIONS = {
    Selection.UNREJECTED: "All unrejected",
    Selection.ACCEPTED: "Accepted only",
    Selection.EVERYTHING: "Everything, with rejected picks marked so",
}
_JOB = "export losses"


class ExportDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        view: ViewState,
        session: Session,
        jobs: Jobs,
        preferences: Preferences,
        exporting: Exporting,
    ) -> None:
        super().__init__(parent, view, "Export", "Export…")
        self._session, self._jobs, self._preferences, self._exporting = session, jobs, preferences, exporting
        session, remembered = session, preferences.table("export")
        self.format = self._choice("Format", "The file format to write", {n: f.title for n, f in FORMATS.items()})
        self.format.setCurrentIndex(max(self.format.findData(remembered.get("format")), 0))
        self.selection = self._choice(
            "Picks", "Which picks to write", {s.value: text for s, text in _SELECTIONS.items()}
        )
        self.selection.setCurrentIndex(max(self.selection.findData(remembered.get("selection")), 0))
        scopes = {"all": f"The whole review ({counted(len(session.review.summaries), 'event')})"}
        if session.committed and len(session.review.summaries) > 1:
            scopes["one"] = f"This event ({session.committed.name})"
        self.scope = self._choice("Events", "One event, or the catalogue", scopes)
        self.losses = described(QPlainTextEdit(), "Left out", "What this export will not hold")
        self.losses.setReadOnly(True)
        self.body.addWidget(label("What will be left out"))
        self.body.addWidget(self.losses)
        self.resize(480, 300)
        for choice in (self.format, self.selection, self.scope):
            choice.currentIndexChanged.connect(self._preview)
        self.finished.connect(lambda: jobs.cancel(_JOB))
        self._preview()

    def submit(self) -> None:
        target, session = self._format(), self._session
        if target.writes_folder:
            path = choose_folder(self, f"Folder for {target.title}")
        else:
            one = self.scope.currentData() == "one" or len(session.review.summaries) == 1
            stem = session.committed.name if one and session.committed else "catalogue"
            path = choose_output(self, "Export", stem + target.extensions[0], {target.title: target.extensions})
        if path:
            self.write(path)

    def write(self, path: Path) -> None:
        target, selection = self._format(), Selection(self.selection.currentData())
        self._preferences.set("export", {"format": target.name, "selection": selection.value})
        one, foretold = self.scope.currentData() == "one", self.losses.toPlainText()
        self._exporting.export(path, target, selection, current_only=one, foretold=foretold)
        self.accept()

    def _choice(self, name: str, tip: str, options: dict[str, str]) -> QComboBox:
        box = described(QComboBox(), name, tip)
        for value, text in options.items():
            box.addItem(text, value)
        self.form.addRow(label(name), box)
        return box

    def _format(self) -> PickFormat:
        return FORMATS[self.format.currentData()]

    def _preview(self) -> None:
        target, selection = self._format(), Selection(self.selection.currentData())
        read = self._exporting.reader(current_only=self.scope.currentData() == "one")

        def show(notes: list[str]) -> None:
            self.losses.setPlainText("\n".join(f"• {note}" for note in notes) or "Nothing.")

        self.losses.setPlainText("…")
        self._jobs.run(_JOB, lambda progress: losses(read(progress), target, selection), show)
