"""One Wadati diagram over many events: parallel lines, one an event, each moved to pass through zero."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.moving import Indices, ratio
from seisviewer.location.hypocentre import MAD_TO_SIGMA
from seisviewer.location.wadati import THESIS_VP_VS, WadatiPoint, fit_wadati
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.motion import Floats
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds

# Of two points that disagree, neither can be told to be the wrong one.
MIN_PAIRS = 3
# The usual reach of the biweight, at which it is 95% as efficient as least squares.
_BIWEIGHT_SIGMAS = 4.685
# Picks are no better than a sample or two, however well a few of them happen to line up.
_NARROWEST_BAND_S = 0.01
# A flatter line would put the origins implausibly long before the first P.
_MIN_SLOPE = 0.05
_ROUNDS, _SETTLED = 30, 1e-6
# The jackknife leaves out groups rather than single ones beyond this many, since each costs a whole fit.
_MAX_PARTS = 25


@dataclass(frozen=True, slots=True)
class EventPair:
    event_id: str
    event_name: str
    point: WadatiPoint


@dataclass(frozen=True, slots=True, eq=False)
class CompositeWadati:
    """The arrays run along `pairs`. `travel_s` is the P time less the time at which its event's line reaches zero.

    `vp_vs_error` is one standard error, the larger of the jackknife's over events and over stations; None if
    the points are too few to give one.
    """

    pairs: Sequence[EventPair]
    travel_s: Floats
    s_minus_p_s: Floats
    inlier: NDArray[np.bool_]
    band_s: float
    vp_vs: float
    vp_vs_error: float | None
    events: int

    @property
    def residuals_s(self) -> Floats:
        return self.s_minus_p_s - (self.vp_vs - 1) * self.travel_s


def wadati_pairs(event: Event, stations: Stations) -> list[EventPair]:
    """The points of the event's own diagram, if they are enough."""
    points = fit_wadati(event.picks, THESIS_VP_VS, origin=event.origin, stations=stations).points
    return [EventPair(event.id, event.name, point) for point in points] if len(points) >= MIN_PAIRS else []


def fit_composite(events: Sequence[Sequence[EventPair]], progress: Progress = no_progress) -> CompositeWadati:
    """No located origin time is used, since that would carry the velocity model's own Vp/Vs into the answer."""
    events = [own for own in events if own]
    if not events:
        raise SeisViewerError(f"needs an event with P and S at {MIN_PAIRS} or more stations")
    pairs = [pair for own in events for pair in own]
    event = np.repeat(np.arange(len(events)), [len(own) for own in events])
    x = np.array([seconds(pair.point.p_time - own[0].point.p_time) for own in events for pair in own])
    y = np.array([pair.point.s_minus_p_s for pair in pairs])
    slope, intercepts, band_s = _parallel_lines(x, y, event, _median_slope(x, y, event))
    if not slope >= _MIN_SLOPE:
        raise SeisViewerError("S−P does not grow with P time within the events, so there is no line")

    def jackknife(numbers: Indices) -> float:
        parts, slopes = numbers % _MAX_PARTS, []
        for part in np.unique(parts):
            progress(0, "")
            if (kept := parts != part).any():
                slopes.append(_parallel_lines(x[kept], y[kept], event[kept], slope)[0])
        return float(np.sqrt((len(slopes) - 1) * np.var(slopes))) if len(slopes) > 2 else np.nan

    # A station's delay is the same in every event, so more events do not average it away.
    stations = np.unique([str(pair.point.station) for pair in pairs], return_inverse=True)[1]
    error = max(filter(np.isfinite, map(jackknife, (event, stations))), default=None)
    inlier = np.abs(y - slope * x - intercepts) < band_s
    return CompositeWadati(pairs, x + intercepts / slope, y, inlier, band_s, 1 + slope, error, len(events))


def _parallel_lines(x: Floats, y: Floats, event: Indices, slope: float) -> tuple[float, Floats, float]:
    """Tukey's biweight from a first `slope`: the slope, each point's intercept, and the misfit of weight zero."""
    event = np.unique(event, return_inverse=True)[1]
    # The point that is its event's median has no misfit, and says nothing of the scatter.
    medians = int((np.bincount(event) % 2).sum())
    for _ in range(_ROUNDS):
        intercepts = _medians(y - slope * x, event)[event]
        misfit = np.abs(y - slope * x - intercepts)
        scatter = MAD_TO_SIGMA * float(np.median(np.sort(misfit)[min(medians, len(x) - 1) :]))
        band_s = max(_BIWEIGHT_SIGMAS * scatter, _NARROWEST_BAND_S)
        weights = np.maximum(1 - (misfit / band_s) ** 2, 0) ** 2
        spread = x - ratio(np.bincount(event, weights * x), np.bincount(event, weights))[event]
        if not (power := (weights * spread) @ spread) > 0:
            return np.nan, intercepts, band_s
        last, slope = slope, float((weights * spread) @ y / power)
        if abs(slope - last) < _SETTLED:
            break
    return slope, intercepts, band_s


def _medians(values: Floats, group: Indices) -> Floats:
    ordered, counts = values[np.lexsort((values, group))], np.bincount(group)
    starts = np.cumsum(counts) - counts
    return (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2


def _median_slope(x: Floats, y: Floats, event: Indices) -> float:
    """Between each point and the one half its event later, so that the two are well apart in P time."""
    counts = np.bincount(event)
    here = np.flatnonzero(np.arange(len(x)) + counts[event] // 2 < np.cumsum(counts)[event])
    there = here + counts[event[here]] // 2
    run, rise = x[there] - x[here], y[there] - y[here]
    return float(np.median(rise[run > 0] / run[run > 0])) if (run > 0).any() else np.nan
