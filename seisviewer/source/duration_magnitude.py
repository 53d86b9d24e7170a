"""Duration magnitude, from the lengths of codas. Nothing here reads waveforms."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from seisviewer.location.predicted import FLAT_EARTH_KM
from seisviewer.model.codes import StationId
from seisviewer.model.event import (
    CODA_DURATION,
    CODA_LOWER_BOUND,
    OWN_METHOD,
    GenericAmplitude,
    Origin,
    StationMagnitude,
)
from seisviewer.model.parameters import parameter
from seisviewer.model.pick import Status
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.source.network_magnitude import DROPPED, OUTDATED, StationEstimates
from seisviewer.source.paths import TOO_FAR, distances, has_lost_its_picks

# P may move by this share of the duration before the noise and the end have to be found again.
_P_SHIFT_SHARE = 0.2
# Codas stop growing at about this magnitude, where they last over two hours.
_LARGEST = 7.0


@dataclass(frozen=True, slots=True)
class DurationScale:
    """Md = intercept + duration_factor · log₁₀ τ + distance_factor · Δ, with τ in s, and Δ epicentral in km."""

    intercept: float = parameter(-0.87, "Constant", "The magnitude of 1 s at the epicentre.", low=-10, high=10)
    duration_factor: float = parameter(2.0, "Duration factor", "Multiplies log₁₀ τ.", high=10)
    distance_factor: float = parameter(0.0035, "Distance factor", "Multiplies Δ.", unit="1/km", low=-0.1, high=0.1)

    def magnitude(self, duration_s: float, epicentral_km: float) -> float:
        return self.intercept + self.duration_factor * math.log10(duration_s) + self.distance_factor * epicentral_km

    @property
    def name(self) -> str:
        return "Lee et al. (1972), for California" if self == LEE else "set by hand"


LEE = DurationScale()


def usual_coda_s(magnitude: float) -> float:
    """Near the source. Enough to tell whether one event comes in another's coda, whatever the region."""
    return float(10 ** ((min(magnitude, _LARGEST) - LEE.intercept) / LEE.duration_factor))


def is_coda(reading: GenericAmplitude) -> bool:
    return reading.kind in (CODA_DURATION, CODA_LOWER_BOUND) and 0 < reading.value < math.inf


def is_replaceable(reading: GenericAmplitude) -> bool:
    """Only this program's own untouched measurement."""
    return reading.method == OWN_METHOD and reading.status is Status.AUTOMATIC


def station_codas(readings: Iterable[GenericAmplitude]) -> dict[StationId, GenericAmplitude]:
    """One a station: the analyst's, or else a file's, or else the automatic one."""
    codas: dict[StationId, GenericAmplitude] = {}
    ranked = sorted(
        filter(is_coda, readings),
        key=lambda each: (is_replaceable(each), each.method != OWN_METHOD, each.status is Status.REJECTED),
    )
    for coda in ranked:
        codas.setdefault(coda.channel.station_id, coda)
    return codas


def coda_end(coda: GenericAmplitude) -> int | None:
    return None if coda.time is None else coda.time + nanoseconds(coda.value)


def following_p(reading: GenericAmplitude, picked: Mapping[tuple[StationId, str], int]) -> GenericAmplitude:
    """Our own coda keeps its end when P is moved. A file's duration is a reading in itself, and stays."""
    if reading.method != OWN_METHOD or not is_coda(reading) or reading.time is None:
        return reading
    shift_s = seconds((p := picked.get((reading.channel.station_id, "P"), reading.time)) - reading.time)
    too_far = abs(shift_s) > _P_SHIFT_SHARE * reading.value if is_replaceable(reading) else shift_s >= reading.value
    return reading if too_far or not shift_s else replace(reading, time=p, value=round(reading.value - shift_s, 6))


def station_md(
    readings: Iterable[GenericAmplitude],
    origin: Origin,
    picked: Mapping[tuple[StationId, str], int],
    stations: Stations,
    scale: DurationScale,
) -> StationEstimates:
    """`picked` are the times of `first_picks`."""
    codas, estimates = [following_p(coda, picked) for coda in station_codas(readings).values()], StationEstimates()
    for coda, distance in zip(codas, distances([coda.channel for coda in codas], origin, stations), strict=True):
        station = coda.channel.station_id
        if coda.status is Status.REJECTED:
            estimates.left_out[station] = DROPPED
        elif distance is None or distance.epicentral_km > FLAT_EARTH_KM:
            estimates.left_out[station] = TOO_FAR if distance else "no coordinates"
        elif (coda.method == OWN_METHOD and picked.get((station, "P"), coda.time) != coda.time) or (
            is_replaceable(coda) and has_lost_its_picks(station, picked)
        ):
            estimates.left_out[station] = OUTDATED
        else:
            value = round(scale.magnitude(coda.value, distance.epicentral_km), 3)
            found = estimates.lower_bounds if coda.kind == CODA_LOWER_BOUND else estimates.values
            found.append(StationMagnitude(station, value, (coda.id,)))
    return estimates
