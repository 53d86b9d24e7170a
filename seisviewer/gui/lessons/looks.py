"""Between a lesson's display settings and the window's."""

from seisviewer.dsp.response import Quantity
from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.gui.state.display import Align, Band, Display, Frame
from seisviewer.teaching.aids import Aid
from seisviewer.teaching.scene import Look


def display_for(look: Look, withheld: frozenset[Aid] = frozenset()) -> Display:
    (low_hz, high_hz), (shortest_s, longest_s) = look.filter, look.surface_periods
    surface_filter = SurfaceWaveFilter(longest_period_s=longest_s, shortest_period_s=shortest_s, steps_per_window=8)
    return Display(
        band=Band(low_hz or None, high_hz or None, look.zero_phase) if low_hz or high_hz else Display().band,
        filtered=bool(low_hz or high_hz),
        gain=look.gain,
        common_scale=look.common_scale,
        frame=Frame(look.components),
        quantity=None if look.units == "counts" else Quantity(look.units),
        surface_filter=surface_filter if look.surface_filter else None,
        predicted=look.predicted and Aid.MARKS not in withheld,
        align=Align(look.align),
        withheld=withheld,
    )


def look_of(display: Display) -> Look:
    band, surface_filter = display.active_band or Band(None, None), display.surface_filter or SurfaceWaveFilter()
    return Look(
        (band.low_hz or 0.0, band.high_hz or 0.0),
        band.zero_phase,
        display.frame,
        display.common_scale,
        display.surface_filter is not None,
        (surface_filter.shortest_period_s, surface_filter.longest_period_s),
        display.quantity or "counts",
        display.gain,
        display.predicted,
        display.align,
    )


def section_share(stations: int) -> float:
    """One station needs no record section."""
    return 0.0 if stations < 2 else 0.5
