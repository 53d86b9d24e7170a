"""How traces are shown. None of it changes the samples or the review."""

from dataclasses import dataclass
from enum import StrEnum

from seisviewer.dsp.bands import LOCAL_BAND, TELESEISMIC_BAND, Band
from seisviewer.dsp.response import Quantity
from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.review.ordering import Sort
from seisviewer.teaching.aids import Aid

BANDS = (
    LOCAL_BAND,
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
    """Without a `quantity`, traces are in counts. `section_row` is the record section's component: 0 is up.

    Only a lesson sets `withheld`, while an aid would give its task away.
    """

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
    withheld: frozenset[Aid] = frozenset()

    @property
    def active_band(self) -> Band | None:
        return self.band if self.filtered else None
