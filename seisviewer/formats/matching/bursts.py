"""Divides waveforms into bursts: the recording of one event, or one stretch of continuous data."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from seisviewer.formats.contents import WaveformFile
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.record import Extent
from seisviewer.model.times import SECOND, Span, enclosing, nanoseconds

LONGEST_EVENT_S = 20 * 60
_GAP_IN_A_FILE = 60 * SECOND
_GAP_BETWEEN_FILES = 10 * SECOND


@dataclass(slots=True, eq=False)
class Burst:
    """`files` has the span that each file adds. `name` is empty if no file or folder holds just this burst."""

    span: Span
    channels: dict[ChannelId, Extent] = field(default_factory=dict)
    files: dict[PurePath, Span] = field(default_factory=dict)
    name: str = ""
    continuous: bool = False

    @property
    def stations(self) -> set[StationId]:
        return {channel.station_id for channel in self.channels}

    def add(self, extent: Extent) -> None:
        known = self.channels.get(extent.channel)
        self.channels[extent.channel] = (
            Extent(extent.channel, _both(known.span, extent.span), extent.rate) if known else extent
        )
        self.span = _both(self.span, extent.span)

    def absorb(self, other: "Burst") -> None:
        for extent in other.channels.values():
            self.add(extent)
        for file, span in other.files.items():
            self.files[file] = _both(self.files.get(file, span), span)


def find_bursts(files: Sequence[WaveformFile]) -> list[Burst]:
    """In time order. Files that each hold the same stations stay apart where they overlap, as event cuts do."""
    units: list[Burst] = []
    one_station_each: dict[PurePath, list[Burst]] = {}
    for file in files:
        for burst in _bursts_in(file):
            (units if len(burst.stations) > 1 else one_station_each.setdefault(file.name.parent, [])).append(burst)
    for folder in one_station_each.values():
        units += _pooled(folder)
    bursts: list[Burst] = []
    recent: list[Burst] = []
    for unit in _in_order(units):
        recent = [burst for burst in recent if burst.span.end + _GAP_BETWEEN_FILES > unit.span.start]
        if fitting := [burst for burst in recent if _belong_together(burst, unit)]:
            min(fitting, key=lambda burst: abs(burst.span.end - unit.span.end)).absorb(unit)
        else:
            recent.append(unit)
            bursts.append(unit)
    _describe(bursts)
    return bursts


def _both(one: Span, other: Span) -> Span:
    return Span(min(one.start, other.start), max(one.end, other.end))


def _in_order(bursts: Iterable[Burst]) -> list[Burst]:
    return sorted(bursts, key=lambda burst: burst.span.start)


def _bursts_in(file: WaveformFile) -> list[Burst]:
    bursts: list[Burst] = []
    for block in sorted(file.blocks, key=lambda block: block.start):
        if not bursts or block.start > bursts[-1].span.end + _GAP_IN_A_FILE:
            bursts.append(Burst(block.span))
        bursts[-1].add(Extent(block.channel, block.span, block.rate))
    whole = enclosing([burst.span for burst in bursts])
    once_each = max(Counter(station for burst in bursts for station in burst.stations).values()) == 1
    # Windows cut around one event's arrivals need not overlap, but they hold each station once.
    if whole and once_each and whole.duration_s <= LONGEST_EVENT_S:
        while len(bursts) > 1:
            bursts[0].absorb(bursts.pop())
    for burst in bursts:
        burst.files[file.name] = burst.span
    return bursts


def _pooled(folder: list[Burst]) -> list[Burst]:
    pooled: list[Burst] = []
    for burst in _in_order(folder):
        if pooled and burst.span.start <= pooled[-1].span.end + _GAP_BETWEEN_FILES:
            pooled[-1].absorb(burst)
        else:
            pooled.append(burst)
    return pooled


def _belong_together(earlier: Burst, later: Burst) -> bool:
    """Other channels of the same time, the same channels carrying on, or a second copy."""
    shared = [(earlier.channels[id_], extent) for id_, extent in later.channels.items() if id_ in earlier.channels]
    if not shared:
        shorter_s = min(earlier.span.duration_s, later.span.duration_s)
        return earlier.span.within(later.span).duration_s >= shorter_s / 2
    joined = sum(
        min(abs(old.span.end - new.span.start), abs(old.span.start - new.span.start) + abs(old.span.end - new.span.end))
        <= nanoseconds(2.5 / new.rate)
        for old, new in shared
    )
    return 2 * joined >= len(shared)


def _describe(bursts: list[Burst]) -> None:
    long_files = {file for burst in bursts if burst.span.duration_s > LONGEST_EVENT_S + 1 for file in burst.files}
    in_file = Counter(file for burst in bursts for file in burst.files)
    in_folder = Counter(folder for burst in bursts for folder in {file.parent for file in burst.files})
    for burst in bursts:
        # A fragment that a gap cut off from continuous data is not an event.
        burst.continuous = not long_files.isdisjoint(burst.files)
        first, folders = next(iter(burst.files)), {file.parent for file in burst.files}
        if len({file.stem for file in burst.files}) == 1 and in_file[first] == 1:
            burst.name = first.stem
        elif len(folders) == 1 and in_folder[first.parent] == 1:
            burst.name = first.parent.name
