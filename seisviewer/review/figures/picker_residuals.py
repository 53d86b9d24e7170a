"""Automatic minus analyst, method by method (Al-Hashmi et al. 2013, figs. 16 and 20; Kim 2016, table 1)."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Status
from seisviewer.model.record import Waveforms, channels_by_station, read_record
from seisviewer.model.station import Stations
from seisviewer.model.times import Span, seconds
from seisviewer.picking.method import Variant
from seisviewer.picking.presets import choose_preset
from seisviewer.picking.registry import run_method

CLOSE_S = 0.1
# Round the times of an event that has no stretch of waveforms of its own, as the window shows it.
_MARGINS_S = (10.0, 30.0)
_log = logging.getLogger(__name__)

# By method and wave: its first pick of that wave.
AutomaticTimes = Mapping[tuple[str, str], int]


class RecordKey(NamedTuple):
    """All that a method is told of a pick."""

    station: StationId
    sensor: tuple[str, str]
    span: Span


@dataclass(frozen=True, slots=True)
class AnalystPick:
    """An accepted pick. If it is `unmoved`, its time is the one that the picker `made_by` gave."""

    event_id: str
    event_name: str
    pick_id: str
    wave: str
    time: int
    unmoved: bool
    made_by: str
    record: RecordKey


class PickerResidual(NamedTuple):
    """`seconds` is None where the method gave no pick."""

    pick: AnalystPick
    method: str
    seconds: float | None


@dataclass(frozen=True, slots=True)
class MethodScore:
    """The figures are over all of its `picked` differences, however large. `own` counts its own times among them."""

    method: str
    picked: int
    missed: int
    own: int
    close: int
    mean_s: float | None = None
    deviation_s: float | None = None
    mean_absolute_s: float | None = None
    median_s: float | None = None


def analyst_picks(event: Event) -> list[AnalystPick]:
    """At each station the first P and the first S that are not rejected, if they are accepted."""
    firsts: dict[tuple[StationId, str], Pick] = {}
    for pick in sorted(event.picks, key=lambda pick: pick.time):
        if pick.wave and not pick.rejected:
            firsts.setdefault((pick.station_id, pick.wave), pick)
    if not firsts:
        return []
    times = [event.time or 0, *(pick.time for pick in event.picks)]
    span = event.span or Span(min(times), max(times)).padded(*_MARGINS_S)
    return [
        AnalystPick(
            event.id,
            event.name,
            pick.id,
            pick.wave,
            pick.time,
            pick.time == pick.auto_time,
            pick.method,
            RecordKey(pick.station_id, pick.channel.sensor, span),
        )
        for pick in firsts.values()
        if pick.status is Status.ACCEPTED
    ]


def automatic_times(
    record: RecordKey,
    waveforms: Waveforms,
    stations: Stations,
    methods: Iterable[str],
    variant: Variant,
    check: Callable[[], None] = lambda: None,
) -> AutomaticTimes | None:
    """Each method alone on the whole record, with no pick, origin or other station. None if there is no waveform.

    `check` may raise to cancel.
    """
    channels: Sequence[ChannelId] = channels_by_station(waveforms, record.span).get(record.station, [])
    if not (channels := [channel for channel in channels if channel.sensor == record.sensor] or channels):
        return None
    try:
        read = read_record(waveforms, channels, record.span)
        motion = ground_motion(read, stations.find(record.station, record.span.start))
    except SeisViewerError:
        return None
    preset, times = choose_preset(motion), dict[tuple[str, str], int]()
    for method in methods:
        check()
        try:
            picks = run_method(method, motion, variant, preset).picks
        except Exception as error:  # another package's picker can raise anything, and then it has given no pick
            if not isinstance(error, SeisViewerError):
                _log.exception("%s failed on %s", method, record.station)
            continue
        times |= {(method, pick.wave): pick.time for pick in sorted(picks, key=lambda pick: -pick.time)}
    return times


def differences(
    picks: Iterable[AnalystPick], found: Mapping[RecordKey, AutomaticTimes | None], methods: Sequence[str]
) -> list[PickerResidual]:
    """For the picks whose records have been run."""
    return [
        PickerResidual(
            pick, method, seconds(times[method, pick.wave] - pick.time) if (method, pick.wave) in times else None
        )
        for pick in picks
        if (times := found.get(pick.record)) is not None
        for method in methods
    ]


def score(method: str, every: Iterable[PickerResidual]) -> MethodScore:
    own = [each for each in every if each.method == method]
    values = np.array([each.seconds for each in own if each.seconds is not None])
    made = sum(each.pick.unmoved and each.pick.made_by == method for each in own)
    counts = method, len(values), len(own) - len(values), made, int((np.abs(values) <= CLOSE_S).sum())
    if not len(values):
        return MethodScore(*counts)
    deviation = float(values.std(ddof=1)) if len(values) > 1 else None
    return MethodScore(*counts, float(values.mean()), deviation, float(np.abs(values).mean()), float(np.median(values)))
