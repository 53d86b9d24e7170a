"""What one broadband station records of made-up earthquakes, with the true answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisviewer.dsp.response import WOOD_ANDERSON, transfer
from seisviewer.dsp.rotation import to_zrt
from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.travel_times import travel_time
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.ids import content_id
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.motion import Complexes, Floats
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import ChannelInfo, Response, Station, Stations
from seisviewer.model.times import SECOND, Span, nanoseconds, parse_iso_time, seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.magnitude_scale import HUTTON_BOORE
from seisviewer.synthetic.crust import crustal_paths
from seisviewer.synthetic.noise import ground_noise
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.waves import RayPath, body_waves, spectrum_size, surface_waves, trace_path

# The FDSN keeps this network code for synthetic seismograms.
NETWORK = "SY"
METHOD = "synthetic"
ORIGIN_TIME = parse_iso_time("2024-03-14T09:26:20Z")
CENTRE = Projection(45.0, 10.0)
# A 30 s seismometer on a 24-bit digitiser.
SENSOR = Response((-0.148 + 0.148j, -0.148 - 0.148j), (0j, 0j, 0j), 4e8)
_FULL_SCALE = 2**23 - 1
_COMPONENTS = (("Z", 0.0, -90.0), ("N", 0.0, 0.0), ("E", 90.0, 0.0))


@dataclass(frozen=True, slots=True, eq=False)
class SyntheticEvent:
    """`truth` holds the origin, magnitude and picks that the records were made from."""

    records: tuple[Record, ...]
    stations: Stations
    model: VelocityModel
    truth: Event


@dataclass(frozen=True, slots=True)
class Recording:
    """`noise` is relative to an ordinary rural site, and `site_gain` multiplies the earthquakes' amplitudes.

    With `true_radiation` the amplitudes follow the fault's radiation pattern, nodes and all. With `crustal_phases`
    the waves that the Moho refracts and reflects are recorded beside the direct ones.
    """

    span: Span
    rate: float = 100.0
    noise: float = 1.0
    site_gain: float = 1.0
    surface_waves: bool = False
    true_radiation: bool = False
    crustal_phases: bool = False


def synthetic_station(
    distance_km: float = 40.0,
    depth_km: float = 10.0,
    back_azimuth_deg: float = 60.0,
    magnitude: float = 2.5,
    noise: float = 1.0,
    seed: int = 0,
    *,
    model: VelocityModel | None = None,
    surface_waves: bool = False,
    rate: float = 100.0,
    span: Span | None = None,
    fault: FaultSlip | None = None,
    crustal_phases: bool = False,
) -> SyntheticEvent:
    """One station's record of one earthquake at `ORIGIN_TIME`.

    With one seed, the noise, the coda and the fault's attitude to the station stay the same as the rest is varied.
    A `fault` that is given keeps its own attitude, and the amplitudes follow its radiation pattern.
    """
    model = model or default_model()
    station = broadband_station("SYN", CENTRE.latitude, CENTRE.longitude)
    towards = np.radians(back_azimuth_deg)
    latitude, longitude = map(float, CENTRE.to_degrees(distance_km * np.sin(towards), distance_km * np.cos(towards)))
    random = np.random.default_rng(seed)
    # A steep fault that strikes obliquely to the ray keeps P off its nodal planes at most distances.
    strike = back_azimuth_deg + random.choice([-1, 1]) * random.uniform(20, 35)
    mechanism = fault or FaultSlip(strike, random.uniform(70, 90), random.uniform(-20, 20))
    source = Source(ORIGIN_TIME, latitude, longitude, depth_km, magnitude, mechanism)
    span = span or event_span(source, model, distance_km, surface_waves)
    recording = Recording(
        span, rate, noise, surface_waves=surface_waves, true_radiation=fault is not None, crustal_phases=crustal_phases
    )
    record, picks = record_station([source], station, model, recording, [seed])
    made = SyntheticEvent((record,), Stations([station]), model, true_event(source, picks[0], span))
    return with_true_fault(made, fault) if fault else made


def broadband_station(code: str, latitude: float, longitude: float, elevation_m: float = 0.0) -> Station:
    return with_sensor(Station(StationId(NETWORK, code), latitude, longitude, elevation_m))


def with_sensor(station: Station, band: str = "H") -> Station:
    """The station, with the channels that `record_station` makes."""
    channels = (ChannelInfo("", f"{band}H{code}", azimuth, dip, SENSOR) for code, azimuth, dip in _COMPONENTS)
    return replace(station, channels=tuple(channels))


def event_span(source: Source, model: VelocityModel, farthest_km: float, surface_waves: bool = False) -> Span:
    """Whole seconds, from some quiet before the origin time until well into the coda."""
    s_wave = float(travel_time(model, "S", farthest_km, source.depth_km))
    last_s = max(1.3 * s_wave + 20, farthest_km / 2.3 + 30 if surface_waves else 0)
    start = source.time // SECOND * SECOND
    return Span(start, start).padded(12, round(max(last_s, 38)))


def true_event(source: Source, picks: Sequence[Pick], span: Span | None, name: str = "synthetic") -> Event:
    place = source.latitude, source.longitude, source.depth_km
    origin = Origin(source.time, *place, method=METHOD, id=content_id("true origin", source))
    magnitude = Magnitude(source.magnitude, origin_id=origin.id, method=METHOD, id=content_id("true size", source))
    comment = "Synthetic: made by a program, not recorded."
    return Event(name, tuple(picks), (origin,), (magnitude,), span=span, comment=comment, id=content_id(name, source))


def with_true_fault(made: SyntheticEvent, fault: FaultSlip) -> SyntheticEvent:
    """The fault becomes the first plane of the true event's focal mechanism."""
    origin_id = made.truth.origins[0].id
    mechanism = Mechanism(NodalPlane(*fault), origin_id=origin_id, method=METHOD, id=content_id(origin_id, fault))
    return replace(made, truth=replace(made.truth, mechanisms=(mechanism,)))


def true_pick(channel: ChannelId, phase: str, source: Source, travel_time_s: float, upwards: float = 0.0) -> Pick:
    """The sign of `upwards` is its first motion; 0 gives it none."""
    return Pick(
        channel,
        phase,
        source.time + nanoseconds(round(travel_time_s, 6)),
        polarity=Polarity.UNKNOWN if not upwards else Polarity.UP if upwards > 0 else Polarity.DOWN,
        onset=Onset.IMPULSIVE,
        status=Status.ACCEPTED,
        method=METHOD,
        id=content_id(channel, phase, source),
    )


def record_station(
    sources: Sequence[Source], station: Station, model: VelocityModel, recording: Recording, seed: list[int]
) -> tuple[Record, list[list[Pick]]]:
    """The record in integer counts, and for each source the true picks that fall within it."""
    span, rate = recording.span, recording.rate
    length = round(span.duration_s * rate)
    counts = SENSOR.gain * ground_noise(rate, length, recording.noise, [*seed, 0])
    channels = [ChannelId(*station.id, "", f"HH{code}") for code, _, _ in _COMPONENTS]
    picks = []
    for number, source in enumerate(sources, 1):
        geometry = distance_azimuth(source.latitude, source.longitude, *(station.position or (np.nan, np.nan)))
        km, azimuth, back_azimuth = map(float, geometry)
        way = source, model, km, azimuth, station.elevation_m
        traced = crustal_paths(*way) if recording.crustal_phases else [trace_path(*way)]
        paths = [replace(path, filled_nodes=not recording.true_radiation) for path in traced]
        origin_s = seconds(source.time - span.start)
        first = int(np.floor((origin_s - 1) * rate))
        quake = _earthquake_counts(paths, origin_s - first / rate, recording, back_azimuth, [*seed, number])
        begin, end = max(first, 0), min(first + quake.shape[1], length)
        if begin < end:
            counts[:, begin:end] += quake[:, begin - first : end - first]
        picks.append([pick for path in paths for pick in _true_picks(path, channels) if span.holds(pick.time)])
    return digitised(counts, channels, span.start, rate, seed), picks


def digitised(counts: Floats, channels: Sequence[ChannelId], start: int, rate: float, seed: list[int]) -> Record:
    """Each row with an offset of its own, rounded and clipped."""
    offsets = np.random.default_rng(seed).uniform(-2000, 2000, (3, 1))
    rows = zip(channels, np.clip(np.round(counts + offsets), -_FULL_SCALE, _FULL_SCALE).astype(np.int32), strict=True)
    return Record(channels[0].station_id, tuple(Channel(id_, (Segment(start, rate, row),)) for id_, row in rows))


def _earthquake_counts(
    paths: Sequence[RayPath], lead_s: float, recording: Recording, back_azimuth: float, seed: list[int]
) -> Floats:
    """Z, N and E, scaled so that the horizontals give the source's local magnitude.

    With `true_radiation`, they would give it in a direction of average radiation.
    """
    rate, direct = recording.rate, paths[0]
    length = round((lead_s + direct.lasts_s) * rate)
    size = spectrum_size(length)
    hz = np.fft.rfftfreq(size, 1 / rate)

    def body(along: Sequence[RayPath]) -> Complexes:
        seeds = (seed, *([*seed, number] for number in range(1, len(along))))
        return np.sum([body_waves(path, lead_s, rate, length, own) for path, own in zip(along, seeds, strict=True)], 0)

    zrt = body(paths)
    usual = body([path.with_average_radiation for path in paths]) if recording.true_radiation else zrt
    surface = surface_waves(direct, lead_s, rate, length, usual) if recording.surface_waves else 0
    zne, usual_zne = (np.tensordot(to_zrt(np.eye(3), back_azimuth).T, each + surface, 1) for each in (zrt, usual))
    drawn_mm = np.abs(np.fft.irfft(usual_zne[1:] * transfer(WOOD_ANDERSON, hz), size)).max(axis=1)
    wanted_mm = recording.site_gain * 10 ** (direct.source.magnitude - HUTTON_BOORE.correction(direct.hypocentral_km))
    counts = np.fft.irfft(zne * transfer(SENSOR, hz), size)[:, :length] * wanted_mm / np.sqrt(drawn_mm.prod())
    counts[:, : round((lead_s + min(path.times_s[0] for path in paths)) * rate)] = 0
    return counts


def _true_picks(path: RayPath, channels: Sequence[ChannelId]) -> list[Pick]:
    readings = zip(channels, path.phases, path.times_s, (path.radiation[0] or 1, 0), strict=False)
    return [true_pick(channel, phase, path.source, time_s, upwards) for channel, phase, time_s, upwards in readings]
