"""These panels, by paper. None of their modules is imported until one is opened."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.kinds import RIGHT, UNDER, PanelKind
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner
from seisviewer.gui.views.panels.panel import Panel

_FIGURES = {
    "Al-Hashmi": (
        ("wavelet-scales", "Wavelet scales", "The vertical, rebuilt from each scale alone", UNDER),
        ("varimax", "Varimax", "How spiky the composite rectilinearity is, against its window's length", UNDER),
        ("picker-residuals", "Automatic − analyst", "Each method against the review's accepted picks", UNDER),
    ),
    "Kim": (
        ("declaration", "Triggers", "Why detection declared this event", UNDER),
        ("composite-wadati", "Wadati, all events", "One Vp/Vs from all the review's events", UNDER),
    ),
    "Kutlu": (
        ("surface-filters", "Former and new filter", "The two Love and Rayleigh filters, side by side", UNDER),
        ("surface-angles", "Angles and weights", "The record's β, ψ and α, under each filter's weights", UNDER),
    ),
    "Liao": (("noise-ladder", "Noise ladder", "A method's P as white noise takes S/N from 20 to 1.5", UNDER),),
    "Padhy": (("rescaled-range", "R/S", "The rescaled range of the noise and of the signal, with H and D", RIGHT),),
}


@dataclass(frozen=True, kw_only=True)
class PaperKind(PanelKind):
    """`paper` is the first author."""

    paper: str


def paper_panels(state: WindowState, runner: MethodRunner) -> list[PanelKind]:
    return [
        PaperKind(id_, title, tip, area, partial(_build, id_, state, runner), paper=paper)
        for paper, figures in _FIGURES.items()
        for id_, title, tip, area in figures
    ]


def _build(id_: str, state: WindowState, runner: MethodRunner) -> Panel:
    from seisviewer.gui.views.panels.papers import (
        composite_wadati,
        declaration,
        noise_ladder,
        picker_residuals,
        rescaled_range,
        surface_waves,
        wavelet_scales,
    )

    builders: dict[str, Callable[[], Panel]] = {
        "wavelet-scales": partial(wavelet_scales.WaveletScalesPanel, state, runner),
        "varimax": partial(wavelet_scales.VarimaxPanel, state, runner),
        "picker-residuals": partial(picker_residuals.PickerResidualsPanel, state),
        "declaration": partial(declaration.DeclarationPanel, state),
        "composite-wadati": partial(composite_wadati.CompositeWadatiPanel, state),
        "surface-filters": partial(surface_waves.FilterComparisonPanel, state, runner),
        "surface-angles": partial(surface_waves.AnglesPanel, state, runner),
        "noise-ladder": partial(noise_ladder.NoiseLadderPanel, state, runner),
        "rescaled-range": partial(rescaled_range.RescaledRangePanel, state, runner),
    }
    return builders[id_]()
