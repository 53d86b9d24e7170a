"""Moment magnitude, from the plateaus of S-wave displacement spectra. Nothing here reads waveforms."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, median

from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km
from seisviewer.model.codes import StationId
from seisviewer.model.event import Origin, SpectralFit, StationMagnitude
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.source.network_magnitude import DROPPED, MIN_STATIONS, OUTDATED, StationEstimates
from seisviewer.source.paths import TOO_FAR, Distance, distances, has_lost_its_picks

# The geometric mean of a double couple's S radiation over all directions, as suits a mean of magnitudes.
_RADIATION = 0.55
_FREE_SURFACE = 2.0
# Waves at the plateau's frequencies are kilometres long, and feel the rock this far below the surface.
_SITE_DEPTH_KM = 3.0
# A station this far from the median is out by a factor of 13 in moment, which is a wrong gain or another event.
_OUTLIER = 0.75
# Only differences of the time that this gives are used, so any usual speed will do.
_NOMINAL_S_KM_S = 3.5
# S may move by this share of the window before the window has to follow. A predicted S was never that sure.
_PICKED_SHIFT_SHARE, _PREDICTED_SHIFT_SHARE = 0.03, 0.15
_NEAREST_KM = 0.001


def corner_text(fit: SpectralFit) -> str:
    """In hertz; only a bound where the band does not hold it."""
    lowest, highest = fit.corner_range_hz
    if fit.is_lower_bound:
        return "?"
    return f"> {_two_figures(min(lowest, fit.high_hz))}" if highest > fit.high_hz else _two_figures(fit.corner_hz)


def _two_figures(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def s_due(station: StationId, distance: Distance, origin: Origin, picked: Mapping[tuple[StationId, str], int]) -> int:
    """The S pick, or else a rough time that moves with the origin and needs no ray tracing."""
    return picked.get((station, "S")) or origin.time + nanoseconds(distance.hypocentral_km / _NOMINAL_S_KM_S)


def station_mw(
    fits: Sequence[SpectralFit],
    origin: Origin,
    picked: Mapping[tuple[StationId, str], int],
    stations: Stations,
    model: VelocityModel,
) -> StationEstimates:
    """`picked` are the times of `first_picks`."""
    estimates, factor = StationEstimates(fmean), moment_factor(origin, model)
    for fit, distance in zip(fits, distances([fit.channel for fit in fits], origin, stations), strict=True):
        station = fit.channel.station_id
        if fit.rejected:
            estimates.left_out[station] = DROPPED
        elif distance is None or distance.epicentral_km > FLAT_EARTH_KM:
            estimates.left_out[station] = TOO_FAR if distance else "no coordinates"
        elif _is_outdated(fit, distance, origin, picked):
            estimates.left_out[station] = OUTDATED
        else:
            # A bound rests on the level that was seen at the foot of the band, not on one extrapolated from it.
            plateau = fit.plateau_m_s / (1 + (fit.low_hz / fit.corner_hz) ** 2 * fit.is_lower_bound)
            value = round(moment_magnitude(factor * max(distance.hypocentral_km, _NEAREST_KM) * plateau), 3)
            found = estimates.lower_bounds if fit.is_lower_bound else estimates.values
            found.append(StationMagnitude(station, value, (fit.id,)))
    _leave_outliers_out(estimates)
    return estimates


def _leave_outliers_out(estimates: StationEstimates) -> None:
    if len(estimates.values) > MIN_STATIONS:
        middle = median(each.value for each in estimates.values)
        for each in [each for each in estimates.values if abs(each.value - middle) > _OUTLIER]:
            estimates.values.remove(each)
            estimates.left_out[each.station] = f"gives {each.value:z.1f}, too far from the others"


def moment_magnitude(newton_metres: float) -> float:
    """As IASPEI defines it."""
    return (math.log10(newton_metres) - 9.1) / 1.5


def _is_outdated(
    fit: SpectralFit, distance: Distance, origin: Origin, picked: Mapping[tuple[StationId, str], int]
) -> bool:
    """The analyst's own window stands for as long as S is anywhere near it."""
    station = fit.channel.station_id
    shift = abs(seconds(s_due(station, distance, origin, picked) - fit.s_time)) / (fit.window.duration_s or math.inf)
    if fit.window_by_hand:
        return shift > 1
    allowed = _PICKED_SHIFT_SHARE if (station, "S") in picked else _PREDICTED_SHIFT_SHARE
    return shift > allowed or has_lost_its_picks(station, picked)


def moment_factor(origin: Origin, model: VelocityModel) -> float:
    """The moment in N·m of a plateau of 1 m·s at 1 km, allowing for the softer rock under the station."""
    is_unknown = origin.depth_unconstrained and origin.depth_range_km
    depth_km = fmean(origin.depth_range_km) if is_unknown else assumed_depth_km(origin)
    source, site = _layer_at(model, depth_km), _layer_at(model, min(model.layers[0].top_km + _SITE_DEPTH_KM, depth_km))
    impedances = _density(source) * 1000 * source.vs * _density(site) * 1000 * site.vs
    return 1000 * 4 * math.pi * math.sqrt(impedances) * (1000 * source.vs) ** 2 / (_RADIATION * _FREE_SURFACE)


def _layer_at(model: VelocityModel, depth_km: float) -> Layer:
    return next((layer for layer in reversed(model.layers) if layer.top_km <= depth_km), model.layers[0])


def _density(layer: Layer) -> float:
    """In kg/m³, by a linear rule of Birch's kind: 2700 at a Vp of 6 km/s, and 3300 at 8."""
    return 900 + 300 * layer.vp
