"""Detection on several cores."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from seisviewer.association.detection.detect import plan_chunks, tiles, tiles_a_chunk
from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.batch.cores import available_cores
from seisviewer.batch.damaged_records import SkipDamagedRecords
from seisviewer.batch.disk_index import DiskIndex
from seisviewer.batch.journal import TaskResult
from seisviewer.batch.pool import in_order, in_runs
from seisviewer.batch.workers import Workers
from seisviewer.formats.report import ReportLine
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.times import Span, clock_time
from seisviewer.pipeline.detection import Detection
from seisviewer.pipeline.setup import Setup
from seisviewer.review.pick_fits import pick_fits

# On a cluster. More than one, since a main shock takes longer than a quiet spell; few, since each rereads its margins.
_CHUNKS_A_WORKER = 2
# A worker moves through time one way, so it needs only the last few blocks of each channel.
_CACHE_BYTES_A_CHANNEL, _MOST_CACHE_BYTES = 2**20, 96 * 2**20


@dataclass(frozen=True, slots=True)
class Detector:
    """`with_fits` has the workers judge the picks for an export, which would otherwise be left to one core."""

    setup: Setup
    settings: DetectionSettings
    with_fits: bool = False


class _InWaveforms:
    """What a worker runs on each span. A result reports all that has gone wrong in this worker so far."""

    def __init__(self, detector: Detector, waveforms: Waveforms) -> None:
        self._detector, self._readable = detector, SkipDamagedRecords(waveforms)
        self._failures: list[ReportLine] = []

    @cached_property
    def _detection(self) -> Detection:
        return Detection(self._readable, self._detector.setup, self._detector.settings, self._failures)

    def __call__(self, span: Span) -> TaskResult:
        events = tuple(self._detection.events(span))
        judged = events if self._detector.with_fits else ()
        fits = tuple(tuple(pick_fits(self._detector.setup, event).values()) for event in judged)
        return TaskResult(span.end, events, (*self._readable.faults, *self._failures), fits=fits)


class _Task(NamedTuple):
    """`blocks` are those of the span's section of the archive, pickled, since the worker mostly has them already."""

    span: Span
    blocks: bytes


class _InArchive:
    def __init__(self, detector: Detector) -> None:
        self._detector = detector
        self._last: tuple[bytes, _InWaveforms] | None = None

    def __call__(self, task: _Task) -> TaskResult:
        if self._last is None or self._last[0] != task.blocks:
            blocks = pickle.loads(task.blocks)
            channels = len({block.channel for block in blocks})
            archive = Archive(blocks, cache_bytes=min(channels * _CACHE_BYTES_A_CHANNEL, _MOST_CACHE_BYTES))
            self._last = task.blocks, _InWaveforms(self._detector, archive)
        return self._last[1](task.span)


def detect_in_parallel(
    waveforms: Waveforms,
    setup: Setup,
    settings: DetectionSettings,
    *,
    span: Span | None = None,
    progress: Progress = no_progress,
    report: list[ReportLine] | None = None,
) -> Iterator[list[Event]]:
    """Each tile's events, in order. All the work is done in other processes, which end with the iteration.

    A file that turns out to be damaged counts as a gap, and gets a line in `report`.
    """
    if not (spans := tiles(waveforms, span)):
        return
    work = _InWaveforms(Detector(setup, settings), waveforms)
    with Workers(available_cores(), apart=True).start(work, len(spans)) as pool:
        tell = partial(_tell, progress, spans)
        for outcome in in_runs(pool, len(spans), spans.__getitem__, tiles_a_chunk(settings), tell):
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
    """Hands each task's outcome to `keep`, in order, from the mark `after` on. A task carries its own few hours."""
    reached = index.sections[0].start if after is None else after
    sections = [Span(max(each.start, reached), each.end) for each in index.sections if each.end > reached]

    def plan(settings: DetectionSettings) -> dict[Span, Span]:
        """Each chunk, and its section."""
        return {
            chunk: section
            for section in sections
            for chunk in plan_chunks(Archive(index.blocks(section)), settings, section)
        }

    @lru_cache(maxsize=workers.jobs)
    def blocks_of(section: Span) -> bytes:
        return pickle.dumps(index.blocks(section))

    def task_at(number: int) -> _Task:
        return _Task(spans[number], blocks_of(planned[spans[number]]))

    planned = plan(replace(detector.settings, chunk_minutes=0))
    with workers.start(_InArchive(detector), len(planned)) as pool:
        # A cluster's workers remember nothing between tasks, so theirs are longer.
        if workers.scheduler:
            planned = plan(_shared_out(detector.settings, list(planned), pool.size))
        spans = list(planned)
        tell = partial(_tell, progress, spans)
        if pool.submit_to:
            outcomes = in_runs(pool, len(spans), task_at, tiles_a_chunk(detector.settings), tell)
        else:
            outcomes = in_order(pool, map(task_at, range(len(spans))), tell)
        for outcome in outcomes:
            keep(outcome)


def _shared_out(settings: DetectionSettings, recorded: Sequence[Span], workers: int) -> DetectionSettings:
    """With chunks short enough that every worker gets some."""
    minutes = sum(span.duration_s for span in recorded) / 60
    share = round(minutes / (_CHUNKS_A_WORKER * workers))
    return replace(settings, chunk_minutes=min(settings.chunk_minutes, share))


def _tell(progress: Progress, chunks: Sequence[Span], done: int) -> None:
    if done < len(chunks):
        progress(done / len(chunks), f"Detecting at {clock_time(chunks[done].start, 0, date=True)}")
