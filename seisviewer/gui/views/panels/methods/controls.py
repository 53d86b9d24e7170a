"""The switch, the distance class and the parameters in a method panel's top line."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QMenu, QScrollArea, QToolButton, QVBoxLayout, QWidget

from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.base.widgets import W, button, described, label, small_font
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.opinions import PHASES
from seisviewer.gui.views.panels.methods.task import Analysis
from seisviewer.picking.method import Preset, Variant

_VARIANT_TIPS = {
    Variant.PUBLISHED: "The method as its paper gives it",
    Variant.TUNED: "The method with our changes, which its page in the manual lists",
}
# A search window set from the view leaves this share of it free on either side, so that its edges can be dragged.
_VIEW_MARGIN = 0.1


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
    """Each edit takes effect at once, for this variant and distance class."""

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
        self.reset = button("Reset to defaults", "Undo every change for this variant and distance class", self._reset)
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


class VariantSwitch(QWidget):
    """For one method or several. Where they differ, neither side is checked."""

    def __init__(self, runner: MethodRunner) -> None:
        super().__init__()
        self._runner = runner
        self._names: Sequence[str] = ()
        self.sides = {
            variant: small_button(variant.capitalize(), tip, partial(self._choose, variant))
            for variant, tip in _VARIANT_TIPS.items()
        }
        _line_up(self, *self.sides.values())
        for side in self.sides.values():
            side.setCheckable(True)

    def show_settings(self, names: Sequence[str]) -> None:
        self._names = names
        for variant, side in self.sides.items():
            side.setChecked(all(self._runner.variant(name) is variant for name in names))

    def _choose(self, variant: Variant) -> None:
        for name in self._names:
            self._runner.choose_variant(name, variant)


class SearchControls(QWidget):
    """Passes a view's dragged search windows and adoptions to the runner. Its button shows once one is dragged."""

    def __init__(self, runner: MethodRunner, view: CurveView, menu: QMenu) -> None:
        super().__init__()
        self._runner, self._view = runner, view
        self.reset = small_button("Reset search", "Search round the picks again", runner.reset_searches)
        _line_up(self, self.reset)
        for phase in PHASES:
            menu.addAction(f"Search for {phase} in the part in sight", partial(self._search_in_sight, phase))
        view.search_dropped.connect(runner.search_within)
        view.adoption_wanted.connect(runner.adopt)
        runner.settings_changed.connect(self._show_button)
        self._show_button()

    def _show_button(self) -> None:
        self.reset.setVisible(bool(self._runner.dragged))

    def _search_in_sight(self, phase: str) -> None:
        span = self._view.time_window.span
        margin_s = -_VIEW_MARGIN * span.duration_s
        self._runner.search_within(phase, span.padded(margin_s, margin_s))


def _line_up(holder: QWidget, *widgets: QWidget) -> None:
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)
    for widget in widgets:
        layout.addWidget(widget)


class MethodControls(QWidget):
    """An analysis with one variant has no switch, and one without parameters no button for them."""

    def __init__(self, runner: MethodRunner, analysis: Analysis) -> None:
        super().__init__()
        self._runner, self._analysis, self._preset = runner, analysis, Preset.LOCAL
        self._switch = VariantSwitch(runner)
        self.switch = self._switch.sides
        self.distance_class = DistanceClassChoice(runner)
        self.parameters = small_button("Parameters", "Change the parameters; ● shows that some differ", self._open)
        _line_up(self, self._switch, self.distance_class, self.parameters)
        for side in self.switch.values():
            side.setHidden(len(analysis.variants) == 1)
        self.parameters.setHidden(not is_dataclass(analysis.defaults(Variant.TUNED, Preset.LOCAL)))

    def show_settings(self, analysis: Analysis, record_preset: Preset | None) -> None:
        self.distance_class.show_settings(record_preset)
        self._analysis, self._preset = analysis, self._runner.preset or self.distance_class.record_preset
        chosen = self._runner.variant(analysis.name)
        self._switch.show_settings([analysis.name])
        edited = any(edit[0] is self._preset for edit in self._runner.edits(analysis.name, chosen))
        self.parameters.setText("Parameters ●" if edited else "Parameters")

    def _open(self) -> None:
        ParameterPopover(self, self._runner, self._analysis, self._preset).open_beside(self.parameters)
