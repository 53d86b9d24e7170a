"""The catalogue's table, with its search, filter and count, and the menu for the selected events."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
from PyQt6.QtCore import QPoint, Qt, QTimer
from PyQt6.QtGui import QHideEvent, QShowEvent
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QMenu, QToolButton, QWidget

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import OneLine, described, small_font
from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.dialogs.event import COMMON_TYPES
from seisviewer.gui.views.panels.catalogue.limit_fields import LimitFields
from seisviewer.gui.views.panels.catalogue.table_columns import WARNINGS, EventColumn, event_columns
from seisviewer.gui.views.panels.catalogue.table_view import EventTable
from seisviewer.gui.views.panels.catalogue.wording import count_text
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.event import EventState
from seisviewer.pipeline.wording import joined
from seisviewer.review.catalogue.filtering import EventFilter, Show

# Typing is taken up after this long a pause.
_PAUSE_MS = 200


class EventTablePanel(Panel):
    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        super().__init__(state, "Catalogue", " ")
        self.listing, self._selected = state.listing, selected
        self._review = state.session.review
        self.search = described(QLineEdit(), "Search", "Words in the time, name, type, comment or warnings")
        self.search.setPlaceholderText("Search")
        self.search.setClearButtonEnabled(True)
        self.shown = described(QComboBox(), "Show", "Which events are listed")
        self.shown.addItems(list(Show))
        self.shown.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.limits_button = _button("Limits", "Limit the time, place, magnitude and errors")
        self.limits_button.setCheckable(True)
        self.selected_button = _button("Selected ▾", "Act on all the selected events, as one undo step")
        self.limits, self.complaint = LimitFields(), OneLine()
        self.table = EventTable(state.view, state.selection, self.listing.listed, self._columns())
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._arrange()
        self._connect()
        self.menu.addSeparator()
        self.menu.addAction("Clear the search and the limits", self._clear)

    def refresh(self) -> None:
        if self._review is not self.state.session.review:
            self._review = self.state.session.review
            self._clear()
        self.listing.deselect_unlisted()
        self.limits.name_places(on_grid=self.listing.is_on_grid)
        is_empty = not len(self.listing.every)
        self.table.empty_text = "No events. Detect finds them in continuous data." if is_empty else "No event fits."
        self.table.show_events(self.listing.listed, self._columns())
        self._check_picks()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        columns, listed = self.table.event_columns, self.table.catalogue
        titles = (column.title or ("kind" if number else "state") for number, column in enumerate(columns))
        texts = ([column.text(listed, row).replace("−", "-") for row in self.table.rows] for column in columns)
        return {**dict(zip(titles, texts, strict=True)), "state": [s.state for s in listed.summaries[self.table.rows]]}

    def selection_menu(self) -> QMenu:
        menu, selected, ids = QMenu(self), self._selected, self.state.selection.ids
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if len(ids) == 1:
            menu.addAction("Open the picks", partial(selected.open, *ids))
        if ids:
            for text, state in zip(("Mark unreviewed", "Confirm", "Mark false"), EventState, strict=True):
                menu.addAction(text, partial(selected.set_state, state))
            types = QMenu("Type", menu)
            for kind in (*COMMON_TYPES, ""):
                types.addAction(kind.capitalize() or "None", partial(selected.set_type, kind))
            menu.addMenu(types)
            menu.addAction("Delete", selected.delete)
            menu.addSeparator()
        select, listed = self.state.selection.select, self.listing.listed.ids
        menu.addAction("Select all", lambda: select(listed))
        menu.addAction("Select the others", lambda: select(set(listed) - ids))
        menu.addAction("Select none", lambda: select(()))
        return menu

    def showEvent(self, event: QShowEvent | None) -> None:
        self.schedule()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.listing.pick_warnings.want(())

    def _arrange(self) -> None:
        bar = QHBoxLayout()
        bar.setContentsMargins(6, 3, 6, 3)
        bar.setSpacing(4)
        for widget in (self.search, self.shown, self.limits_button, self.selected_button):
            widget.setFont(small_font())
            bar.addWidget(widget, int(widget is self.search))
        self.body.insertLayout(0, bar)
        self.complaint.setContentsMargins(6, 0, 6, 0)
        for place, part in enumerate((self.limits, self.complaint), 1):
            part.setFont(small_font())
            part.hide()
            self.body.insertWidget(place, part)
        self.body.addWidget(self.table, 1)
        QWidget.setFocusProxy(self, self.table)

    def _connect(self) -> None:
        table = self.table
        self.watch(self.listing.changed)
        self._pause.timeout.connect(self._filter)
        for typing in (self.search.textChanged, self.limits.edited):
            typing.connect(lambda: self._pause.start(_PAUSE_MS))
        for field in self.findChildren(QLineEdit):
            field.returnPressed.connect(self._filter)
            field.returnPressed.connect(table.setFocus)
        self.shown.activated.connect(self._filter)
        self.limits_button.toggled.connect(self.limits.setVisible)
        self.selected_button.clicked.connect(
            lambda: self.selection_menu().popup(self.selected_button.mapToGlobal(QPoint(0, self.shown.height())))
        )
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(lambda: self.selection_menu().popup(self.cursor().pos()))
        table.opened.connect(self._selected.open)
        table.resorted.connect(self._check_picks)
        if scroll_bar := table.verticalScrollBar():
            scroll_bar.valueChanged.connect(self._check_rows_in_sight)
            scroll_bar.rangeChanged.connect(self._check_rows_in_sight)
        self.state.selection.changed.connect(self._follow_selection)
        self.listing.pick_warnings.found.connect(self._take_warnings)

    def _columns(self) -> list[EventColumn]:
        return event_columns(self.listing.pick_warnings.known, on_grid=self.listing.is_on_grid)

    def _filter(self) -> None:
        self._pause.stop()
        limits, complaint = self.limits.limits()
        self.complaint.setText(f"⚠ {complaint}")
        self.complaint.setVisible(bool(complaint))
        self.limits_button.setText(f"Limits: {len(limits)}" if limits else "Limits")
        self.listing.set_filter(EventFilter(self.search.text().strip(), Show(self.shown.currentText()), limits))

    def _clear(self) -> None:
        self.search.clear()
        self.limits.clear()
        self.shown.setCurrentIndex(0)
        self._filter()

    @property
    def _is_sorted_by_warnings(self) -> bool:
        return self.table.sorted_by is not None and self.table.sorted_by.title == WARNINGS

    @property
    def _needs_every_warning(self) -> bool:
        return self.listing.filter.show is Show.WARNED or self._is_sorted_by_warnings

    def _check_picks(self) -> None:
        if self._needs_every_warning:
            self.listing.pick_warnings.want(self.listing.every.summaries)
        self._check_rows_in_sight()
        self._show_count()

    def _check_rows_in_sight(self) -> None:
        if self.in_sight and not (self._stale or self._needs_every_warning):
            self.listing.pick_warnings.want(self.table.catalogue.summaries[np.array(self.table.rows_in_sight(), int)])

    def _take_warnings(self) -> None:
        if self._is_sorted_by_warnings and not self.listing.pick_warnings.waiting:
            self.schedule()
        self.table.show_changes()
        self._show_count()

    def _follow_selection(self) -> None:
        """Going to the next event can reach one that is not listed."""
        if self.in_sight:
            self.listing.deselect_unlisted()
            self._show_count()

    def _show_count(self) -> None:
        if self.in_sight:
            waiting = self.listing.pick_warnings.waiting if self._needs_every_warning else 0
            counts = count_text(self.listing, len(self.state.selection.ids))
            self.hint.setText(joined(counts, waiting and f"the picks of {waiting:,} are still to be checked"))


def _button(text: str, tip: str) -> QToolButton:
    button = described(QToolButton(), text.rstrip(" ▾"), tip)
    button.setText(text)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button
