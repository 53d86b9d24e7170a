"""Choosing a SeisBench model, for Auto-pick, detection and its panel."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.commands.automatic import AutoPicking
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.preferences import Preferences
from seisviewer.model.errors import SeisViewerError
from seisviewer.picking.method import Method
from seisviewer.picking.registry import find_method
from seisviewer.picking.seisbench import PREFIX

_JOB, _RECENT = "load model", "seisbench models"
_MAX_RECENT = 8


class SeisBenchChoice(QObject):
    """`method` is the model that was last loaded in this window. Names are without their prefix."""

    changed = Signal()

    def __init__(self, jobs: Jobs, preferences: Preferences, automatic: AutoPicking) -> None:
        super().__init__()
        self._jobs, self._preferences, self._automatic = jobs, preferences, automatic
        self.method: Method[Any] | None = None

    @property
    def recent(self) -> list[str]:
        return [name for name in self._preferences.get(_RECENT, list[object]()) if isinstance(name, str)]

    @property
    def is_picking(self) -> bool:
        return self._automatic.picker.method.startswith(PREFIX)

    def load(self, name: str, failed: Callable[[SeisViewerError], object]) -> None:
        """In the background, since PyTorch takes seconds to start and the weights may have to be downloaded."""
        name = PREFIX + name.removeprefix(PREFIX)
        self._jobs.run(_JOB, lambda _: find_method(name), self._use, failed=failed)

    def cancel(self) -> None:
        self._jobs.cancel(_JOB)

    def _use(self, method: Method[Any]) -> None:
        self.method = method
        self._automatic.picker = replace(self._automatic.picker, method=method.name)
        self._preferences.set(_RECENT, [*dict.fromkeys([method.name.removeprefix(PREFIX), *self.recent])][:_MAX_RECENT])
        self.changed.emit()
