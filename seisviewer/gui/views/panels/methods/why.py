"""Why this pick? The evidence that was stored with it, and which of the papers' methods agree."""

from collections.abc import Iterable, Mapping
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPalette, QResizeEvent
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import OneLine, label, literal, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.controls import small_button
from seisviewer.gui.views.panels.methods.data_window import DataWindow
from seisviewer.gui.views.panels.methods.evidence_plot import EvidencePlot
from seisviewer.gui.views.panels.methods.explanation import Explanation, explanation_of
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner, Urgency
from seisviewer.gui.views.panels.methods.opinions import AGREES, DIFFERS, PHASES, Opinion, opinion_of, pick_in_hand
from seisviewer.gui.views.panels.methods.station_panel import BackgroundPanel
from seisviewer.gui.views.panels.methods.task import Analysis, Task
from seisviewer.model.times import iso_time
from seisviewer.picking.method import Variant
from seisviewer.picking.registry import find_method
from seisviewer.picking.second_opinion import PAPER_METHODS
from seisviewer.teaching.aids import Aid

_SHORT_NAMES = {"baer-kradolfer": "BK"}
_MARGIN_PX = 6


class WhyPanel(BackgroundPanel):
    """About the selected pick, or else the station's P or S. Only the marks at the foot are computed anew."""

    is_urgent = False

    def __init__(self, state: WindowState, runner: MethodRunner) -> None:
        super().__init__(state, runner, "Why this pick?", "Select a station.")
        self.explanation: Explanation | None = None
        self._phase = "P"
        self._analyses = [Analysis.of(find_method(name)) for name in PAPER_METHODS]
        self.hint.setForegroundRole(QPalette.ColorRole.WindowText)
        self.phases = {
            phase: small_button(phase, f"Explain the station's {phase}", partial(self._choose, phase))
            for phase in PHASES
        }
        for side in self.phases.values():
            side.setCheckable(True)
            self.add_control(side)
        self.plot = EvidencePlot(state)
        self.reason = label(wrap=True)
        self.reason.setFont(small_font())
        self.reason.setContentsMargins(_MARGIN_PX, 1, _MARGIN_PX, 1)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reason.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.marks: dict[str, QLabel] = {name: OneLine() for name in PAPER_METHODS}
        foot = QHBoxLayout()
        foot.setContentsMargins(_MARGIN_PX, 1, 2, 2)
        foot.setSpacing(2)
        for mark in self.marks.values():
            mark.setFont(small_font())
            foot.addWidget(mark)
            foot.addStretch()
        self.body.addWidget(self.reason, 100)
        self.body.addWidget(self.plot, 1)
        self.body.addLayout(foot)
        self.setMinimumHeight(8 * self.reason.fontMetrics().height())
        state.session.shown_changed.connect(self._follow_stored_event)
        self.watch(state.view.display_changed)

    def _follow_stored_event(self) -> None:
        """Not the steps of a drag, each of which would set every method running again."""
        if self.state.session.shown is self.state.session.committed:
            self.schedule()

    def refresh(self) -> None:
        session, pick = self.state.session, self.state.session.selected_pick
        if pick:
            self._phase = pick.wave or self._phase
            shown: Explanation | None = Explanation(pick.station_id, pick.wave or pick.phase, pick, pick.evidence)
        elif session.station and session.committed:
            shown = explanation_of(session, session.station, self._phase)
        else:
            shown = None
        self.explanation = shown
        for phase, side in self.phases.items():
            side.setChecked(shown is not None and phase == shown.phase)
        self.hint.setText(shown.heading if shown else "Select a station." if session.committed else "No event is open.")
        self.reason.setText(shown.text if shown else "")
        self.reason.setToolTip(literal(self._details(shown) if shown else ""))
        self.plot.show_evidence(shown)
        self._fit_reason()
        self._order(shown)
        self._show_marks()

    def _arrived(self, task: Task) -> None:
        if task in self.awaited:
            self._show_marks()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        marks = [(pane.title, mark) for pane in self.plot.panes for mark in pane.marks]
        columns: dict[str, list[Cell]] = {
            "plot": [title for title, _ in marks],
            "label": [mark.label for _, mark in marks],
            "time": [iso_time(mark.time) for _, mark in marks],
            "score": [mark.score for _, mark in marks],
        }
        return columns if marks else {}

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._fit_reason()

    def _fit_reason(self) -> None:
        """The words take what they need, and the plot the rest, so that no sentence resizes the window."""
        self.reason.setMaximumHeight(max(self.reason.heightForWidth(self.width()), 0))

    def _choose(self, phase: str) -> None:
        session = self.state.session
        self._phase = phase
        if session.station and session.selected_pick:
            if pick := explanation_of(session, session.station, phase).pick:
                session.select_pick(pick)
            else:
                session.select_station(session.station, follow=False)
        self.schedule()

    @staticmethod
    def _details(shown: Explanation) -> str:
        evidence = shown.evidence
        if evidence is None or evidence.quality is None:
            return shown.text
        return f"{shown.text}\nThe picker gave quality {evidence.quality}: {evidence.quality_reason}."

    def _order(self, shown: Explanation | None) -> None:
        """None are asked for unless there is a P or S for them to agree with."""
        wanted = shown and pick_in_hand(self.state.session, shown.station, shown.phase) and shown.phase in PHASES
        wanted = wanted and Aid.MARKS not in self.state.view.display.withheld
        data_window = self.data_window = self.runner.data_window(shown.station) if shown and wanted else None
        self.awaited = self._tasks(data_window)
        self.runner.ask(self, self.awaited, Urgency.TABLE)
        self.runner.ask(self, self._tasks(data_window and self.runner.next_data_window()), Urgency.AHEAD)

    def _tasks(self, data_window: DataWindow | None) -> list[Task]:
        return [self.runner.opinion_task(data_window, each, Variant.TUNED) for each in self._analyses if data_window]

    def _show_marks(self) -> None:
        shown, theme = self.explanation, self.state.view.theme
        outcomes = [self.runner.outcomes.get(task) for task in self.awaited]
        for number, (name, mark) in enumerate(self.marks.items()):
            outcome = outcomes[number] if outcomes else None
            if not (shown and outcomes):
                sign, colour, tip = "", theme.faint, ""
            elif shown.was_made_by(name, Variant.TUNED):
                sign, colour, tip = "●", theme.text, f"{name} made this pick, so it is no second opinion."
            elif outcome is None:
                sign, colour, tip = "…", theme.faint, "Working…"
            else:
                sign, colour, tip = self._mark(opinion_of(outcome, shown.phase))
            mark.setText(sign and f"{sign} {_SHORT_NAMES.get(name, name)}")
            mark.setToolTip(literal(tip))
            palette = mark.palette()
            palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
            mark.setPalette(palette)

    def _mark(self, opinion: Opinion) -> tuple[str, str, str]:
        session, theme = self.state.session, self.state.view.theme
        agrees = opinion.agrees(session)
        sign = "–" if agrees is None else AGREES if agrees else DIFFERS
        return sign, theme.accent if agrees else theme.faint, opinion.sentence(session)
