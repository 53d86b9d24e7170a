"""Makes a run folder. Nothing that a user or a program has put in a folder is ever overwritten."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.picks.format import Detail, PickFormat
from seisviewer.formats.picks.names import named
from seisviewer.formats.picks.selection import Selection, chosen
from seisviewer.formats.report import counted
from seisviewer.formats.runs.manifest import (
    LABELS,
    MANIFEST,
    README,
    SCRIPT,
    Manifest,
    RunEvent,
    WrittenFile,
    read_manifest,
)
from seisviewer.formats.runs.program import Program
from seisviewer.formats.runs.readings import RunInput, run_input
from seisviewer.formats.runs.registry import program_of
from seisviewer.formats.sources import content_digest
from seisviewer.formats.text import printable
from seisviewer.location.default_models import default_model
from seisviewer.location.local_grid import grid_centre
from seisviewer.model.codec import to_json
from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Stations
from seisviewer.model.velocity import VelocityModel

_README_WIDTH = 100


class RunRequest(NamedTuple):
    """`format` is the name of a run format."""

    format: str
    stations: Stations
    model: VelocityModel
    selection: Selection = Selection.EVERYTHING


class RunContents(NamedTuple):
    """The files by name, the manifest first. `notes` tell what was left out or changed on the way."""

    files: dict[str, bytes]
    notes: list[str]


def run_contents(events: Sequence[Event], request: RunRequest, progress: Progress = no_progress) -> RunContents:
    """Raises `SeisViewerError` if the program would have nothing to work on."""
    program = program_of(request.format)
    target = PickFormat(request.format, program.title, keeps=frozenset({Detail.PICKS}))
    selected, notes = chosen(named(events), target, request.selection)
    run = run_input(selected, request.stations, request.model, program.limits, progress)
    written = program.write(run)
    notes += [*run.notes, *_notes(run, request.stations), *written.notes]
    lines = {
        **written.lines,
        LABELS: list(_label_table(run)),
        SCRIPT: _script(program),
        README: list(_readme(program, run, notes)),
    }
    files = {name: "".join(f"{line}\n" for line in each).encode() for name, each in lines.items()}
    run_events = (
        RunEvent(each.event.id, each.event.name, each.start.time, keys)
        for each, keys in zip(run.events, written.keys, strict=True)
    )
    digests = tuple(WrittenFile(name, content_digest(content)) for name, content in files.items())
    manifest = Manifest(request.format, written.frame, digests, tuple(run_events), grid_centre(request.stations))
    return RunContents({MANIFEST: to_json(manifest).encode(), **files}, notes)


def write_run(
    events: Sequence[Event], folder: Path, request: RunRequest, progress: Progress = no_progress
) -> list[str]:
    """Returns notes. The folder may hold other files, or an export in this format that was neither edited nor run."""
    try:
        files, notes = run_contents(events, request, progress)
    except SeisViewerError as error:
        raise FileError(folder, str(error)) from error
    check_run_folder(folder, request.format)
    if (folder / MANIFEST).exists():
        notes.append("the earlier export in this folder, which had not been edited or run, is replaced")
    elif taken := next((name for name in files if (folder / name).exists()), None):
        raise FileError(folder / taken, "is in the way, and is not overwritten; choose another folder")
    try:
        for name in ("", *program_of(request.format).subfolders):
            (folder / name).mkdir(exist_ok=True)
    except OSError as error:
        raise FileError(folder, cause_of(error)) from error
    for name, content in files.items():
        with atomic_path(folder / name) as draft:
            draft.write_bytes(content)
    return notes


def check_run_folder(folder: Path, format_name: str) -> None:
    """Raises `FileError` if it holds results, which the run would overwrite, or another run that is the user's work."""
    if (folder / MANIFEST).exists():
        manifest = read_manifest(folder)
        if manifest.format != format_name:
            raise FileError(folder, "holds a run of another program; choose another folder")
        for name, digest in manifest.files:
            if (folder / name).is_file() and content_digest(folder / name) != digest:
                raise FileError(folder / name, "has been edited, and is not overwritten; choose another folder")
    if output := next((path for pattern in program_of(format_name).outputs for path in folder.glob(pattern)), None):
        raise FileError(output, "is from an earlier run, and is not overwritten; choose another folder")


def free_folder(chosen_folder: Path, format_name: str) -> Path:
    """That folder if it is empty, and otherwise a new one inside it, or beside it if it is a run itself."""
    with suppress(OSError):
        if not any(chosen_folder.iterdir()):
            return chosen_folder
    parent = chosen_folder.parent if (chosen_folder / MANIFEST).exists() else chosen_folder
    names = (format_name if number == 1 else f"{format_name}-{number}" for number in count(1))
    return next(parent / name for name in names if not (parent / name).exists())


def _notes(run: RunInput, stations: Stations) -> Iterator[str]:
    if changed := [f"{site.station} is {label}" for site, label in run.labels.items() if label != site.station.station]:
        yield f"{counted(len(changed), 'station')} relabelled, as {LABELS} lists: {changed[0]}"
    if corrected := sum(abs(reading.pick.time_correction_s) > 0 for reading in run.readings):
        yield f"{counted(corrected, 'pick')} corrected for a clock, or for a delay that depends on the source"
    if run.model == default_model():
        yield f"no velocity model was given, so the run has the built-in one, {run.model.name}"
    if grid_centre(stations):
        yield "the stations are on a local grid, so latitudes and longitudes are nominal"


def _label_table(run: RunInput) -> Iterator[str]:
    row = "{:8} {:12} {:>10} {:>11} {:>11} {:>9} {:>9}"
    yield row.format("label", "station", "latitude", "longitude", "elevation_m", "p_delay_s", "s_delay_s")
    for (station, (latitude, longitude, elevation_m), *delays_s), label in run.labels.items():
        place = f"{latitude:.6f}", f"{longitude:.6f}", f"{elevation_m:.1f}"
        yield row.format(label, printable(str(station)), *place, *(f"{each:.3f}" for each in delays_s))


def _script(program: Program) -> list[str]:
    folders = [f"mkdir -p {' '.join(program.subfolders)}"] if program.subfolders else []
    return ["#!/bin/sh", "set -e", 'cd "$(dirname "$0")"', *folders, *program.commands]


def _readme(program: Program, run: RunInput, notes: Sequence[str]) -> Iterator[str]:
    readings = counted(sum(len(event.readings) for event in run.events), "reading")
    holds = f"{counted(len(run.events), 'event')}, with {readings} at {counted(len(run.labels), 'station')}"
    yield from _wrapped(f"A {program.title} run from SeisViewer: {holds}. Model: {printable(run.model.name)}.")
    yield from (
        "",
        f"Run it with `sh {SCRIPT}`, or in this folder:",
        "",
        *(f"    {each}" for each in program.commands),
    )
    yield from ("", *_wrapped(program.advice), "")
    yield from _wrapped(
        "Then import this folder into the review, by dropping it on the window. Each result becomes a further origin "
        f"of its event, behind the preferred one, and no pick changes. That needs {MANIFEST}, so bring the results "
        "back into this folder if you run the program elsewhere."
    )
    if notes:
        yield from ("", "Left out or changed:")
        yield from (line for note in notes for line in _wrapped(f"- {note}", "  "))


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, _README_WIDTH, subsequent_indent=indent, break_on_hyphens=False)
