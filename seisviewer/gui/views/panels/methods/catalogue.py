"""These panels, and their layout."""

from functools import partial

from seisviewer.gui.views.panels.kinds import RIGHT, UNDER, Layout, PanelKind
from seisviewer.gui.views.panels.methods.comparison import ComparisonPanel
from seisviewer.gui.views.panels.methods.curve_panel import CharacteristicPanel, RectilinearityPanel, picker_panel
from seisviewer.gui.views.panels.methods.particle_motion import ParticleMotionPanel
from seisviewer.gui.views.panels.methods.roughness import dimension_panel, gamma_panel
from seisviewer.gui.views.panels.methods.spectrogram import SpectrogramPanel
from seisviewer.gui.views.panels.methods.spectrum import SpectrumPanel
from seisviewer.gui.views.panels.methods.tc import TcPanel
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


def method_panels() -> list[PanelKind]:
    hint = "The default picker takes the likeliest pair of P and S, then times each on the trace."
    likelihood = partial(picker_panel, name=AUTO.name, title="Probability", hint=hint)
    return [
        PanelKind("gamma", "γ", "The spectral exponent, which chooses the interval that holds P", UNDER, gamma_panel),
        PanelKind("dimension", "Fractal dimension", "The roughness D, which changes at P", UNDER, dimension_panel),
        PanelKind(
            "rectilinearity", "Rectilinearity", "Wavelet polarization, scale by scale", UNDER, RectilinearityPanel
        ),
        PanelKind("tc", "Tc filter", "The polarization filter for S, with its windows", UNDER, TcPanel),
        PanelKind("characteristic", "Characteristic", "Baer–Kradolfer, Allen and envelope", UNDER, CharacteristicPanel),
        PanelKind("likelihood", "Probability", "The curves of the default picker", UNDER, likelihood),
        PanelKind("spectrogram", "Spectrogram", "Power against time and frequency", UNDER, SpectrogramPanel),
        PanelKind("spectrum", "Spectrum", "The signal after the pick against the noise", RIGHT, SpectrumPanel),
        PanelKind(
            "particle-motion", "Particle motion", "The ground's path in three planes", RIGHT, ParticleMotionPanel
        ),
        PanelKind("comparison", "Comparison", "Every method's picks for the station", RIGHT, ComparisonPanel),
        *(_plugin_kind(method.name, method.title) for method in plugins().values()),
    ]


def _plugin_kind(name: str, title: str) -> PanelKind:
    build = partial(picker_panel, name=name, title=title, hint=f"The curves of {name}. ▲ marks where it picks.")
    return PanelKind(f"picker-{name}", title, f"The curves of the picker {name}", UNDER, build)
