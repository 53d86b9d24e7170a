"""One row of the action table."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from PyQt6.QtGui import QKeySequence

from seisviewer.gui.state.preferences import Preferences


@dataclass(frozen=True)
class Action:
    """`menu` is a path such as `View/Filter`. With `checked`, it is a switch or one of several choices."""

    id: str
    menu: str
    text: str
    tip: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    checked: Callable[[], bool] | None = None
    enabled: Callable[[], object] = lambda: True
    starts_group: bool = False

    def grouped(self, starts_group: bool) -> "Action":
        return replace(self, starts_group=starts_group)

    def bound_keys(self, preferences: Preferences) -> list[QKeySequence]:
        """The user's key, if they have chosen one; the empty string unbinds."""
        chosen = preferences.table("keys").get(self.id)
        return [QKeySequence(key) for key in ((chosen,) if isinstance(chosen, str) else self.keys) if key]

    def key_text(self, preferences: Preferences) -> str:
        keys = self.bound_keys(preferences)
        text = keys[0].toString(QKeySequence.SequenceFormat.NativeText) if keys else ""
        for name, sign in (("Return", "Enter"), ("PgDown", "PgDn"), ("Left", "←"), ("Right", "→")):
            text = text.replace(name, sign)
        return {"Up": "↑", "Down": "↓"}.get(text, text)
