"""Where a station's coda sinks back into the noise."""

from collections.abc import Iterable, Sequence

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.moving import mean_before
from seisviewer.model.codes import ChannelId, first_channel
from seisviewer.model.event import CODA_DURATION, CODA_LOWER_BOUND, OWN_METHOD, GenericAmplitude
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Status
from seisviewer.model.record import Record, Segment
from seisviewer.model.sensors import ranked_sensors
from seisviewer.model.times import Span, nanoseconds, seconds
from seisviewer.source.paths import OVERLAPPED, NoReading, Path

# Read before P, to tell the usual noise from an earlier event's coda.
BEFORE_P_S = 60.0
RECORD_ENDS = "the coda runs off the record"
IN_EARLIER_CODA = "the coda sinks into an earlier event's"
# Duration scales were made on short-period seismographs.
_LOW_HZ, _HIGH_HZ, _FILTER_ORDER = 1.5, 20.0, 4
_MIN_RATE = 10.0
_ACCELEROMETERS = ("N", "G")
_FRAME_S, _SMOOTHING_FRAMES, _TREND_FRAMES = 0.5, 4, 16
_NOISE_FRAMES, _MIN_NOISE_FRAMES = 20, 3
# The largest waves have come by this long after the last S waves, and a share of S−P.
_PEAK_WITHIN_S, _PEAK_WITHIN_SHARE = 3.0, 0.5
# Ratios of root mean squares: to the noise at the peak and at the end, to the quietest that the coda has been for a
# new arrival, and of the noise before P to the record's quiet parts for an earlier coda.
_MIN_PEAK, _END, _NEW_ARRIVAL, _EARLIER_CODA = 3.0, 1.5, 3.0, 2.5
_QUIET_QUANTILE = 0.15


def measure_coda(
    record: Record, path: Path, intruders: Sequence[Span] = (), earlier: Iterable[Record] = ()
) -> GenericAmplitude:
    """The time from P to the end of the coda, or a lower bound on it with the reason. Raises `NoReading`.

    `intruders` are the times from P to S of other events at this station, and `earlier` are short records from
    long before, which show its usual noise. Needs no response, and clipping does no harm.
    """
    if any(span.overlaps(Span(path.p, path.s)) for span in intruders):
        raise NoReading(OVERLAPPED)
    channel, segment = _short_period_trace(record, path)
    before, after = _frame_powers(segment, path.p)
    if len(before) < _MIN_NOISE_FRAMES or not (noise := np.median(before[-_NOISE_FRAMES:]) ** 0.5):
        raise NoReading("no record before P to tell the noise from")
    s_minus_p = max(seconds(path.s - path.p), 0)
    s_frame = round(s_minus_p / _FRAME_S)
    if len(after) < s_frame + _SMOOTHING_FRAMES:
        raise NoReading("the record has a gap or ends before S has passed")
    # Each level looks ahead, so that the end is the start of the first quiet stretch.
    levels = np.sqrt(np.convolve(after, np.full(_SMOOTHING_FRAMES, 1 / _SMOOTHING_FRAMES), "valid"))
    last_peak = round(
        (seconds(max(path.last_s, path.p) - path.p) + _PEAK_WITHIN_S + _PEAK_WITHIN_SHARE * s_minus_p) / _FRAME_S
    )
    if levels[:last_peak].max() < _MIN_PEAK * noise:
        raise NoReading("too little above the noise or coda before P")
    peak = s_frame + int(levels[s_frame:last_peak].argmax())
    decay = levels[peak:]
    # A narrow-band coda swells and fades by chance, so a new arrival is judged against a longer mean.
    lowest = np.minimum.accumulate(np.sqrt(mean_before(decay**2, _TREND_FRAMES)[1:]))
    stops = [(len(levels) * _FRAME_S, RECORD_ENDS)]
    stops += [
        (seconds(span.start - path.p), "the coda runs into the next event") for span in intruders if span.end > path.p
    ]
    for reached, remark in (
        (decay < _END * noise, ""),
        (decay > _NEW_ARRIVAL * np.append(decay[0], lowest), "the coda runs into a later arrival"),
    ):
        if reached.any():
            stops.append(((peak + int(reached.argmax())) * _FRAME_S, remark))
    duration_s, remark = min(stops)
    if duration_s <= s_minus_p:
        raise NoReading("no coda after S")
    if not remark and noise > _EARLIER_CODA * _usual_noise(np.concatenate([before, after]), channel, earlier):
        remark = IN_EARLIER_CODA
    kind = CODA_LOWER_BOUND if remark else CODA_DURATION
    return GenericAmplitude(
        channel, kind, round(duration_s, 3), "s", path.p, status=Status.AUTOMATIC, method=OWN_METHOD, remark=remark
    )


def _usual_noise(powers: Floats, channel: ChannelId, earlier: Iterable[Record]) -> float:
    """The lowest level that the station shows. A gap that was filled with a constant is not quiet ground."""
    levels = [np.quantile(powers[powers > 0], _QUIET_QUANTILE)]
    for segment in (each.main_segment for record in earlier for each in record.channels if each.id == channel):
        if segment.rate >= _MIN_RATE and np.median(np.abs(np.diff(segment.samples, append=0))):
            probed = _frame_powers(segment, segment.start)[1]
            levels += [np.median(probed)] if len(probed) >= _MIN_NOISE_FRAMES else []
    return float(min(levels) ** 0.5)


def _short_period_trace(record: Record, path: Path) -> tuple[ChannelId, Segment]:
    """The vertical of the best seismometer, or else one of its horizontals."""
    segments = {
        channel.id: segment
        for channel in record.channels
        for segment in channel.segments
        if channel.id.is_seismic and segment.span.holds(path.p) and segment.samples.min() < segment.samples.max()
    }
    reason = "no waveform at P"
    for sensor in ranked_sensors({id_: each.rate for id_, each in segments.items()}, path.station, path.p):
        channel = first_channel(sensor)
        if channel.sensor[1][1:] in _ACCELEROMETERS:
            reason = "only an accelerometer, whose own noise cuts a coda short"
        elif segments[channel].rate < _MIN_RATE:
            reason = f"sampled at only {segments[channel].rate:g} Hz"
        else:
            return channel, segments[channel]
    raise NoReading(reason)


def _frame_powers(segment: Segment, p: int) -> tuple[Floats, Floats]:
    """Mean squares before P, without the last frame in case the pick is late, and from P on."""
    filtered = band_filter(segment.samples, segment.rate, _LOW_HZ, _HIGH_HZ, order=_FILTER_ORDER)
    frame = nanoseconds(_FRAME_S)
    first, last = -((p - segment.start) // frame), (segment.span.end - p) // frame
    edges = np.round(segment.index_of(p) + np.arange(first, last + 1) * _FRAME_S * segment.rate).astype(int)
    edges = edges.clip(0, len(filtered))
    powers = np.diff(np.append(0, np.cumsum(filtered**2))[edges]) / np.diff(edges)
    return powers[: max(-first - 1, 0)], powers[-first:]
