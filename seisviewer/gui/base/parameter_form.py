"""A form generated from a parameter dataclass."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from PyQt6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import described, label
from seisviewer.model.parameters import ParameterInfo, info_of

Editor = QCheckBox | QComboBox | QSpinBox | QDoubleSpinBox


class _Number(QDoubleSpinBox):
    """Shows no trailing zeros, so that one box suits 0.00189 and 600."""

    def textFromValue(self, value: float) -> str:
        return f"{value:.6f}".rstrip("0").rstrip(".").replace(".", self.locale().decimalPoint())


class ParameterForm(QWidget):
    """`changed` carries the new parameters. Only the field that was edited differs from `value` before."""

    changed = Signal(object)

    def __init__(self, value: Any, more_choices: Mapping[str, Sequence[str]] | None = None) -> None:
        super().__init__()
        self.value = value
        self.editors: dict[str, Editor] = {}
        layout = self._layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for field in fields(value):
            info = info_of(field)
            if more_choices and field.name in more_choices:
                choices = (*info.choices, *more_choices[field.name], getattr(value, field.name))
                info = replace(info, choices=tuple(dict.fromkeys(choices)))
            if (editor := self._editor(field.name, getattr(value, field.name), info)) is not None:
                self.editors[field.name] = described(editor, info.label, info.help)
                layout.addRow(label(info.label), editor)
        self.show_value(value)

    def add_first(self, name: str, widget: QWidget) -> None:
        self._layout.insertRow(0, label(name), widget)

    def show_value(self, value: Any) -> None:
        """Without emitting `changed`."""
        self.value = value
        for name, editor in self.editors.items():
            setting = getattr(value, name)
            editor.blockSignals(True)
            if isinstance(editor, QCheckBox):
                editor.setChecked(setting)
            elif isinstance(editor, QComboBox):
                editor.setCurrentText(setting)
            else:
                editor.setValue(setting)
            editor.blockSignals(False)

    def _editor(self, name: str, setting: object, info: ParameterInfo) -> Editor | None:
        def edited(new: object) -> None:
            self.value = replace(self.value, **{name: type(setting)(new)})  # type: ignore[call-arg]
            self.changed.emit(self.value)

        if isinstance(setting, bool):
            box = QCheckBox()
            box.toggled.connect(edited)
            return box
        if isinstance(setting, str) and info.choices:
            choice = QComboBox()
            choice.addItems(info.choices)
            choice.currentTextChanged.connect(edited)
            return choice
        if not isinstance(setting, int | float):
            return None
        number = number_box(info, whole=isinstance(setting, int), typical=setting)
        number.valueChanged.connect(edited)
        return number


def number_box(info: ParameterInfo, *, whole: bool = False, typical: float = 1.0) -> QSpinBox | QDoubleSpinBox:
    number: QSpinBox | QDoubleSpinBox
    if whole:
        number = QSpinBox()
        number.setRange(int(info.low), int(min(info.high, 2**31 - 1)))
    else:
        number = _Number()
        number.setDecimals(6)
        number.setRange(info.low, info.high)
        number.setSingleStep(10.0 ** math.floor(math.log10(abs(typical) or 1) - 0.3))
    number.setSuffix(f" {info.unit}" if info.unit else "")
    number.setKeyboardTracking(False)
    return described(number, info.label, info.help)
