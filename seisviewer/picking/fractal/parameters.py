"""The fractal method's settings."""

from dataclasses import dataclass
from typing import Any

from seisviewer.model.parameters import parameter
from seisviewer.picking.curve_timing import CurveParameters, curve_defaults
from seisviewer.picking.method import Preset, Variant


@dataclass(frozen=True, slots=True)
class FractalParameters(CurveParameters):
    gamma_window_s: float = parameter(0.4, "γ window", "0 for an eighth of the record", unit="s", high=3600)
    noise_corrected: bool = parameter(False, "Noise-corrected γ", "By eq. 6, not eq. 4; it needs 64 samples a window")
    absolute_gamma: bool = parameter(False, "Minimum of |γ|", "Published, take the minimum of |γ| as the abstract does")
    dimension_window_s: float = parameter(0.64, "D window", "For the rescaled range", unit="s", low=0.01, high=600)
    rectified: bool = parameter(True, "Rectify", "Take D of the absolute amplitude, so that it feels a change of size")
    step_s: float = parameter(0.01, "Step", "Between values of D and T_c and, tuned, of γ", unit="s", high=10)
    longest_p_window_s: float = parameter(0.3, "Longest P-window", "For the search to try", unit="s", high=600)
    longest_s_window_s: float = parameter(
        1.0, "Longest S-window", "Published, for the search to try. Tuned, it is this long", unit="s", high=600
    )
    population: int = parameter(3072, "Population", "Of the genetic algorithm, at the start", low=16, high=20000)
    generations: int = parameter(30, "Generations", "Of the genetic algorithm", low=1, high=500)
    seed: int = parameter(0, "Seed", "The same seed gives the same windows")


_FIELDS = ("gamma_window_s", "dimension_window_s", "step_s", "longest_p_window_s", "longest_s_window_s")
_TUNED = {
    Preset.LOCAL: (0.4, 0.64, 0.01, 0.3, 1.0),
    Preset.REGIONAL: (1.0, 1.6, 0.025, 1.2, 4.0),
    Preset.TELESEISMIC: (4.0, 6.4, 0.1, 15.0, 40.0),
}
_PUBLISHED = {
    Preset.LOCAL: (0.0, 1.0, 0.02, 0.5, 1.0),
    Preset.REGIONAL: (0.0, 3.0, 0.05, 2.0, 4.0),
    Preset.TELESEISMIC: (0.0, 10.0, 0.2, 15.0, 40.0),
}
# In a narrower band a window holds so few cycles that noise is often polarized by chance.
_TELESEISMIC_S_HIGH_HZ = 0.4


def defaults(variant: Variant, preset: Preset) -> FractalParameters:
    own = (_TUNED if variant is Variant.TUNED else _PUBLISHED)[preset]
    values: dict[str, Any] = curve_defaults(variant, preset) | dict(zip(_FIELDS, own, strict=True))
    if variant is Variant.PUBLISHED:
        values |= {"noise_corrected": True, "rectified": False}
    elif preset is Preset.TELESEISMIC:
        values["s_high_hz"] = _TELESEISMIC_S_HIGH_HZ
    return FractalParameters(**values)
