"""These panels, and their layout."""

from collections.abc import Callable
from functools import partial

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.kinds import LEFT, RIGHT, UNDER, DockLayout, PanelKind
from seisviewer.gui.views.panels.methods.comparison import ComparisonPanel
from seisviewer.gui.views.panels.methods.curve_panel import CharacteristicPanel, RectilinearityPanel, picker_panel
from seisviewer.gui.views.panels.methods.four_curves import FourCurvesPanel
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.particle_motion import ParticleMotionPanel
from seisviewer.gui.views.panels.methods.roughness import dimension_panel, gamma_panel
from seisviewer.gui.views.panels.methods.spectrogram import SpectrogramPanel
from seisviewer.gui.views.panels.methods.spectrum import SpectrumPanel
from seisviewer.gui.views.panels.methods.tc import TcPanel
from seisviewer.gui.views.panels.methods.why import WhyPanel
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


def method_panels(state: WindowState, runner: MethodRunner) -> list[PanelKind]:
    def made(build: Callable[..., Panel], *more: object) -> Callable[[], Panel]:
        return partial(build, state, runner, *more)

    hint = "Recomputed: the peaks are the default picker's candidates. “Why this pick?” has what it chose."
    likelihood = made(picker_panel, AUTO.name, "Probability", hint)
    return [
        PanelKind("why", "Why this pick?", "The evidence that was stored with the pick", LEFT, made(WhyPanel)),
        PanelKind("curves", "All four", "γ, D, rectilinearity and Tc on one time axis", UNDER, made(FourCurvesPanel)),
        PanelKind("gamma", "γ", "The spectral exponent, which changes at P", UNDER, made(gamma_panel)),
        PanelKind(
            "dimension", "Fractal dimension", "The roughness D, which changes at P", UNDER, made(dimension_panel)
        ),
        PanelKind(
            "rectilinearity", "Rectilinearity", "Wavelet polarization, scale by scale", UNDER, made(RectilinearityPanel)
        ),
        PanelKind("tc", "Tc filter", "The polarization filter for S, with its windows", UNDER, made(TcPanel)),
        PanelKind(
            "characteristic", "Characteristic", "Baer–Kradolfer, Allen and envelope", UNDER, made(CharacteristicPanel)
        ),
        PanelKind("likelihood", "Probability", "The curves of the default picker", UNDER, likelihood),
        PanelKind("spectrogram", "Spectrogram", "Power against time and frequency", UNDER, made(SpectrogramPanel)),
        PanelKind("spectrum", "Spectrum", "The signal after the pick against the noise", RIGHT, made(SpectrumPanel)),
        PanelKind(
            "particle-motion",
            "Particle motion",
            "The ground's path in three planes",
            RIGHT,
            partial(ParticleMotionPanel, state),
        ),
        PanelKind(
            "comparison", "Comparison", "Every method's opinion of the station's picks", RIGHT, made(ComparisonPanel)
        ),
        *(_plugin_kind(state, runner, method.name, method.title) for method in plugins().values()),
    ]


def _plugin_kind(state: WindowState, runner: MethodRunner, name: str, title: str) -> PanelKind:
    build = partial(picker_panel, state, runner, name, title, f"The curves of {name}. ▲ marks where it picks now.")
    return PanelKind(f"picker-{name}", title, f"The curves of the picker {name}", UNDER, build)
