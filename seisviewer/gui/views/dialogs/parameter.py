"""A dialog on any parameter dataclass."""

from collections.abc import Callable, Mapping
from typing import Any

from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.base.widgets import label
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
        explanation: str = "",
        presets: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(parent, view, title, "Apply")
        self._apply = apply
        self.fields = ParameterForm(value)
        if explanation:
            self.form.addRow(label(explanation, faint=True, wrap=True))
        if presets:
            self.preset = self.fields.add_presets(presets)
        self.body.addWidget(self.fields)

    def submit(self) -> None:
        self._apply(self.fields.value)
        self.accept()
