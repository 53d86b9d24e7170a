"""What a worker of `pick` runs: the pipeline, on one event from scratch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from seisviewer.batch.damaged_records import SkipDamagedRecords
from seisviewer.batch.journal import TaskResult
from seisviewer.formats.loading import load
from seisviewer.formats.report import ReportLine
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.model.event import Event
from seisviewer.model.ids import content_id
from seisviewer.model.record import Record, WaveformsInMemory, read_records
from seisviewer.model.times import Span, enclosing
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.mw_and_md import with_mw_and_md
from seisviewer.pipeline.reliability import replacement_warning
from seisviewer.pipeline.setup import Setup

# A day file with its overhang. Beyond that, one event's samples would not fit in memory.
LONGEST_S = 25 * 3600
TOO_LONG = "runs for more than a day, too long for one event; use `seisviewer detect`"


@dataclass(frozen=True, slots=True)
class EventRecords:
    """An event with its samples. Of `event`, only the name, span and origin are used."""

    mark: int
    event: Event
    records: Sequence[Record]
    report: tuple[ReportLine, ...] = ()


@dataclass(frozen=True, slots=True)
class EventPath:
    """A file or folder that is one event, for the worker to read. `shown` is how the user spelled it."""

    mark: int
    name: str
    path: Path
    shown: Path


@dataclass(frozen=True, slots=True)
class PickWork:
    """`has_model` says that `setup`'s model outranks one that lies with an event's files.

    With `all_magnitudes`, Mw and Md are measured as well as ML.
    """

    setup: Setup
    picker: Picker
    has_model: bool = False
    all_magnitudes: bool = False

    def __call__(self, task: EventRecords | EventPath) -> TaskResult:
        if isinstance(task, EventPath):
            return self._pick_path(task)
        if not task.records:
            return TaskResult(task.mark, report=task.report)
        event = self.picked(task.event, task.records)
        reasons = (f"{event.name} {each.station} {each.phase}: {each.evidence.reason}" for each in event.missing_picks)
        warning = replacement_warning(task.event, event)
        report = (*task.report, ReportLine(event.name, True, warning, warning=True)) if warning else task.report
        return TaskResult(task.mark, (event,), report, reasons=tuple(reasons))

    def picked(self, known: Event, records: Sequence[Record]) -> Event:
        """A new event with the picker's picks alone. A known origin guides them, and is kept behind the new one."""
        id_ = content_id("event", known.name, known.span, self.picker.method)
        origins = tuple(replace(origin, arrivals=(), id=content_id(id_, "given")) for origin in known.origins[:1])
        event = Event(known.name, origins=origins, span=known.span, id=id_)
        waveforms = WaveformsInMemory(records)
        event = process_event(event, waveforms, self.setup, self.picker, outrank_imported=True).event
        return with_mw_and_md(event, waveforms, self.setup) if self.all_magnitudes else event

    def _pick_path(self, task: EventPath) -> TaskResult:
        loaded = load([task.path])
        report = [
            replace(line, path=str(task.shown) + line.path.removeprefix(str(task.path))) for line in loaded.report
        ]
        span = enclosing([extent.span for extent in loaded.waveforms.extents])
        if span is None or span.duration_s > LONGEST_S:
            refusal = ReportLine(str(task.shown), False, TOO_LONG if span else "holds no waveforms")
            return TaskResult(task.mark, report=(*(line for line in report if not line.read), refusal))
        waveforms = SkipDamagedRecords(loaded.waveforms)
        stations = with_short_codes(merge_stations(self.setup.stations, loaded.stations), waveforms.extents)
        model = self.setup.model if self.has_model else loaded.model or self.setup.model
        scale = self.setup.scale if self.setup.scale.source else self.setup.scale.giving_way_to(loaded.scale)
        origins = [event.origin for event in loaded.events if event.origin and event.span]
        known = Event(task.name, origins=tuple(origins) if len(origins) == 1 else (), span=span)
        work = replace(self, setup=replace(self.setup, station_list=tuple(stations), model=model, scale=scale))
        outcome = work(recording(task.mark, known, span, waveforms))
        if not outcome.events:
            return replace(outcome, report=tuple(replace(line, path=str(task.shown)) for line in outcome.report))
        files = tuple(map(str, loaded.waveforms.files))
        return replace(outcome, report=(*report, *outcome.report), files=files, stations=tuple(loaded.stations))


def recording(mark: int, event: Event, span: Span, waveforms: SkipDamagedRecords) -> EventRecords:
    records = read_records(waveforms, span)
    return EventRecords(mark, Event(event.name, origins=event.origins[:1], span=span), records, tuple(waveforms.faults))
