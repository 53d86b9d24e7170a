"""The sandbox's sliders."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QSlider

from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.lessons.parts import Page, PlayBar, Prose, heading, leave_button, outline, row
from seisviewer.gui.lessons.sandbox_run import SandboxRun
from seisviewer.pipeline.wording import joined
from seisviewer.teaching.sandbox import DIALS, Dial, travel_times_s

_ABOUT = (
    "The markers are the true arrivals; zoom in on one to see its particle motion. "
    "Any panel from the Panels menu follows the sliders too."
)


class SandboxPage(Page):
    def __init__(self, run: SandboxRun) -> None:
        super().__init__()
        self.run = run
        self.column.setSpacing(5)
        self.column.addWidget(heading("Sandbox"))
        self.column.addWidget(Prose(_ABOUT))
        self.sliders: dict[str, QSlider] = {}
        self._readings = {dial: label() for dial in DIALS}
        for dial in DIALS:
            slider = self.sliders[dial.field] = described(QSlider(Qt.Orientation.Horizontal), dial.title, dial.tip)
            slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            slider.setRange(0, len(dial.values) - 1)
            slider.setPageStep(max(len(dial.values) // 24, 1))
            slider.setValue(dial.values.index(getattr(run.settings, dial.field)))
            slider.valueChanged.connect(partial(self._turn, dial))
            slider.sliderPressed.connect(partial(run.set_dragging, True))
            slider.sliderReleased.connect(partial(run.set_dragging, False))
            self.column.addSpacing(3)
            self.column.addLayout(row(label(dial.title), None, self._readings[dial]))
            self.column.addWidget(slider)
        tip = "Add Love and Rayleigh waves, and switch the filter off. They grow with distance and fade with depth."
        self.surface_waves = described(QCheckBox("Surface waves"), "Surface waves", tip)
        self.surface_waves.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.surface_waves.toggled.connect(lambda on: run.adjust(surface_waves=on))
        self.times, self.play_bar = label(wrap=True), PlayBar(run.classroom.player)
        self.column.addSpacing(3)
        for widget in (self.surface_waves, self.times, self.play_bar):
            self.column.addWidget(widget)
            self.column.addSpacing(3)
        self.column.addStretch(1)
        self.leave = leave_button(run.classroom)
        another = button("New fault", "Another fault, coda and noise", lambda: run.adjust(seed=run.settings.seed + 1))
        self.foot.addLayout(row(self.leave, another, button("Fit", "Bring the arrivals into view", run.fit)))

    def refresh(self) -> None:
        outline(self.surface_waves, self.run.state.view.theme)
        for dial, reading in self._readings.items():
            reading.setText(f"{getattr(self.run.settings, dial.field):g}{dial.unit}")
        p_s, s_s = travel_times_s(self.run.material)
        self.times.setText(joined(f"P {p_s:.2f} s", f"S {s_s:.2f} s", f"S−P {s_s - p_s:.2f} s"))

    def _turn(self, dial: Dial, index: int) -> None:
        self.run.adjust(**{dial.field: dial.values[index]})
