"""Which events each plot of a catalogue may show, and the words for those that it leaves out."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from seisviewer.location.geodesy import Projection
from seisviewer.location.map_projection import FLAT_KM
from seisviewer.location.section import SectionLine, SectionPlaces
from seisviewer.model.event import EventState
from seisviewer.model.motion import Floats
from seisviewer.review.catalogue.columns import Catalogue, Mask, Rows, among

# QuakeML's types for slip on a fault, and for events that nobody has classed.
_EARTHQUAKE_TYPES = frozenset(
    {"", "not reported", "earthquake", "induced or triggered event", "rock burst"}
    | {"reservoir loading", "fluid injection", "fluid extraction"}
)
# In place of a kind: each event's preferred magnitude, whatever its kind.
PREFERRED = "Preferred"
# An epicentre this many times as far out as this share of them would turn the line towards itself, and shrink the map.
_STRAY_RATIO, _CORE_SHARE = 3.0, 0.9


class Plotted(NamedTuple):
    """`left_out` is a sentence, or empty."""

    rows: Rows
    left_out: str


class MagnitudeSample(NamedTuple):
    """The magnitudes for a frequency–magnitude distribution. `caveat` says how they are not all alike."""

    plotted: Plotted
    values: Floats
    kind: str
    caveat: str


def on_map(catalogue: Catalogue) -> Plotted:
    return _sifted(catalogue, {"unlocated": np.isnan(catalogue.latitude)})


def section_through(catalogue: Catalogue) -> SectionLine | None:
    """Along the epicentres' long axis, if there are several, and close enough together for one."""
    if (rows := on_map(catalogue).rows).size < 2:
        return None
    latitudes, longitudes = catalogue.latitude[rows], catalogue.longitude[rows]
    east, north = Projection.around(latitudes, longitudes).to_km(latitudes, longitudes)
    if np.hypot(east, north).max() >= FLAT_KM:
        return None
    near = ~strays(east, north)
    return SectionLine.through(latitudes[near], longitudes[near])


def strays(east_km: Floats, north_km: Floats) -> Mask:
    """The few epicentres, if any, that lie far from the rest."""
    away_km = np.hypot(east_km - np.median(east_km), north_km - np.median(north_km))
    return np.asarray(away_km > _STRAY_RATIO * np.quantile(away_km, _CORE_SHARE))


def on_section(catalogue: Catalogue, places: SectionPlaces) -> Plotted:
    reasons = {
        "unlocated": np.isnan(catalogue.latitude),
        "outside the swath": ~places.inside,
        "without depth": np.isnan(catalogue.depth_km),
    }
    return _sifted(catalogue, reasons)


def on_time_axis(catalogue: Catalogue) -> Plotted:
    return _sifted(catalogue, {"without a time": np.isnan(catalogue.time_s)})


def magnitude_kinds(catalogue: Catalogue) -> list[str]:
    """Of the events that are not false, the commonest first; between equals, the one that is more often preferred."""
    rows = _sifted(catalogue, {}).rows
    held = Counter(chain.from_iterable(summary.magnitude_kinds for summary in catalogue.summaries[rows]))
    preferred = Counter(catalogue.magnitude_kinds[rows].tolist())
    return sorted(held, key=lambda kind: (-held[kind], -preferred[kind], kind))


def magnitude_sample(catalogue: Catalogue, kind: str) -> MagnitudeSample:
    """Blasts and the like follow no Gutenberg–Richter law, so they count only where there is nothing else."""
    values = catalogue.magnitude if kind == PREFERRED else catalogue.magnitudes_of_kind(kind)
    other_type = ~among(catalogue.event_types, _EARTHQUAKE_TYPES)
    reasons = {
        "not earthquakes": other_type & ~other_type[_sifted(catalogue, {}).rows].all(),
        "without magnitude": np.isnan(values) & np.isnan(catalogue.magnitude),
        f"without {kind}": np.isnan(values),
    }
    rows = (plotted := _sifted(catalogue, reasons)).rows
    kinds = Counter(catalogue.magnitude_kinds[rows].tolist()) if kind == PREFERRED else Counter({kind: rows.size})
    if len(kinds) > 1:
        mixture = ", ".join(f"{count:,} {name}" for name, count in kinds.most_common())
        return MagnitudeSample(plotted, values[rows], "M", f"Kinds are mixed ({mixture}), which can bias Mc and b.")
    kind = next(iter(kinds), "M")
    if kind == "M" and rows.size:
        return MagnitudeSample(plotted, values[rows], kind, "Their kind is not stated, so it may be mixed.")
    imported = sum(kind in summary.imported_kinds for summary in catalogue.summaries[rows])
    two_scales = f"{imported:,} {kind} are imported and {rows.size - imported:,} measured here; the scales may differ."
    return MagnitudeSample(plotted, values[rows], kind, two_scales if 0 < imported < rows.size else "")


def _sifted(catalogue: Catalogue, reasons: dict[str, Mask]) -> Plotted:
    """An event is counted under the first reason that it meets."""
    always = {"false": catalogue.in_state(EventState.FALSE), "waiting to be relocated": catalogue.outdated}
    kept, parts = np.ones(len(catalogue), bool), []
    for reason, meets in (always | reasons).items():
        if count := np.count_nonzero(kept & meets):
            parts.append(f"{count:,} {reason}")
        kept &= ~meets
    return Plotted(np.flatnonzero(kept), f"Left out: {', '.join(parts)}." if parts else "")
