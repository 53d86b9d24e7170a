"""Divides the inputs of `pick` into events."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from seisviewer.batch.forgiving import Forgiving
from seisviewer.batch.inputs import Inputs
from seisviewer.batch.picking import LONGEST_S, TOO_LONG, EventPath, Recording, recording
from seisviewer.formats.containers import without_compression
from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.picks import registry as pick_formats
from seisviewer.formats.picks.names import named
from seisviewer.formats.report import ReportLine
from seisviewer.formats.stations.registry import recognise_metadata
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
    coverage = Coverage(inputs.waveforms.extents)
    events = [event for event in inputs.events if event.span and coverage.around(event.span)]
    taken = {coverage.around(event.span) for event in events if event.span}
    spare = [
        span for span in coverage.recordings if span not in taken and not any(t and t.overlaps(span) for t in taken)
    ]
    sources = inputs.waveforms.files if len(inputs.waveforms.files) == 1 else paths
    name = stem_of(sources[0]) if len(sources) == 1 and len(spare) == 1 and not events else ""
    return named(sorted([*events, *(Event(name, span=span) for span in spare)], key=lambda event: event.time or 0))


def recordings(inputs: Inputs, events: Sequence[Event], first: int) -> Iterator[Recording]:
    """Each is read only when it is asked for."""
    for number, event in enumerate(events[first:], first):
        assert event.span
        if event.span.duration_s > LONGEST_S:
            yield Recording(number + 1, event, (), (ReportLine(event.name, False, TOO_LONG),))
        else:
            yield recording(number + 1, event, event.span, Forgiving(inputs.waveforms_of(event)))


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
    files = list_files([path], [], no_progress)
    return bool(files) and all(map(_is_metadata, files))


def _is_metadata(file: Path) -> bool:
    with suppress(FileError):
        head = read_bytes(file, _HEAD_BYTES)
        if has_seed_volume_header(head):
            return not load_waveforms([file])[0].extents
        if not (sac_byte_order(head) or looks_like_miniseed(head)):
            return bool(recognise_metadata(file) or pick_formats.recognise(file))
    return False
