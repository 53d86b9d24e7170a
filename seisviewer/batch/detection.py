"""Detection in chunks, on several cores."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from seisviewer.association.detection.detect import plan_chunks
from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.batch.cores import available_cores
from seisviewer.batch.damaged_records import SkipDamagedRecords
from seisviewer.batch.disk_index import DiskIndex
from seisviewer.batch.journal import TaskResult
from seisviewer.batch.pool import in_order
from seisviewer.batch.workers import Workers
from seisviewer.formats.report import ReportLine
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.formats.waveforms.blocks import Block
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.times import Span, clock_time
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.setup import Setup

# More than one, since a chunk with a main shock takes longer than a quiet one; few, since each rereads its margins.
_CHUNKS_A_WORKER = 2
# Time only moves on within a chunk, so little is read twice.
_CACHE_BYTES = 96 * 2**20


class _Chunk(NamedTuple):
    span: Span
    blocks: list[Block]


@dataclass(frozen=True, slots=True)
class Detector:
    setup: Setup
    settings: DetectionSettings

    def in_waveforms(self, waveforms: Waveforms, span: Span) -> TaskResult:
        readable = SkipDamagedRecords(waveforms)
        failures: list[ReportLine] = []
        events = tuple(detect(readable, self.setup, self.settings, span=span, report=failures))
        return TaskResult(span.end, events, (*readable.faults, *failures))

    def in_chunk(self, chunk: _Chunk) -> TaskResult:
        return self.in_waveforms(Archive(chunk.blocks, cache_bytes=_CACHE_BYTES), chunk.span)


def detect_in_parallel(
    waveforms: Waveforms,
    setup: Setup,
    settings: DetectionSettings,
    *,
    span: Span | None = None,
    progress: Progress = no_progress,
    report: list[ReportLine] | None = None,
) -> Iterator[list[Event]]:
    """Each chunk's events, in order. All the work is done in other processes, which end with the iteration.

    A file that turns out to be damaged counts as a gap, and gets a line in `report`.
    """
    workers = Workers(available_cores(), apart=True)
    chunks = plan_chunks(waveforms, _shared_out(settings, plan_chunks(waveforms, settings, span), workers.jobs), span)
    if not chunks:
        return
    work = partial(Detector(setup, settings).in_waveforms, waveforms)
    with workers.start(work, len(chunks)) as pool:
        for outcome in in_order(pool, chunks, partial(_tell, progress, chunks)):
            if report is not None:
                report += [line for line in outcome.report if line not in report]
            yield list(outcome.events)


def detect_in_archive(
    index: DiskIndex,
    detector: Detector,
    workers: Workers,
    keep: Callable[[TaskResult], None],
    *,
    after: int | None = None,
    progress: Progress = no_progress,
) -> None:
    """Hands each chunk's outcome to `keep`, in order, from the mark `after` on. A task carries its own few hours."""
    reached = index.sections[0].start if after is None else after
    sections = [Span(max(each.start, reached), each.end) for each in index.sections if each.end > reached]

    def chunks(settings: DetectionSettings) -> Iterator[_Chunk]:
        for section in sections:
            blocks = index.blocks(section)
            yield from (_Chunk(span, blocks) for span in plan_chunks(Archive(blocks), settings, section))

    recorded = [chunk.span for chunk in chunks(detector.settings)]
    max_tasks = sum(1 for _ in islice(chunks(replace(detector.settings, chunk_minutes=0)), workers.jobs))
    with workers.start(detector.in_chunk, max_tasks) as pool:
        settings = _shared_out(detector.settings, recorded, pool.size)
        spans = [chunk.span for chunk in chunks(settings)]
        for outcome in in_order(pool, chunks(settings), partial(_tell, progress, spans)):
            keep(outcome)


def _shared_out(settings: DetectionSettings, recorded: Sequence[Span], workers: int) -> DetectionSettings:
    """With chunks short enough that every worker gets some."""
    minutes = sum(span.duration_s for span in recorded) / 60
    share = round(minutes / (_CHUNKS_A_WORKER * workers)) if workers > 1 else settings.chunk_minutes
    return replace(settings, chunk_minutes=min(settings.chunk_minutes, share))


def _tell(progress: Progress, chunks: Sequence[Span], done: int) -> None:
    if done < len(chunks):
        progress(done / len(chunks), f"Detecting at {clock_time(chunks[done].start, 0, date=True)}")
