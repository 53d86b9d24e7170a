"""P and S delays from events' travel-time residuals."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisviewer.calibration.inversion import (
    MIN_FOR_MEDIAN,
    EventRows,
    Prior,
    TermFit,
    fit_terms,
    robust_scatter,
    unexplained,
)
from seisviewer.calibration.regions import regional_delays
from seisviewer.dsp.moving import Indices
from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.hypocentre import expected_errors
from seisviewer.location.observations import Observations, observations_of
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import OVERALL_WEIGHT, Epicentre, Term
from seisviewer.model.event import Origin
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Pick, untimed_stations
from seisviewer.model.station import Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel

StationWave = tuple[StationId, str]

# An event's unknowns are east, north, depth and origin time.
_DEPTH = 2
# How far delays are expected to move a hypocentre, as a share of the distance to its stations.
_SHIFT_SHARE = 0.15
# A held origin's time was found in another model, so it strays from event to event by this share of the travel time.
_HELD_TIME_SHARE = 0.02
_LINEARISATIONS = 3
# The same slow ground delays S more than P, by about Vp/Vs, and the two go together.
_S_TO_P, _P_S_CORRELATION = 1.8, 0.7


@dataclass(frozen=True, slots=True)
class CalibrationEvent:
    """An event to learn from. The hypocentre of one that is `held` stays; any other's is solved for with the delays."""

    picks: tuple[Pick, ...]
    origin: Origin
    held: bool


class Residual(NamedTuple):
    """Of one reading, against its event's final hypocentre: `total_s` includes the station's delay."""

    source: int
    time: int
    total_s: float


class DelayFit(NamedTuple):
    """`medians_s` are the median |residual| without the delays and with them, for the events that were learnt from."""

    terms: dict[StationWave, Term]
    residuals: dict[StationWave, list[Residual]]
    medians_s: tuple[float, float]


class _Observed(NamedTuple):
    source: CalibrationEvent
    epicentre: Epicentre
    readings: Observations
    keys: list[StationWave]


def usable_picks(picks: Iterable[Pick], origin: Origin, stations: Stations) -> tuple[Pick, ...]:
    """The earliest P and S in use at each station that has coordinates and a trusted clock, and is near enough."""
    picks = list(picks)
    untimed = untimed_stations(picks)
    observed = observations_of((pick for pick in picks if pick.used and pick.station_id not in untimed), stations)
    if not origin.epicentre or not observed.picks:
        return ()
    distances_km = distance_azimuth(*origin.epicentre, observed.latitudes, observed.longitudes)[0]
    near = [pick for pick, km in zip(observed.picks, distances_km, strict=True) if km <= FLAT_EARTH_KM]
    return tuple({_key(pick, stations): pick for pick in reversed(near)}.values())


def reading_counts(sources: Iterable[CalibrationEvent], stations: Stations) -> Counter[StationWave]:
    return Counter(_key(pick, stations) for source in sources for pick in source.picks)


def fit_delays(
    sources: Sequence[CalibrationEvent], stations: Stations, model: VelocityModel, kept: Collection[StationWave] = ()
) -> DelayFit:
    """Terms for both waves of every station that was read. Those `kept` are as `stations` has them, and get none.

    Delays trade against depth, so unless held origins or kept terms settle that, the events keep their mean depth.
    """
    events = [_observed(source, stations) for source in sources]
    read = sorted({station for event in events for station, _ in event.keys})
    keys = [(station, wave) for station in read for wave in "PS" if (station, wave) not in kept]
    column_of = {key: column for column, key in enumerate(keys)}
    columns = [np.array([column_of.get(key, -1) for key in event.keys]) for event in events]
    shifts = [np.zeros(4)] * len(events)
    first = rows = [_rows(*each, model) for each in zip(events, columns, shifts, strict=True)]
    any_held = any(source.held for source in sources)
    prior = _prior(keys, np.concatenate([each.misfits for each in first]), any_held)
    held_mean = None if any_held or kept else _DEPTH
    fit = fit_terms(rows, prior, held_mean)
    for _ in range(0 if all(source.held for source in sources) else _LINEARISATIONS - 1):
        rows = [_rows(*each, model) for each in zip(events, columns, fit.shifts, strict=True)]
        fit = fit_terms(rows, prior, held_mean)

    table = _unexplained_table(events, rows, fit, len(keys))
    refinements_s = _shrunk_medians(table) * any_held
    delays_s, reach_km = fit.terms + refinements_s, float(np.median([_reach_km(event) for event in events]))
    regions = regional_delays([event.epicentre for event in events], table - refinements_s, delays_s, reach_km)
    terms = {key: Term(round(float(delays_s[at]), 3), regions=regions[at]) for key, at in column_of.items()}
    totals: dict[StationWave, list[Residual]] = {}
    left: dict[StationWave, list[float]] = {}
    for number, (event, residuals) in enumerate(zip(events, fit.residuals, strict=True)):
        applied_s = event.readings.delays_s.tolist()
        for key, pick, residual, applied in zip(event.keys, event.readings.picks, residuals, applied_s, strict=True):
            total_s = float(residual + (fit.terms[column_of[key]] if key in terms else applied))
            totals.setdefault(key, []).append(Residual(number, pick.time, total_s))
            left.setdefault(key, []).append(total_s - (terms[key].at(event.epicentre) if key in terms else applied))
    for key in terms.keys() & left.keys():
        terms[key] = replace(terms[key], count=len(left[key]), scatter=scatter_of(left[key]))
    before, after = np.concatenate([each.misfits for each in first]), np.concatenate(list(left.values()))
    return DelayFit(terms, totals, (float(np.median(np.abs(before))), float(np.median(np.abs(after)))))


def scatter_of(residuals: Sequence[float]) -> float | None:
    """Two readings or fewer say nothing of it."""
    return round(robust_scatter(np.array(residuals)), 3) if len(residuals) > 2 else None


def _key(pick: Pick, stations: Stations) -> StationWave:
    return stations.listed_id(pick.station_id), pick.wave


def _observed(source: CalibrationEvent, stations: Stations) -> _Observed:
    epicentre = source.origin.epicentre
    assert epicentre
    readings = observations_of(source.picks, stations).from_source(epicentre)
    return _Observed(source, epicentre, readings, [_key(pick, stations) for pick in readings.picks])


def _reach_km(event: _Observed) -> float:
    km = distance_azimuth(*event.epicentre, event.readings.latitudes, event.readings.longitudes)[0]
    return max(float(np.hypot(np.median(km), assumed_depth_km(event.source.origin))), 0.01)


def _rows(event: _Observed, columns: Indices, shift: Floats, model: VelocityModel) -> EventRows:
    """Linearised at the shifted hypocentre, but still for the shift from the first one."""
    origin, readings = event.source.origin, event.readings
    start_km = assumed_depth_km(origin)
    depth_km = max(start_km + shift[_DEPTH], min(start_km, 0.0))
    latitude, longitude = Projection(*event.epicentre).to_degrees(*shift[:2])
    km, azimuths, _ = distance_azimuth(float(latitude), float(longitude), readings.latitudes, readings.longitudes)
    rays, towards = readings.rays(model, km, depth_km), np.radians(azimuths)
    along = -rays.horizontal_slowness * np.array([np.sin(towards), np.cos(towards)])
    partials = np.column_stack([*along, rays.vertical_slowness, np.ones_like(km)])
    misfits = readings.times_s + seconds(readings.start - origin.time) - rays.time_s
    misfits += partials @ [*shift[:2], depth_km - start_km, 0.0]
    leeway = _leeway(event, float(np.median(rays.time_s)), event.source.held)
    return EventRows(columns, misfits, expected_errors(readings, rays.time_s), partials, leeway)


def _leeway(event: _Observed, travel_s: float, held: bool) -> Floats:
    """How far east, north, depth and origin time are expected to shift; zero for what may not."""
    origin, leeway_km = event.source.origin, _SHIFT_SHARE * _reach_km(event)
    if held:
        return np.array([0.0, 0.0, leeway_km * (origin.depth_km is None), _HELD_TIME_SHARE * travel_s])
    return np.array([leeway_km, leeway_km, leeway_km * (not origin.fixed_depth), travel_s])


def _unexplained_table(events: Sequence[_Observed], rows: Sequence[EventRows], fit: TermFit, count: int) -> Floats:
    """The residuals that no relocation could remove: a row an event and a column a term, NaN where not read.

    A catalogue's origins have errors of their own, which would otherwise pass for a property of stations or regions.
    """
    table = np.full((len(events), count + 1), np.nan)
    for row, event, own, residuals in zip(table, events, rows, fit.residuals, strict=True):
        if event.source.held:
            free = _leeway(event, own.shift_sigmas[-1] / _HELD_TIME_SHARE, held=False)
            residuals = unexplained(own._replace(misfits=residuals, shift_sigmas=free))
        row[own.columns] = residuals
    return table[:, :-1]


def _shrunk_medians(table: Floats) -> Floats:
    read = np.ma.masked_invalid(table)
    counts = read.count(axis=0)
    return np.ma.median(read, axis=0).filled(0.0) * (counts >= MIN_FOR_MEDIAN) * counts / (counts + OVERALL_WEIGHT)


def _prior(keys: Sequence[StationWave], misfits_s: Floats, any_held: bool) -> Prior:
    """Against held origins, a model that is too fast or too slow delays every station alike."""
    numbers = {station: number for number, (station, _) in enumerate(keys)}
    stations, shear = np.array([numbers[station] for station, _ in keys]), np.array([wave == "S" for _, wave in keys])
    sizes, same_wave = np.where(shear, _S_TO_P, 1.0), shear[:, None] == shear
    both = np.outer(sizes, sizes) * np.where(same_wave, 1.0, _P_S_CORRELATION)
    return Prior(both * (stations[:, None] == stations), both * any_held * robust_scatter(misfits_s) ** 2)
