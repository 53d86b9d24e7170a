"""These panels, and their layout."""

from collections.abc import Callable
from functools import partial

from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.kinds import RIGHT, UNDER, Layout, PanelKind
from seisviewer.gui.views.panels.methods.comparison import ComparisonPanel
from seisviewer.gui.views.panels.methods.curve_panel import CharacteristicPanel, RectilinearityPanel, picker_panel
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.methods.particle_motion import ParticleMotionPanel
from seisviewer.gui.views.panels.methods.roughness import dimension_panel, gamma_panel
from seisviewer.gui.views.panels.methods.spectrogram import SpectrogramPanel
from seisviewer.gui.views.panels.methods.spectrum import SpectrumPanel
from seisviewer.gui.views.panels.methods.tc import TcPanel
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.picking.auto.method import AUTO
from seisviewer.picking.registry import plugins

METHODS_LAYOUT = Layout(
    "Methods",
    "The panels that show why a pick is where it is",
    0.3,
    (
        (0.42, ("gamma", "dimension", "rectilinearity", "tc", "characteristic", "likelihood", "spectrogram")),
        (0.45, ("comparison", "picks", "events")),
        (0.43, ("particle-motion", "spectrum")),
    ),
)


def method_panels(state: WindowState, runner: MethodRunner, picks: PickCommands) -> list[PanelKind]:
    def made(build: Callable[..., Panel], *more: object) -> Callable[[], Panel]:
        return partial(build, state, runner, *more)

    hint = "The default picker takes the likeliest pair of P and S, then times each on the trace."
    likelihood = made(picker_panel, AUTO.name, "Probability", hint)
    return [
        PanelKind(
            "gamma", "γ", "The spectral exponent, which chooses the interval that holds P", UNDER, made(gamma_panel)
        ),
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
            "comparison", "Comparison", "Every method's picks for the station", RIGHT, made(ComparisonPanel, picks)
        ),
        *(_plugin_kind(state, runner, method.name, method.title) for method in plugins().values()),
    ]


def _plugin_kind(state: WindowState, runner: MethodRunner, name: str, title: str) -> PanelKind:
    build = partial(picker_panel, state, runner, name, title, f"The curves of {name}. ▲ marks where it picks.")
    return PanelKind(f"picker-{name}", title, f"The curves of the picker {name}", UNDER, build)
