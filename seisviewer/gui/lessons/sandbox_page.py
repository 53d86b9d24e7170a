"""The sandbox's sliders."""

from functools import partial

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QCheckBox, QSlider

from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.lessons.parts import Page, PlayBar, Prose, heading, leave_button, outline, row
from seisviewer.gui.lessons.sandbox_run import SandboxRun
from seisviewer.pipeline.wording import joined
from seisviewer.teaching.sandbox import DIALS, FAULT_DIALS, FAULT_TYPES, Dial, random_fault, travel_times_s

_ABOUT = "The markers are the true first arrivals. Every panel follows the sliders."


class SandboxPage(Page):
    def __init__(self, run: SandboxRun) -> None:
        super().__init__()
        self.run = run
        self.column.setSpacing(2)
        self.column.addWidget(heading("Sandbox"))
        self.column.addWidget(Prose(_ABOUT))
        self.sliders: dict[str, QSlider] = {}
        self._readings = {dial: label() for dial in DIALS}
        for dial in DIALS:
            self._add_slider(dial)
        kinds = [
            button(name, f"A typical {name.lower()} fault, with this strike", partial(run.adjust, dip=dip, rake=rake))
            for name, (dip, rake) in FAULT_TYPES.items()
        ]
        another = button("Any", "A fault at random, with another coda and noise", self._draw_fault)
        for each in (*kinds, another):
            each.setMinimumWidth(each.fontMetrics().horizontalAdvance(each.text()) + 10)
        tip = "Add Love and Rayleigh waves, move far enough off to see them, and unfilter. They fade with depth."
        self.surface_waves = described(QCheckBox("Surface waves"), "Surface waves", tip)
        self.surface_waves.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.surface_waves.toggled.connect(lambda on: run.adjust(surface_waves=on))
        self.times, self.play_bar = label(wrap=True), PlayBar(run.classroom.player)
        self.column.addSpacing(4)
        self.column.addLayout(row(*kinds, another))
        for widget in (self.surface_waves, self.times):
            self.column.addSpacing(4)
            self.column.addWidget(widget)
        self.column.addStretch(1)
        self.leave = leave_button(run.classroom)
        onset = button("Zoom on P", "Close enough to see the first motion", run.zoom_on_p)
        self.foot.addWidget(self.play_bar)
        self.foot.addLayout(row(self.leave, onset, button("Fit", "Bring the arrivals into view", run.fit)))

    def refresh(self) -> None:
        outline(self.surface_waves, self.run.state.view.theme)
        for dial, reading in self._readings.items():
            value = getattr(self.run.settings, dial.field)
            reading.setText(f"{value:g}{dial.unit}".replace("-", "−"))
            with QSignalBlocker(self.sliders[dial.field]):
                self.sliders[dial.field].setValue(dial.values.index(value))
        (p, s), (p_s, s_s) = self.run.material.reference.picks, travel_times_s(self.run.material)
        self.times.setText(joined(f"{p.phase} {p_s:.2f} s", f"{s.phase} {s_s:.2f} s", f"S−P {s_s - p_s:.2f} s"))

    def _add_slider(self, dial: Dial) -> None:
        slider = self.sliders[dial.field] = described(QSlider(Qt.Orientation.Horizontal), dial.title, dial.tip)
        slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        slider.setRange(0, len(dial.values) - 1)
        slider.setPageStep(max(len(dial.values) // 24, 1))
        slider.valueChanged.connect(partial(self._turn, dial))
        slider.sliderPressed.connect(partial(self.run.set_dragging, True))
        slider.sliderReleased.connect(partial(self.run.set_dragging, False))
        self.column.addSpacing(14 if dial is FAULT_DIALS[0] else 3)
        self.column.addLayout(row(label(dial.title), None, self._readings[dial]))
        self.column.addWidget(slider)

    def _turn(self, dial: Dial, index: int) -> None:
        self.run.adjust(**{dial.field: dial.values[index]})

    def _draw_fault(self) -> None:
        self.run.adjust(seed=self.run.settings.seed + 1, **random_fault(self.run.settings.seed))
