"""Between ObsPy streams and records."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.runs import true_runs
from seisviewer.model.codes import ChannelId, StationId, tidy_channel
from seisviewer.model.record import Channel, Record, Segment

if TYPE_CHECKING:
    from obspy import Stream, Trace


def channel_of(network: str, station: str, location: str, channel: str) -> ChannelId:
    """Tidy codes. Some converters pack the location into the station field, as in `AGE  00`."""
    name, _, rest = station.strip().partition(" ")
    tidy = tidy_channel(network, station, location, channel)
    if 0 < len(rest.strip()) <= 2 and not tidy.location:
        return tidy_channel(network, name, rest, channel)
    return tidy


def channel_of_trace(trace: "Trace") -> ChannelId:
    codes = (trace.stats[name] for name in ("network", "station", "location", "channel"))
    return channel_of(*(str(code or "").replace("\0", " ") for code in codes))


def numeric_samples(data: NDArray[Any]) -> NDArray[Any]:
    """In this machine's byte order, with NaN for masked values."""
    if np.ma.is_masked(data):
        return np.ma.filled(data.astype(np.float64), np.nan)
    return np.ascontiguousarray(np.ma.getdata(data), dtype=data.dtype.newbyteorder("="))


def finite_runs(samples: NDArray[Any]) -> list[tuple[int, int]]:
    """The first index, and the one after the last, of each run without NaN or infinity."""
    if samples.dtype.kind != "f" or (finite := np.isfinite(samples)).all():
        return [(0, len(samples))] if len(samples) else []
    return [(first, last) for first, last in true_runs(finite).tolist()]


def records_from_stream(stream: "Stream") -> list[Record]:
    """Copies the samples. Masked and NaN runs become gaps; traces of text, or without a rate, are left out."""
    segments: dict[ChannelId, list[Segment]] = {}
    for trace in stream:
        for segment in _segments_of(trace):
            segments.setdefault(channel_of_trace(trace), []).append(segment)
    stations: dict[StationId, list[Channel]] = {}
    for channel in sorted(segments):
        in_order = sorted(segments[channel], key=lambda segment: segment.start)
        stations.setdefault(channel.station_id, []).append(Channel(channel, tuple(in_order)))
    return [Record(station, tuple(channels)) for station, channels in stations.items()]


def _segments_of(trace: "Trace") -> Iterator[Segment]:
    rate = float(trace.stats.sampling_rate)
    if trace.data.dtype.kind in "iuf" and 0 < rate < math.inf:
        whole = Segment(trace.stats.starttime.ns, rate, numeric_samples(trace.data))
        for first, last in finite_runs(whole.samples):
            yield Segment(whole.time_of(first), rate, whole.samples[first:last].copy())


def stream_from_records(records: Iterable[Record]) -> "Stream":
    """One trace a segment, with its own copy of the samples."""
    from obspy import Stream, Trace, UTCDateTime

    return Stream(
        [
            Trace(
                segment.samples.copy(),
                {**channel.id._asdict(), "starttime": UTCDateTime(ns=segment.start), "sampling_rate": segment.rate},
            )
            for record in records
            for channel in record.channels
            for segment in channel.segments
        ]
    )
