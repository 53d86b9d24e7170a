"""A frequency band to show traces in."""

from typing import NamedTuple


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


LOCAL_BAND = Band(1, None)
TELESEISMIC_BAND = Band(0.02, 2)
# When every station is farther than this, the local band would hide S.
TELESEISMIC_KM = 2000.0
