"""What is done to the samples of one trace before they are drawn."""

from dataclasses import dataclass, field

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.ground_motion import component_axis, ground_motion
from seisviewer.dsp.response import Quantity, from_counts
from seisviewer.dsp.rotation import to_lqt, to_zrt
from seisviewer.dsp.runs import true_runs
from seisviewer.dsp.surface_waves import SurfaceWaveFilter, filter_surface_waves
from seisviewer.gui.state.display import Band, Frame
from seisviewer.model.codes import ChannelId, Components
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Motion
from seisviewer.model.record import Channel, Record, Segment, Waveforms, read_record
from seisviewer.model.station import Station
from seisviewer.model.times import Span
from seisviewer.picking.direction import p_direction
from seisviewer.pipeline.wording import azimuth_text

NOT_ROTATED = "not rotated"
# Periods of the lowest corner that a filter needs to forget where it started.
_SETTLING_PERIODS = 6
_AROUND_P_S = 120.0


@dataclass(frozen=True, slots=True)
class Rotation:
    """A rotation of all three components. An angle left out is taken from the polarization at `p_time`."""

    frame: Frame
    back_azimuth_deg: float | None = None
    incidence_deg: float | None = None
    p_time: int | None = None


@dataclass(frozen=True, slots=True)
class Processing:
    """Equal processing gives equal traces, as long as the station table stays the same. `note` joins the label."""

    components: Components
    row: int
    band: Band | None = None
    quantity: Quantity | None = None
    rotation: Rotation | None = None
    surface_filter: SurfaceWaveFilter | None = None
    note: str = ""
    station: Station | None = field(default=None, compare=False)

    @property
    def channel(self) -> ChannelId:
        channel = self.components[self.row]
        assert channel
        return channel

    @property
    def nominal_label(self) -> str:
        name = self.channel.sensor[1] + self.rotation.frame[self.row] if self.rotation else self.channel.channel
        return f"{self.channel.location} {name} {self.note}".strip()


def prepare(waveforms: Waveforms, processing: Processing, span: Span) -> tuple[list[Segment], str, str]:
    """The trace over `span`, with its label and unit."""
    band, label = processing.band, processing.nominal_label
    lead_s = _SETTLING_PERIODS / (band.low_hz or band.high_hz or 1) if band else 0
    lead_s = max(lead_s, 60 if processing.quantity else 0)
    lead_s = max(lead_s, 3 * processing.surface_filter.longest_period_s if processing.surface_filter else 0)
    padded = span.padded(lead_s, lead_s)
    if processing.rotation:
        segments, remark = _rotated(waveforms, processing, processing.rotation, padded)
    else:
        segments, remark = _as_recorded(waveforms, processing, padded)
    if band:
        segments = [_filtered(segment, band) for segment in segments]
    cut = Channel(processing.channel, tuple(segments)).cut(span)
    return (
        list(cut.segments),
        f"{label} {remark}".strip(),
        processing.quantity.unit if processing.quantity else "counts",
    )


def _filtered(segment: Segment, band: Band) -> Segment:
    low, high, zero_phase = band
    samples = band_filter(segment.samples, segment.rate, low, high, zero_phase=zero_phase, dtype=np.float32)
    return Segment(segment.start, segment.rate, samples)


def _as_recorded(waveforms: Waveforms, processing: Processing, span: Span) -> tuple[list[Segment], str]:
    segments = list(_converted(waveforms.read(processing.channel, span), processing).segments)
    direction = component_axis(processing.channel, processing.station, span.start)
    if processing.row == 0 and direction is not None and direction[0] < 0:
        return [Segment(s.start, s.rate, -s.samples.astype(np.float64)) for s in segments], "(flipped)"
    return segments, ""


def _converted(channel: Channel, processing: Processing) -> Channel:
    if processing.quantity is None:
        return channel
    segments = []
    for segment in channel.segments:
        info = processing.station.channel_info(channel.id, segment.start) if processing.station else None
        if info is None or info.response is None:
            raise SeisViewerError("no instrument response, so it can be shown only in counts")
        ground = from_counts(segment.samples, segment.rate, info.response, processing.quantity)
        segments.append(Segment(segment.start, segment.rate, ground))
    return Channel(channel.id, tuple(segments))


def _motion(waveforms: Waveforms, processing: Processing, span: Span) -> Motion:
    record = read_record(waveforms, [channel for channel in processing.components if channel], span)
    converted = Record(record.station, tuple(_converted(channel, processing) for channel in record.channels))
    return ground_motion(converted, processing.station)


def _rotated(waveforms: Waveforms, processing: Processing, rotation: Rotation, span: Span) -> tuple[list[Segment], str]:
    if not waveforms.read(processing.channel, span).segments:
        return [], ""
    motion = _motion(waveforms, processing, span)
    if not motion.three_component:
        return _as_recorded(waveforms, processing, span)[0], f"is {processing.channel.direction}, {NOT_ROTATED}"
    samples, remark = motion.samples, ""
    if rotation.frame is not Frame.ZNE:
        back_azimuth, incidence = _angles(waveforms, processing, rotation)
        lqt = rotation.frame is Frame.LQT
        samples = to_lqt(samples, back_azimuth, incidence) if lqt else to_zrt(samples, back_azimuth)
        if lqt and processing.row == 0:
            remark = f"{incidence:z.0f}°{' by P' if rotation.incidence_deg is None else ''}"
        elif processing.row == 1:
            remark = f"{azimuth_text(back_azimuth)}{' by P' if rotation.back_azimuth_deg is None else ''}"
    if processing.surface_filter:
        samples = filter_surface_waves(samples, motion.rate, processing.surface_filter)
    runs = true_runs(motion.valid).tolist()
    return [
        Segment(motion.time_of(first), motion.rate, samples[processing.row, first:last]) for first, last in runs
    ], remark


def _angles(waveforms: Waveforms, processing: Processing, rotation: Rotation) -> tuple[float, float]:
    back_azimuth, incidence = rotation.back_azimuth_deg, rotation.incidence_deg
    if rotation.p_time is not None:
        around = Span(rotation.p_time, rotation.p_time).padded(_AROUND_P_S, _AROUND_P_S)
        measured = p_direction(_motion(waveforms, processing, around), rotation.p_time)
        if measured is None:
            raise SeisViewerError("cannot be rotated: there is no three-component motion at P")
        back_azimuth = measured.back_azimuth_deg if back_azimuth is None else back_azimuth
        incidence = measured.incidence_deg if incidence is None else incidence
    return back_azimuth or 0.0, incidence or 0.0
