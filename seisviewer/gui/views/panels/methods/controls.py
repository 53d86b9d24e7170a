"""The switch, the range preset and the parameters in a method panel's top line."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.base.widgets import W, button, described, label, small_font
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.task import Analysis
from seisviewer.picking.method import Preset, Variant

_VARIANT_TIPS = {
    Variant.PUBLISHED: "The method as its paper gives it",
    Variant.TUNED: "The method weighted by energy and refined to the sample, which picks far better",
}


def compact(widget: W, name: str, tip: str) -> W:
    """Low enough for a panel's top line. A click gives it no focus, so that the keys go on working the traces."""
    widget.setFont(small_font())
    widget.setFixedHeight(widget.fontMetrics().height() + 5)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return described(widget, name, tip)


class _Button(QToolButton):
    """When checked it is filled, since the style's own outline is lost in the dark theme."""

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if not self.isChecked():
            super().paintEvent(event)
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(self.palette().link().color() if self.hasFocus() else QColor(0, 0, 0, 0))
            painter.setBrush(self.palette().highlight())
            painter.drawRoundedRect(self.rect(), 3, 3)
            painter.setPen(self.palette().highlightedText().color())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())


def small_button(text: str, tip: str, pressed: Callable[[], object]) -> QToolButton:
    widget = compact(_Button(), text, tip)
    widget.setText(text)
    widget.setAutoRaise(True)
    widget.clicked.connect(lambda: pressed())
    return widget


def small_choice(name: str, tip: str, texts: list[str], chosen: Callable[[int], object]) -> QComboBox:
    widget = compact(QComboBox(), name, tip)
    widget.addItems(texts)
    widget.activated.connect(chosen)
    return widget


class DistanceClassChoice(QComboBox):
    def __init__(self, runner: MethodRunner) -> None:
        super().__init__()
        self._runner = runner
        self._presets = (None, *Preset)
        self.record_preset = Preset.LOCAL
        compact(
            self,
            "Distance class",
            "The windows and bands for this distance, in every panel. Auto lets each record choose.",
        )
        self.addItems([f"Auto: {Preset.TELESEISMIC}", *(preset.capitalize() for preset in Preset)])
        self.setFixedWidth(self.sizeHint().width())
        self.activated.connect(lambda index: runner.choose_preset(self._presets[index]))

    def show_settings(self, record_preset: Preset | None) -> None:
        """`record_preset` is None until the record has been read."""
        self.record_preset = record_preset or self.record_preset
        self.setItemText(0, f"Auto: {self.record_preset}")
        self.setCurrentIndex(self._presets.index(self._runner.preset))


class ParameterPopover(QFrame):
    """Each edit takes effect at once, for this variant and range."""

    def __init__(self, parent: QWidget, runner: MethodRunner, analysis: Analysis, preset: Preset) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self._runner, self._name, self._preset = runner, analysis.name, preset
        self._variant = variant = runner.variant(analysis.name)
        self._defaults = analysis.defaults(variant, preset)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setFont(small_font())
        self.setAccessibleName(f"Parameters of {analysis.title}")
        self.form = ParameterForm(analysis.parameters(variant, preset, runner.edits(analysis.name, variant)))
        self.form.changed.connect(self._apply)
        self.reset = button("Reset to defaults", "Undo every change for this variant and range", self._reset)
        self._scroller = QScrollArea()
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setWidgetResizable(True)
        self._scroller.setWidget(self.form)
        layout = QVBoxLayout(self)
        which = f"{variant}, {preset}" if len(analysis.variants) > 1 else preset
        layout.addWidget(label(f"{analysis.title}: {which}", faint=True))
        layout.addWidget(self._scroller)
        layout.addWidget(self.reset)

    def open_beside(self, anchor: QWidget) -> None:
        """To the right of `anchor` where there is room, so that the curves are seen to change."""
        screen = anchor.screen()
        assert screen is not None
        room, corner, form = screen.availableGeometry(), anchor.mapToGlobal(QPoint()), self.form.sizeHint()
        self._scroller.setFixedSize(form.width() + 18, min(form.height(), room.height() - 120))
        self.adjustSize()
        x = min(corner.x() + anchor.width(), room.right() - self.width())
        self.move(max(x, room.left()), max(corner.y() - self.height(), room.top()))
        self.show()

    def _apply(self, value: Any) -> None:
        kept = {edit for edit in self._runner.edits(self._name, self._variant) if edit[0] is not self._preset}
        changed = (f.name for f in fields(value) if getattr(value, f.name) != getattr(self._defaults, f.name))
        self._runner.edit(
            self._name, frozenset(kept | {(self._preset, name, getattr(value, name)) for name in changed})
        )

    def _reset(self) -> None:
        self.form.show_value(self._defaults)
        self._apply(self._defaults)


class MethodControls(QWidget):
    """An analysis with one variant has no switch, and one without parameters no button for them."""

    def __init__(self, runner: MethodRunner, analysis: Analysis) -> None:
        super().__init__()
        self._runner, self._analysis, self._preset = runner, analysis, Preset.LOCAL
        self.switch = {
            variant: small_button(variant.capitalize(), tip, partial(self._choose, variant))
            for variant, tip in _VARIANT_TIPS.items()
        }
        self.distance_class = DistanceClassChoice(runner)
        self.parameters = small_button("Parameters", "Change the parameters; ● shows that some differ", self._open)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 1, 0, 1)
        layout.setSpacing(2)
        for widget in (*self.switch.values(), self.distance_class, self.parameters):
            layout.addWidget(widget)
        for side in self.switch.values():
            side.setCheckable(True)
            side.setHidden(len(analysis.variants) == 1)
        self.parameters.setHidden(not is_dataclass(analysis.defaults(Variant.TUNED, Preset.LOCAL)))

    def show_settings(self, analysis: Analysis, record_preset: Preset | None) -> None:
        self.distance_class.show_settings(record_preset)
        self._analysis, self._preset = analysis, self._runner.preset or self.distance_class.record_preset
        chosen = self._runner.variant(analysis.name)
        for variant, side in self.switch.items():
            side.setChecked(variant is chosen)
        edited = any(edit[0] is self._preset for edit in self._runner.edits(analysis.name, chosen))
        self.parameters.setText("Parameters ●" if edited else "Parameters")

    def _choose(self, variant: Variant) -> None:
        self._runner.choose_variant(self._analysis.name, variant)

    def _open(self) -> None:
        ParameterPopover(self, self._runner, self._analysis, self._preset).open_beside(self.parameters)
