"""The whole action table, in menu order."""

from collections.abc import Callable, Iterator
from functools import partial

from PyQt6.QtWidgets import QMessageBox, QWidget

from seisviewer._version import __version__
from seisviewer.gui.app.actions.catalogue_menu import catalogue_actions, in_either_layout
from seisviewer.gui.app.actions.event_menu import event_actions
from seisviewer.gui.app.actions.file_menu import file_actions
from seisviewer.gui.app.actions.go_menu import go_actions
from seisviewer.gui.app.actions.learn_menu import teaching_actions
from seisviewer.gui.app.actions.pick_menu import pick_actions
from seisviewer.gui.app.actions.view_menu import view_actions
from seisviewer.gui.app.docks import Docks
from seisviewer.gui.app.services import Services
from seisviewer.gui.commands.action import Action
from seisviewer.gui.views import dialogs
from seisviewer.gui.views.panels.papers.catalogue import PaperKind

_ABOUT = (
    f"SeisViewer {__version__}\n\nReview earthquake phase picks.\nFree software under the GNU GPL, version 3 or later."
)


def action_table(window: QWidget, services: Services, docks: Docks) -> list[Action]:
    table: list[Action] = []
    table += file_actions(window, services)
    table += _edit_actions(
        window, services, lambda: dialogs.PreferencesDialog(window, services.view, services.preferences, table).open()
    )
    table += pick_actions(window, services)
    table += event_actions(window, services)
    table += go_actions(services)
    table += catalogue_actions(window, services, docks)
    table += view_actions(window, services)
    table += _panel_actions(services, docks)
    table += teaching_actions(window, services.classroom)
    table += (
        Action(
            "help",
            "Help",
            "Keys and mouse",
            "This sheet",
            lambda: dialogs.HelpSheet(window, services.view, services.preferences, table).open(),
            ("?", "F1"),
        ),
        Action(
            "about", "Help", "About", "Version and licence", lambda: QMessageBox.about(window, "SeisViewer", _ABOUT)
        ),
    )
    return in_either_layout(table, services, docks)


def _edit_actions(window: QWidget, services: Services, show_preferences: Callable[[], None]) -> Iterator[Action]:
    session = services.session

    yield Action(
        "undo",
        "Edit",
        "Undo",
        "Take back the last edit",
        services.undoing.undo,
        ("Ctrl+Z",),
        enabled=lambda: session.review.undo_label,
    )
    yield Action(
        "redo",
        "Edit",
        "Redo",
        "Make the undone edit again",
        services.undoing.redo,
        ("Ctrl+Shift+Z", "Ctrl+Y"),
        enabled=lambda: session.review.redo_label,
    )
    yield Action(
        "history",
        "Edit",
        "History…",
        "Every step, with who and when",
        lambda: dialogs.HistoryDialog(window, services.view, services.session).open(),
    )
    yield Action("preferences", "Edit", "Preferences…", "Analyst, theme and keys", show_preferences, starts_group=True)


def _panel_actions(services: Services, docks: Docks) -> Iterator[Action]:
    def has_data() -> bool:
        return not services.session.is_empty

    def is_current(name: str) -> bool:
        return docks.current is not None and docks.current.name == name

    for number, (name, layout) in enumerate(docks.layouts.items()):
        run, keys = partial(docks.choose, name), (f"F{5 + number}",)
        yield Action(
            f"layout-{name}", "Panels", f"{name} layout", layout.tip, run, keys, partial(is_current, name), has_data
        )
    yield Action("reset-layout", "Panels", "Reset this layout", "Arrange it as it ships", docks.reset, enabled=has_data)
    last_group = None
    for id_, dock in docks.by_id.items():
        kind, run, checked = dock.kind, partial(docks.toggle, id_), partial(docks.is_open, id_)
        paper = kind.paper if isinstance(kind, PaperKind) else ""
        submenu, text = ("Paper figures", f"{paper}: {kind.title}") if paper else (kind.submenu, kind.title)
        menu = f"Panels/{submenu}" if submenu else "Panels"
        group = menu, paper or kind.area
        yield Action(f"panel-{id_}", menu, text, kind.tip, run, (), checked, has_data, group != last_group)
        last_group = group
