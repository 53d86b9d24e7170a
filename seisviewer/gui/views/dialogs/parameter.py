"""A dialog on any parameter dataclass."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PyQt6.QtWidgets import QComboBox, QWidget

from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog


class ParameterDialog(FormDialog):
    """Choosing one of the `presets` fills in the form."""

    def __init__(
        self,
        parent: QWidget,
        view: ViewState,
        title: str,
        value: Any,
        apply: Callable[[Any], object],
        *,
        verb: str = "Apply",
        explanation: str = "",
        presets: Mapping[str, Any] | None = None,
        more_choices: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        super().__init__(parent, view, title, verb)
        self._apply = apply
        self.fields = ParameterForm(value, more_choices)
        if explanation:
            self.form.addRow(label(explanation, faint=True, wrap=True))
        if presets:
            self.preset = described(QComboBox(), "Preset", "Fill in the form from a preset")
            self.preset.addItems(list(presets))
            self.preset.setCurrentIndex(next((n for n, each in enumerate(presets.values()) if each == value), -1))
            self.preset.currentTextChanged.connect(lambda name: self.fields.show_value(presets[name]))
            self.fields.add_first("Preset", self.preset)
        self.body.addWidget(self.fields)

    def submit(self) -> None:
        self._apply(self.fields.value)
        self.accept()
