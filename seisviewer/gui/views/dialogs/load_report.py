"""What the last load read, and what it skipped and why: first a summary, then what needs attention."""

from PyQt6.QtGui import QColor, QFont, QTextBlockFormat, QTextCharFormat, QTextCursor
from PyQt6.QtWidgets import QCheckBox, QTextEdit, QWidget

from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.report_digest import Groups, digest_of
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.gui.views.dialogs.recorded import recorded_text, unplaced_stations

_CAUSES_SHOWN, _NAMES_SHOWN = 8, 3
_UNPLACED = "stations with waveforms but no coordinates, which cannot help to locate"
_INDENT_PX, _SPACE_PX = 16, 10


class LoadReportDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, session: Session, report: list[ReportLine]) -> None:
        super().__init__(parent, view, "Load report")
        self._session, self._digest = session, digest_of(report)
        if report and (unplaced := unplaced_stations(session)):
            self._digest.warnings[_UNPLACED] = list(map(str, unplaced))
        self.text = described(QTextEdit(), "Load report", "What was read, and what was skipped and why")
        self.text.setReadOnly(True)
        self.everything = described(QCheckBox("List every file"), "List every file", "With what each holds")
        self.everything.toggled.connect(self._write)
        self.everything.setEnabled(bool(report))
        self.body.addWidget(self.text)
        self.body.addWidget(self.everything)
        self.resize(820, 480)
        if report:
            self._write()
        else:
            self.text.setPlainText("Nothing has been opened yet.")

    def _write(self) -> None:
        digest, theme = self._digest, self._view.theme
        self.text.clear()
        wrap = QTextEdit.LineWrapMode
        self.text.setLineWrapMode(wrap.NoWrap if self.everything.isChecked() else wrap.WidgetWidth)
        self._cursor = QTextCursor(self.text.document())
        self._cursor.beginEditBlock()
        self._summary()
        self._causes("Skipped", digest.skipped, theme.alert)
        self._causes("Warnings", digest.warnings, theme.warning)
        self._formats()
        self._causes("Notes", digest.notes, theme.text)
        self._cursor.endEditBlock()
        self.text.moveCursor(QTextCursor.MoveOperation.Start)

    def _summary(self) -> None:
        digest, session = self._digest, self._session
        attention = "" if digest.skipped or digest.warnings else " Nothing was skipped, and there are no warnings."
        self._line(f"Read {counted(_count(digest.read), 'file')}.{attention}", heading=True)
        if digest.folder:
            self._line(f"In {digest.folder}", self._view.theme.faint)
        events = session.review.summaries.values()
        picks = counted(sum(event.picks for event in events), "pick")
        waveforms = f"waveforms of {recorded_text(session.coverage)}" if session.coverage.span else "no waveforms"
        self._line(f"The review has {counted(len(events), 'event')}, {picks}, and {waveforms}.")

    def _causes(self, title: str, groups: Groups, colour: str) -> None:
        """The commonest first."""
        if not groups:
            return
        self._line(f"{title} ({_count(groups):,})", colour, heading=True)
        causes, faint = sorted(groups, key=lambda cause: -len(groups[cause])), self._view.theme.faint
        shown = causes if self.everything.isChecked() else causes[:_CAUSES_SHOWN]
        for cause in shown:
            names = groups[cause]
            self._line(cause, depth=1)
            if self.everything.isChecked():
                self._line("\n".join(names), faint, depth=2)
            else:
                more = f" and {len(rest):,} more" if (rest := names[_NAMES_SHOWN:]) else ""
                self._line("; ".join(names[:_NAMES_SHOWN]) + more, faint, depth=2)
        if rest := causes[len(shown) :]:
            self._line(f"and {sum(len(groups[cause]) for cause in rest):,} more", depth=1)

    def _formats(self) -> None:
        if read := self._digest.read:
            self._line(f"Read ({_count(read):,})", heading=True)
        for kind, files in sorted(read.items(), key=lambda each: -len(each[1])):
            self._line(f"{kind}: {counted(len(files), 'file')}", depth=1)
            if self.everything.isChecked() or len(files) <= _NAMES_SHOWN:
                self._line("\n".join(files), self._view.theme.faint, depth=2)

    def _line(self, text: str, colour: str = "", *, depth: int = 0, heading: bool = False) -> None:
        block, letters = QTextBlockFormat(), QTextCharFormat()
        block.setLeftMargin(depth * _INDENT_PX)
        letters.setForeground(QColor(colour or self._view.theme.text))
        letters.setFontWeight(QFont.Weight.Bold if heading else QFont.Weight.Normal)
        if not self._cursor.atStart():
            block.setTopMargin(_SPACE_PX if heading else 0)
            self._cursor.insertBlock(block)
        self._cursor.insertText(text, letters)


def _count(groups: Groups) -> int:
    return sum(map(len, groups.values()))
