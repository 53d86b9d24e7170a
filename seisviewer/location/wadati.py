"""The Wadati diagram: S−P against P time is a line of slope Vp/Vs − 1 that reaches zero at the origin time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from seisviewer.location.delays import without_delays
from seisviewer.location.hypocentre import MAD_TO_SIGMA
from seisviewer.model.codes import StationId
from seisviewer.model.event import Origin
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Branch, Pick, untimed_stations
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds, seconds

THESIS_VP_VS = 1.77
THESIS_BAND_S = 0.5
_PLAUSIBLE_SLOPES = (0.35, 1.3)
_USUAL_SLOPE = 0.73
# A flatter line would put the origin implausibly long before the first P.
_MIN_SLOPE = 0.05
# The band's half-width is this many robust standard deviations, and at most this many times its narrowest.
_BAND_SIGMAS, _MAX_BAND_RATIO = 3, 4
# With a longer S−P, from about 150 km, the first arrival is a mantle wave, and no partner for a crustal one.
_CROSSOVER_S_MINUS_P_S = 18.0
_Mask = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class WadatiPoint:
    """`residual_s` is the height above the line."""

    station: StationId
    p_pick_id: str
    s_pick_id: str
    p_time: int
    s_minus_p_s: float
    residual_s: float | None = None
    outlier: bool = False


@dataclass(frozen=True, slots=True)
class WadatiFit:
    """Without a line, `reason` says why, and the points are still there to draw.

    `band_s` is the half-width of the band that holds the inliers. Errors are one standard deviation.
    """

    points: tuple[WadatiPoint, ...] = ()
    vp_vs: float | None = None
    vp_vs_error: float | None = None
    origin_time: int | None = None
    origin_time_error_s: float | None = None
    band_s: float | None = None
    outlier_pick_ids: frozenset[str] = frozenset()
    reason: str = ""

    @property
    def inliers(self) -> list[WadatiPoint]:
        return [point for point in self.points if not point.outlier]

    def line_at(self, p_time: int) -> float | None:
        """The S−P that the line gives for this P time."""
        if self.vp_vs is None or self.origin_time is None:
            return None
        return (self.vp_vs - 1) * seconds(p_time - self.origin_time)


def fit_wadati(
    picks: Iterable[Pick],
    fixed_vp_vs: float | None = None,
    *,
    band_s: float | None = None,
    origin: Origin | None = None,
    stations: Stations | None = None,
) -> WadatiFit:
    """A robust line, or with `fixed_vp_vs` the band of that slope which holds the most stations (Kim, 2016).

    The diagram cannot tell whether an outlier's P or its S is wrong, so both are named, unless the residuals of
    `origin` show that only one is. With `stations`, the points are less their delays and clock errors.
    """
    picks = list(picks) if stations is None else without_delays(picks, stations, origin.epicentre if origin else None)
    points = _points(picks)
    needed = 3 if fixed_vp_vs is None else 1
    if (paired := len({point.station for point in points})) < needed:
        idle = any(pick.unused or pick.s_minus_p_only for pick in picks)
        but = ", not counting picks with weight 0 or an untrusted clock" if idle else ""
        reason = f"needs P and S at {needed} or more stations; {paired} have both{but}"
        with_p, with_s = ({pick.station_id for pick in picks if pick.wave == wave and pick.used} for wave in "PS")
        if not idle and len(with_p & with_s) > paired:
            reason = f"Pn pairs only with Sn, and Pg with Sg. It needs {needed} stations with a pair, and has {paired}"
        return WadatiFit(points, reason=reason)
    x = np.array([seconds(point.p_time - points[0].p_time) for point in points])
    y = np.array([point.s_minus_p_s for point in points])
    if fixed_vp_vs is None:
        slope, intercept, band, inside = _robust_line(x, y, band_s)
    else:
        slope, band = fixed_vp_vs - 1, band_s or THESIS_BAND_S
        intercept, inside = _sliding_band(y - slope * x, band)
    if not np.isfinite(slope):
        return WadatiFit(points, reason="the P times are too alike to give a slope")
    if slope < _MIN_SLOPE:
        return WadatiFit(points, reason="S−P does not grow with P time, as it does for one event")

    residuals = y - slope * x - intercept
    points = tuple(
        replace(point, residual_s=float(residual), outlier=not held)
        for point, residual, held in zip(points, residuals, inside, strict=True)
    )
    zero_s = -intercept / slope
    slope_error, zero_error = _errors(x[inside], residuals[inside], slope, zero_s, free=fixed_vp_vs is None)
    origin_time = points[0].p_time + nanoseconds(zero_s)
    return WadatiFit(points, 1 + slope, slope_error, origin_time, zero_error, band, _suspect_picks(points, origin))


def _points(picks: Iterable[Pick]) -> tuple[WadatiPoint, ...]:
    """A station that gives only S−P has no P time to be drawn at."""
    picks = [pick.with_time_correction(0.0) for pick in picks]
    untimed = untimed_stations(picks)
    by_station: dict[StationId, list[Pick]] = {}
    for pick in sorted(picks, key=lambda pick: (pick.time, pick.channel)):
        if pick.wave and pick.used and pick.station_id not in untimed:
            by_station.setdefault(pick.station_id, []).append(pick)
    points = (
        WadatiPoint(station, p.id, s.id, p.time, seconds(s.time - p.time))
        for station, own in by_station.items()
        for p, s in like_pairs(own)
    )
    return tuple(sorted(points, key=lambda point: (point.p_time, point.station)))


def like_pairs(picks: Sequence[Pick]) -> list[tuple[Pick, Pick]]:
    """Of one station's picks in time order, the P and S that took the same path: Pn and Sn first, then Pg and Sg."""
    first: dict[tuple[str, bool], Pick] = {}
    for pick in picks:
        first.setdefault((pick.wave, pick.branch.in_crust), pick)
    p, pg, s, sg = (first.get((wave, in_crust)) for wave in "PS" for in_crust in (False, True))
    alike = [(one, other) for one, other in ((p, s), (pg, sg)) if one and other]
    p, s = p or pg, s or sg
    if alike or not (p and s):
        return alike
    is_local = Branch.MANTLE not in (p.branch, s.branch) and seconds(s.time - p.time) < _CROSSOVER_S_MINUS_P_S
    return [(p, s)] if is_local else []


def _sliding_band(intercepts: Floats, half_width: float) -> tuple[float, _Mask]:
    """The middle of the fullest band, and who is in it. Of equally full bands the tightest wins."""
    ordered = np.sort(intercepts)
    last = np.searchsorted(ordered, ordered + 2 * half_width, side="right") - 1
    first = np.lexsort((ordered[last] - ordered, np.arange(len(ordered)) - last))[0]
    low, high = ordered[first], ordered[last[first]]
    inside = (intercepts >= low) & (intercepts <= high)
    return float(np.clip(intercepts[inside].mean(), high - half_width, low + half_width)), inside


def _robust_line(x: Floats, y: Floats, band_s: float | None) -> tuple[float, float, float, _Mask]:
    """Slope, intercept, band and inliers: least trimmed squares to start, then least squares within the band."""
    slopes = np.linspace(*_PLAUSIBLE_SLOPES, 39)
    offsets = y - slopes[:, None] * x
    intercepts = np.median(offsets, axis=1)
    closest = np.sort((offsets - intercepts[:, None]) ** 2, axis=1)[:, : len(x) // 2 + 1].sum(axis=1)
    typical = abs(float(np.median(y)))
    # Real stations scatter about the line by a few per cent of S−P, however good the picks.
    narrowest = max(min(0.3, 0.1 * typical), 0.05 * typical, 0.01)
    best = np.argmin(closest + (narrowest * (slopes - _USUAL_SLOPE)) ** 2)
    slope, intercept = float(slopes[best]), float(intercepts[best])
    inside = np.zeros(len(x), dtype=bool)
    for _ in range(10):
        misfit = np.abs(y - slope * x - intercept)
        scatter = MAD_TO_SIGMA * np.median(misfit) * (1 + 2 / len(x))
        band = band_s or float(np.clip(_BAND_SIGMAS * scatter, narrowest, _MAX_BAND_RATIO * narrowest))
        held = misfit <= max(band, np.sort(misfit)[1])
        if (held == inside).all():
            break
        inside = held
        spread = x[inside] - x[inside].mean()
        if np.ptp(spread) < 1e-3:
            return np.nan, np.nan, band, inside
        slope = float(spread @ y[inside] / (spread @ spread))
        intercept = float(np.mean(y[inside] - slope * x[inside]))
    return slope, intercept, band, inside


def _errors(x: Floats, residuals: Floats, slope: float, zero_s: float, free: bool) -> tuple[float | None, float | None]:
    """Of the slope, and of the time at which the line reaches zero."""
    spare = len(x) - (2 if free else 1)
    if spare < 1:
        return None, None
    variance = residuals @ residuals / spare
    slope_variance = variance / np.sum((x - x.mean()) ** 2) if free else 0.0
    zero_error = np.sqrt(variance / len(x) + slope_variance * (zero_s - x.mean()) ** 2) / slope
    return float(np.sqrt(slope_variance)) if free else None, float(zero_error)


def _suspect_picks(points: Iterable[WadatiPoint], origin: Origin | None) -> frozenset[str]:
    misfits = {a.pick_id: abs(a.residual_s) for a in (origin.arrivals if origin else ()) if a.residual_s is not None}
    blamed: set[str] = set()
    for point in points:
        if point.outlier:
            pair = point.p_pick_id, point.s_pick_id
            worst = max(misfits.get(id_, 0.0) for id_ in pair)
            blamed.update(id_ for id_ in pair if misfits.get(id_, worst) >= worst / 2)
    return frozenset(blamed)
