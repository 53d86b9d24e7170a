"""What the last load read, and what it skipped and why."""

from PyQt6.QtWidgets import QPlainTextEdit, QWidget

from seisviewer.formats.report import ReportLine
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog


class LoadReportDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, report: list[ReportLine]) -> None:
        super().__init__(parent, view, "Load report")
        parts = (
            _part(title, [line for line in report if (line.read, line.warning) == kind]) for title, kind in _HEADINGS
        )
        self.text = described(QPlainTextEdit(), "Load report", "Every file or channel read or skipped")
        self.text.setReadOnly(True)
        self.text.setPlainText("\n\n".join(filter(None, parts)) or "Nothing has been opened yet.")
        self.body.addWidget(self.text)
        self.resize(820, 480)


_HEADINGS = (("Skipped", (False, False)), ("Warnings", (True, True)), ("Read", (True, False)))


def _part(title: str, lines: list[ReportLine]) -> str:
    return "\n".join([f"{title} ({len(lines):,})", *map(str, lines)]) if lines else ""
