"""Saving a panel or the traces as a figure of a chosen size."""

from collections.abc import Sequence
from pathlib import Path

from PyQt6.QtCore import QSize, Qt, QTimer
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QHBoxLayout, QWidget

from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.gui.views.figure import Figure, Subject, event_heading
from seisviewer.report.figure_size import (
    DPI_RANGE,
    FIGURE_SUFFIXES,
    FONT_RANGE_PT,
    MM_PER_UNIT,
    SIDE_RANGE_MM,
    FigureSize,
)

# Journals' two columns for traces, and one column for a panel.
_TRACES_MM, _PANEL_MM = (180.0, 130.0), (85.0, 75.0)
_PREVIEW = QSize(560, 380)
_TYPING_PAUSE_MS = 250
_DECIMALS = {"mm": 1, "cm": 2, "in": 2}


class FigureDialog(FormDialog):
    """Each subject's size is remembered, so that a figure can be made again for another event."""

    def __init__(self, parent: QWidget, state: WindowState, subjects: Sequence[Subject]) -> None:
        super().__init__(parent, state.view, "Save as figure", "Save…")
        self._state, self._subjects = state, subjects
        self._redraw = QTimer(self)
        self._redraw.setSingleShot(True)
        self._redraw.timeout.connect(lambda: self.attempt(self._show_preview))
        self._mm_per_unit = 1.0

        self.subject = described(QComboBox(), "Figure of", "The traces, or a panel that is in sight")
        self.subject.addItems(subject.name for subject in subjects)
        self.width_field = self._number("Width", "One column of a journal is about 85 mm, and two are about 180 mm")
        self.height_field = self._number("Height", "Of the whole figure, with its heading")
        self.unit = described(QComboBox(), "Unit", "Of the width and the height")
        self.unit.addItems(MM_PER_UNIT)
        self.font_size = self._number("Lettering", "Its size on paper. Lines and symbols grow with it.", " pt")
        self.font_size.setRange(*FONT_RANGE_PT)
        self.dpi = self._number("Resolution", "Of a PNG. SVG and PDF are vector, and have none.", " dpi")
        self.dpi.setDecimals(0)
        self.dpi.setRange(*DPI_RANGE)
        self.dpi.setSingleStep(50)
        self.heading = described(QCheckBox("Name the event above it"), "Heading", "With its magnitude and origin")
        self.preview = described(label(), "Preview", "The figure as it will be written")
        self.preview.setFixedSize(_PREVIEW)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)

        self.form.addRow(label("Figure of"), self.subject)
        self.form.addRow(label("Size"), _row(self.width_field, label("×"), self.height_field, self.unit))
        self.form.addRow(label("Lettering"), _row(self.font_size, label("    PNG at"), self.dpi))
        self.form.addRow(label("Heading"), self.heading)
        self.body.addWidget(self.preview, 1, Qt.AlignmentFlag.AlignCenter)
        self.subject.currentIndexChanged.connect(self._recall)
        self.unit.currentIndexChanged.connect(lambda: self._show_sides(*self._sides_mm()))
        self.heading.toggled.connect(self._changed)
        self._recall()

    def submit(self) -> None:
        event, name = self._state.session.committed, self._chosen.name
        kinds = {suffix[1:].upper(): (suffix,) for suffix in FIGURE_SUFFIXES[::-1]}
        if path := choose_output(self, "Save as figure", f"{event.name} {name}" if event else name, kinds):
            self.write(path)

    def write(self, path: Path) -> None:
        self._figure().write(path)
        choices = {**vars(self._size()), "unit": self.unit.currentText(), "heading": self.heading.isChecked()}
        self._state.preferences.set("figures", {**self._state.preferences.table("figures"), self._chosen.name: choices})
        self._state.notices.hint(f"Saved {path}")
        self.accept()

    @property
    def _chosen(self) -> Subject:
        return self._subjects[self.subject.currentIndex()]

    def _number(self, name: str, tip: str, suffix: str = "") -> QDoubleSpinBox:
        field = described(QDoubleSpinBox(), name, tip)
        field.setDecimals(1)
        field.setSuffix(suffix)
        field.valueChanged.connect(self._changed)
        return field

    def _changed(self) -> None:
        self._redraw.start(_TYPING_PAUSE_MS)

    def _recall(self) -> None:
        usual = FigureSize(*(_TRACES_MM if self._chosen.is_traces else _PANEL_MM))
        last = self._state.preferences.table("figures").get(self._chosen.name)
        last = last if isinstance(last, dict) else {}
        size = FigureSize(*(v if isinstance(v := last.get(k), float) else value for k, value in vars(usual).items()))
        self.unit.setCurrentText(str(last.get("unit", "mm")))
        self._show_sides(size.width_mm, size.height_mm)
        self.dpi.setValue(size.dpi)
        self.font_size.setValue(size.font_pt)
        self.heading.setChecked(bool(last.get("heading", self._chosen.is_traces)))
        self._redraw.start(0)

    def _sides_mm(self) -> tuple[float, float]:
        return self.width_field.value() * self._mm_per_unit, self.height_field.value() * self._mm_per_unit

    def _show_sides(self, *sides_mm: float) -> None:
        self._mm_per_unit = MM_PER_UNIT[self.unit.currentText()]
        for field, side in zip((self.width_field, self.height_field), sides_mm, strict=True):
            field.setDecimals(_DECIMALS[self.unit.currentText()])
            field.setRange(*(end / self._mm_per_unit for end in SIDE_RANGE_MM))
            field.setSingleStep(5 if self._mm_per_unit == 1 else 0.25)
            field.setValue(side / self._mm_per_unit)

    def _size(self) -> FigureSize:
        return FigureSize(*self._sides_mm(), self.dpi.value(), self.font_size.value())

    def _figure(self) -> Figure:
        heading = event_heading(self._state, self._chosen) if self.heading.isChecked() else ""
        return Figure(self._state, self._chosen, self._size(), heading)

    def _show_preview(self) -> None:
        self.preview.clear()
        figure, (width, height), ratio = self._figure(), self._size().pixels, self.devicePixelRatioF()
        shown = QSize(width, height).scaled(_PREVIEW * ratio, Qt.AspectRatioMode.KeepAspectRatio)
        # Drawn larger and reduced, as fine lines would otherwise drop out.
        image = figure.image(2 * shown.width(), 2 * shown.height())
        picture: QPixmap = QPixmap.fromImage(
            image.scaled(shown, transformMode=Qt.TransformationMode.SmoothTransformation)
        )
        picture.setDevicePixelRatio(ratio)
        self.preview.setPixmap(picture)
        self.show_message(f"A PNG has {width} × {height} pixels. {figure.left_out}")


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    row.addStretch()
    return row
