"""From a station's channels, as recorded, to one sensor's motion on one time grid."""

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.rotation import axis, to_zne
from seisviewer.dsp.sensor_choice import choose_sensor
from seisviewer.model.codes import ChannelId, Components, first_channel, is_one_sensor
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.record import Channel, Record
from seisviewer.model.sensors import believed_info
from seisviewer.model.station import Station
from seisviewer.model.times import SECOND, Span

_NOMINAL_ANGLES = {"Z": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}
# Three rows of this many take over a gigabyte.
_MAX_SAMPLES = 50_000_000
# Samples: a segment this close to the grid is copied, since interpolating would only blur it.
_ON_GRID = 0.05


class NoMotionError(SeisViewerError):
    """The record holds nothing to work on."""


def picked_sensor(record: Record, station: Station | None = None) -> Components:
    """The channels that `ground_motion` starts from."""
    return _chosen(_live(record), station)


def ground_motion(record: Record, station: Station | None = None) -> Motion:
    """The best live sensor of `record`, over the time its components share, oriented from `station` if given."""
    live = _live(record)
    components = _chosen(live, station)
    sensor = first_channel(components).sensor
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
    vertical, first, second = (id_ if id_ in spans else None for id_ in components)
    components = vertical, first, second

    grid = max((live[id_].main_segment for id_ in components if id_), key=lambda segment: segment.rate)
    rate = grid.rate
    start = grid.time_of(grid.index_of(common.start))
    length = round(Span(start, common.end).duration_s * rate)
    if not 1 < length <= _MAX_SAMPLES:
        raise NoMotionError("too few samples" if length <= 1 else "too long to take at once: detect events first")
    samples, valid = np.zeros((3, length)), np.ones(length, dtype=bool)
    for row, kept in enumerate(components):
        if kept:
            samples[row], covered = _on_grid(live[kept], start, rate, length)
            valid &= covered
    if not is_one_sensor(components):
        _scale_to_vertical(samples, bool(first) + bool(second))
        notes.append("the horizontals are another sensor's, scaled to the vertical")
    samples, oriented = _orient(samples, components, station, start)
    if not oriented and (components[1] or components[2]):
        notes.append("the horizontals are unoriented")
    return Motion(components, start, rate, samples, valid, oriented, tuple(notes))


def _chosen(live: dict[ChannelId, Channel], station: Station | None) -> Components:
    return choose_sensor(live, station, min(channel.segments[0].start for channel in live.values()))


def _live(record: Record) -> dict[ChannelId, Channel]:
    live = {c.id: c for c in record.channels if any(s.samples.min() != s.samples.max() for s in c.segments)}
    if not live:
        raise NoMotionError("every channel is flat" if record.channels else "no samples")
    return live


def _scale_to_vertical(samples: Floats, live_rows: int) -> None:
    """The two sensors' units differ, and a picker compares the components."""
    steps = np.diff(samples)
    samples[1:] *= steps[0].std() / (np.sqrt(steps[1:].var(axis=1).sum() / live_rows) or 1.0)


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
    """Which way the ground moves when counts rise: from the metadata, or else from the code, and with any fix."""
    # Hi-net's U is up. SEED's, which is one of three oblique components, comes after a band and an instrument code.
    is_up = channel.direction == "U" and len(channel.channel) < 3
    azimuth, dip = _NOMINAL_ANGLES.get("Z" if is_up else channel.direction, (None, None))
    if info := believed_info(channel, station, time):
        azimuth = azimuth if info.azimuth_deg is None else info.azimuth_deg
        dip = dip if info.dip_deg is None else info.dip_deg
    if dip is not None and abs(dip) == 90:
        azimuth = 0.0
    if azimuth is None:
        return None
    listed = station.channel_info(channel, time) if station else None
    sign = -1 if listed and listed.response and listed.response.reversed else 1
    if correction := station and station.correction:
        sign *= -1 if correction.is_reversed(channel, time) else 1
        return sign * axis(azimuth + correction.rotation_deg(channel, time), dip or 0.0)
    return sign * axis(azimuth, dip or 0.0)


def _orient(samples: Floats, components: Components, station: Station | None, time: int) -> tuple[Floats, bool]:
    axes = [component_axis(channel, station, time) if channel else None for channel in components]
    known = [direction for direction in axes if direction is not None]
    if len(known) == 3 and (rotated := to_zne(samples, known)) is not None:
        return rotated, True
    if axes[0] is not None and axes[0][0] < 0:
        samples[0] *= -1
    return samples, False
