"""The stretch of one station's record that the methods are run on."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.gui.state.session import Session
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.motion import Motion
from seisviewer.model.record import Waveforms, read_record
from seisviewer.model.station import Station
from seisviewer.model.times import Span, nanoseconds
from seisviewer.picking.method import Preset
from seisviewer.picking.presets import choose_preset

# An event of up to this many samples is taken whole. Of anything else, a window round the view is taken.
_MOST_EVENT_SAMPLES = 400_000
_FEWEST_WINDOW_SAMPLES, _MOST_WINDOW_SAMPLES = 12_000, 192_000


@dataclass(frozen=True)
class DataWindow:
    """`motion` and `preset` are worked out when first asked for, which only a worker thread should do."""

    waveforms: Waveforms = field(hash=False)
    channels: tuple[ChannelId, ...]
    span: Span
    rate: float
    whole: bool
    station: Station | None = field(hash=False)

    @property
    def station_id(self) -> StationId:
        return self.channels[0].station_id

    @property
    def samples(self) -> int:
        return round(self.span.duration_s * self.rate)

    @cached_property
    def motion(self) -> Motion:
        return ground_motion(read_record(self.waveforms, self.channels, self.span), self.station)

    @cached_property
    def preset(self) -> Preset:
        return choose_preset(self.motion)

    def resembles(self, other: "DataWindow") -> bool:
        """Whether curves of the one can stand in for those of the other while they are being made."""
        return self.channels == other.channels and self.span.overlaps(other.span)


def data_window_of(session: Session, station: StationId | None, in_sight: Span) -> DataWindow | None:
    """None if there is no such station or it has no waveform."""
    channels = tuple(channel for channel in session.sensor(station) if channel) if station else ()
    if station is None or not channels or (span := session.span) is None:
        return None
    rate = session.coverage.rate(channels[0], span.start)
    most = _MOST_EVENT_SAMPLES if session.committed else _FEWEST_WINDOW_SAMPLES
    if not (whole := span.duration_s * rate <= most):
        span = _window_round(in_sight, rate)
    return DataWindow(session.waveforms, channels, span, rate, whole, session.setup.stations.find(station, span.start))


def why_no_data(session: Session) -> str:
    return f"{session.station} has no waveform at this time." if session.station else "Select a station."


def _window_round(in_sight: Span, rate: float) -> Span:
    """It moves and grows in steps, so that a small pan or zoom computes nothing."""
    doublings = math.ceil(math.log2(max(1.5 * in_sight.duration_s * rate / _FEWEST_WINDOW_SAMPLES, 1)))
    quarter = nanoseconds(min(_FEWEST_WINDOW_SAMPLES << doublings, _MOST_WINDOW_SAMPLES) / rate / 4)
    centre = (in_sight.start + in_sight.end + quarter) // (2 * quarter) * quarter
    return Span(centre - 2 * quarter, centre + 2 * quarter)
