"""From a station's channels, as recorded, to one sensor's motion on one time grid."""

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.rotation import axis, to_zne
from seisviewer.model.codes import ChannelId, Components, sensor_preference, sensors_of
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, Span

_NOMINAL_ANGLES = {"Z": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}
# Three rows of this many take over a gigabyte.
_MAX_SAMPLES = 50_000_000
# The cosine of the tilt, about 25°, within which a component serves as the vertical.
_UPRIGHT = 0.9
# Samples: a segment this close to the grid is copied, since interpolating would only blur it.
_ON_GRID = 0.05


class NoMotionError(SeisViewerError):
    """The record holds nothing to work on."""


def ground_motion(record: Record, station: Station | None = None) -> Motion:
    """The best live sensor of `record`, over the time its components share, oriented from `station` if given."""
    live = {channel.id: channel for channel in record.channels if _is_live(channel)}
    if not live:
        raise NoMotionError("every channel is flat" if record.channels else "no samples")
    components = min(sensors_of(live), key=lambda sensor: sensor_preference(sensor, _rate(live, sensor)))
    sensor = next(channel for channel in components if channel).sensor
    notes = [f"{c.id.channel} is flat" for c in record.channels if c.id not in live and c.id.sensor == sensor]

    spans = {id_: span for id_ in components if id_ and (span := live[id_].span)}
    longest = max(spans.values(), key=lambda span: span.duration_s)
    common = longest
    for id_, span in list(spans.items()):
        shared = span.within(common)
        # Losing most of the record to one short component would be worse than doing without that component.
        if shared.duration_s < longest.duration_s / 3:
            notes.append(f"{id_.channel} is too short to use")
            del spans[id_]
        else:
            common = shared
    components = _vertical_first([id_ if id_ in spans else None for id_ in components], station, common.start)

    rate = _rate(live, components)
    leader = next(live[id_] for id_ in components if id_ and _main_segment(live[id_]).rate == rate)
    grid = _main_segment(leader)
    start = grid.time_of(grid.index_of(common.start))
    length = round(Span(start, common.end).duration_s * rate)
    if not 1 < length <= _MAX_SAMPLES:
        raise NoMotionError("too few samples" if length <= 1 else "too long to take at once: detect events first")
    samples, valid = np.zeros((3, length)), np.ones(length, dtype=bool)
    for row, kept in enumerate(components):
        if kept:
            samples[row], covered = _on_grid(live[kept], start, rate, length)
            valid &= covered
    samples, oriented = _orient(samples, components, station, start)
    if not oriented and (components[1] or components[2]):
        notes.append("the horizontals are unoriented")
    return Motion(components, start, rate, samples, valid, oriented, tuple(notes))


def _vertical_first(components: list[ChannelId | None], station: Station | None, time: int) -> Components:
    """Among channels 1, 2 and 3, only the metadata can tell which is the vertical."""
    axes = [component_axis(channel, station, time) if channel else None for channel in components]
    row = next((row for row, direction in enumerate(axes) if direction is not None and abs(direction[0]) > _UPRIGHT), 0)
    first, second = components[:row] + components[row + 1 :]
    return components[row], first, second


def _is_live(channel: Channel) -> bool:
    return any(segment.samples.min() != segment.samples.max() for segment in channel.segments)


def _main_segment(channel: Channel) -> Segment:
    return max(channel.segments, key=lambda segment: len(segment.samples))


def _rate(channels: dict[ChannelId, Channel], components: Components) -> float:
    return max(_main_segment(channels[id_]).rate for id_ in components if id_)


def _on_grid(channel: Channel, start: int, rate: float, length: int) -> tuple[Floats, NDArray[np.bool_]]:
    values, covered = np.zeros(length), np.zeros(length, dtype=bool)
    for segment in channel.segments:
        offset, step, count = (segment.start - start) * rate / SECOND, rate / segment.rate, len(segment.samples)
        first, last = max(round(offset), 0), min(round(offset + count * step), length)
        if first >= last:
            continue
        if step == 1 and abs(offset - round(offset)) < _ON_GRID:
            values[first:last] = segment.samples[first - round(offset) : last - round(offset)]
        else:
            values[first:last] = np.interp(np.arange(first, last), offset + step * np.arange(count), segment.samples)
        covered[first:last] = True
    if covered.any() and not covered.all():
        values[~covered] = np.interp(np.flatnonzero(~covered), np.flatnonzero(covered), values[covered])
    return values - values.mean(), covered


def component_axis(channel: ChannelId, station: Station | None, time: int) -> Floats | None:
    """Where a component points: from the metadata, or else from a code that ends in Z, N or E, and with any fix."""
    azimuth, dip = _NOMINAL_ANGLES.get(channel.direction, (None, None))
    info = station.channel_info(channel, time) if station else None
    # Unset fields are often written as zeros, so a Z that lies flat, or an E that points north, is not believed.
    if info and not (channel.direction in "ZE" and not info.azimuth_deg and not info.dip_deg):
        azimuth = azimuth if info.azimuth_deg is None else info.azimuth_deg
        dip = dip if info.dip_deg is None else info.dip_deg
    if dip is not None and abs(dip) == 90:
        azimuth = 0.0
    if azimuth is None:
        return None
    if correction := station and station.correction:
        sign = -1 if correction.is_reversed(channel, time) else 1
        return sign * axis(azimuth + correction.rotation_deg(channel, time), dip or 0.0)
    return axis(azimuth, dip or 0.0)


def _orient(samples: Floats, components: Components, station: Station | None, time: int) -> tuple[Floats, bool]:
    axes = [component_axis(channel, station, time) if channel else None for channel in components]
    known = [direction for direction in axes if direction is not None]
    if len(known) == 3 and (rotated := to_zne(samples, known)) is not None:
        return rotated, True
    if axes[0] is not None and axes[0][0] < 0:
        samples[0] *= -1
    return samples, False
