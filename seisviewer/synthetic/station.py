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
from seisviewer.model.motion import Complexes, Floats
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import ChannelInfo, Response, Station, Stations
from seisviewer.model.times import SECOND, Span, nanoseconds, parse_iso_time, seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.magnitude_scale import HUTTON_BOORE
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
_COMPONENTS = (("HHZ", 0.0, -90.0), ("HHN", 0.0, 0.0), ("HHE", 90.0, 0.0))


@dataclass(frozen=True, slots=True, eq=False)
class SyntheticEvent:
    """`truth` holds the origin, magnitude and picks that the records were made from."""

    records: tuple[Record, ...]
    stations: Stations
    model: VelocityModel
    truth: Event


@dataclass(frozen=True, slots=True)
class Recording:
    """`noise` is relative to an ordinary rural site, and `site_gain` multiplies the earthquakes' amplitudes."""

    span: Span
    rate: float = 100.0
    noise: float = 1.0
    site_gain: float = 1.0
    surface_waves: bool = False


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
) -> SyntheticEvent:
    """One station's record of one earthquake at `ORIGIN_TIME`.

    With one seed, the noise, the coda and the fault's attitude to the station stay the same as the rest is varied.
    """
    model = model or default_model()
    station = broadband_station("SYN", CENTRE.latitude, CENTRE.longitude)
    towards = np.radians(back_azimuth_deg)
    latitude, longitude = map(float, CENTRE.to_degrees(distance_km * np.sin(towards), distance_km * np.cos(towards)))
    random = np.random.default_rng(seed)
    # A steep fault that strikes obliquely to the ray keeps P off its nodal planes at most distances.
    strike = back_azimuth_deg + random.choice([-1, 1]) * random.uniform(20, 35)
    mechanism = FaultSlip(strike, random.uniform(70, 90), random.uniform(-20, 20))
    source = Source(ORIGIN_TIME, latitude, longitude, depth_km, magnitude, mechanism)
    span = span or event_span(source, model, distance_km, surface_waves)
    recording = Recording(span, rate, noise, surface_waves=surface_waves)
    record, picks = record_station([source], station, model, recording, [seed])
    return SyntheticEvent((record,), Stations([station]), model, true_event(source, picks[0], span))


def broadband_station(code: str, latitude: float, longitude: float, elevation_m: float = 0.0) -> Station:
    return with_sensor(Station(StationId(NETWORK, code), latitude, longitude, elevation_m))


def with_sensor(station: Station) -> Station:
    """The station, with the channels that `record_station` makes."""
    return replace(station, channels=tuple(ChannelInfo("", *component, SENSOR) for component in _COMPONENTS))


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


def record_station(
    sources: Sequence[Source], station: Station, model: VelocityModel, recording: Recording, seed: list[int]
) -> tuple[Record, list[list[Pick]]]:
    """The record in integer counts, and for each source the true picks that fall within it."""
    span, rate = recording.span, recording.rate
    length = round(span.duration_s * rate)
    counts = SENSOR.gain * ground_noise(rate, length, recording.noise, [*seed, 0])
    channels = [ChannelId(*station.id, "", code) for code, _, _ in _COMPONENTS]
    picks = []
    for number, source in enumerate(sources, 1):
        geometry = distance_azimuth(source.latitude, source.longitude, *(station.position or (np.nan, np.nan)))
        km, azimuth, back_azimuth = map(float, geometry)
        path = trace_path(source, model, km, azimuth, station.elevation_m)
        origin_s = seconds(source.time - span.start)
        first = int(np.floor((origin_s - 1) * rate))
        quake = _earthquake_counts(path, origin_s - first / rate, recording, back_azimuth, [*seed, number])
        begin, end = max(first, 0), min(first + quake.shape[1], length)
        if begin < end:
            counts[:, begin:end] += quake[:, begin - first : end - first]
        picks.append([pick for pick in _true_picks(path, channels) if span.holds(pick.time)])
    offsets = np.random.default_rng(seed).uniform(-2000, 2000, (3, 1))
    digitised = np.clip(np.round(counts + offsets), -_FULL_SCALE, _FULL_SCALE).astype(np.int32)
    rows = zip(channels, digitised, strict=True)
    return Record(station.id, tuple(Channel(id_, (Segment(span.start, rate, row),)) for id_, row in rows)), picks


def _earthquake_counts(
    path: RayPath, lead_s: float, recording: Recording, back_azimuth: float, seed: list[int]
) -> Floats:
    """Z, N and E, scaled so that the horizontals give the source's local magnitude."""
    rate = recording.rate
    length = round((lead_s + path.lasts_s) * rate)
    size = spectrum_size(length)
    hz = np.fft.rfftfreq(size, 1 / rate)
    zrt = body_waves(path, lead_s, rate, length, seed)
    if recording.surface_waves:
        zrt += surface_waves(path, lead_s, rate, length, zrt)
    zne: Complexes = np.tensordot(to_zrt(np.eye(3), back_azimuth).T, zrt, 1)
    drawn_mm = np.abs(np.fft.irfft(zne[1:] * transfer(WOOD_ANDERSON, hz), size)).max(axis=1)
    wanted_mm = recording.site_gain * 10 ** (path.source.magnitude - HUTTON_BOORE.correction(path.hypocentral_km))
    counts = np.fft.irfft(zne * transfer(SENSOR, hz), size)[:, :length] * wanted_mm / np.sqrt(drawn_mm.prod())
    counts[:, : round((lead_s + path.times_s[0]) * rate)] = 0
    return counts


def _true_picks(path: RayPath, channels: Sequence[ChannelId]) -> list[Pick]:
    first_motion = Polarity.UP if path.radiation[0] >= 0 else Polarity.DOWN
    return [
        Pick(
            channel,
            phase,
            path.source.time + nanoseconds(round(time_s, 6)),
            polarity=polarity,
            onset=Onset.IMPULSIVE,
            status=Status.ACCEPTED,
            method=METHOD,
            id=content_id(channel, phase, path.source),
        )
        for channel, phase, time_s, polarity in zip(
            channels, "PS", path.times_s, (first_motion, Polarity.UNKNOWN), strict=False
        )
    ]
