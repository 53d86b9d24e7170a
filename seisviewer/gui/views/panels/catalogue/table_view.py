"""The table of events: sorted with NumPy, and with many rows selected at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QModelIndex, Qt
from PyQt6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.event_selection import EventSelection
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.panels.catalogue.table_columns import WARNINGS, EventColumn
from seisviewer.gui.views.panels.catalogue.wording import event_tip
from seisviewer.model.event import EventState
from seisviewer.review.catalogue.columns import Catalogue, Rows

_CTRL, _SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


class EventTable(TableView):
    """Its `rows` are rows of `catalogue`, in the order shown."""

    opened = Signal(str)
    resorted = Signal()

    def __init__(
        self, view: ViewState, selection: EventSelection, catalogue: Catalogue, columns: Sequence[EventColumn]
    ) -> None:
        self._cells = list(map(self._cell, columns))
        super().__init__("Catalogue", self._cells, int, tip=self._tip, is_faint=self._is_false)
        self._view, self._selection, self.catalogue, self.event_columns = view, selection, catalogue, columns
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._ids: NDArray[np.object_] = np.empty(0, object)
        # Lines of the table: where the keys go on from, and where a range starts.
        self._cursor = self._anchor = -1
        self._selecting = False
        selection.changed.connect(self._follow_selection)

    @property
    def sorted_by(self) -> EventColumn | None:
        section = self.heading.sortIndicatorSection()
        return self.event_columns[section] if 0 <= section < len(self.event_columns) else None

    @property
    def ids(self) -> list[str]:
        return list(self._ids)

    def rows_in_sight(self) -> list[int]:
        first, last = self.rowAt(0), self.rowAt(self.height())
        return self.rows[max(first, 0) : last + 1 if last >= 0 else None]

    def show_events(self, catalogue: Catalogue, columns: Sequence[EventColumn]) -> None:
        retitled = [column.title for column in columns] != [column.title for column in self.event_columns]
        self.catalogue, self.event_columns = catalogue, columns
        self._cells[:] = map(self._cell, columns)
        column, descending = self.sorted_by, self.heading.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        order = _ranked(column.order(catalogue), descending) if column else np.arange(len(catalogue))
        before, self._ids = self._ids, catalogue.ids[order]
        self._cursor, self._anchor = (self._same_event(before, line) for line in (self._cursor, self._anchor))
        self._model.layoutAboutToBeChanged.emit()
        self._model.rows = order.tolist()
        self._model.layoutChanged.emit()
        if retitled:
            self.resizeEvent(None)

    def show_changes(self) -> None:
        """After the columns' texts have changed."""
        self._repaint()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self.viewport()) as painter:
            for line, _ in enumerate(self.rows_in_sight(), max(self.rowAt(0), 0)):
                if self._ids[line] in self._selection.ids:
                    top = self.rowViewportPosition(line)
                    painter.fillRect(0, top, self.width(), self.rowHeight(line), self.palette().highlight())
        super().paintEvent(event)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._follow_selection()

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and (line := self._line_at(event)) >= 0:
            is_for_menu = event.button() != Qt.MouseButton.LeftButton
            if not (is_for_menu and self._ids[line] in self._selection.ids):
                self._go(line, event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        is_drag = event is not None and event.buttons() & Qt.MouseButton.LeftButton
        if event and is_drag and (line := self._line_at(event)) not in (-1, self._cursor):
            self._go(line, event.modifiers() | _SHIFT)

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton and (line := self._line_at(event)) >= 0:
            self.opened.emit(self._ids[line])

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is None or not self._ids.size:
            return
        page, everything = max(len(self.rows_in_sight()) - 2, 1), self._ids.size
        steps = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1, Qt.Key.Key_PageDown: page, Qt.Key.Key_PageUp: -page}
        steps |= {Qt.Key.Key_End: everything, Qt.Key.Key_Home: -everything}
        if step := steps.get(event.key()):  # type: ignore[call-overload]
            self._go(min(max(self._cursor + step, 0), everything - 1), event.modifiers() & _SHIFT)
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self._select(self._ids)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and len(self._selection.ids) == 1:
            self.opened.emit(*self._selection.ids)

    def _cell(self, column: EventColumn) -> Column[int]:
        def colour(row: int) -> str | None:
            if column.title == WARNINGS:
                return self._view.theme.warning
            return self._view.theme.accent if column.widest == "✓" and not self._is_false(row) else None

        def text(row: int) -> str:
            return column.text(self.catalogue, row)

        return Column(column.title, column.tip, column.widest, text, colour=colour, numeric=column.numeric)

    def _tip(self, row: int) -> str:
        return "Waiting to be relocated" if self.catalogue.outdated[row] else event_tip(self.catalogue.summaries[row])

    def _is_false(self, row: int) -> bool:
        return self.catalogue.summaries[row].state is EventState.FALSE

    def _line_at(self, event: QMouseEvent) -> int:
        return self.rowAt(round(event.position().y()))

    def _same_event(self, before: NDArray[np.object_], line: int) -> int:
        """Its line now, or if it has gone, the line above, so that Down takes the one that came up."""
        if not 0 <= line < before.size:
            return -1
        found = np.flatnonzero(self._ids == before[line])
        return int(found[0]) if found.size else min(line, self._ids.size) - 1

    def _go(self, line: int, modifiers: Qt.KeyboardModifier) -> None:
        kept = self._selection.ids if modifiers & _CTRL else frozenset()
        self._cursor = line
        self._scroll_to(line)
        if modifiers & _SHIFT and self._anchor >= 0:
            first, last = sorted((self._anchor, line))
            self._select(kept.union(self._ids[first : last + 1]))
        else:
            self._anchor = line
            self._select(kept ^ {self._ids[line]})

    def _select(self, ids: Any) -> None:
        self._selecting = True
        try:
            self._selection.select(ids)
        finally:
            self._selecting = False

    def _follow_selection(self) -> None:
        """Bring into sight what was selected elsewhere."""
        self._repaint()
        if (ids := self._selection.ids) and self.isVisible() and not self._selecting:
            line = next((line for line, id_ in enumerate(self._ids) if id_ in ids), None)
            if line is not None:
                self._cursor = self._anchor = line
                # The others come after it.
                self._scroll_to(line, to_top=len(ids) > 1 and self.rows[line] not in self.rows_in_sight()[:-1])

    def _scroll_to(self, line: int, *, to_top: bool = False) -> None:
        sideways = self.horizontalScrollBar()
        index: QModelIndex = self._model.index(line, max(self.columnAt(0), 0))
        before = sideways.value() if sideways else 0
        self.scrollTo(index, self.ScrollHint.PositionAtTop if to_top else self.ScrollHint.EnsureVisible)
        if sideways:
            sideways.setValue(before)

    def _sort_changed(self, section: int) -> None:
        self.heading.setSortIndicatorShown(section >= 0)
        self.show_events(self.catalogue, self.event_columns)
        self._scroll_to(0)
        self.resorted.emit()


def _ranked(values: NDArray[Any], descending: bool) -> Rows:
    """Rows that have no value go last, either way, and equals stay in time order."""
    if values.dtype == object:
        ranks = {text: rank for rank, text in enumerate(sorted(set(values) - {""}))}
        values = np.array([ranks.get(text, np.nan) for text in values], dtype=np.float64)
    return np.argsort(-values if descending else values, kind="stable")
