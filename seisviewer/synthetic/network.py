"""What a network records of made-up earthquakes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.record import Record
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import Span
from seisviewer.model.velocity import VelocityModel
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import (
    CENTRE,
    Recording,
    SyntheticEvent,
    broadband_station,
    event_span,
    record_station,
    true_event,
    with_sensor,
)

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
# One noise level for the network, or one a station; a station left out has 1.
Noise = float | Mapping[StationId, float]


@dataclass(frozen=True, slots=True, eq=False)
class SyntheticRecords:
    """Continuous records, with one true event a source."""

    records: tuple[Record, ...]
    stations: Stations
    model: VelocityModel
    truths: tuple[Event, ...]


def scattered_stations(count: int, aperture_km: float, seed: int = 0, centre: Projection = CENTRE) -> Stations:
    """Stations spread unevenly over a disc of this diameter."""
    random = np.random.default_rng(seed)
    order = np.arange(count)
    radius = aperture_km / 2 * np.sqrt((order + random.uniform(0.2, 1, count)) / count)
    angle = order * _GOLDEN_ANGLE + random.normal(0, 0.25, count)
    latitudes, longitudes = centre.to_degrees(radius * np.sin(angle), radius * np.cos(angle))
    elevations = random.uniform(0, min(900, 20 * aperture_km), count).round()
    places = zip(latitudes.round(5).tolist(), longitudes.round(5).tolist(), elevations.tolist(), strict=True)
    return Stations(broadband_station(f"S{number:02d}", *place) for number, place in enumerate(places, 1))


def network_event(
    source: Source,
    stations: Iterable[Station],
    model: VelocityModel,
    noise: Noise = 1.0,
    seed: int = 0,
    *,
    rate: float = 100.0,
    surface_waves: bool = False,
    true_radiation: bool = False,
    site_gains: Mapping[str, float] | None = None,
) -> SyntheticEvent:
    """One earthquake on every station that has coordinates."""
    placed = _placed(stations)
    positions = np.array([station.position for station in placed])
    farthest_km = float(distance_azimuth(source.latitude, source.longitude, *positions.T)[0].max())
    span = event_span(source, model, farthest_km, surface_waves)
    made = continuous_records(
        [source],
        placed,
        model,
        span,
        noise,
        seed,
        rate=rate,
        surface_waves=surface_waves,
        true_radiation=true_radiation,
        site_gains=site_gains,
    )
    return SyntheticEvent(made.records, made.stations, model, true_event(source, made.truths[0].picks, span))


def profile_event(
    source: Source, distances_km: Sequence[int], model: VelocityModel, noise: float = 1.0, seed: int = 0
) -> SyntheticEvent:
    """On a line of stations east of the epicentre, with every phase of a crust of one layer among the true picks.

    A station's code is its distance, such as K090.
    """
    places = Projection(source.latitude, source.longitude).to_degrees(distances_km, np.zeros(len(distances_km)))
    sites = zip(distances_km, np.transpose(places).tolist(), strict=True)
    stations = [broadband_station(f"K{km:03d}", *place) for km, place in sites]
    span = event_span(source, model, max(distances_km))
    recording = Recording(span, noise=noise, crustal_phases=True)
    made = [
        record_station([source], station, model, recording, [seed, km])
        for km, station in zip(distances_km, stations, strict=True)
    ]
    truth = true_event(source, [pick for _, (picks,) in made for pick in picks], span)
    return SyntheticEvent(tuple(record for record, _ in made), Stations(stations), model, truth)


def continuous_records(
    sources: Sequence[Source],
    stations: Iterable[Station],
    model: VelocityModel,
    span: Span,
    noise: Noise = 1.0,
    seed: int = 0,
    *,
    rate: float = 100.0,
    surface_waves: bool = False,
    true_radiation: bool = False,
    site_gains: Mapping[str, float] | None = None,
) -> SyntheticRecords:
    """Any number of earthquakes, which may overlap.

    Sites differ a little in noise and amplification; `site_gains` sets the latter, by station code.
    """
    placed = _placed(stations)
    random = np.random.default_rng(seed)
    records = []
    picks: list[list[Pick]] = [[] for _ in sources]
    for number, station in enumerate(placed):
        level = noise.get(station.id, 1.0) if isinstance(noise, Mapping) else noise
        noisier, louder = 10 ** random.normal(0, (0.15, 0.1))
        gain = (site_gains or {}).get(station.id.station, louder)
        recording = Recording(span, rate, level * noisier, gain, surface_waves, true_radiation)
        record, by_source = record_station(sources, station, model, recording, [seed, number])
        records.append(record)
        for gathered, own in zip(picks, by_source, strict=True):
            gathered += own
    truths = (true_event(source, picks[index], None, f"synthetic-{index + 1}") for index, source in enumerate(sources))
    return SyntheticRecords(tuple(records), Stations(placed), model, tuple(truths))


def _placed(stations: Iterable[Station]) -> list[Station]:
    placed = {station.id: with_sensor(station) for station in stations if station.position}
    if not placed:
        raise SeisViewerError("synthetic records need at least one station with coordinates")
    return list(placed.values())
