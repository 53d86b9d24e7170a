"""The records behind a detection (Kim 2016, fig. 3)."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisviewer.association.detection.by_coincidence import station_triggers, trigger_padding_s, trigger_ratio
from seisviewer.association.detection.scanning import ContinuousData, Scanner
from seisviewer.dsp.filters import BandError, band_filter
from seisviewer.dsp.runs import true_runs
from seisviewer.model.codes import StationId
from seisviewer.model.declaration import Coincidence, TravelTimeSupport, Trigger
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Segment
from seisviewer.model.times import Span

# The verticals under a travel-time association are only for the eye, and are rid of the microseism.
VERTICAL_LOW_HZ = 1.0
_SETTLING_S = 6.0
# Before the first arrival and after the last, as shares of the time between them.
_MARGINS = (0.15, 0.1)


@dataclass(frozen=True, slots=True, eq=False)
class StationRows:
    """A curve for each station, in the order to draw them. It is empty where the station has no waveform.

    `reproduced` says whether the curves give the very triggers that were stored.
    """

    span: Span
    curves: dict[StationId, list[Segment]]
    reproduced: bool = True


class _Piece(NamedTuple):
    time: int
    segments: list[Segment]
    triggers: list[Trigger]


def trigger_ratios(data: ContinuousData, declared: Coincidence, progress: Progress = no_progress) -> StationRows:
    """STA/LTA with the declaring settings, in the detector's own pieces, since Allen's function remembers its start."""
    settings, span = declared.settings, Span(declared.cut.start, max(declared.cut.end, declared.window.end))

    def find(motion: Motion, piece: Span) -> list[_Piece]:
        # A value stands at the end of its short window, as a trigger does.
        stamped, part = replace(motion, start=motion.time_of(motion.count(settings.short_s) - 1)), piece.within(span)
        segments = _segments(stamped, trigger_ratio(motion, settings), part)
        return [_Piece(part.start, segments, station_triggers(motion, piece, settings))]

    scanner, recording = Scanner(data, find, trigger_padding_s(settings)), data.recording(span)
    curves, again = {}, set()
    for station in dict.fromkeys([*(trigger.station for trigger in declared.triggers), *recording]):
        progress(0, "")
        pieces = scanner.scan(station, span).found if station in recording else []
        curves[station] = [segment for piece in pieces for segment in piece.segments]
        again |= {
            t for piece in pieces for t in piece.triggers if declared.window.start <= t.time <= declared.window.end
        }
    return StationRows(span, curves, again == set(declared.triggers))


def supporting_verticals(
    data: ContinuousData, support: TravelTimeSupport, progress: Progress = no_progress
) -> StationRows:
    due = Span(min(each.p_due for each in support.stations), max(each.s_due for each in support.stations))
    span = due.padded(*(share * due.duration_s for share in _MARGINS))
    recording, curves = data.recording(span), dict[StationId, list[Segment]]()
    for station in (each.station for each in support.stations):
        progress(0, "")
        curves[station] = []
        if station in recording and (motion := data.motion(data.read(station, span.padded(_SETTLING_S, 0)))):
            with suppress(BandError):
                vertical = band_filter(motion.samples[motion.live_rows[0]], motion.rate, VERTICAL_LOW_HZ, None)
                curves[station] = _segments(motion, vertical, span)
    return StationRows(span, curves)


def running_score(support: TravelTimeSupport) -> Floats:
    return np.cumsum([each.gain for each in support.stations])


def _segments(motion: Motion, values: Floats, span: Span) -> list[Segment]:
    """The gapless runs of `values`, which lie on the grid of `motion`, within `span`."""
    index = np.arange(motion.length)
    wanted = motion.valid & (index >= motion.index_of(span.start)) & (index < motion.index_of(span.end))
    return [
        Segment(motion.time_of(first), motion.rate, values[first:last]) for first, last in true_runs(wanted).tolist()
    ]
