"""Preferences: who is reviewing, the theme, kept filters and keys."""

from collections.abc import Sequence

from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QKeySequenceEdit, QLineEdit, QWidget

from seisviewer.gui.base.theme import THEMES
from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.commands.action import Action
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.dialogs.band import own_bands
from seisviewer.gui.views.dialogs.form import FormDialog


class PreferencesDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, preferences: Preferences, actions: Sequence[Action]) -> None:
        super().__init__(parent, view, "Preferences", "Apply")
        self._preferences = preferences
        preferences, self._actions = preferences, actions
        self.analyst = self.add_text("Analyst", "Recorded on the picks that you judge", preferences.analyst)
        self.agency = self.add_text("Agency", "Written into exports", preferences.agency)
        self.theme = described(QComboBox(), "Theme", "Light or dark")
        self.theme.addItems([name.capitalize() for name in THEMES])
        self.theme.setCurrentText(view.theme.name.capitalize())
        self.form.addRow(label("Theme"), self.theme)

        self._bands = own_bands(preferences)
        self.bands = described(QComboBox(), "Your filters", "Filters kept from View › Filter › Custom")
        self.bands.addItems(map(str, self._bands))
        self.bands.setPlaceholderText("none kept")
        row = QHBoxLayout()
        row.addWidget(self.bands, 1)
        row.addWidget(button("Remove", "Forget this filter", self._remove_band))
        self.form.addRow(label("Your filters"), row)

        self._keys: dict[str, str] = preferences.table("keys")
        columns: list[Column[Action]] = [
            Column(
                "Menu", "Where the command is", "View/Record section", lambda action: action.menu.replace("/", " › ")
            ),
            Column("Command", "What it does", "Accept and go to the next unreviewed", lambda action: action.text),
            Column("Key", "Its key", "Ctrl+Shift+Z", lambda action: next(iter(self._keys_of(action)), "")),
        ]
        self.commands = TableView("Commands", columns, lambda action: action.id, tip=lambda action: action.tip)
        self.commands.show_rows(actions)
        self.commands.chosen.connect(self.choose)
        self.key = described(QKeySequenceEdit(), "New key", "Click a command, then press its new key")
        self.key.setMaximumSequenceLength(1)
        self.key.setFinishingKeyCombinations([])
        self.key.setEnabled(False)
        self.key.editingFinished.connect(lambda: self.bind(self.key.keySequence().toString()))
        for inner in self.key.findChildren(QLineEdit):
            described(inner, "New key", "Click a command, then press its new key")
        row = QHBoxLayout()
        row.addWidget(label("New key"))
        row.addWidget(self.key, 1)
        row.addWidget(button("No key", "Leave the chosen command without a key", lambda: self.bind("")))
        row.addWidget(button("Reset all", "Go back to the standard keys", self._reset_keys))
        self.body.addWidget(self.commands, 1)
        self.body.addLayout(row)
        self.resize(600, 560)

    def choose(self, action: Action) -> None:
        self.commands.show_selected(action.id)
        self.key.setEnabled(True)
        self.key.setKeySequence(QKeySequence(next(iter(self._keys_of(action)), "")))
        self.key.setFocus()

    def bind(self, key: str) -> None:
        """A key does one thing, so it is taken from any command that had it."""
        chosen = next((action for action in self._actions if action.id == self.commands.selected_key), None)
        if chosen is None or key in self._keys_of(chosen):
            return
        self.show_message("")
        for other in self._actions:
            if key in self._keys_of(other):
                self._keys[other.id] = next((kept for kept in self._keys_of(other) if kept != key), "")
                self.show_message(f"{key} was taken from “{other.text}”.")
        self._keys[chosen.id] = key
        self.key.setKeySequence(QKeySequence(key))
        self.commands.show_rows(self._actions)

    def submit(self) -> None:
        preferences, theme = self._preferences, THEMES[self.theme.currentText().lower()]
        preferences.set("analyst", self.analyst.text().strip())
        preferences.set("agency", self.agency.text().strip())
        preferences.set("bands", self._bands)
        preferences.set("keys", self._keys)
        preferences.set("theme", theme.name)
        self._view.set_theme(theme)
        self.accept()

    def _keys_of(self, action: Action) -> list[str]:
        keys = (self._keys[action.id],) if action.id in self._keys else action.keys
        return [QKeySequence(key).toString() for key in keys if key]

    def _reset_keys(self) -> None:
        self._keys = {}
        self.commands.show_rows(self._actions)

    def _remove_band(self) -> None:
        if (index := self.bands.currentIndex()) >= 0:
            del self._bands[index]
            self.bands.removeItem(index)
