"""The fractal method's settings."""

from dataclasses import dataclass
from typing import Any

from seisviewer.model.parameters import parameter
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.search import SearchParameters, search_defaults


@dataclass(frozen=True, slots=True)
class FractalParameters(SearchParameters):
    gamma_window_s: float = parameter(3.0, "γ window", "0 for an eighth of the record", unit="s", high=3600)
    noise_corrected: bool = parameter(True, "Noise-corrected γ", "Choose the interval by eq. 6 rather than eq. 4")
    absolute_gamma: bool = parameter(
        False, "Minimum of |γ|", "Unweighted, take the minimum of |γ| as the abstract does"
    )
    dimension_window_s: float = parameter(1.0, "D window", "For the rescaled range", unit="s", low=0.01, high=600)
    rectified: bool = parameter(True, "Rectify", "Take D of the absolute amplitude, so that it feels a rise in energy")
    step_s: float = parameter(0.02, "Step", "Between values of D and of T_c", unit="s", high=10)
    longest_p_window_s: float = parameter(0.5, "Longest P-window", "For the search to try", unit="s", high=600)
    longest_s_window_s: float = parameter(1.0, "Longest S-window", "For the search to try", unit="s", high=600)
    population: int = parameter(3072, "Population", "Of the genetic algorithm, at the start", low=16, high=20000)
    generations: int = parameter(30, "Generations", "Of the genetic algorithm", low=1, high=500)
    seed: int = parameter(0, "Seed", "The same seed gives the same windows")


_FIELDS = ("gamma_window_s", "dimension_window_s", "step_s", "longest_p_window_s", "longest_s_window_s")
_BY_PRESET = {
    Preset.LOCAL: (3.0, 1.0, 0.02, 0.5, 1.0),
    Preset.REGIONAL: (8.0, 3.0, 0.05, 2.0, 4.0),
    Preset.TELESEISMIC: (40.0, 10.0, 0.2, 15.0, 40.0),
}


def defaults(variant: Variant, preset: Preset) -> FractalParameters:
    values: dict[str, Any] = search_defaults(variant, preset) | dict(zip(_FIELDS, _BY_PRESET[preset], strict=True))
    if variant is Variant.PUBLISHED:
        values |= {"gamma_window_s": 0.0, "rectified": False}
    return FractalParameters(**values)
