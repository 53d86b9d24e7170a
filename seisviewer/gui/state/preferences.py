"""Choices that outlast the window."""

import json
from functools import cache
from typing import Any, TypeVar

from PyQt6.QtCore import QByteArray, QObject, QSettings

from seisviewer.gui.base.signals import Signal
from seisviewer.model.user_folder import user_folder

T = TypeVar("T")


class Preferences(QObject):
    """Values are anything that JSON holds. One that is missing, or of the wrong type, reads as the default."""

    changed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._settings = QSettings(str(user_folder("preferences.ini")), QSettings.Format.IniFormat)
        # Every action asks for its key, and Qt is slow to answer.
        self._text_of = cache(self._settings.value)

    def get(self, name: str, default: T) -> T:
        try:
            value = json.loads(self._text_of(name))
        except (TypeError, ValueError):
            return default
        return value if isinstance(value, type(default)) else default

    def set(self, name: str, value: Any) -> None:
        self._settings.setValue(name, json.dumps(value))
        self._settings.sync()
        self._text_of.cache_clear()
        self.changed.emit(name)

    def table(self, name: str) -> dict[str, Any]:
        return self.get(name, dict[str, Any]())

    def blob(self, name: str) -> bytes:
        try:
            return bytes.fromhex(self.get(name, ""))
        except ValueError:
            return b""

    def set_blob(self, name: str, state: QByteArray) -> None:
        self.set(name, state.data().hex())

    @property
    def analyst(self) -> str:
        return self.get("analyst", "")

    @property
    def agency(self) -> str:
        return self.get("agency", "")
