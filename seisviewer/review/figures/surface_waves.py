"""The former and the new Love and Rayleigh filter on one record (Kutlu and Sayıl 2013, figs. 3 and 7–9)."""

from dataclasses import dataclass, replace

import numpy as np

from seisviewer.dsp.moving import ratio
from seisviewer.dsp.rotation import to_zrt
from seisviewer.dsp.surface_waves import (
    FORMER,
    NEW,
    SurfaceWaveFilter,
    closing_low_pass,
    filter_surface_waves,
    window_spectra,
)
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.times import Span
from seisviewer.picking.direction import p_direction

# The edges of the bins of β, ψ and α, in degrees.
ANGLE_EDGES_DEG = (np.linspace(0, 90, 19), np.linspace(0, 90, 19), np.linspace(-180, 180, 19))


@dataclass(frozen=True, slots=True, eq=False)
class Rotated:
    """The rows of `motion` are Z, R and T. With `by_p`, the back azimuth is from P's polarization."""

    motion: Motion
    back_azimuth_deg: float
    by_p: bool


@dataclass(frozen=True, slots=True, eq=False)
class FilterComparison:
    """`original` has had only the low-pass that ends both filters, so that the weights make all the difference."""

    original: Motion
    former: Motion
    new: Motion

    def energy_kept(self, filtered: Motion, span: Span) -> Floats:
        """The share on each component, within `span`."""
        kept, whole = (
            (part.samples**2 * part.valid).sum(axis=1) for part in (filtered.cut(span), self.original.cut(span))
        )
        return ratio(kept, whole)


@dataclass(frozen=True, slots=True, eq=False)
class AngleCounts:
    """For each of the filter's windows, the energy in each bin of each angle."""

    windows: list[Span]
    energy: Floats

    def shares(self, span: Span) -> tuple[Floats, int]:
        """A row for each angle that sums to one, over the windows that overlap `span`; and how many those are."""
        chosen = np.array([window.overlaps(span) for window in self.windows], dtype=bool)
        energy = self.energy[chosen].sum(axis=0)
        return ratio(energy, energy.sum(axis=1, keepdims=True)), int(chosen.sum())


def rotated(motion: Motion, back_azimuth_deg: float | None, p_time: int | None) -> Rotated:
    """An origin's back azimuth is of no use on horizontals of unknown azimuth."""
    if not motion.three_component:
        raise SeisViewerError("the filter needs three components")
    by_p = back_azimuth_deg is None or not motion.oriented
    if by_p:
        direction = None if p_time is None else p_direction(motion, p_time)
        back_azimuth_deg = direction.back_azimuth_deg if direction else None
    if back_azimuth_deg is None:
        raise SeisViewerError("rotating to R and T needs a P pick, or an origin and oriented horizontals")
    return Rotated(replace(motion, samples=to_zrt(motion.samples, back_azimuth_deg)), back_azimuth_deg, by_p)


def compare_filters(zrt: Motion, settings: SurfaceWaveFilter) -> FilterComparison:
    """Both in the same windows."""
    original = closing_low_pass(zrt.samples - zrt.samples.mean(axis=1, keepdims=True), zrt.rate, settings)
    former, new = (filter_surface_waves(zrt.samples, zrt.rate, replace(settings, weights=w)) for w in (FORMER, NEW))
    return FilterComparison(*(replace(zrt, samples=samples) for samples in (original, former, new)))


def count_angles(zrt: Motion, settings: SurfaceWaveFilter) -> AngleCounts:
    """Each frequency between the filter's shortest and longest periods counts by its energy on all components."""
    windows, energy = [], []
    for first, taper, spectra, *angles in window_spectra(zrt.samples, zrt.rate, settings):
        frequencies = np.fft.rfftfreq(len(taper), 1 / zrt.rate)
        in_band = (frequencies * settings.longest_period_s >= 1) & (frequencies * settings.shortest_period_s <= 1)
        power = (np.abs(spectra) ** 2).sum(axis=0) * in_band
        windows.append(Span(zrt.time_of(first), zrt.time_of(first + len(taper))))
        binned = zip(angles, ANGLE_EDGES_DEG, strict=True)
        energy.append([np.histogram(np.degrees(angle), edges, weights=power)[0] for angle, edges in binned])
    return AngleCounts(windows, np.array(energy))
