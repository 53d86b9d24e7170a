"""The keys and the mouse, on one sheet."""

import html
from collections.abc import Sequence

from PyQt6.QtWidgets import QTextBrowser, QWidget

from seisviewer.gui.base.widgets import described
from seisviewer.gui.commands.action import Action
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog

_MOUSE = (
    ("Click", "Select a pick or a station"),
    ("Drag a marker", "Move it; Esc aborts"),
    ("Drag a handle", "Set the uncertainty"),
    ("Drag elsewhere", "Pan"),
    ("Wheel", "Zoom time"),
    ("Ctrl+wheel", "Gain"),
    ("Shift+wheel", "Scroll the stations"),
    ("Right click", "Other phases, and the pick's menu"),
)
_MARKERS = (
    ("Dashed", "Automatic"),
    ("Solid", "Accepted"),
    ("Faint ✕", "Rejected"),
    ("Dotted", "Where the picker or file put it"),
    ("Green tick", "Predicted arrival"),
    ("Grey ⊘", "Weight 0"),
    ("⚠", "Probably wrong"),
    ("◎", "A better or a missed onset"),
)
_COLUMNS = (("Pick",), ("Go", "Event", "File", "Edit"), ("View", "Help", "Mouse", "Markers"))


class HelpSheet(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, preferences: Preferences, actions: Sequence[Action]) -> None:
        super().__init__(parent, view, "Keys and mouse")
        groups: dict[str, list[tuple[str, str]]] = {"Mouse": list(_MOUSE), "Markers": list(_MARKERS)}
        for action in actions:
            if key := action.key_text(preferences):
                groups.setdefault(action.menu.split("/")[0], []).append((key, action.text.rstrip("…")))
        cells = "".join(f"<td width='33%'>{_table(groups, titles)}</td>" for titles in _COLUMNS)
        self.sheet = described(QTextBrowser(), "Keys and mouse", "Change the keys in Edit › Preferences")
        self.sheet.setHtml(f"<table width='100%' cellpadding='4'><tr>{cells}</tr></table>")
        self.body.addWidget(self.sheet)
        self.resize(min(1080, parent.width() - 40), min(620, parent.height() - 40))


def _table(groups: dict[str, list[tuple[str, str]]], titles: Sequence[str]) -> str:
    rows = []
    for title in titles:
        rows.append(f"<tr><td colspan='2' style='padding-top:6px'><big><b>{title}</b></big></td></tr>")
        for key, text in groups.get(title, ()):
            bold = f"<nobr><b>{html.escape(key)}</b></nobr>"
            rows.append(f"<tr><td style='padding-right:10px'>{bold}</td><td>{html.escape(text)}</td></tr>")
    return f"<table cellspacing='1'>{''.join(rows)}</table>"
