"""Picks, locates and measures one event. This is what a worker of `pick` runs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from seisviewer.association.detection.events import with_stable_ids
from seisviewer.association.event_picking import Skipped, pick_event
from seisviewer.batch.forgiving import Forgiving
from seisviewer.batch.journal import Outcome
from seisviewer.formats.loading import load
from seisviewer.formats.report import ReportLine
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.ids import content_id
from seisviewer.model.record import Record, WaveformsInMemory, read_records
from seisviewer.model.times import Span, enclosing
from seisviewer.picking.auto.method import AUTO
from seisviewer.picking.method import Preset, Variant
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup

# A day file with its overhang. Beyond that, one event's samples would not fit in memory.
LONGEST_S = 25 * 3600
TOO_LONG = "runs for more than a day, too long for one event; use `seisviewer detect`"


@dataclass(frozen=True, slots=True)
class Recording:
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
class Picker:
    """`has_model` says that `setup`'s model outranks one that lies with an event's files."""

    setup: Setup
    method: str = AUTO.name
    variant: Variant = Variant.TUNED
    preset: Preset | None = None
    has_model: bool = False

    def __call__(self, task: Recording | EventPath) -> Outcome:
        if isinstance(task, EventPath):
            return self._pick_path(task)
        if not task.records:
            return Outcome(task.mark, report=task.report)
        event, skipped = self.picked(task.event, task.records)
        reasons = (
            f"{event.name} {station} {phase}: {why}" for station, own in skipped.items() for phase, why in own.items()
        )
        return Outcome(task.mark, (event,), task.report, reasons=tuple(reasons))

    def picked(self, known: Event, records: Sequence[Record]) -> tuple[Event, Skipped]:
        """A new event with the picker's picks alone. A known origin guides them, and is kept behind the new one."""
        stations, model = self.setup.stations, self.setup.model
        given = known.origin if known.origin and known.origin.method != OWN_METHOD else None
        found = pick_event(
            records, stations, model, method=self.method, variant=self.variant, preset=self.preset, origin=known.origin
        )
        # Ids follow from content, so that a resumed or distributed run writes the same file.
        event_id = content_id("event", known.name, known.span, self.method)
        picks = with_stable_ids(found.picks, int(event_id[-12:], 16))
        origins = [replace(given, arrivals=(), id=content_id(event_id, "given"))] if given else []
        if found.origin or (self.method != AUTO.name and not given):
            with suppress(CannotLocate):
                origins.insert(0, locate(picks, stations, model, start=found.origin))
        event = Event(known.name, picks, tuple(origins), span=known.span, id=event_id)
        amplitudes, _ = solution.read_amplitudes(event, WaveformsInMemory(records), self.setup)
        return solution.with_amplitudes(event, amplitudes, self.setup), found.skipped

    def _pick_path(self, task: EventPath) -> Outcome:
        loaded = load([task.path])
        report = [
            replace(line, path=str(task.shown) + line.path.removeprefix(str(task.path))) for line in loaded.report
        ]
        span = enclosing([extent.span for extent in loaded.waveforms.extents])
        if span is None or span.duration_s > LONGEST_S:
            refusal = ReportLine(str(task.shown), False, TOO_LONG if span else "holds no waveforms")
            return Outcome(task.mark, report=(*(line for line in report if not line.read), refusal))
        waveforms = Forgiving(loaded.waveforms)
        stations = with_short_codes(merge_stations(self.setup.stations, loaded.stations), waveforms.extents)
        model = self.setup.model if self.has_model else loaded.model or self.setup.model
        origins = [event.origin for event in loaded.events if event.origin and event.span]
        known = Event(task.name, origins=tuple(origins) if len(origins) == 1 else (), span=span)
        picker = replace(self, setup=replace(self.setup, station_list=tuple(stations), model=model))
        outcome = picker(recording(task.mark, known, span, waveforms))
        if not outcome.events:
            return replace(outcome, report=tuple(replace(line, path=str(task.shown)) for line in outcome.report))
        files = tuple(map(str, loaded.waveforms.files))
        return replace(outcome, report=(*report, *outcome.report), files=files, stations=tuple(loaded.stations))


def recording(mark: int, event: Event, span: Span, waveforms: Forgiving) -> Recording:
    records = read_records(waveforms, span)
    return Recording(mark, Event(event.name, origins=event.origins[:1], span=span), records, tuple(waveforms.faults))
