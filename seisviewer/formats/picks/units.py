"""Conversions that several formats share."""

from seisviewer.dsp.response import WOOD_ANDERSON

# IASPEI's ML amplitude is ground displacement: the height on a Wood–Anderson record over this magnification.
WOOD_ANDERSON_GAIN = WOOD_ANDERSON.gain / 1000


def weight_of(quality: int | None) -> float:
    """HYPO71's scale: quality 0 has full weight, and 4 has none."""
    return 1 - (quality or 0) / 4


def quality_of(weight: float) -> int:
    """Only a weight of zero is unused."""
    return 4 if weight <= 0 else min(3, max(0, round(4 * (1 - weight))))
