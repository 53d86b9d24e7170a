"""Local magnitude, from peaks on simulated Wood–Anderson records."""

import math
from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean

import numpy as np

from seisviewer.dsp.clipping import is_clipped
from seisviewer.dsp.response import Quantity, from_counts
from seisviewer.model.codes import ChannelId, StationId, sensors_of
from seisviewer.model.event import Amplitude, Magnitude, Origin, StationMagnitude
from seisviewer.model.ids import content_id
from seisviewer.model.pick import Pick, Status
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import Span
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.magnitude_scale import HUTTON_BOORE, MagnitudeScale
from seisviewer.source.network_magnitude import ML, network_magnitude
from seisviewer.source.paths import NoReading, distances, path_to

# Read on each side of a measurement, for the filters to settle and the noise to be seen.
MARGIN_S = 10.0
_AFTER_S_WAVE_S = 4.0
_NOISE_WINDOW_S = 3.0
# The noise window ends this long before P, in case the pick is late.
_NOISE_GUARD_S = 0.3
# Noise alone peaks at about three times its root mean square.
_MIN_PEAK_TO_NOISE = 4.0
# A component that shows only noise, and is this many times below its partner, is not connected.
_DEAD_COMPONENT_RATIO = 20.0
# By how much the few stations above the noise may exceed the ML that the others' noise allows.
_BOUND_TOLERANCE = 0.1
_NO_HORIZONTALS = "no horizontal component"
_IN_NOISE = "no larger than the noise or coda before P"
_CHANCE_SWING = "probably noise: most stations show that the event is smaller"


class _InNoise(NoReading):
    """The event's own amplitudes are at most these `peaks`."""

    def __init__(self, peaks: list[Amplitude]) -> None:
        super().__init__(_IN_NOISE)
        self.peaks = peaks


def measure_amplitudes(
    records: Iterable[Record], stations: Stations, origin: Origin, picks: Iterable[Pick], model: VelocityModel
) -> tuple[tuple[Amplitude, ...], dict[StationId, str]]:
    """The peak of each horizontal between P and the end of S, and for each station left out, the reason.

    Verticals read lower, so they are used only where no station has a horizontal.
    """
    records, live = list(records), [pick for pick in picks if pick.wave and not pick.rejected]
    any_horizontal = any(any(sensor[1:]) for r in records for sensor in sensors_of(c.id for c in r.channels))
    amplitudes: list[Amplitude] = []
    bounds: list[Amplitude] = []
    reasons = {}
    for record in records:
        try:
            path = path_to(record.station, origin, live, stations, model)
            window = Span(min(path.p, path.s), max(path.p, path.last_s)).padded(0, _AFTER_S_WAVE_S)
            amplitudes += _station_peaks(record, path.station, window, any_horizontal)
        except NoReading as error:
            reasons[record.station] = str(error)
            bounds += error.peaks if isinstance(error, _InNoise) else []
    if _are_chance_swings(amplitudes, bounds, origin, stations):
        return (), reasons | {amplitude.channel.station_id: _CHANCE_SWING for amplitude in amplitudes}
    return tuple(amplitudes), reasons


def _are_chance_swings(measured: list[Amplitude], bounds: list[Amplitude], origin: Origin, stations: Stations) -> bool:
    """In a coda or a microseism, a few stations of many pass for signal by chance, and the others contradict them."""
    size, at_most = (local_magnitude(amplitudes, origin, stations) for amplitudes in (measured, bounds))
    if not (size and at_most):
        return False
    return len(size.stations) < len(at_most.stations) and size.value > at_most.value + _BOUND_TOLERANCE


def amplitude_at(record: Record, stations: Stations, amplitude: Amplitude, time: int) -> Amplitude:
    """`amplitude`, moved by the analyst to the crest of the swing that holds `time`. Raises `NoReading`."""
    channel = next((c for c in record.channels if c.id == amplitude.channel), Channel(amplitude.channel, ()))
    trace = _wood_anderson(channel, stations.find(record.station, time), Span(time, time + 1))
    index = min(max(trace.index_of(time), 0), len(trace.samples) - 1)
    return replace(_swing(channel.id, trace, index), status=Status.ACCEPTED, id=amplitude.id)


def local_magnitude(
    amplitudes: Iterable[Amplitude], origin: Origin, stations: Stations, scale: MagnitudeScale = HUTTON_BOORE
) -> Magnitude | None:
    """The median of the stations' values, each the mean over its unrejected amplitudes, plus its ML term.

    `uncertainty` is the stations' scatter, as a robust standard deviation.
    """
    used = [each for each in amplitudes if each.status is not Status.REJECTED and 0 < each.millimetres < math.inf]
    by_station: dict[StationId, dict[str, float]] = {}
    for one, distance in zip(used, distances([each.channel for each in used], origin, stations), strict=True):
        if distance:
            value = scale.magnitude(one.millimetres, distance.hypocentral_km)
            by_station.setdefault(one.channel.station_id, {})[one.id] = value
    values = []
    for id_, each in sorted(by_station.items()):
        correction = stations.correction(id_)
        term = correction.ml.value if correction and correction.ml else 0.0
        values.append(StationMagnitude(id_, round(fmean(each.values()) + term, 3), tuple(each)))
    return network_magnitude(ML, values, origin) if values else None


def _station_peaks(record: Record, station: Station, window: Span, horizontal: bool) -> list[Amplitude]:
    """From the first sensor that serves, so that an accelerometer stands in for a clipped seismometer."""
    channels = {channel.id: channel for channel in record.channels}
    sensors = ([id_ for id_ in (sensor[1:] if horizontal else sensor[:1]) if id_] for sensor in sensors_of(channels))
    reasons = []
    for sensor in sorted(filter(None, sensors), key=lambda sensor: sensor[0].instrument_rank):
        try:
            peaks = [_peak(channels[id_], station, window) for id_ in sensor]
            measured = [amplitude for amplitude, _ in peaks if amplitude]
            if all(ratio < _MIN_PEAK_TO_NOISE for _, ratio in peaks):
                raise _InNoise(measured)
            floor = max(each.millimetres for each in measured) / _DEAD_COMPONENT_RATIO
            return [one for one, ratio in peaks if one and (one.millimetres > floor or ratio > 2 * _MIN_PEAK_TO_NOISE)]
        except NoReading as error:
            reasons.append(error)
    raise reasons[0] if reasons else NoReading(_NO_HORIZONTALS)


def _peak(channel: Channel, station: Station, window: Span) -> tuple[Amplitude | None, float]:
    """The largest swing in `window` and its ratio to the noise; none from a dead channel."""
    # The end of the window may be missing, as long as the direct S is there.
    trace = _wood_anderson(channel, station, window.padded(0, 1 - _AFTER_S_WAVE_S))
    signal = trace.cut(window)
    if not signal.samples.any():
        return None, 0.0
    if any(is_clipped(segment.samples) for segment in channel.cut(window).segments):
        raise NoReading("clipped")
    peak = _swing(channel.id, trace, trace.index_of(signal.time_of(int(np.abs(signal.samples).argmax()))))
    before = trace.cut(Span(window.start, window.start).padded(_NOISE_WINDOW_S, -_NOISE_GUARD_S)).samples
    noise = float(np.sqrt(np.mean(before**2))) if len(before) else 0.0
    return peak, peak.millimetres / noise if noise else math.inf


def _wood_anderson(channel: Channel, station: Station | None, needed: Span) -> Segment:
    info = station.channel_info(channel.id, needed.start) if station else None
    if not info or not info.response:
        raise NoReading(f"no response for {channel.id.channel}")
    for segment in channel.cut(needed.padded(MARGIN_S, MARGIN_S)).segments:
        if segment.span.within(needed) == needed and segment.span.holds(needed.start):
            millimetres = from_counts(segment.samples, segment.rate, info.response, Quantity.WOOD_ANDERSON)
            return Segment(segment.start, segment.rate, millimetres)
    raise NoReading("the record has a gap or ends there")


def _swing(channel: ChannelId, trace: Segment, index: int) -> Amplitude:
    """The crest between the zero crossings on either side of `index`; they are half a period apart."""
    samples = trace.samples
    beyond = np.flatnonzero(np.signbit(samples) != np.signbit(samples[index]))
    first, end = beyond[beyond < index].max(initial=-1) + 1, beyond[beyond > index].min(initial=len(samples))
    crest = int(first + np.abs(samples[first:end]).argmax())
    time, millimetres = trace.time_of(crest), float(f"{abs(samples[crest]):.5g}")
    return Amplitude(
        channel, time, millimetres, float(2 * (end - first) / trace.rate), id=content_id("A", channel, time)
    )
