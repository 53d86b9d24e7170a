"""Finds run folders among the files being opened, and reads their results as origins in the real frame.

A run's other files are never read with it: their picks, stations and model are the review's own, in disguise.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from seisviewer.formats.report import FileReport, ReportLine
from seisviewer.formats.runs.manifest import LABELS, MANIFEST, README, SCRIPT, Manifest, RunEvent, read_manifest
from seisviewer.formats.runs.registry import RUN_TITLES, program_of
from seisviewer.formats.values import wrapped_longitude
from seisviewer.location.local_grid import grid_place
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.times import SECOND, clock_time

if TYPE_CHECKING:
    from seisviewer.formats.runs.program import Program

# A result further than this from its event's time is left over from other input.
_SAME_EVENT = 300 * SECOND


class RunResult(Event):
    """No more than the id and name of an event that was given to a run, and the origin that came back."""

    __slots__ = ()


def without_runs(
    files: Sequence[Path], named: Iterable[str | PathLike[str]], report: list[ReportLine]
) -> dict[Path, Manifest | None]:
    """The files to read, each with its run's manifest if it holds results.

    One of a run's inputs is read, as any file is, only if it is `named` by itself.
    """

    @cache
    def run_above(folder: Path) -> Path | None:
        folder = folder.absolute()
        return next((each for each in (folder, folder.parent) if (each / MANIFEST).is_file()), None)

    kept: dict[Path, Manifest | None] = dict.fromkeys(files)
    by_run: dict[Path, dict[str, Path]] = {}
    for file in files:
        if run := run_above(file.parent):
            by_run.setdefault(run, {})[file.absolute().relative_to(run).as_posix()] = file
    named_files = set(map(Path, named))
    for run, members in by_run.items():
        try:
            manifest = _known_manifest(run)
        except FileError as error:
            report.append(ReportLine(str(members.get(MANIFEST, error.path)), False, error.cause))
            unread = {file for name in RUN_TITLES for file in _parts(program_of(name), members, named_files)}
        else:
            program = program_of(manifest.format)
            found = ({file for name, file in members.items() if fnmatchcase(name, each)} for each in program.results)
            results = next(filter(None, found), set())
            kept |= dict.fromkeys(results, manifest)
            unread = _parts(program, members, named_files) - results
            if unread and not results:
                report.append(_no_results(program, members, unread))
        for file in unread:
            del kept[file]
    return kept


def _known_manifest(run: Path) -> Manifest:
    if (manifest := read_manifest(run)).format not in RUN_TITLES:
        raise FileError(run / MANIFEST, "is of a kind of run that this release does not know")
    return manifest


def _parts(program: "Program", members: Mapping[str, Path], named: Collection[Path]) -> set[Path]:
    """Those that belong to the run, and are not the user's own files beside it."""
    inputs = {*program.inputs, README, SCRIPT, LABELS}
    return {
        file
        for name, file in members.items()
        if name == MANIFEST or program.writes(name) or (name in inputs and file not in named)
    }


def _no_results(program: "Program", members: Mapping[str, Path], unread: Collection[Path]) -> ReportLine:
    if MANIFEST in members and len(unread) > 1:
        path, cause = members[MANIFEST].parent, f"is a {program.title} run with no results yet; see its {README}"
    else:
        path, cause = min(unread), f"is part of a {program.title} run, and not its results; import the run's folder"
    return ReportLine(str(path), False, cause)


def read_results(path: Path, manifest: Manifest, report: FileReport) -> list[RunResult]:
    frame, results = manifest.frame, []
    by_key: dict[str, list[RunEvent]] = {}
    for event in manifest.events:
        for key in event.keys:
            by_key.setdefault(key, []).append(event)
    solved: set[RunEvent] = set()
    for keys, origin in program_of(manifest.format).read(path, frame, report):
        votes = Counter(event for key in keys for event in by_key.get(key, ()))
        # Events that share their first readings come out in the order that they went in.
        owner = max(votes, key=lambda event: (votes[event], event not in solved), default=None)
        if owner is None or abs(origin.time - owner.time) > _SAME_EVENT:
            report.skip(None, f"the origin at {clock_time(origin.time, date=True)} is of no event of this run")
        elif origin.epicentre and origin.depth_km is not None:
            latitude, longitude = frame.from_program(*origin.epicentre)
            origin = replace(
                origin,
                latitude=round(latitude, 6),
                longitude=round(wrapped_longitude(longitude), 6),
                depth_km=round(origin.depth_km - frame.datum_km, 4),
            )
            solved.add(owner)
            origin = replace(origin, grid_m=grid_place(origin, manifest.grid_centre_m))
            results.append(RunResult(owner.name, origins=(origin,), id=owner.id))
    return results
