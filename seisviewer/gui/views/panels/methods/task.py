"""One run of a method, or of another analysis, on one data window."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

from seisviewer.gui.views.panels.methods.data_window import DataWindow
from seisviewer.model.errors import SeisViewerError, cause_of
from seisviewer.model.motion import Motion
from seisviewer.picking.method import Method, PickConstraints, Preset, Result, Variant
from seisviewer.picking.second_opinion import Focus

# For each preset, the fields that the user changed and their values.
Edits = frozenset[tuple[Preset, str, object]]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Analysis:
    """A function from ground motion and parameters to what a panel draws. Those of one `name` share their settings."""

    name: str
    title: str
    defaults: Callable[[Variant, Preset], Any] = field(compare=False)
    run: Callable[[Motion, Any, PickConstraints], Any] = field(compare=False)

    @classmethod
    def of(cls, method: Method[Any]) -> "Analysis":
        return cls(method.name, method.title, method.defaults, method.run)

    @property
    def variants(self) -> tuple[Variant, ...]:
        differ = any(len({repr(self.defaults(variant, preset)) for variant in Variant}) > 1 for preset in Preset)
        return tuple(Variant) if differ else (Variant.TUNED,)

    def parameters(self, variant: Variant, preset: Preset, edits: Edits) -> Any:
        """Stored edits may name a parameter that a plug-in no longer has, and hold a choice as plain text."""
        defaults = self.defaults(variant, preset)
        changes = {
            name: type(usual)(value) if isinstance(usual := getattr(defaults, name), Enum) else value
            for edited, name, value in edits
            if edited is preset and hasattr(defaults, name)
        }
        return replace(defaults, **changes) if changes else defaults


@dataclass(frozen=True)
class Task:
    """Equal tasks have equal outcomes. Without a `preset`, the record chooses. `focus` adds search windows."""

    data_window: DataWindow
    analysis: Analysis
    variant: Variant
    preset: Preset | None
    edits: Edits
    given: PickConstraints
    focus: Focus = field(default_factory=Focus)

    def constraints(self, record_preset: Preset) -> PickConstraints:
        return self.focus.constraints(self.preset or record_preset, self.given)

    def parameters(self, record_preset: Preset) -> Any:
        return self.analysis.parameters(self.variant, self.preset or record_preset, self.edits)

    def run(self) -> "Outcome":
        record_preset = Preset.LOCAL
        try:
            record_preset = self.data_window.preset
            parameters, given = self.parameters(record_preset), self.constraints(record_preset)
            return Outcome(self, record_preset, self.analysis.run(self.data_window.motion, parameters, given))
        except Exception as error:  # another package's picker can raise anything
            if isinstance(error, SeisViewerError):
                return Outcome(self, record_preset, problem=cause_of(error))
            _log.exception("%s failed on %s", self.analysis.name, self.data_window.station_id)
            return Outcome(self, record_preset, problem=f"{self.analysis.name} failed: {cause_of(error)}")


@dataclass(frozen=True, eq=False)
class Outcome:
    """Either a `value` or a `problem`."""

    task: Task
    record_preset: Preset
    value: Any = None
    problem: str = ""

    @property
    def preset(self) -> Preset:
        return self.task.preset or self.record_preset

    @property
    def result(self) -> Result:
        """Of a picker, whose `value` may be its result and then more."""
        result: Result = self.value[0] if isinstance(self.value, tuple) else self.value
        return result

    @property
    def parameters(self) -> Any:
        return self.task.parameters(self.record_preset)
