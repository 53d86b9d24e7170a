"""A form generated from a parameter dataclass."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, replace
from itertools import pairwise
from typing import Any

from PyQt6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import described, label
from seisviewer.model.parameters import ParameterInfo, info_of

Editor = QCheckBox | QComboBox | QSpinBox | QDoubleSpinBox
# A number with no more decimals than this is taken to have been typed, not computed.
_TYPED_DECIMALS = 6
_KEPT_DECIMALS = 12


def number_text(value: float) -> str:
    """For a field: a typed number in full, a computed one to three decimals or four figures. No trailing zeros."""
    is_typed = not math.isfinite(value) or round(value, _TYPED_DECIMALS) == value
    decimals = _TYPED_DECIMALS if is_typed else max(3, 3 - math.floor(math.log10(abs(value))))
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


class _Number(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return number_text(value).replace(".", self.locale().decimalPoint())

    def valueFromText(self, text: str | None) -> float:
        """Qt reads the text back on leaving the box, which must not round a value that was left alone."""
        untouched = (text or "").removesuffix(self.suffix()) == self.textFromValue(self.value())
        return self.value() if untouched else super().valueFromText(text)


class ParameterForm(QWidget):
    """`changed` carries the new parameters. Only the field that was edited differs from `value` before.

    With `only`, just those fields have a row.
    """

    changed = Signal(object)

    def __init__(
        self, value: Any, more_choices: Mapping[str, Sequence[str]] | None = None, *, only: Collection[str] = ()
    ) -> None:
        super().__init__()
        self.value = value
        self.editors: dict[str, Editor] = {}
        self._presets: tuple[QComboBox, list[Any]] | None = None
        layout = self._layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for field in fields(value):
            if only and field.name not in only:
                continue
            info = info_of(field)
            if more_choices and field.name in more_choices:
                choices = (*info.choices, *more_choices[field.name], getattr(value, field.name))
                info = replace(info, choices=tuple(dict.fromkeys(choices)))
            if (editor := self._editor(field.name, getattr(value, field.name), info)) is not None:
                self.editors[field.name] = described(editor, info.label, info.help)
                layout.addRow(label(info.label), editor)
        self.show_value(value)

    def add_presets(self, presets: Mapping[str, Any]) -> QComboBox:
        """A first row that fills in the form. It names a preset only while the values are that one's."""

        def chosen(name: str) -> None:
            self.show_value(presets[name])
            self.changed.emit(self.value)

        box = described(QComboBox(), "Preset", "Fill in the form from a preset")
        box.setPlaceholderText("your own")
        box.addItems(list(presets))
        self._presets = box, list(presets.values())
        self._name_preset()
        box.currentTextChanged.connect(chosen)
        self._layout.insertRow(0, label("Preset"), box)
        for pair in pairwise([box, *self.editors.values()]):
            self.setTabOrder(*pair)
        return box

    def name_zero(self, text: str, *names: str) -> None:
        """For fields whose least value, 0, switches something off."""
        for name in names:
            if isinstance(editor := self.editors[name], QDoubleSpinBox):
                editor.setSpecialValueText(text)

    def show_only(self, names: Collection[str]) -> None:
        for name, editor in self.editors.items():
            self._layout.setRowVisible(editor, name in names)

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
                # One from a file may lie outside the range, and the box must not show another than is in force.
                if setting < editor.minimum():
                    editor.setMinimum(setting)
                if setting > editor.maximum():
                    editor.setMaximum(setting)
                editor.setValue(setting)
            editor.blockSignals(False)
        self._name_preset()

    def _name_preset(self) -> None:
        if self._presets:
            box, values = self._presets
            box.blockSignals(True)
            box.setCurrentIndex(values.index(self.value) if self.value in values else -1)
            box.blockSignals(False)

    def _editor(self, name: str, setting: object, info: ParameterInfo) -> Editor | None:
        def edited(new: object) -> None:
            self.value = replace(self.value, **{name: type(setting)(new)})  # type: ignore[call-arg]
            self._name_preset()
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
        number.setDecimals(_KEPT_DECIMALS)
        number.setRange(info.low, info.high)
        number.setSingleStep(10.0 ** math.floor(math.log10(abs(typical) or 1) - 0.3))
    number.setSuffix(info.unit if info.unit in ("", "°") else f" {info.unit}")
    number.setKeyboardTracking(False)
    return described(number, info.label, info.help)
