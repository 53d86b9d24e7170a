"""These panels, and their layout. Their modules are imported once one is opened, so that the traces come first."""

from collections.abc import Callable
from functools import partial

from seisviewer.gui.commands.seisbench import SeisBenchChoice
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.kinds import LEFT, RIGHT, UNDER, DockLayout, PanelKind
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.picking.auto.method import AUTO
from seisviewer.picking.registry import plugins

METHODS_LAYOUT = DockLayout(
    "Methods",
    "The papers' curves under the traces, as second opinions on the pick",
    0.25,
    (
        (0.5, ("curves", "gamma", "dimension", "rectilinearity", "tc", "characteristic", "likelihood", "spectrogram")),
        (0.52, ("comparison", "picks", "events")),
        (0.36, ("why", "particle-motion", "spectrum")),
    ),
    revision=1,
    areas={"why": RIGHT},
)
_PANELS = (
    ("curves", "All four", "γ, D, rectilinearity and Tc on one time axis", UNDER),
    ("gamma", "γ", "The spectral exponent, which changes at P", UNDER),
    ("dimension", "Fractal dimension", "The roughness D, which changes at P", UNDER),
    ("rectilinearity", "Rectilinearity", "Wavelet polarization, scale by scale", UNDER),
    ("tc", "Tc filter", "The polarization filter for S, with its windows", UNDER),
    ("characteristic", "Characteristic", "Baer–Kradolfer, Allen and envelope", UNDER),
    ("likelihood", "Probability", "The curves of the default picker", UNDER),
    ("spectrogram", "Spectrogram", "Power against time and frequency", UNDER),
    ("spectrum", "Spectrum", "The signal after the pick against the noise", RIGHT),
    ("particle-motion", "Particle motion", "The ground's path in three planes", RIGHT),
    ("comparison", "Comparison", "Every method's opinion of the station's picks", RIGHT),
)


def method_panels(state: WindowState, runner: MethodRunner) -> list[PanelKind]:
    why = partial(_build_why, state, runner)
    return [
        PanelKind("why", "Why this pick?", "The evidence that was stored with the pick", LEFT, why),
        *(PanelKind(id_, title, tip, area, partial(_build, id_, state, runner)) for id_, title, tip, area in _PANELS),
        *(_plugin_kind(state, runner, method.name, method.title) for method in plugins().values()),
    ]


def _build_why(state: WindowState, runner: MethodRunner) -> Panel:
    from seisviewer.gui.views.panels.methods.why import WhyPanel

    return WhyPanel(state, runner)


def seisbench_panel(state: WindowState, runner: MethodRunner, choice: SeisBenchChoice) -> PanelKind:
    def build() -> Panel:
        from seisviewer.gui.views.panels.methods.seisbench import SeisBenchPanel

        return SeisBenchPanel(state, runner, choice)

    return PanelKind("seisbench", "SeisBench", "The curves of the chosen SeisBench model", UNDER, build)


def _build(id_: str, state: WindowState, runner: MethodRunner) -> Panel:
    from seisviewer.gui.views.panels.methods import (
        comparison,
        curve_panel,
        four_curves,
        particle_motion,
        roughness,
        spectrogram,
        spectrum,
        tc,
    )

    hint = "Recomputed: the peaks are the default picker's candidates. “Why this pick?” has what it chose."
    builders: dict[str, Callable[[], Panel]] = {
        "curves": partial(four_curves.FourCurvesPanel, state, runner),
        "gamma": partial(roughness.gamma_panel, state, runner),
        "dimension": partial(roughness.dimension_panel, state, runner),
        "rectilinearity": partial(curve_panel.RectilinearityPanel, state, runner),
        "tc": partial(tc.TcPanel, state, runner),
        "characteristic": partial(curve_panel.CharacteristicPanel, state, runner),
        "likelihood": partial(curve_panel.picker_panel, state, runner, AUTO.name, "Probability", hint),
        "spectrogram": partial(spectrogram.SpectrogramPanel, state, runner),
        "spectrum": partial(spectrum.SpectrumPanel, state, runner),
        "particle-motion": partial(particle_motion.ParticleMotionPanel, state),
        "comparison": partial(comparison.ComparisonPanel, state, runner),
    }
    return builders[id_]()


def _plugin_kind(state: WindowState, runner: MethodRunner, name: str, title: str) -> PanelKind:
    def build() -> Panel:
        from seisviewer.gui.views.panels.methods.curve_panel import picker_panel

        return picker_panel(state, runner, name, title, f"The curves of {name}. ▲ marks where it picks now.")

    return PanelKind(f"picker-{name}", title, f"The curves of the picker {name}", UNDER, build)
