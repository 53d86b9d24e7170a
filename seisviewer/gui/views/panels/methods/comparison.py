"""Every method's P and S for the station, against the current picks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from PyQt6.QtCore import QEvent, QModelIndex, Qt
from PyQt6.QtGui import QHelpEvent
from PyQt6.QtWidgets import QFrame, QPlainTextEdit, QSizePolicy, QToolTip

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import described, literal, small_font
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, Table
from seisviewer.gui.views.descriptions import joined, signed
from seisviewer.gui.views.panels.methods.controls import DistanceClassChoice
from seisviewer.gui.views.panels.methods.data_window import DataWindow, why_no_data
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner, Urgency
from seisviewer.gui.views.panels.methods.station_panel import BackgroundPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Outcome, Task
from seisviewer.model.pick import Pick, new_id
from seisviewer.model.times import clock_time, iso_time, seconds
from seisviewer.picking.method import Variant
from seisviewer.picking.registry import methods

_PHASES = ("P", "S")
_FIRST_PHASE_COLUMN = 2
_MOST_SAMPLES_AHEAD = 25_000
# An offer agrees with the current pick within this many samples, or this share of S−P if that is more.
_AGREEING_SAMPLES, _AGREEING_SHARE = 10, 0.005


@dataclass(frozen=True, slots=True)
class Entry:
    """`outcome` is None until the run ends. `variant` is empty for a method that has only one."""

    task: Task
    variant: str
    outcome: Outcome | None

    def offer(self, phase: str) -> Pick | None:
        picks = self.outcome.value.picks if self.outcome and self.outcome.value else ()
        return next((pick for pick in picks if pick.wave == phase), None)

    def reason(self, phase: str) -> str:
        """Why there is no offer."""
        if self.outcome is None or self.offer(phase):
            return ""
        return self.outcome.problem or str(self.outcome.value.skipped.get(phase, "the method gives no reason"))


class _Offers(Table):
    """Each cell has its own tooltip."""

    def __init__(self, panel: "ComparisonPanel", columns: list[Column[Entry]]) -> None:
        super().__init__("Picks by method", columns, lambda entry: (entry.task.analysis.name, entry.variant))
        self._panel = panel
        self.setMouseTracking(True)
        self.entered.connect(self._show_cursor)

    def cell(self, index: QModelIndex) -> tuple[Entry, str] | None:
        """Its entry and phase."""
        column = index.column() - _FIRST_PHASE_COLUMN
        return (self.rows[index.row()], _PHASES[column]) if column >= 0 else None

    def viewportEvent(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and (cell := self.cell(self.indexAt(event.pos()))):
            QToolTip.showText(event.globalPos(), literal(self._panel.tip(*cell)), self)
            return True
        return super().viewportEvent(event)

    def _show_cursor(self, index: QModelIndex) -> None:
        offered = (cell := self.cell(index)) and cell[0].offer(cell[1])
        if viewport := self.viewport():
            viewport.setCursor(Qt.CursorShape.PointingHandCursor if offered else Qt.CursorShape.ArrowCursor)


class ComparisonPanel(BackgroundPanel):
    """Each method works unaided here, with the parameters set in its own panel."""

    def __init__(self, state: WindowState, runner: MethodRunner, picks: PickCommands) -> None:
        super().__init__(state, runner, "Comparison", "Click a time to adopt it. Coloured ones agree.")
        self._picks = picks
        analyses = [Analysis.of(method) for method in methods().values()]
        self._runs = [(a, v, v if len(a.variants) > 1 else "") for v in Variant for a in analyses if v in a.variants]
        columns: list[Column[Entry]] = [
            Column("Method", "The picker", "baer-kradolfer", lambda entry: entry.task.analysis.name),
            Column("Variant", "As tuned here, or as published", "published", lambda entry: entry.variant),
            *map(self._phase_column, _PHASES),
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
        self.watch(state.session.shown_changed)

    def refresh(self) -> None:
        data_window = self.data_window = self.runner.data_window(self.state.session.station)
        self.awaited = self._tasks(data_window)
        outcomes = self.runner.ask(self, self.awaited, Urgency.TABLE)
        self.runner.ask(self, self._tasks(self._next_data_window()), Urgency.AHEAD)
        self.distance_class.show_settings(next((outcome.record_preset for outcome in outcomes if outcome), None))
        entries = [Entry(*parts) for parts in zip(self.awaited, (run[2] for run in self._runs), outcomes, strict=False)]
        self.table.empty_text = why_no_data(self.state.session)
        self.table.show_rows(entries)
        self._show_reasons(entries)

    def tip(self, entry: Entry, phase: str) -> str:
        if (offer := entry.offer(phase)) is None:
            return entry.reason(phase) and f"No {phase}: {entry.reason(phase)}"
        quality = None if offer.quality is None else f"quality {offer.quality}"
        return f"{joined(f'{phase} at {clock_time(offer.time, 3)}', quality)}\nClick to adopt it; Undo takes it back."

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        cells = [(entry, phase) for entry in self.table.rows if entry.outcome for phase in _PHASES]
        columns: dict[str, list[Cell]] = {
            "method": [entry.task.analysis.name for entry, _ in cells],
            "variant": [entry.variant for entry, _ in cells],
            "phase": [phase for _, phase in cells],
            "time": [(offer := entry.offer(phase)) and iso_time(offer.time) for entry, phase in cells],
            "from_current_s": [self._apart_s(entry, phase) for entry, phase in cells],
            "reason": [entry.reason(phase) for entry, phase in cells],
        }
        return columns if cells else {}

    def _tasks(self, data_window: DataWindow | None) -> list[Task]:
        return (
            [self.runner.task(data_window, analysis, variant=variant) for analysis, variant, _ in self._runs]
            if data_window
            else []
        )

    def _next_data_window(self) -> DataWindow | None:
        """Review goes down the rows, so the next station is worked out while this one is being looked at."""
        rows, station = self.state.session.rows, self.state.session.station
        following = rows[rows.index(station) + 1 :] if station and station in rows else []
        data_window = self.runner.data_window(following[0]) if following else None
        return data_window if data_window and data_window.whole and data_window.samples <= _MOST_SAMPLES_AHEAD else None

    def _phase_column(self, phase: str) -> Column[Entry]:
        return Column(
            f"{phase}, s",
            f"Seconds from the current {phase}; where there is none, the minute and second",
            "−000.00",
            lambda entry: self._text(entry, phase),
            order=lambda entry: (offer := entry.offer(phase)) and offer.time,
            colour=lambda entry: self._colour(entry, phase),
            numeric=True,
        )

    def _current(self, entry: Entry, phase: str) -> int | None:
        return self.state.session.assessment.first_time(entry.task.data_window.station_id, phase)

    def _apart_s(self, entry: Entry, phase: str) -> float | None:
        offer, current = entry.offer(phase), self._current(entry, phase)
        return None if offer is None or current is None else seconds(offer.time - current)

    def _text(self, entry: Entry, phase: str) -> str:
        if (offer := entry.offer(phase)) is None:
            return "none" if entry.outcome else "…"
        apart_s = self._apart_s(entry, phase)
        return clock_time(offer.time, 1)[3:] if apart_s is None else signed(apart_s, 2 if abs(apart_s) < 1000 else 0)

    def _colour(self, entry: Entry, phase: str) -> str | None:
        theme, (p, s) = self.state.view.theme, (self._current(entry, wave) for wave in _PHASES)
        reach_s = max(
            _AGREEING_SAMPLES / entry.task.data_window.rate, _AGREEING_SHARE * seconds(s - p) if p and s else 0
        )
        if (apart_s := self._apart_s(entry, phase)) is not None and abs(apart_s) <= reach_s:
            return theme.phase_colour(phase)
        return None if entry.offer(phase) else theme.faint

    def _show_reasons(self, entries: list[Entry]) -> None:
        by_reason: dict[str, dict[str, None]] = {}
        for entry in entries:
            if phase := next(filter(entry.reason, _PHASES), None):
                by_reason.setdefault(f"no {phase}: {entry.reason(phase)}", {})[entry.task.analysis.name] = None
        text = "\n".join(f"{', '.join(names)} — {reason}" for reason, names in by_reason.items())
        if text != self.reasons.toPlainText():
            self.reasons.setPlainText(text)

    def _adopt(self, index: QModelIndex) -> None:
        if not ((cell := self.table.cell(index)) and (offer := cell[0].offer(cell[1]))):
            return
        if self.state.session.committed is None:
            self.state.notices.hint("A pick needs an event: press N to add one for the part in sight.")
        else:
            self._picks.adopt(replace(offer, id=new_id()))
