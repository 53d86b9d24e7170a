"""Imported work beside the analyst's own, to take or keep."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QDialogButtonBox, QHBoxLayout, QWidget

from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import button, label
from seisviewer.gui.commands.importing import Importing
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.gui.views.dialogs.two_picks import TwoPicks
from seisviewer.review.imports.differences import Changed, Difference, Resolution
from seisviewer.review.imports.wording import Described, described

_CHOICES = {Resolution.KEEP: "◀ keep mine", Resolution.TAKE: "take theirs ▶", Resolution.BOTH: "◀ both ▶"}
_CHANGED = {Changed.THERE: "they did", Changed.BOTH: "both did", Changed.UNKNOWN: ""}
_KEYS = {Qt.Key.Key_Left: Resolution.KEEP, Qt.Key.Key_Right: Resolution.TAKE, Qt.Key.Key_B: Resolution.BOTH}
_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


@dataclass(eq=False)
class _Row:
    difference: Difference
    event_name: str
    choice: Resolution

    @cached_property
    def text(self) -> Described:
        return described(self.difference)


class ComparisonDialog(FormDialog):
    """It does not block the window, which follows the selected row."""

    def __init__(self, parent: QWidget, view: ViewState, session: Session, jobs: Jobs, importing: Importing) -> None:
        super().__init__(parent, view, "Compare with imported work", "Apply")
        self._session, self._importing = session, importing
        self._selected: _Row | None = None

        def faded(choice: Resolution, row: _Row) -> str | None:
            return view.theme.faint if row.choice is choice else None

        columns: list[Column[_Row]] = [
            Column("Event", "The event's name", "20190704T170255", lambda row: row.event_name),
            Column("What", "What differs", "XX.ABCDE.00.HHN ampl", lambda row: row.text.what),
            Column(
                "Mine", "In this review", "0" * 32, lambda r: r.text.mine, colour=lambda r: faded(Resolution.TAKE, r)
            ),
            Column(
                "Choice",
                "← keeps yours, → takes theirs, B keeps both",
                "take theirs ▶ ",
                lambda row: _CHOICES[row.choice],
                colour=lambda row: None if row.choice is Resolution.KEEP else view.theme.accent,
            ),
            Column(
                "Theirs", "In the file", "0" * 40, lambda r: r.text.theirs, colour=lambda r: faded(Resolution.KEEP, r)
            ),
            Column(
                "Who changed it",
                "Since this review exported the event, or last read this file. Empty where that is not known",
                "both did",
                lambda row: _CHANGED[row.difference.changed],
                colour=lambda row: view.theme.warning if row.difference.changed is Changed.BOTH else None,
            ),
        ]
        self.table = TableView("Differences", columns, id, tip=_tip)
        self.table.chosen.connect(self._select)
        self.table.doubleClicked.connect(self._toggle)
        self._heading, self._waveform = label(wrap=True), TwoPicks(session, view, jobs)
        self.keep = button("← Keep mine", "For the selected row", lambda: self._choose(Resolution.KEEP))
        self.take = button("Take theirs →", "For the selected row", lambda: self._choose(Resolution.TAKE))
        self.both = button("Keep both (B)", "Theirs stands beside yours", lambda: self._choose(Resolution.BOTH))
        self.keep_all = button("Keep all mine", "For every row", lambda: self._choose_all(Resolution.KEEP))
        self.take_all = button("Take all theirs", "For every row", lambda: self._choose_all(Resolution.TAKE))
        row = QHBoxLayout()
        for widget in (self.keep, self.take, self.both, self.keep_all, self.take_all):
            row.addWidget(widget)
        row.insertStretch(3)
        self.body.addWidget(self._heading)
        self.body.addWidget(self.table, 3)
        self.body.addLayout(row)
        self.body.addWidget(self._waveform, 2)
        if later := self.buttons.button(QDialogButtonBox.StandardButton.Cancel):
            later.setText("Decide later")
        if self.go:
            self.go.setToolTip("Ctrl+Enter")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocus()
        self.resize(1040, 560)
        self._importing.undecided_changed.connect(self._list)
        self._session.catalogue_changed.connect(self._follow_edits)
        view.theme_changed.connect(self._show_waveform)
        self.finished.connect(self._waveform.stop)
        self._list()

    def submit(self) -> None:
        self._importing.decide({row.difference: row.choice for row in self.table.rows})
        self.accept()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        key = Qt.Key(event.key()) if event else None
        if key in _KEYS:
            self._choose(_KEYS[key])
        elif key in _STEPS:
            self._step(_STEPS[key])
        elif event and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # The dialog may come up under the hands of someone who is accepting picks with Enter.
            if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                self.submit()
        else:
            super().keyPressEvent(event)

    def _list(self) -> None:
        summaries = self._session.review.summaries
        chosen = {row.difference: row.choice for row in self.table.rows}
        rows = []
        for each in filter(None, map(self._importing.current, self._importing.undecided)):
            event = summaries.get(each.event_id) or each.theirs.event
            rows.append(_Row(each, event.name if event else "", chosen.get(each, each.suggestion)))
        if not self._importing.undecided:
            self.reject()
            return
        self.table.empty_text = "Your own edits have settled them all."
        self._show(rows)
        if rows:
            self._select(self.table.rows[0])

    def _follow_edits(self, ids: list[str]) -> None:
        """A row whose own side was edited in the window is shown afresh, and goes back to keeping that edit."""
        edited, rows = set(ids), []
        for row in self.table.rows:
            now = self._importing.current(row.difference) if row.difference.event_id in edited else row.difference
            if now:
                rows.append(row if now == row.difference else _Row(now, row.event_name, Resolution.KEEP))
        self._show(rows)

    def _show(self, rows: Sequence[_Row]) -> None:
        self.table.show_rows(rows)
        sources = ", ".join(dict.fromkeys(row.difference.source for row in rows))
        events = {row.difference.event_id for row in rows} - {""}
        where = f" in {counted(len(events), 'event')}" if len(events) > 1 else ""
        self._heading.setText(
            f"{counted(len(rows), 'difference')}{where} between your work and {sources or 'the file'}."
            " Nothing listed here changes until you apply, and Undo takes it back."
        )
        if self.go:
            taken = sum(row.choice is not Resolution.KEEP for row in rows)
            self.go.setText(f"Apply: take {taken:,}, keep {len(rows) - taken:,}")

    def _select(self, row: _Row) -> None:
        self._selected, difference, session = row, row.difference, self._session
        self.table.show_selected(id(row))
        self.both.setEnabled(Resolution.BOTH in difference.choices)
        if difference.event_id in session.review.summaries and difference.event_id != session.event_id:
            session.show_event(difference.event_id)
        if pick := session.committed_pick(difference.mine.pick.id if difference.mine.pick else None):
            session.select_pick(pick)
        self._show_waveform()

    def _show_waveform(self) -> None:
        if row := self._selected:
            self._waveform.show_picks(row.difference.mine.pick, row.difference.theirs.pick, _tip(row))

    def _step(self, by: int) -> None:
        if rows := self.table.rows:
            at = rows.index(self._selected) + by if self._selected in rows else 0
            self._select(rows[min(max(at, 0), len(rows) - 1)])

    def _choose(self, choice: Resolution) -> None:
        if self._selected and choice in self._selected.difference.choices:
            self._selected.choice = choice
            self._show(self.table.rows)
            self._step(1)

    def _toggle(self) -> None:
        if row := self._selected:
            row.choice = Resolution.TAKE if row.choice is Resolution.KEEP else Resolution.KEEP
            self._show(self.table.rows)

    def _choose_all(self, choice: Resolution) -> None:
        for row in self.table.rows:
            row.choice = choice
        self._show(self.table.rows)


def _tip(row: _Row) -> str:
    author = pick.author if (pick := row.difference.theirs.pick) else ""
    source = ", ".join(filter(None, (row.difference.source, author)))
    return f"{row.text.what}\nMine: {row.text.mine}\nTheirs ({source}): {row.text.theirs}"
