"""The base of every dockable panel."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

from PyQt6.QtCore import QTimer, pyqtBoundSignal
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QVBoxLayout, QWidget

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.tables import Cell, write_columns
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import OneLine, described, keep_out_of_figures, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views import dialogs
from seisviewer.gui.views.common.choosers import choose_output

if TYPE_CHECKING:
    from seisviewer.gui.views.figure import Subject


class Panel(QWidget):
    """A subclass adds to `body`, names the signals it `watch`es, and redraws in `refresh`.

    `refresh` runs only while the panel is in sight, and once however many signals came together. Panels take
    turns after the traces, except during a drag, when everything must move in one frame.
    """

    # Asks for the panel of this id to be shown.
    detail_wanted = Signal(str)

    def __init__(self, state: WindowState, name: str, hint: str = "") -> None:
        super().__init__()
        self.state = state
        self.setAccessibleName(name)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)
        self.hint = OneLine(hint, faint=True)
        self.hint.setFont(small_font())
        self.menu = QMenu(self)
        self.menu.addAction("Export as CSV…", self._export_columns)
        self.menu.addAction("Save as figure…", self._save_figure)
        self.controls = QHBoxLayout()
        self.controls.setContentsMargins(6, 0, 0, 0)
        self.controls.setSpacing(4)
        self.controls.addWidget(self.hint, 1)
        if hint:
            self.controls.addWidget(self._menu_button())
            self.body.addLayout(self.controls)
        self._stale = True
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.refresh_now)
        self.watch(state.view.theme_changed)

    def refresh(self) -> None:
        raise NotImplementedError

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        """What is drawn, as named columns for CSV."""
        return {}

    def watch(self, *signals: pyqtBoundSignal) -> None:
        for signal in signals:
            signal.connect(self.schedule)

    def watch_location(self) -> None:
        """Like watching `shown_changed`, but without the steps of a drag that bring no new residuals."""
        self.watch(self.state.session.solution_changed, self.state.session.selection_changed)

    def schedule(self) -> None:
        self._stale = True
        if self.in_sight and self.state.view.dragging:
            self._timer.start(0)
        elif self.in_sight:
            self.state.chores.queue(self, self.refresh_now)

    def refresh_now(self) -> None:
        if self._stale and self.in_sight:
            self._stale = False
            self.refresh()

    @property
    def in_sight(self) -> bool:
        return self.isVisible()

    def add_control(self, widget: QWidget) -> None:
        """Between the hint and the menu button."""
        self.controls.insertWidget(self.controls.count() - 1, keep_out_of_figures(widget))

    def showEvent(self, event: QShowEvent | None) -> None:
        self._timer.start(0)

    def _menu_button(self) -> QToolButton:
        button = described(QToolButton(), f"{self.accessibleName()} menu", "Options and export for this panel")
        button.setText("⋯")
        button.setAutoRaise(True)
        button.setFixedSize(24, self.fontMetrics().height() + 4)
        button.clicked.connect(lambda: self.menu.popup(button.mapToGlobal(button.rect().bottomLeft())))
        return button

    def offer_table(self, name: str, columns: Callable[[], Mapping[str, Iterable[Cell]]]) -> None:
        """A second table to export, beside what the panel draws."""
        self.menu.addAction(f"Export the {name} as CSV…", lambda: self._export_table(name, columns()))

    def _export_columns(self) -> None:
        self._export_table(self.accessibleName(), self.columns())

    def _export_table(self, name: str, columns: Mapping[str, Iterable[Cell]]) -> None:
        if not columns:
            self.state.notices.hint("This panel has nothing to export yet.")
        elif path := choose_output(self, "Export as CSV", f"{name}.csv", {"CSV": (".csv",)}):
            refuse_inputs(path, self.state.session.protected_files)
            write_columns(path, columns)

    def as_subject(self) -> "Subject":
        """For a figure."""
        from seisviewer.gui.views.figure import Subject

        for item in map(self.controls.itemAt, range(self.controls.count())):
            if item and (control := item.widget()):
                keep_out_of_figures(control)
        return Subject(self.accessibleName(), [self], self._refresh_for_figure)

    def _refresh_for_figure(self) -> None:
        self._stale = True
        self.refresh_now()

    def _save_figure(self) -> None:
        dialogs.FigureDialog(self.window() or self, self.state, [self.as_subject()]).open()
