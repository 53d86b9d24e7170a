"""How traces are shown. None of it changes the samples or the review."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from seisviewer.dsp.response import Quantity
from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.review.ordering import Sort


class Band(NamedTuple):
    low_hz: float | None
    high_hz: float | None
    zero_phase: bool = False

    def __str__(self) -> str:
        if self.low_hz and self.high_hz:
            name = f"{self.low_hz:g}–{self.high_hz:g} Hz"
        else:
            name = f"Above {self.low_hz:g} Hz" if self.low_hz else f"Below {self.high_hz:g} Hz"
        return f"{name}, zero phase" if self.zero_phase else name


TELESEISMIC_BAND = Band(0.02, 2)
BANDS = (
    Band(1, None),
    Band(1, 20),
    Band(2, 10),
    Band(5, 40),
    Band(20, None),
    Band(0.5, 5),
    Band(0.7, 2),
    TELESEISMIC_BAND,
    Band(0.01, 0.1),
)


class Frame(StrEnum):
    ZNE = "ZNE"
    ZRT = "ZRT"
    LQT = "LQT"


class Align(StrEnum):
    CLOCK = "UTC"
    ORIGIN = "Origin"
    P = "P"
    S = "S"


@dataclass(frozen=True)
class Display:
    """Without a `quantity`, traces are in counts. `section_row` is the record section's component: 0 is up."""

    band: Band = BANDS[0]
    filtered: bool = True
    gain: float = 1.0
    common_scale: bool = False
    frame: Frame = Frame.ZNE
    quantity: Quantity | None = None
    surface_filter: SurfaceWaveFilter | None = None
    section_row: int = 0
    align: Align = Align.CLOCK
    sort: Sort = Sort.DISTANCE
    predicted: bool = True
    doubtful_first: bool = False
    fixed_vp_vs: float | None = None
    rows_a_page: int = 30

    @property
    def active_band(self) -> Band | None:
        return self.band if self.filtered else None
