"""Divides the inputs of `pick` into events."""

import os
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from seisviewer.batch.damaged_records import SkipDamagedRecords
from seisviewer.batch.inputs import Inputs
from seisviewer.batch.picking import LONGEST_S, TOO_LONG, EventPath, EventRecords, recording
from seisviewer.formats.containers import without_compression
from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.picks import registry as pick_formats
from seisviewer.formats.picks.names import named
from seisviewer.formats.report import ReportLine
from seisviewer.formats.stations.registry import metadata_claims
from seisviewer.formats.text import printable, read_bytes
from seisviewer.formats.walking import list_files
from seisviewer.formats.waveforms.miniseed import has_seed_volume_header, looks_like_miniseed
from seisviewer.formats.waveforms.sac import sac_byte_order
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import no_progress
from seisviewer.review.coverage import Coverage

_HEAD_BYTES = 1024


def stem_of(path: Path) -> str:
    """A folder's name is kept whole, since such names are often dates with dots."""
    whole = Path(os.path.abspath(path))
    return printable(whole.name if whole.is_dir() else without_compression(whole).stem)


def events_to_pick(inputs: Inputs, paths: Sequence[Path]) -> list[Event]:
    """The events that have waveforms, and one for each recording that has none, however long it is."""
    recorded = Coverage(inputs.waveforms.extents).recordings
    events, taken = [], set[int]()
    for event in inputs.events:
        if event.span:
            first = bisect_right(recorded, event.span.start, key=lambda span: span.end)
            touched = range(first, bisect_left(recorded, event.span.end, key=lambda span: span.start))
            events += [event] if touched else []
            taken.update(touched)
    spare = [span for number, span in enumerate(recorded) if number not in taken]
    sources = inputs.waveforms.files if len(inputs.waveforms.files) == 1 else paths
    name = stem_of(sources[0]) if len(sources) == 1 and len(spare) == 1 and not events else ""
    return named(sorted([*events, *(Event(name, span=span) for span in spare)], key=lambda event: event.time or 0))


def recordings(inputs: Inputs, events: Sequence[Event], first: int) -> Iterator[EventRecords]:
    """Each is read only when it is asked for."""
    for number, event in enumerate(events[first:], first):
        assert event.span
        if event.span.duration_s > LONGEST_S:
            yield EventRecords(number + 1, event, (), (ReportLine(event.name, False, TOO_LONG),))
        else:
            yield recording(number + 1, event, event.span, SkipDamagedRecords(inputs.waveforms_of(event)))


def event_paths(paths: Sequence[Path]) -> tuple[list[EventPath], list[Path]]:
    """For `--each`: the paths that are events, and those that hold only what serves them all, such as stations."""
    shared = dict.fromkeys(filter(_has_only_metadata, paths))
    own = [path for path in dict.fromkeys(paths) if path not in shared]
    names = (event.name for event in named([Event(stem_of(path)) for path in own]))
    tasks = (
        EventPath(n, name, path.absolute(), path) for n, (name, path) in enumerate(zip(names, own, strict=True), 1)
    )
    return list(tasks), list(shared)


def _has_only_metadata(path: Path) -> bool:
    """Most paths are told by the head of their first file, so that indexing is left to the workers."""
    files = list_files([path], [], no_progress)
    if any(map(_is_plainly_waveforms, files)) or not any(map(_is_metadata, files)):
        return False
    return not load_waveforms([path])[0].extents


def _is_plainly_waveforms(file: Path) -> bool:
    with suppress(FileError):
        head = read_bytes(file, _HEAD_BYTES)
        return bool(sac_byte_order(head)) or (looks_like_miniseed(head) and not has_seed_volume_header(head))
    return False


def _is_metadata(file: Path) -> bool:
    with suppress(FileError):
        return bool(metadata_claims(file) or pick_formats.recognise(file))
    return False
