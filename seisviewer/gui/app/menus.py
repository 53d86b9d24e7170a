"""Makes Qt's menus and shortcuts from the action table, and keeps them in step with the state."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QEvent, QObject, QPoint, Qt
from PyQt6.QtGui import QAction, QKeyEvent
from PyQt6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QLineEdit,
    QMainWindow,
    QMenu,
    QMenuBar,
    QPlainTextEdit,
    QWidget,
)

from seisviewer.gui.app.actions.pick_menu import OTHER_PHASES, ask_for_phase
from seisviewer.gui.app.services import Services
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import literal
from seisviewer.gui.commands.action import Action
from seisviewer.gui.state.view_state import Pointer


class Menus(QObject):
    """`refreshed` follows every change to what is checked or enabled, and every rebuild."""

    refreshed = Signal()

    def __init__(self, window: QMainWindow, services: Services, make_table: Callable[[], list[Action]]) -> None:
        super().__init__()
        self._window, self._services, self._make_table = window, services, make_table
        self._bar = QMenuBar()
        window.setMenuBar(self._bar)
        self._rows: list[Action] = []
        self._actions: dict[str, QAction] = {}
        self._menus: dict[str, QMenu] = {}
        self._rebuild()
        session, view = services.session, services.view
        for cause in (
            session.changed,
            session.saved,
            session.selection_changed,
            services.state.selection.changed,
            view.display_changed,
            view.theme_changed,
            services.seisbench.changed,
        ):
            cause.connect(self.refresh)
        services.preferences.changed.connect(self._preference_changed)
        view.menu_requested.connect(self._show_context_menu)
        application: object = QApplication.instance()
        if isinstance(application, QApplication):
            application.focusChanged.connect(self._focus_changed)

    def action(self, id_: str) -> QAction | None:
        return self._actions.get(id_)

    def menu(self, path: str) -> QMenu:
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            menu = self._menus[path] = QMenu(title if parent else self._with_mnemonic(title), self._window)
            menu.setToolTipsVisible(True)
            (self.menu(parent) if parent else self._bar).addMenu(menu)
        return self._menus[path]

    def refresh(self) -> None:
        for row in self._rows:
            action = self._actions[row.id]
            action.setEnabled(bool(row.enabled()))
            if row.checked:
                action.setChecked(row.checked())
        self.refreshed.emit()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        """A text field gets every key but those with Ctrl, Tab and Enter included."""
        is_offer = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if isinstance(event, QKeyEvent) and is_offer and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            event.accept()
            return True
        return False

    def _focus_changed(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(new, QLineEdit | QAbstractSpinBox | QPlainTextEdit) or (new and new.property("takes_keys")):
            QObject.installEventFilter(new, self)

    def _with_mnemonic(self, title: str) -> str:
        taken = {menu.title().partition("&")[2][:1].lower() for menu in self._menus.values()}
        at = next((index for index, letter in enumerate(title.lower()) if letter not in taken), 0)
        return f"{title[:at]}&{title[at:]}"

    def _preference_changed(self, name: str) -> None:
        if name in ("keys", "bands"):
            self._rebuild()

    def _rebuild(self) -> None:
        """A row keeps its Qt action, so that buttons made for it go on working."""
        for action in self._actions.values():
            self._window.removeAction(action)
        for menu in self._menus.values():
            menu.deleteLater()
        self._bar.clear()
        self._menus = {}
        self._rows = self._make_table()
        for row in self._rows:
            action = self._actions.get(row.id) or self._new_action(row)
            action.setShortcuts(row.bound_keys(self._services.preferences))
            key = row.key_text(self._services.preferences)
            action.setToolTip(literal(f"{row.tip} ({key})" if key else row.tip))
            if row.starts_group:
                opens_submenu = row.menu not in self._menus and "/" in row.menu
                self.menu(row.menu.rpartition("/")[0] if opens_submenu else row.menu).addSeparator()
            self.menu(row.menu).addAction(action)
            self._window.addAction(action)
        self.refresh()

    def _new_action(self, row: Action) -> QAction:
        action = self._actions[row.id] = QAction(row.text.replace("&", "&&"), self._window)
        action.setStatusTip(row.tip)
        action.setCheckable(row.checked is not None)
        action.triggered.connect(partial(self._run, row.id))
        return action

    def _run(self, id_: str) -> None:
        try:
            next(row for row in self._rows if row.id == id_).run()
        finally:
            self.refresh()
            # Without a window manager, nothing hands the keys back after a file dialog.
            if QApplication.activeWindow() is None and QApplication.activeModalWidget() is None:
                self._window.activateWindow()

    def _show_context_menu(self, position: QPoint, pointer: Pointer | None) -> None:
        menu, picks = QMenu(self._window), self._services.picks
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if pointer:
            for phase in "PS":
                menu.addAction(f"Place {phase} here", partial(picks.place, phase, pointer))
            others = QMenu("Place another phase", menu)
            for phase in OTHER_PHASES:
                others.addAction(phase, partial(picks.place, phase, pointer))
            others.addAction("Other…", lambda: ask_for_phase(self._window, lambda name: picks.place(name, pointer)))
            menu.addMenu(others)
            menu.addAction(
                "End the coda here", partial(self._services.magnitudes.end_coda, pointer.station, pointer.time)
            )
        if pick := self._services.session.selected_pick:
            menu.addSection(f"{pick.station_id} {pick.phase}".replace("&", "&&"))
            menu.addActions([self._actions[id_] for id_ in ("accept", "reject", "refine", "delete")])
            for path in ("Pick/Quality", "Pick/Onset", "Pick/Rename"):
                menu.addMenu(self._menus[path])
        menu.popup(position)
