"""Every method's P and S for the station, as second opinions on its picks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from PyQt6.QtCore import QEvent, QModelIndex, Qt
from PyQt6.QtGui import QHelpEvent
from PyQt6.QtWidgets import QFrame, QPlainTextEdit, QSizePolicy, QToolTip

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import described, literal, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.panels.methods.controls import DistanceClassChoice
from seisviewer.gui.views.panels.methods.data_window import DataWindow, why_no_data
from seisviewer.gui.views.panels.methods.explanation import explanation_of
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner, Urgency
from seisviewer.gui.views.panels.methods.opinions import PHASES, Opinion, opinion_of
from seisviewer.gui.views.panels.methods.station_panel import BackgroundPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome, Task
from seisviewer.model.pick import Pick
from seisviewer.model.times import clock_time, iso_time
from seisviewer.picking.method import Variant
from seisviewer.picking.registry import methods
from seisviewer.teaching.aids import Aid

_FIRST_PHASE_COLUMN = 2
_STORED = "●"


@dataclass(frozen=True, slots=True)
class MethodEntry:
    """`variant` is empty for a method that has only one. `opinions` are by phase, and a rerun's come when it ends.

    For the phases in `stored`, this picker made the review's pick or found none, and its opinion is what it said then.
    """

    task: Task
    variant: str
    opinions: Mapping[str, Opinion]
    stored: Mapping[str, Pick | None]

    def time(self, phase: str) -> int | None:
        return self.opinions[phase].time if phase in self.opinions else None

    def reason(self, phase: str) -> str:
        """Why there is no time."""
        return self.opinions[phase].reason if phase in self.opinions else ""


class _Offers(TableView):
    """Each cell has its own tooltip."""

    def __init__(self, panel: "ComparisonPanel", columns: list[Column[MethodEntry]]) -> None:
        super().__init__("Picks by method", columns, lambda entry: (entry.task.analysis.name, entry.variant))
        self._panel = panel
        self.setMouseTracking(True)
        self.entered.connect(self._show_cursor)

    def cell(self, index: QModelIndex) -> tuple[MethodEntry, str] | None:
        """Its entry and phase."""
        column = index.column() - _FIRST_PHASE_COLUMN
        return (self.rows[index.row()], PHASES[column]) if column >= 0 else None

    def viewportEvent(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and (cell := self.cell(self.indexAt(event.pos()))):
            QToolTip.showText(event.globalPos(), literal(self._panel.tip(*cell)), self)
            return True
        return super().viewportEvent(event)

    def _show_cursor(self, index: QModelIndex) -> None:
        offered = (cell := self.cell(index)) and cell[0].time(cell[1])
        if viewport := self.viewport():
            viewport.setCursor(Qt.CursorShape.PointingHandCursor if offered else Qt.CursorShape.ArrowCursor)


class ComparisonPanel(BackgroundPanel):
    """Each method searches the windows that the curve panels show, with the parameters set in its own panel."""

    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        super().__init__(state, runner, "Comparison", f"Click a time to adopt it. {_STORED} is as stored.")
        analyses = [Analysis.of(method) for method in methods().values()]
        self._runs = [(a, v, v if len(a.variants) > 1 else "") for v in Variant for a in analyses if v in a.variants]
        columns: list[Column[MethodEntry]] = [
            Column("Method", "The picker", "baer-kradolfer", lambda entry: entry.task.analysis.name),
            Column("Variant", "As tuned here, or as published", "published", lambda entry: entry.variant),
            *map(self._phase_column, PHASES),
        ]
        self.table = _Offers(self, columns)
        self.table.clicked.connect(self._adopt)
        self.reasons = described(QPlainTextEdit(), "Reasons", "Why a method gives no pick")
        self.reasons.setReadOnly(True)
        self.reasons.setFont(small_font())
        self.reasons.setFrameShape(QFrame.Shape.NoFrame)
        self.reasons.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.reasons.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.reasons.setMinimumHeight(2 * self.reasons.fontMetrics().height() + 6)
        self.table.setMaximumHeight((len(self._runs) + 1) * (self.table.fontMetrics().height() + 4) + 8)
        self.distance_class = DistanceClassChoice(self.runner)
        self.body.addWidget(self.distance_class, 0, Qt.AlignmentFlag.AlignRight)
        self.body.addWidget(self.table, 100)
        self.body.addWidget(self.reasons, 1)
        self.watch(state.session.shown_changed, state.view.display_changed)

    def refresh(self) -> None:
        data_window = self.data_window = self.runner.data_window(self.state.session.station)
        self.awaited = self._tasks(data_window)
        outcomes = self.runner.ask(self, self.awaited, Urgency.TABLE)
        self.runner.ask(self, self._tasks(self.runner.next_data_window()), Urgency.AHEAD)
        self.distance_class.show_settings(next((outcome.record_preset for outcome in outcomes if outcome), None))
        entries = list(map(self._entry, self.awaited, (run[2] for run in self._runs), outcomes))
        self.table.empty_text = why_no_data(self.state.session)
        if Aid.MARKS in self.state.view.display.withheld:
            entries, self.table.empty_text = [], "The methods' picks come after your answer."
        self.table.show_rows(entries)
        self._show_reasons(entries)

    def tip(self, entry: MethodEntry, phase: str) -> str:
        if (opinion := entry.opinions.get(phase)) is None:
            return ""
        if phase not in entry.stored:
            said = opinion.sentence(self.state.session)
        else:
            gave = f"{phase} at {clock_time(opinion.time, 3)}" if opinion.time else f"no {phase}: {opinion.reason}"
            said = f"As stored, not a rerun: {entry.task.analysis.name} gave {gave}."
        return said + "\nClick to adopt it; Undo takes it back." * (opinion.time is not None)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        cells = [(entry, phase) for entry in self.table.rows for phase in entry.opinions]
        columns: dict[str, list[Cell]] = {
            "method": [entry.task.analysis.name for entry, _ in cells],
            "variant": [entry.variant for entry, _ in cells],
            "phase": [phase for _, phase in cells],
            "time": [(time := entry.time(phase)) and iso_time(time) for entry, phase in cells],
            "from_current_s": [entry.opinions[phase].apart_s(self.state.session) for entry, phase in cells],
            "reason": [entry.reason(phase) for entry, phase in cells],
            "stored": ["yes" if phase in entry.stored else "no" for entry, phase in cells],
        }
        return columns if cells else {}

    def _entry(self, task: Task, variant: str, outcome: Outcome | None) -> MethodEntry:
        station, stored = task.data_window.station_id, {}
        opinions = {phase: opinion_of(outcome, phase) for phase in PHASES} if outcome else {}
        for phase in PHASES:
            made = explanation_of(self.state.session, station, phase)
            # A search window that the analyst has set is a new question.
            if made.was_made_by(task.analysis.name, variant) and phase not in self.runner.dragged:
                stored[phase] = made.pick and replace(made.pick, time=made.chosen_time or made.pick.time)
                reason = made.evidence.reason if made.evidence and not made.pick else ""
                opinions[phase] = Opinion(task, phase, made.chosen_time, reason)
        return MethodEntry(task, variant, opinions, stored)

    def _tasks(self, data_window: DataWindow | None) -> list[Task]:
        return (
            [self.runner.opinion_task(data_window, analysis, variant) for analysis, variant, _ in self._runs]
            if data_window
            else []
        )

    def _phase_column(self, phase: str) -> Column[MethodEntry]:
        return Column(
            f"{phase}, s",
            f"Seconds from the current {phase}, with ✓ if it agrees; where there is no {phase}, the minute and second",
            "−00.00 ✓",
            lambda entry: self._text(entry, phase),
            order=lambda entry: entry.time(phase),
            colour=lambda entry: self._colour(entry, phase),
            numeric=True,
        )

    def _text(self, entry: MethodEntry, phase: str) -> str:
        if (opinion := entry.opinions.get(phase)) is None:
            return "…"
        verdict = opinion.verdict(self.state.session)
        return f"{verdict.split()[0]} {_STORED}" if phase in entry.stored else verdict

    def _colour(self, entry: MethodEntry, phase: str) -> str | None:
        theme = self.state.view.theme
        if entry.time(phase) is None:
            return theme.faint
        agrees = phase not in entry.stored and entry.opinions[phase].agrees(self.state.session)
        return theme.phase_colour(phase) if agrees else None

    def _show_reasons(self, entries: list[MethodEntry]) -> None:
        by_reason: dict[str, dict[str, None]] = {}
        for entry in entries:
            if phase := next(filter(entry.reason, PHASES), None):
                by_reason.setdefault(f"no {phase}: {entry.reason(phase)}", {})[entry.task.analysis.name] = None
        text = "\n".join(f"{', '.join(names)} — {reason}" for reason, names in by_reason.items())
        if text != self.reasons.toPlainText():
            self.reasons.setPlainText(text)

    def _adopt(self, index: QModelIndex) -> None:
        if (cell := self.table.cell(index)) and (opinion := cell[0].opinions.get(cell[1])):
            if pick := cell[0].stored.get(cell[1]):
                self.runner.adopt_pick(pick)
            else:
                self.runner.adopt(opinion)
