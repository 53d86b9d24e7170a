"""A compact, sortable table of rows, for the panels that list things."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHeaderView,
    QTableView,
)

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import described, literal, small_font

Row = TypeVar("Row")
_ROOT = QModelIndex()
_PADDING_PX = 3


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`widest` is a sample text that sets the width. Rows sort by `order`, or else by their text."""

    title: str
    tip: str
    widest: str
    text: Callable[[Row], str]
    order: Callable[[Row], Any] | None = None
    colour: Callable[[Row], str | None] = lambda row: None
    numeric: bool = False


class _Model(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column[Any]], tip: Callable[[Any], str]) -> None:
        super().__init__()
        self.columns, self._tip = columns, tip
        self.rows: list[Any] = []

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.columns[index.column()].text(self.rows[index.row()])
        return literal(self._tip(self.rows[index.row()])) if role == Qt.ItemDataRole.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _alignment(column)
        return {Qt.ItemDataRole.DisplayRole: column.title, Qt.ItemDataRole.ToolTipRole: column.tip}.get(role)  # type: ignore[call-overload]


def _alignment(column: Column[Any]) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignVCenter | (
        Qt.AlignmentFlag.AlignRight if column.numeric else Qt.AlignmentFlag.AlignLeft
    )


class TableView(QTableView):
    """It keeps no selection of its own: `chosen` reports a click, and the owner says what `show_selected`."""

    chosen = Signal(object)

    def __init__(
        self,
        name: str,
        columns: Sequence[Column[Row]],
        key: Callable[[Row], object],
        *,
        tip: Callable[[Row], str] = lambda row: "",
        is_faint: Callable[[Row], bool] = lambda row: False,
    ) -> None:
        super().__init__()
        self.columns: Sequence[Column[Any]] = columns
        self.key: Callable[[Any], object] = key
        self.is_faint: Callable[[Any], bool] = is_faint
        self.selected_key: object = None
        self.empty_text = ""
        self._model = _Model(columns, tip)
        self._unsorted: dict[object, Any] = {}
        self._numbers: dict[object, int] = {}
        described(self, name, f"{name}. Click a heading to sort.")
        self.setFont(small_font())
        self.setModel(self._model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.setMinimumSize(120, 50)
        side, self.heading = self.verticalHeader(), QHeaderView(Qt.Orientation.Horizontal)
        assert side is not None
        side.hide()
        side.setMinimumSectionSize(1)
        side.setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.setHorizontalHeader(self.heading)
        self.heading.setMinimumSectionSize(12)
        self.heading.setSectionsClickable(True)
        self.heading.setStretchLastSection(True)
        self.heading.setSortIndicatorClearable(True)
        self.heading.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.heading.sortIndicatorChanged.connect(self._sort_changed)
        self.pressed.connect(lambda index: self.chosen.emit(self.rows[index.row()]))

    @property
    def rows(self) -> list[Any]:
        return self._model.rows

    def show_rows(self, rows: Sequence[Any]) -> None:
        """Keeps the scroll position, and the order that the user chose."""
        self._unsorted = {self.key(row): row for row in rows}
        rows = self._sorted(list(rows))
        self._numbers = {self.key(row): number for number, row in enumerate(rows)}
        if len(rows) == len(self.rows):
            self._model.rows = rows
            self._repaint()
        else:
            self._model.layoutAboutToBeChanged.emit()
            self._model.rows = rows
            self._model.layoutChanged.emit()

    def show_row(self, row: Any) -> None:
        """Replace the one row that has this key, and repaint nothing else."""
        key = self.key(row)
        if (number := self._numbers.get(key)) is not None:
            self._unsorted[key] = self.rows[number] = row
            self._model.dataChanged.emit(self._model.index(number, 0), self._model.index(number, len(self.columns) - 1))

    def show_selected(self, key: object) -> None:
        if key != self.selected_key:
            self.selected_key = key
            if (number := self._numbers.get(key)) is not None:
                self.scrollTo(self._model.index(number, max(self.columnAt(0), 0)))
            self._repaint()

    def as_columns(self) -> dict[str, list[str]]:
        return {column.title: [column.text(row).replace("−", "-") for row in self.rows] for column in self.columns}

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Columns share any spare width."""
        super().resizeEvent(event)
        metrics, viewport = self.fontMetrics(), self.viewport()
        texts = ((column.title, column.widest) for column in self.columns)
        widths = [max(map(metrics.horizontalAdvance, pair)) + 2 * _PADDING_PX + 3 for pair in texts]
        spare = max((viewport.width() if viewport else 0) - sum(widths), 0) // len(widths)
        for number, width in enumerate(widths):
            self.setColumnWidth(number, width + spare)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        """Paints the cells directly. Qt's own way asks the model seven questions for each, which is slow in Python."""
        viewport, palette = self.viewport(), self.palette()
        if event is None or viewport is None:
            return
        plain, faint = palette.color(QPalette.ColorRole.Text), palette.color(QPalette.ColorRole.PlaceholderText)
        with QPainter(viewport) as painter:
            painter.setPen(faint)
            if not self.rows:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(viewport.rect().adjusted(10, 0, -10, 0), flags, self.empty_text)
                return
            cells = [
                (
                    column,
                    self.columnViewportPosition(n) + _PADDING_PX,
                    self.columnWidth(n) - 2 * _PADDING_PX,
                    _alignment(column),
                )
                for n, column in enumerate(self.columns)
                if -self.columnWidth(n) < self.columnViewportPosition(n) < viewport.width()
            ]
            first, last, metrics = self.rowAt(event.rect().top()), self.rowAt(event.rect().bottom()), self.fontMetrics()
            for number in range(first, last + 1 if last >= 0 else len(self.rows)) if first >= 0 else ():
                row, top, height = self.rows[number], self.rowViewportPosition(number), self.rowHeight(number)
                if self.key(row) == self.selected_key:
                    painter.fillRect(0, top, viewport.width(), height, palette.highlight())
                usual = faint if self.is_faint(row) else plain
                for column, left, width, alignment in cells:
                    if text := column.text(row):
                        painter.setPen(tint(colour, 1) if (colour := column.colour(row)) else usual)
                        fitted = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)
                        painter.drawText(left, top, width, height, alignment, fitted)

    def _repaint(self) -> None:
        if viewport := self.viewport():
            viewport.update()

    def _sort_changed(self, section: int) -> None:
        self.heading.setSortIndicatorShown(section >= 0)
        self.show_rows(list(self._unsorted.values()))

    def _sorted(self, rows: list[Any]) -> list[Any]:
        """Rows that have no value go last, either way."""
        if not 0 <= (section := self.heading.sortIndicatorSection()) < len(self.columns):
            return list(rows)
        order = self.columns[section].order or self.columns[section].text
        descending = self.heading.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        valued = sorted((row for row in rows if order(row) is not None), key=order, reverse=descending)
        return valued + [row for row in rows if order(row) is None]
