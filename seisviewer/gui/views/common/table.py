"""A compact, sortable table of rows, for the panels that list things."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Generic, TypeVar

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, QRect, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHeaderView,
    QTableView,
)

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import described, elided, literal, small_font

Row = TypeVar("Row")
_ROOT = QModelIndex()
_PADDING_PX, _ROW_PADDING_PX = 3, 4
# In digits. A longer text is prose, which may be cut short.
_LONGEST_CODE = 10


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`widest` is a sample text that sets the least width. Rows sort by `order`, or else by their text.

    `optional` columns come last, and are left out where the table would otherwise scroll sideways.
    A text that `wraps` makes its row taller instead of being cut short.
    """

    title: str
    tip: str
    widest: str
    text: Callable[[Row], str]
    order: Callable[[Row], Any] | None = None
    colour: Callable[[Row], str | None] = lambda row: None
    numeric: bool = False
    optional: bool = False
    wraps: bool = False


class _Model(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column[Any]], tip: Callable[[int, int], str]) -> None:
        super().__init__()
        self.columns, self._tip = columns, tip
        self.rows: list[Any] = []
        self.heading_remark = ""

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self.columns)

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.columns[index.column()].text(self.rows[index.row()])
        return literal(self._tip(index.row(), index.column())) if role == Qt.ItemDataRole.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _alignment(column)
        if role == Qt.ItemDataRole.ToolTipRole:
            return column.tip + self.heading_remark
        return _indent(self.columns, section) + column.title if role == Qt.ItemDataRole.DisplayRole else None


def _indent(columns: Sequence[Column[Any]], number: int) -> str:
    """Words would otherwise run into the number before them."""
    follows_number = number > 0 and columns[number - 1].numeric
    return "  " if follows_number and columns[number].title and not columns[number].numeric else ""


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
        self._row_tip: Callable[[Any], str] = tip
        self._model = _Model(columns, self._tip_at)
        # By column. It only grows while the rows are the same, so that columns hold still during a drag.
        self._widest_seen: dict[int, tuple[int, str]] = {}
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
        side.setDefaultSectionSize(self.fontMetrics().height() + _ROW_PADDING_PX)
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
            self._fit_rows()
            self._repaint()
        else:
            self._model.layoutAboutToBeChanged.emit()
            self._model.rows = rows
            self._model.layoutChanged.emit()
            self._widest_seen.clear()
            self._fit_columns()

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

    def shown_text(self, row: int, column: int) -> str:
        """As it is drawn."""
        text = self.columns[column].text(self.rows[row])
        return text if self.columns[column].wraps else elided(self.fontMetrics(), text, self._text_room(column)[1])

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        """Cells at the edges are cut to what is in sight of them."""
        super().scrollContentsBy(dx, dy)
        if dx:
            self._repaint()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_columns()
        if viewport := self.viewport():
            self._measured_cells(viewport.rect())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        """Paints the cells directly. Qt's own way asks the model seven questions for each, which is slow in Python."""
        viewport, palette = self.viewport(), self.palette()
        if event is None or viewport is None:
            return
        plain, faint = palette.color(QPalette.ColorRole.Text), palette.color(QPalette.ColorRole.PlaceholderText)
        lines = self._measured_cells(event.rect())
        with QPainter(viewport) as painter:
            painter.setPen(faint)
            if not self.rows:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(viewport.rect().adjusted(10, 0, -10, 0), flags, self.empty_text)
                return
            places = [
                (*self._text_room(n), _alignment(column) | (Qt.TextFlag.TextWordWrap if column.wraps else 0))
                for n, column in enumerate(self.columns)
            ]
            for number, cells in lines.items():
                row, top, height = self.rows[number], self.rowViewportPosition(number), self.rowHeight(number)
                if self.key(row) == self.selected_key:
                    painter.fillRect(0, top, viewport.width(), height, palette.highlight())
                usual = faint if self.is_faint(row) else plain
                for n, text, needed in cells:
                    left, width, flags = places[n]
                    if width > 0:
                        painter.setPen(tint(colour, 1) if (colour := self.columns[n].colour(row)) else usual)
                        fitted = text if needed <= width else self.shown_text(number, n)
                        painter.drawText(left, top, width, height, flags, fitted)

    def _text_room(self, column: int) -> tuple[int, int]:
        """The left edge and width that are in sight. A number half out of sight would read as another."""
        left, viewport = self.columnViewportPosition(column) + _PADDING_PX, self.viewport()
        right = min(left + self.columnWidth(column) - 2 * _PADDING_PX, viewport.width() if viewport else 0)
        left = max(left + self.fontMetrics().horizontalAdvance(_indent(self.columns, column)), 0)
        return left, right - left

    def _measured_cells(self, area: QRect) -> dict[int, list[tuple[int, str, int]]]:
        """By row in `area`, each cell's column, text and width. Columns widen for them, so no other row is read."""
        first, last, advance = self.rowAt(area.top()), self.rowAt(area.bottom()), self.fontMetrics().horizontalAdvance
        columns = [
            (n, column)
            for n, column in enumerate(self.columns)
            if self.columnWidth(n) and -self.columnWidth(n) < self.columnViewportPosition(n) < self.width()
        ]
        lines = {
            number: [(n, text, advance(text)) for n, column in columns if (text := column.text(self.rows[number]))]
            for number in (range(first, last + 1 if last >= 0 else len(self.rows)) if first >= 0 else ())
        }
        is_tight = False
        for n, text, width in chain.from_iterable(lines.values()):
            if width > self._widest_seen.get(n, (0, ""))[0]:
                self._widest_seen[n] = width, text
                is_tight |= width > self._text_room(n)[1]
        if is_tight:
            self._fit_columns()
        return lines

    def _fit_columns(self) -> None:
        """Numbers and codes get all that they need. Spare width goes to longer texts, and then to all alike."""
        advance, viewport = self.fontMetrics().horizontalAdvance, self.viewport()
        margins = [2 * _PADDING_PX + 3 + advance(_indent(self.columns, n)) for n in range(len(self.columns))]
        longest_code = advance("0" * _LONGEST_CODE)
        seen = [advance(self._widest_seen.get(n, (0, ""))[1]) for n in range(len(self.columns))]
        widths = [
            margin + max(advance(column.title), advance(column.widest), px if column.numeric else min(px, longest_code))
            for column, px, margin in zip(self.columns, seen, margins, strict=True)
        ]
        room = viewport.width() if viewport else 0
        while sum(widths) > room and self.columns[len(widths) - 1].optional:
            widths.pop()
        for n, width in enumerate(widths):
            wanted = room if self.columns[n].wraps else seen[n] + margins[n]
            widths[n] += max(min(wanted - width, room - sum(widths)), 0)
        spare = max(room - sum(widths), 0) // len(widths)
        for n in range(len(self.columns)):
            self.setColumnHidden(n, n >= len(widths))
        for n, width in enumerate(widths):
            self.setColumnWidth(n, width + spare)
        left_out = ", ".join(column.title for column in self.columns[len(widths) :])
        self._model.heading_remark = left_out and f"\nA wider panel also shows {left_out}"
        self._fit_rows()

    def _fit_rows(self) -> None:
        metrics = self.fontMetrics()
        for n, column in enumerate(self.columns):
            for number, row in enumerate(self.rows if column.wraps else ()):
                text = metrics.boundingRect(0, 0, self._text_room(n)[1], 0, Qt.TextFlag.TextWordWrap, column.text(row))
                self.setRowHeight(number, max(text.height(), metrics.height()) + _ROW_PADDING_PX)

    def _tip_at(self, row: int, column: int) -> str:
        """It has the whole of a cell that is cut short."""
        tip, text = self._row_tip(self.rows[row]), self.columns[column].text(self.rows[row])
        return tip if text in tip or text == self.shown_text(row, column) else f"{text}\n{tip}".strip()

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
